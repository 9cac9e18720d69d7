//! The CSV files of an experiment's folder.

use std::io::{self, Write};

use indexmap::IndexMap;
use serde_json::Value;

use super::axis::{number, shown};
use super::figure::{self, FIGURES, Figure, STUCK};
use super::grid::Point;
use super::interval::Difference;
use super::row::Row;
use super::{Comparison, Result, Results, Store};
use crate::record::{Summary, atomic, spreadsheet_text, word};

const TIMINGS: [&str; 4] = ["wall_time", "cpu_time", "peak_memory", "engine"];
const WINNERS: [&str; 12] = [
    "figure",
    "mean",
    "place",
    "against",
    "difference",
    "difference_low",
    "difference_high",
    "relative",
    "verdict",
    "stuck_runs",
    "limit",
    "saturated",
];

impl Store {
    /// Writes `results.csv`, `timings.csv` and `means.csv` from the stored rows.
    pub(super) fn write_sheets(&self, results: &Results) -> Result<()> {
        // Columns that were added after the first release go at the end, so that the older ones keep their places. The
        // first release had the summary up to `digest`, the figures before `STUCK`, the failure and the command.
        let mut first = plain_fields();
        let later = first.split_off(first.iter().position(|field| field == "digest").map_or(0, |place| place + 1));
        let measured = |figures: &[Figure]| figures.iter().map(|it| format!("measured_{}", it.key)).collect::<Vec<_>>();
        let [outcome, failure, command] = ["outcome", "failure", "command"].map(|name| vec![name.to_owned()]);
        let (before, after) = (measured(&FIGURES[..STUCK]), measured(&FIGURES[STUCK + 1..]));
        let columns = [outcome, first.clone(), before, failure, command, later.clone(), after].concat();
        self.write_runs("results.csv", columns, |point, seed, row| {
            let summary = serde_json::to_value(row.summary()).unwrap_or_default();
            let [first, later] =
                [&first, &later].map(|fields| fields.iter().map(|it| summary[it].clone()).collect::<Vec<_>>());
            let (measured, last) = (
                figure::values(row).map(Value::from),
                [row.failure().into(), self.manifest.command(point, seed).into()],
            );
            [&[row.outcome().into()], &first[..], &measured[..STUCK], &last, &later, &measured[STUCK + 1..]].concat()
        })?;
        self.write_runs("timings.csv", TIMINGS.map(String::from), |_, _, row| {
            let host = serde_json::to_value(row.summary().map(|summary| &summary.host)).unwrap_or_default();
            TIMINGS.iter().map(|field| host[field].clone()).collect()
        })?;
        self.write_means(results)
    }

    fn write_runs(
        &self,
        name: &str,
        columns: impl IntoIterator<Item = String>,
        cells: impl Fn(&Point, u64, &Row) -> Vec<Value>,
    ) -> Result<()> {
        self.write_sheet(name, ["seed".to_owned()].into_iter().chain(columns), |sheet| {
            for (point, seeds) in self.manifest.runs() {
                for seed in seeds {
                    if let Some(row) = self.row(&point, seed).map_err(io::Error::other)? {
                        sheet(&point, [vec![seed.into()], cells(&point, seed, &row)].concat())?;
                    }
                }
            }
            Ok(())
        })
    }

    fn write_means(&self, results: &Results) -> Result<()> {
        let figures = || (0..FIGURES.len()).filter(|&figure| figure != STUCK);
        let ends = figures().flat_map(|it| ["", "_low", "_high"].map(|end| format!("{}{end}", FIGURES[it].key)));
        let columns = ["runs", "stuck_runs", "failed_runs"].map(String::from).into_iter().chain(ends);
        self.write_sheet("means.csv", columns, |sheet| {
            results.samples.iter().try_for_each(|sample| {
                let counts = [sample.runs.len(), sample.stuck(), sample.failed()].map(Value::from);
                let means = figures().map(|figure| sample.mean(figure));
                let ends = means.flat_map(|mean| mean.map_or([None; 3], |it| [Some(it.mean), it.low, it.high]));
                sheet(&sample.point, counts.into_iter().chain(ends.map(rounded)).collect())
            })
        })
    }

    /// Writes `winners.csv`, with a row for each variant of each group.
    pub(super) fn write_winners(&self, comparison: &Comparison) -> Result<()> {
        self.write_sheet("winners.csv", WINNERS.map(String::from).into_iter(), |sheet| {
            for group in &comparison.groups {
                for (variant, placed) in group.variants.iter().zip(comparison.places(group)) {
                    let difference = placed.as_ref().and_then(|it| it.difference);
                    let numbers = |Difference { interval, relative, .. }| {
                        [Some(interval.mean), interval.low, interval.high, relative]
                    };
                    let saturated: Vec<_> = variant.saturation.iter().map(|it| word(it.what)).collect();
                    let mut cells = vec![
                        FIGURES[comparison.work].key.into(),
                        rounded(variant.sample.mean(comparison.work).map(|it| it.mean)),
                        placed.as_ref().map(|it| it.place).into(),
                        placed.as_ref().map(|it| it.against).into(),
                    ];
                    cells.extend(difference.map_or([None; 4], numbers).map(rounded));
                    cells.extend([difference.map(|it| word(it.verdict)).into(), variant.sample.stuck().into()]);
                    cells.extend([variant.sample.limit.map(word).into(), saturated.join("|").into()]);
                    sheet(&variant.sample.point, cells)?;
                }
            }
            Ok(())
        })
    }

    /// Each row begins with the values of the varied keys.
    fn write_sheet(
        &self,
        name: &str,
        columns: impl Iterator<Item = String>,
        fill: impl FnOnce(&mut dyn FnMut(&Point, Vec<Value>) -> io::Result<()>) -> io::Result<()>,
    ) -> Result<()> {
        let keys = self.manifest.keys();
        let written = atomic::write(&self.path.join(name), |file| {
            let mut sheet = csv::Writer::from_writer(file.by_ref());
            sheet.write_record(keys.iter().map(|key| text(key)).chain(columns))?;
            fill(&mut |point, cells| {
                let values = keys.iter().map(|key| text(&shown(point.value(key))));
                Ok(sheet.write_record(values.chain(cells.iter().map(cell)))?)
            })?;
            sheet.flush()
        });
        Ok(written?)
    }
}

/// The names of the summary's fields that hold one value, in its own order. `outcome` and `failure` are left out, since
/// a run with no summary has those too.
fn plain_fields() -> Vec<String> {
    let summary = serde_json::to_string(&Summary::default()).and_then(|text| serde_json::from_str(&text));
    let fields: IndexMap<String, Value> = summary.expect("a summary is a JSON object");
    let plain = fields.into_iter().filter(|(_, value)| !value.is_object() && !value.is_array());
    plain.map(|(name, _)| name).filter(|name| name != "outcome" && name != "failure").collect()
}

fn rounded(value: Option<f64>) -> Value {
    value.map(|value| (value * 1e6).round() / 1e6).into()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(words) => text(words),
        number => number.to_string(),
    }
}

/// Text that a spreadsheet will not take for a formula. A number stays as it is, even if it begins with a minus.
fn text(words: &str) -> String {
    if number(words).is_some() { words.to_owned() } else { spreadsheet_text(words).into_owned() }
}
