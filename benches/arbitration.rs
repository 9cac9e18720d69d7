//! What each arbitration costs the host.
//!
//! `cargo bench --bench arbitration` runs 10,000 robots on errands for 300 s, with actors on one thread. A number after
//! `--` chooses another fleet. Times differ from run to run by more than the arbitrations do, so these take turns, and
//! each runs several times.

mod measure;

use std::fs;

const ARBITRATIONS: [&str; 3] = ["distributed", "areas", "centralized"];
const TURNS: usize = 4;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let robots: u64 = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(10_000);
    let (folder, shelves) = (tempfile::tempdir()?, robots * 26 / 10);
    let scenario = folder.path().join("errands.toml");
    let keys = format!("floor.generate.shelves = {shelves}\nfleet.count = {robots}\ntraffic.areas = 64");
    fs::write(&scenario, format!("duration = 300\n{keys}\n[errands]\n"))?;
    let mut runs = ARBITRATIONS.map(|_| Vec::new());
    for _ in 0..TURNS {
        for (arbitration, runs) in ARBITRATIONS.iter().zip(&mut runs) {
            let key = format!("traffic.arbitration={arbitration}");
            runs.push(measure::run(&scenario, &["--threads", "1", "--set", &key])?);
        }
    }
    println!("| arbitration | moves | messages a move | mean CPU | least to most | against the first row | memory |");
    println!("|---|---|---|---|---|---|---|");
    let mut first = None;
    for (arbitration, runs) in ARBITRATIONS.iter().zip(runs) {
        let mut times: Vec<f64> = runs.iter().map(|run| run.host.cpu_time.unwrap_or(run.host.wall_time)).collect();
        times.sort_by(f64::total_cmp);
        let (mean, summary) = (times.iter().sum::<f64>() / TURNS as f64, &runs[0]);
        println!(
            "| {arbitration} | {} | {:.1} | {mean:.1} s | {:.1} to {:.1} s | {:.2} × | {:.0} MiB |",
            summary.moves,
            summary.messages as f64 / summary.moves as f64,
            times[0],
            times[TURNS - 1],
            mean / *first.get_or_insert(mean),
            measure::mebibytes(summary),
        );
    }
    Ok(())
}
