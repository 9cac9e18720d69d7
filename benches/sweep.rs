//! How a sweep scales: its speed with two jobs against one, and its memory with 10,000 runs against 1,000.
//!
//! The variable `GIVEWAY` can name another build to measure.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const ROUNDS: usize = 3;

fn main() {
    let desk = tempfile::tempdir().unwrap();
    let equal_runs = |jobs| sweep(desk.path(), &["--set=duration=3600", "--seeds=16", jobs]).0;
    let rounds = [(); ROUNDS].map(|()| [equal_runs("--jobs=1"), equal_runs("--jobs=2")]);
    let [one, two] = [0, 1].map(|jobs| rounds.iter().map(|round| round[jobs]).fold(f64::INFINITY, f64::min));
    println!("16 runs: {one:.1} s with one job, {two:.1} s with two: {:.2} times as fast", one / two);

    fs::write(desk.path().join("tiny.toml"), "duration = 5\nfloor.grid = '....'\nfleet.count = 1\n[errands]").unwrap();
    let [few, many] = ["--seeds=1000", "--seeds=10000"].map(|seeds| sweep(desk.path(), &["tiny.toml", seeds]));
    println!("tiny runs: {:.1} s for 1,000 and {:.1} s for 10,000", few.0, many.0);
    if let Some((few, many)) = few.1.zip(many.1) {
        let each = (many - few) * 1024.0 * 1024.0 / 9000.0;
        println!("the sweep's own memory: {few:.1} MiB and {many:.1} MiB: {each:.0} bytes for each further row");
    }
}

/// The seconds that a sweep takes, and its peak in MiB where the system tells.
fn sweep(desk: &Path, arguments: &[&str]) -> (f64, Option<f64>) {
    let (out, start, mut peak) = (tempfile::tempdir().unwrap(), Instant::now(), None);
    let mut command = Command::new(std::env::var_os("GIVEWAY").unwrap_or(env!("CARGO_BIN_EXE_giveway").into()));
    command.current_dir(desk).arg("sweep").args(arguments).arg("--out").arg(out.path());
    let mut process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while process.try_wait().unwrap().is_none() {
        peak = high_water_mark(process.id()).or(peak);
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(process.wait().unwrap().success());
    (start.elapsed().as_secs_f64(), peak)
}

fn high_water_mark(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? / 1024.0)
}
