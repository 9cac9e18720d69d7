//! How much memory there is, and how much a run takes.

use std::fs;
use std::path::Path;

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::setup::Setup;

/// The share of what is free that an experiment takes by default.
const SHARE: f64 = 0.8;

/// A first guess at a run's peak bytes. Measurements replace it.
pub fn guess(setup: &Setup) -> u64 {
    (24 << 20) + 10_000 * setup.floor.node_count() as u64 + 50_000 * setup.robots.len() as u64
}

/// Most of what the machine has free and this process may use, or no limit where the system does not tell.
pub fn default_budget() -> u64 {
    let slurm = |name| std::env::var(name).ok()?.parse::<u64>().ok().filter(|&value| value > 0);
    let per_cpu = slurm("SLURM_MEM_PER_CPU").map(|mebibytes| mebibytes * slurm("SLURM_CPUS_PER_TASK").unwrap_or(1));
    let allocated = slurm("SLURM_MEM_PER_NODE").or(per_cpu).map(|mebibytes| mebibytes << 20);
    let mut system = System::new();
    system.refresh_memory();
    let limits = [Some(system.available_memory()).filter(|&bytes| bytes > 0), control_group_limit(), allocated];
    limits.into_iter().flatten().min().map_or(u64::MAX, |bytes| (bytes as f64 * SHARE) as u64)
}

/// The bytes that a process has in memory now, where the system tells.
pub fn in_use(process: u32) -> Option<u64> {
    let (mut system, process) = (System::new(), Pid::from_u32(process));
    let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, memory);
    Some(system.process(process)?.memory())
}

/// The lowest limit of this process's control group and those around it. sysinfo reads only the outermost.
fn control_group_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new("/sys/fs/cgroup").join(groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or(""));
    let files =
        own.ancestors().flat_map(|group| ["memory.max", "memory/memory.limit_in_bytes"].map(|it| group.join(it)));
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

/// Reads a size such as `512M` or `1.5GiB`. The units are powers of 1,024, as in Slurm.
pub fn parse_bytes(text: &str) -> Result<u64, String> {
    // A bare number is refused: Slurm would read it as mebibytes, and most other programs as bytes.
    let has_unit = text.to_uppercase().contains(['K', 'M', 'G', 'T']);
    let bytes = parse_size::Config::new().with_binary().parse_size(text.trim()).ok();
    bytes.filter(|&bytes| has_unit && bytes > 0).ok_or("expected a size with its unit, as in 512M or 8G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_needs_a_unit_and_counts_in_powers_of_1024() {
        for text in ["1536M", "1536mb", "1.5G", " 1.5 GiB ", "1572864K"] {
            assert_eq!(parse_bytes(text), Ok(3 << 29), "{text}");
        }
        for text in ["4096", "4096B", "0G", "-1G", "1,5G", "G", ""] {
            assert!(parse_bytes(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_system_tells_what_is_free_and_what_a_process_has() {
        assert!(in_use(std::process::id()).unwrap() > 1 << 20);
        assert!((1 << 20..u64::MAX).contains(&default_budget()));
    }
}
