//! Runs the command in a process of its own, so that its CPU time and peak memory are its alone.

use std::error::Error;
use std::path::Path;
use std::process::Command;

use giveway::Summary;

/// The exit status of a run that has its figures, but in which a robot is stuck.
const STUCK: i32 = 3;

pub fn run(scenario: &Path, arguments: &[&str]) -> Result<Summary, Box<dyn Error>> {
    let out = tempfile::tempdir()?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_giveway"));
    command
        .arg("run")
        .arg(scenario)
        .args(["--json", "--record", "summary", "--no-report", "--out"])
        .arg(out.path())
        .args(arguments);
    let output = command.output()?;
    if output.status.code() == Some(STUCK) {
        eprintln!("{} ends with a robot stuck", scenario.display());
    } else if !output.status.success() {
        return Err(format!("{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

pub fn mebibytes(summary: &Summary) -> f64 {
    summary.host.peak_memory.map_or(f64::NAN, |bytes| bytes as f64 / f64::from(1 << 20))
}
