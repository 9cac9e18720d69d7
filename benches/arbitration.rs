//! What each arbitration costs the host.
//!
//! `cargo bench --bench arbitration` runs 10,000 robots on errands for 300 s, with actors on one thread. A number after
//! `--` chooses another fleet.

mod measure;

use std::fs;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let robots: u64 = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(10_000);
    let (folder, shelves) = (tempfile::tempdir()?, robots * 26 / 10);
    let scenario = folder.path().join("errands.toml");
    let keys = format!("floor.generate.shelves = {shelves}\nfleet.count = {robots}\ntraffic.areas = 64");
    fs::write(&scenario, format!("duration = 300\n{keys}\n[errands]\n"))?;
    println!(
        "| arbitration | moves | messages a move | CPU | against the first row | memory |\n|---|---|---|---|---|---|"
    );
    let mut first = None;
    for arbitration in ["distributed", "areas", "centralized"] {
        let key = format!("traffic.arbitration={arbitration}");
        let summary = measure::run(&scenario, &["--threads", "1", "--set", &key])?;
        let cpu = summary.host.cpu_time.unwrap_or(summary.host.wall_time);
        println!(
            "| {arbitration} | {} | {:.1} | {cpu:.1} s | {:.2} × | {:.0} MiB |",
            summary.moves,
            summary.messages as f64 / summary.moves as f64,
            cpu / *first.get_or_insert(cpu),
            measure::mebibytes(&summary),
        );
    }
    Ok(())
}
