//! What a message and a move cost under each engine, as the fleet grows.
//!
//! `cargo bench --bench engines` runs 100, 1,000 and 10,000 robots on errands, on generated floors of five nodes to a
//! robot. Numbers after `--` choose other fleets, and `actors` or `inline` one engine.

mod measure;

use std::collections::HashMap;
use std::fs;

const SECONDS: u64 = 300;
/// A generated floor has about 1.9 nodes for each shelf.
const SHELVES_PER_ROBOT: f64 = 2.6;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let mut fleets: Vec<u64> = words.iter().filter_map(|word| word.parse().ok()).collect();
    if fleets.is_empty() {
        fleets = vec![100, 1_000, 10_000];
    }
    let mut engines = vec!["inline", "actors"];
    if engines.iter().any(|engine| words.iter().any(|word| word == engine)) {
        engines.retain(|engine| words.iter().any(|word| word == engine));
    }
    let folder = tempfile::tempdir()?;
    let scenario = folder.path().join("errands.toml");
    println!(
        "| robots | engine | messages a move | CPU a message | CPU a move | against the first row | against the fleet before | memory |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let (mut first, mut before) = (None, HashMap::new());
    for robots in fleets {
        // Small fleets run longer, so that there is something to measure.
        let (shelves, duration) = ((robots as f64 * SHELVES_PER_ROBOT) as u64, SECONDS.max(SECONDS * 5_000 / robots));
        let text =
            format!("duration = {duration}\nfloor.generate.shelves = {shelves}\nfleet.count = {robots}\n[errands]\n");
        fs::write(&scenario, text)?;
        for engine in &engines {
            let summary = measure::run(&scenario, &["--engine", engine, "--threads", "1"])?;
            let micros = summary.host.cpu_time.unwrap_or(summary.host.wall_time) * 1e6;
            let (messages, moves) = (summary.messages as f64, summary.moves as f64);
            let growth =
                before.insert(engine, micros / moves).map(|before| format!("{:.1} ×", micros / moves / before));
            let growth = growth.unwrap_or_default();
            println!(
                "| {robots} | {engine} | {:.1} | {:.2} µs | {:.2} µs | {:.1} × | {growth} | {:.0} MiB |",
                messages / moves,
                micros / messages,
                micros / moves,
                micros / moves / *first.get_or_insert(micros / moves),
                measure::mebibytes(&summary),
            );
        }
    }
    Ok(())
}
