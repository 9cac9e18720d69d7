//! `giveway shrink`

use std::io::Write;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::{Error, output, progress};
use crate::debug::{self, DebugError, Repeat, SavedRun, Size};
use crate::engine::Engine;
use crate::record::atomic;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder of a stuck run, or with --robot of any run
    run: PathBuf,
    /// Keep this robot's longest stand, at no less than half its length
    #[arg(long, value_name = "NAME")]
    robot: Option<String>,
    /// The scenario file to write. It always holds the smallest case so far
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
}

pub fn main(Arguments { run, robot, out, force }: Arguments) -> Result<u8, Error> {
    let run = SavedRun::open(&run)?;
    let (shown, home) = (out.display(), out.parent().unwrap_or(Path::new("")));
    if out.is_dir() || !home.join(".").is_dir() {
        return Err(Error::Input(format!("--out {shown} must name a file in a folder that exists")));
    }
    if out.exists() && !force {
        return Err(Error::Input(format!("{shown} exists. Choose another --out, or replace it with --force.")));
    }
    let how = Repeat { engine: Engine::Inline, control: progress::interrupted_by_ctrl_c() };
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {msg}").expect("the template is valid");
    let spinner = ProgressBar::new_spinner().with_style(style).with_message("looking for a start that shows it");
    let mut best = None;
    let mut keep = |text: &str, size: Size| {
        atomic::write(&out, |file| file.write_all(text.as_bytes()))?;
        spinner.set_message(format!("down to {size}"));
        best = Some(size);
        Ok(())
    };
    let ended =
        progress::show(&spinner, ProgressBar::tick, || debug::shrink(&run, robot.as_deref(), &how, home, &mut keep));
    let (size, status) = match (ended, best) {
        (Ok(()), Some(size)) => (size, 0),
        (Err(DebugError::Interrupted), Some(size)) => {
            output::note("Interrupted. This is the smallest so far.");
            (size, 1)
        }
        (ended, _) => return Err(ended.err().unwrap_or(DebugError::NotReproduced).into()),
    };
    let next = debug::command(&["run", &out.to_string_lossy()]);
    output::print(&format!("From {} to {size}, in {shown}.\nTo run it: {next}", Size::of(run.setup())))?;
    Ok(status)
}
