//! The progress bar and Ctrl-C. The bar shows only on a terminal.

use std::thread;
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded};
use indicatif::{ProgressBar, ProgressStyle};

use super::output;
use crate::record::Control;

const REDRAW: Duration = Duration::from_millis(100);
/// With this variable set, each bar is also told in lines. The Python package draws a bar of its own from them.
const AS_LINES: &str = "GIVEWAY_PROGRESS_LINES";
/// The status of a process that SIGINT ends, by the shells' custom.
const KILLED: i32 = 130;

/// A control that the first Ctrl-C interrupts. The second ends the process at once. Call this only once.
pub fn interrupted_by_ctrl_c() -> Control {
    let control = Control::default();
    let handle = control.clone();
    let installed = ctrlc::set_handler(move || {
        if handle.is_interrupted() {
            std::process::exit(KILLED);
        }
        handle.interrupt();
    });
    if let Err(cause) = installed {
        output::note(format!("warning: Ctrl-C will not save the work done: {cause}"));
    }
    control
}

/// A bar of this length, with the time left and a message.
pub fn bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {eta} left  {msg}");
    let bar = ProgressBar::new(length).with_style(style.expect("the template is valid"));
    if std::env::var_os(AS_LINES).is_some() {
        let watched = bar.downgrade();
        thread::spawn(move || {
            while let Some(bar) = watched.upgrade().filter(|bar| !bar.is_finished()) {
                output::note(format!("progress: {} {} {}", bar.position(), bar.length().unwrap_or(1), bar.message()));
                drop(bar);
                thread::sleep(REDRAW);
            }
        });
    }
    bar
}

/// Does the work, while `update` keeps the bar up to date from another thread.
pub fn show<T>(bar: &ProgressBar, update: impl Fn(&ProgressBar) + Send, work: impl FnOnce() -> T) -> T {
    let (working, done) = bounded::<()>(0);
    thread::scope(|scope| {
        scope.spawn(move || {
            while done.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                update(bar);
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work()
    })
}

/// Shows how far the repeat of a run has got, which took `sim_time` seconds.
pub fn while_repeating<T>(control: &Control, sim_time: f64, work: impl FnOnce() -> T) -> T {
    let bar = bar(sim_time.ceil() as u64);
    let update = |bar: &ProgressBar| {
        bar.set_position(control.sim_time() as u64);
        bar.set_message("repeating the run");
    };
    show(&bar, update, work)
}
