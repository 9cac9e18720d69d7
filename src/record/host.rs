//! What a run cost the machine.

use std::time::Instant;

use serde::{Deserialize, Serialize};

/// The only part of a summary that may differ between two runs of one scenario.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Host {
    /// Seconds by the wall clock.
    pub wall_time: f64,
    /// CPU seconds of the whole process during the run, where the system tells.
    pub cpu_time: Option<f64>,
    /// The most bytes that the process has had in memory, where the system tells.
    pub peak_memory: Option<u64>,
    /// `actors` or `inline`.
    pub engine: String,
    /// How many threads ran the agents. Writing takes one more.
    pub threads: usize,
    /// The program that added the run's policy or dispatch rule, as it was started. Only that can repeat the run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
}

/// Measures from its making.
pub struct Stopwatch {
    began: Instant,
    cpu_time: f64,
}

impl Stopwatch {
    pub fn start() -> Stopwatch {
        Stopwatch { began: Instant::now(), cpu_time: usage().map_or(0.0, |(cpu_time, _)| cpu_time) }
    }

    pub fn read(&self) -> Host {
        let usage = usage();
        let to_millis = |seconds: f64| (seconds * 1e3).round() / 1e3;
        Host {
            wall_time: to_millis(self.began.elapsed().as_secs_f64()),
            cpu_time: usage.map(|(cpu_time, _)| to_millis(cpu_time - self.cpu_time)),
            peak_memory: usage.map(|(_, bytes)| bytes),
            ..Host::default()
        }
    }
}

/// CPU seconds and peak bytes of this process.
#[cfg(unix)]
fn usage() -> Option<(f64, u64)> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_SELF).ok()?;
    let micros = usage.user_time().num_microseconds() + usage.system_time().num_microseconds();
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Some((micros as f64 / 1e6, usage.max_rss() as u64 * unit))
}

#[cfg(not(unix))]
fn usage() -> Option<(f64, u64)> {
    None
}
