//! Every main-round instance of the League of Robot Runners, beside its record.
//!
//! `cargo bench --bench league -- ARCHIVE [NAME...]`, with a checkout of MAPF-Competition/Benchmark-Archive. The records
//! and the lengths of the runs are read from its READMEs. With names, only the instances that contain one are run.

#[expect(dead_code, reason = "this table has no column for memory")]
mod measure;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use thousands::Separable;

/// One row of a README's table of records.
struct Record {
    name: String,
    tasks: u64,
    domain: String,
    seconds: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let Some((archive, names)) = words.split_first() else {
        eprintln!("usage: cargo bench --bench league -- ARCHIVE [NAME...]");
        return Ok(());
    };
    println!("| Instance | Map | Robots | Seconds | giveway | Record | Share |\n|---|---|--:|--:|--:|--:|--:|");
    for year in ["2023", "2024"] {
        let folder = Path::new(archive).join(format!("{year} Competition"));
        let readme = folder.join("README.md");
        let text = fs::read_to_string(&readme).map_err(|error| format!("{}: {error}", readme.display()))?;
        let is_wanted = |record: &Record| names.is_empty() || names.iter().any(|name| record.name.contains(name));
        for record in text.lines().filter_map(record).filter(is_wanted) {
            // One instance that cannot be run should not cost the hour that the others take.
            if let Err(error) = print_row(&record, &folder) {
                eprintln!("{} is left out: {error}", record.name);
            }
        }
    }
    Ok(())
}

fn record(line: &str) -> Option<Record> {
    let cells: Vec<&str> = line.strip_prefix("| MR")?.split('|').map(str::trim).collect();
    let [name, tasks, domain, _, seconds, ..] = cells[..] else { return None };
    let (tasks, seconds) = (tasks.parse().ok()?, seconds.parse().ok()?);
    Some(Record { name: format!("MR{name}"), tasks, domain: domain.to_owned(), seconds })
}

fn print_row(record: &Record, year: &Path) -> Result<(), Box<dyn Error>> {
    let Record { name, tasks, domain, seconds } = record;
    let duration = format!("duration={seconds}");
    let summary = measure::run(&instance(name, year)?, &["--engine", "inline", "--set", &duration])?;
    // Rounded down, so that only a record shows as 100 %.
    let share = summary.tasks_done * 100 / tasks;
    let numbers = [summary.robots as u64, *seconds, summary.tasks_done, *tasks].map(|it| it.separate_with_commas());
    println!("| {name} | {domain} | {} | {share} % |", numbers.join(" | "));
    Ok(())
}

/// The files of 2024 lack the prefix that their names have in the table.
fn instance(name: &str, year: &Path) -> Result<PathBuf, Box<dyn Error>> {
    let file = format!("{}.json", name.trim_start_matches("MR24-"));
    let domains = fs::read_dir(year.join("Main Round Evaluation Instances"))?.collect::<Result<Vec<_>, _>>()?;
    let found = domains.iter().map(|domain| domain.path().join(&file)).find(|path| path.is_file());
    found.ok_or_else(|| format!("{file} is in no folder of {}", year.display()).into())
}
