//! What `sweep`, `compare` and `merge` print.

use std::path::Path;

use serde_json::json;

use super::{Error, output};
use crate::debug::count;
use crate::experiment::{self, Comparison, Curves, Kind, Limits, MAP, Part, Plan, Store, Table, Trouble};

const ROWS_SHOWN: usize = 200;
const TROUBLES_SHOWN: usize = 10;

pub fn dry_run(plan: &Plan, folder: &Path, part: Part, limits: &Limits, json: bool) -> Result<u8, Error> {
    let (grid, own) = (&plan.grid, plan.grid.runs().filter(|run| run.2 == part).count());
    let store = Store::look(folder, plan)?;
    let pending = store.map(|store| experiment::pending(&store, grid, Some(part), limits)).transpose()?;
    let to_do = pending.map_or(own, |pending| pending.len());
    let (points, seeds, runs) = (grid.point_count(), grid.seeds.len(), grid.run_count());
    if json {
        output::print_json(&json!({ "combinations": points, "seeds": seeds, "runs": runs, "to_do": to_do }))?;
    } else {
        let [points, seeds, runs] = [count(points, "combination"), count(seeds, "seed"), count(runs, "run")];
        let of_part = if part == Part::WHOLE { String::new() } else { format!(" for part {part}") };
        output::print(&format!("{points} × {seeds} = {runs}, with {to_do} to do{of_part} in {}", folder.display()))?;
    }
    Ok(0)
}

/// Writes the folder's tables and page, and prints the result. A stuck run is a result, and a failed one an error.
pub fn conclude(store: &Store, json: bool) -> Result<(), Error> {
    let (results, _) = store.publish()?;
    let (manifest, folder) = (&store.manifest, store.path.display());
    let mut printed = json!({ "name": manifest.name, "folder": folder.to_string(), "warm_up": manifest.warm_up });
    printed["missing_runs"] = json!(results.missing);
    let comparison = (manifest.kind == Kind::Compare).then(|| Comparison::new(store, &results));
    let (tables, troubles) = match &comparison {
        Some(comparison) => {
            (printed["seeds"], printed["variants"]) = (json!(manifest.newest().seeds), json!(comparison.variants()));
            printed["headline"] = json!(comparison.headline());
            let tables =
                [comparison.details(), comparison.overviews(), Vec::from_iter(comparison.limits()), comparison.maps()];
            (tables.into_iter().flatten().collect(), comparison.troubles())
        }
        None => {
            let curves = Curves::new(store, &results);
            (printed["points"], printed["fleet_size"]) = (json!(curves.points()), json!(curves.sizings()));
            printed["target"] = json!(curves.target());
            (vec![curves.table()], results.troubles())
        }
    };
    if json {
        output::print_json(&printed)?;
    } else {
        let head = format!("{}: {}", manifest.name, results.scope(store));
        let map = if comparison.as_ref().is_some_and(Comparison::has_map) { format!(", {MAP}") } else { String::new() };
        let last = format!("Folder: {folder}, with results.csv{map} and report.html");
        let headline = comparison.as_ref().map_or_else(|| results.other_work(), |it| Some(it.headline().join("\n")));
        let headline = headline.filter(|text| !text.is_empty());
        let parts =
            [head].into_iter().chain(tables.iter().map(table)).chain(headline).chain(list(&troubles)).chain([last]);
        output::print(&printable(&parts.collect::<Vec<_>>().join("\n\n")))?;
    }
    if manifest.builds.len() > 1 {
        let advice = "If their code differs, so may their results: use a new --out.";
        output::note(format!(
            "warning: different builds of giveway {} have worked on {folder}. {advice}",
            manifest.version
        ));
    }
    match troubles.iter().filter(|trouble| trouble.is_defect).count() {
        0 => Ok(()),
        defects => Err(Error::Other(format!("{} failed or crashed: see results.csv", count(defects, "run")))),
    }
}

/// Fails with the parts that lack runs, if any do.
pub fn demand_whole(store: &Store, advice: &str) -> Result<(), Error> {
    match experiment::missing(store)? {
        missing if missing.is_empty() => Ok(()),
        missing => Err(Error::Other(format!("the results are not complete:\n  {}\n{advice}", missing.join("\n  ")))),
    }
}

/// Values are the user's text, and a terminal must not act on them.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

/// The first column and those of words are set to the left, and the rest to the right.
fn table(table: &Table) -> String {
    let rows: Vec<_> = [&table.header].into_iter().chain(table.rows.iter().take(ROWS_SHOWN)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..table.header.len()).map(width).collect();
    let line = |row: &&Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            let cell = cell.replace('\n', " ");
            if column == 0 || column + table.words >= widths.len() {
                format!("  {cell:<width$}")
            } else {
                format!("  {cell:>width$}")
            }
        });
        cells.collect::<String>().trim_end().to_owned()
    };
    let more =
        (table.rows.len() > ROWS_SHOWN).then(|| format!("  and {} more in means.csv", table.rows.len() - ROWS_SHOWN));
    let lines = [table.title.clone()].into_iter().chain(rows.iter().map(line)).chain(more).chain(table.notes.clone());
    lines.collect::<Vec<_>>().join("\n")
}

fn list(troubles: &[&Trouble]) -> Option<String> {
    let entries = troubles.iter().take(TROUBLES_SHOWN).map(|trouble| {
        let cause = trouble.failure.as_ref().map(|cause| format!(", {cause}")).unwrap_or_default();
        format!("\n  {}{cause}:\n    {}", trouble.outcome, trouble.command)
    });
    let more = troubles.len().checked_sub(TROUBLES_SHOWN).filter(|&more| more > 0);
    let more = more.map(|more| format!("\n  and {more} more, with their commands in results.csv"));
    (!troubles.is_empty()).then(|| format!("Stuck or failed:{}", entries.chain(more).collect::<String>()))
}
