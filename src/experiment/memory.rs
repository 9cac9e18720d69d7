//! How much memory there is, and how much a run takes.

use std::fs;
use std::path::Path;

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
    let limits = [kibibytes("/proc/meminfo", "MemAvailable:"), control_group_limit(), allocated];
    limits.into_iter().flatten().min().map_or(u64::MAX, |bytes| (bytes as f64 * SHARE) as u64)
}

/// The bytes that a process has in memory now, where the system tells.
pub fn in_use(process: u32) -> Option<u64> {
    kibibytes(&format!("/proc/{process}/status"), "VmRSS:")
}

fn kibibytes(file: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix(label))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

fn control_group_limit() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new("/sys/fs/cgroup").join(groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or(""));
    let files =
        own.ancestors().flat_map(|group| ["memory.max", "memory/memory.limit_in_bytes"].map(|it| group.join(it)));
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

/// Reads a size such as `512M` or `1.5GiB`. The units are powers of 1,024, as in Slurm.
pub fn parse_bytes(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_uppercase();
    let bare = upper.strip_suffix("IB").or(upper.strip_suffix('B')).unwrap_or(&upper);
    let size = ['K', 'M', 'G', 'T'].into_iter().zip(1..).find_map(|(unit, power)| {
        Some(super::axis::number(bare.strip_suffix(unit)?).filter(|&size| size > 0.0)? * 1024f64.powi(power))
    });
    size.map(|bytes| bytes as u64).ok_or("expected a size with its unit, as in 512M or 8G".to_owned())
}
