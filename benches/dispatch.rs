//! What dispatch costs the host: the CPU time of a large site with a list of order lines, and with ten times as many.
//!
//! `cargo bench --bench dispatch` runs 5,000 robots and 100,000 SKUs on 100,000 and 1,000,000 lines. A number after `--`
//! divides all of these.

mod measure;

use std::fs;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let scale: u64 = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(1);
    let [robots, skus, shelves, stations] = [5000, 100_000, 20_000, 400].map(|count| count / scale);
    let folder = tempfile::tempdir()?;
    let scenario = folder.path().join("lines.toml");
    let site = format!("floor.generate = {{ shelves = {shelves}, stations = {stations} }}\nfleet.count = {robots}");
    fs::write(&scenario, format!("{site}\nstock.skus = {skus}\norders.pick_time = 6\n"))?;
    println!("| lines | lines a visit | CPU | against the first | CPU a line | memory |\n|--:|--:|--:|--:|--:|--:|");
    let mut first = None;
    for lines in [100_000 / scale, 1_000_000 / scale] {
        let set = format!("orders.count={}", (lines as f64 / 1.55).round());
        let summary = measure::run(&scenario, &["--engine", "inline", "--threads", "1", "--set", &set])?;
        let seconds = summary.host.cpu_time.unwrap_or(summary.host.wall_time);
        println!(
            "| {} | {:.2} | {seconds:.0} s | {:.1} × | {:.2} ms | {:.0} MiB |",
            summary.lines_done,
            summary.lines_per_visit.unwrap_or_default(),
            seconds / *first.get_or_insert(seconds),
            seconds * 1e3 / summary.lines_done as f64,
            measure::mebibytes(&summary),
        );
    }
    Ok(())
}
