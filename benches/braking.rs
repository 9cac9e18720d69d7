//! What acceleration costs the host: the CPU time of a move with it and without.
//!
//! `cargo bench --bench braking` runs 10,000 robots on errands. A number after `--` chooses another fleet.

mod measure;

use std::fs;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let robots: u64 = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(10_000);
    let folder = tempfile::tempdir()?;
    let (scenario, shelves) = (folder.path().join("errands.toml"), robots * 13 / 5);
    let fleet = format!("[fleet]\ncount = {robots}\nspeed = 1.5\n");
    fs::write(&scenario, format!("duration = 200\nfloor.generate.shelves = {shelves}\n{fleet}[errands]\n"))?;
    println!("| engine | acceleration | messages a move | CPU a move | against none | memory |");
    println!("|---|---|---|---|---|---|");
    for engine in ["inline", "actors"] {
        let mut without = None;
        for acceleration in ["none", "1"] {
            let set = format!("fleet.acceleration={acceleration}");
            let summary = measure::run(&scenario, &["--engine", engine, "--threads", "1", "--set", &set])?;
            let micros = summary.host.cpu_time.unwrap_or(summary.host.wall_time) * 1e6 / summary.moves as f64;
            println!(
                "| {engine} | {acceleration} | {:.1} | {micros:.2} µs | {:.2} × | {:.0} MiB |",
                summary.messages as f64 / summary.moves as f64,
                micros / *without.get_or_insert(micros),
                measure::mebibytes(&summary),
            );
        }
    }
    Ok(())
}
