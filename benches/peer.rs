//! One instance under each engine, beside another simulator.
//!
//! `cargo bench --bench peer -- INSTANCE SECONDS 'PEER COMMAND'`. The peer's command has to simulate the same
//! instance for as long. It goes to `sh -c`, and only its CPU time and peak memory are read.

mod measure;

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [instance, seconds, peer] = &words[..] else {
        eprintln!("usage: cargo bench --bench peer -- INSTANCE SECONDS 'PEER COMMAND'");
        return Ok(());
    };
    let (peer_cpu, peer_wall, peer_memory) = time(peer)?;
    println!(
        "| | tasks | CPU | wall clock | robot-seconds per CPU second, against the peer | memory |\n|---|---|---|---|---|---|"
    );
    println!("| peer | | {peer_cpu:.0} s | {peer_wall:.0} s | 1 | {peer_memory:.0} MiB |");
    for (engine, threads) in [("inline", "1"), ("actors", "1"), ("actors", "2")] {
        let duration = format!("duration={seconds}");
        let summary =
            measure::run(Path::new(instance), &["--engine", engine, "--threads", threads, "--set", &duration])?;
        let (cpu, wall) = (summary.host.cpu_time.unwrap_or(f64::NAN), summary.host.wall_time);
        let (tasks, memory) = (summary.tasks_done, measure::mebibytes(&summary));
        println!(
            "| {engine}, {threads} | {tasks} | {cpu:.0} s | {wall:.0} s | {:.2} | {memory:.0} MiB |",
            peer_cpu / cpu
        );
    }
    Ok(())
}

/// CPU seconds, wall seconds and peak MiB of a command. It has to be this process's first child.
#[cfg(unix)]
fn time(command: &str) -> Result<(f64, f64, f64), Box<dyn Error>> {
    use std::process::{Command, Stdio};

    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let began = std::time::Instant::now();
    let status = Command::new("sh").args(["-c", command]).stdout(Stdio::null()).status()?;
    if !status.success() {
        return Err(format!("the peer ended with {status}").into());
    }
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let cpu = (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6;
    let per_mebibyte = if cfg!(target_vendor = "apple") { 1 << 20 } else { 1 << 10 };
    Ok((cpu, began.elapsed().as_secs_f64(), usage.max_rss() as f64 / f64::from(per_mebibyte)))
}

#[cfg(not(unix))]
fn time(_: &str) -> Result<(f64, f64, f64), Box<dyn Error>> {
    Err("timing a peer needs a Unix system".into())
}
