//! All the runs in a folder, by combination.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::axis::{canonical, number, shown};
use super::figure::{self, FIGURES, STUCK, Values};
use super::grid::{Point, label};
use super::interval::Interval;
use super::row::Row;
use super::store::Manifest;
use super::{Kind, Result, Store};
use crate::debug;
use crate::record::Outcome;

/// The figures of every stored run. The rows themselves stay on disk.
pub struct Results {
    pub(super) samples: Vec<Sample>,
    /// How many runs were asked for and are not there.
    pub missing: usize,
}

/// One combination's runs.
pub struct Sample {
    pub point: Point,
    pub runs: BTreeMap<u64, Values>,
    pub troubles: Vec<Trouble>,
}

/// A run that got stuck, failed, crashed or timed out.
#[derive(Clone, Debug, Serialize)]
pub struct Trouble {
    #[serde(skip)]
    pub settings: String,
    pub seed: u64,
    pub outcome: String,
    pub failure: Option<String>,
    pub command: String,
    /// Whether the simulator is at fault, and not the scenario or a limit.
    #[serde(skip)]
    pub is_defect: bool,
}

impl Manifest {
    /// Every combination that has been asked for, with its seeds. Numbers rise, and words keep their order.
    pub(super) fn runs(&self) -> Vec<(Point, BTreeSet<u64>)> {
        let (mut runs, mut places) = (Vec::<(Point, BTreeSet<u64>)>::new(), BTreeMap::new());
        for grid in &self.grids {
            for point in grid.points() {
                let place = *places.entry(point.id.clone()).or_insert(runs.len());
                if place == runs.len() {
                    runs.push((point, BTreeSet::new()));
                }
                runs[place].1.extend(&grid.seeds);
            }
        }
        for key in self.keys().into_iter().rev() {
            let mut ranks = BTreeMap::new();
            let axes = self.grids.iter().flat_map(|grid| &grid.axes).filter(|axis| axis.key == key);
            for (rank, value) in axes.flat_map(|axis| &axis.values).enumerate() {
                ranks.entry(canonical(value)).or_insert(rank);
            }
            let rank = |point: &Point| ranks.get(&canonical(point.value(key)));
            let size = |point: &Point| number(point.value(key)).unwrap_or(f64::NEG_INFINITY);
            runs.sort_by(|(a, _), (b, _)| size(a).total_cmp(&size(b)).then_with(|| rank(a).cmp(&rank(b))));
        }
        runs
    }

    /// The seeds and the warm-up, in words.
    pub fn scope(&self) -> String {
        let grids = if self.kind == Kind::Compare { std::slice::from_ref(self.newest()) } else { &self.grids[..] };
        let seeds: BTreeSet<_> = grids.iter().flat_map(|grid| &grid.seeds).collect();
        let warm_up = (self.warm_up > 0.0).then(|| format!(", after a warm-up of {} s", self.warm_up));
        debug::count(seeds.len(), "seed") + &warm_up.unwrap_or_default()
    }

    /// The command that repeats a run, from the folder in which the experiment was started.
    pub(super) fn command(&self, point: &Point, seed: u64) -> String {
        let path =
            self.scenario.iter().map(|path| if path.starts_with('-') { format!("./{path}") } else { path.clone() });
        let set = self.set.iter().cloned().chain(point.overrides()).chain([format!("seed={seed}")]);
        let words: Vec<_> =
            ["run".to_owned()].into_iter().chain(path).chain(set.flat_map(|it| ["--set".to_owned(), it])).collect();
        debug::command(&words.iter().map(String::as_str).collect::<Vec<_>>())
    }
}

impl Results {
    pub fn read(store: &Store) -> Result<Results> {
        let mut results = Results { samples: Vec::new(), missing: 0 };
        for (point, seeds) in store.manifest.runs() {
            let (mut runs, mut troubles) = (BTreeMap::new(), Vec::new());
            for seed in seeds {
                let Some(row) = store.row(&point, seed)? else {
                    results.missing += 1;
                    continue;
                };
                runs.insert(seed, figure::values(&row));
                if row.is_stuck() || row.measured().is_none() {
                    let has_failed = row.summary().is_some_and(|summary| summary.outcome == Outcome::Failed);
                    troubles.push(Trouble {
                        settings: label(&point.settings),
                        seed,
                        outcome: row.outcome(),
                        failure: row.failure(),
                        command: store.manifest.command(&point, seed),
                        is_defect: has_failed || matches!(row, Row::Crashed { .. }),
                    });
                }
            }
            results.samples.push(Sample { point, runs, troubles });
        }
        Ok(results)
    }

    pub fn troubles(&self) -> Vec<&Trouble> {
        self.samples.iter().flat_map(|sample| &sample.troubles).collect()
    }
}

/// A sample as `--json` prints it.
#[derive(Serialize)]
pub struct Described {
    settings: BTreeMap<String, String>,
    runs: usize,
    stuck_runs: usize,
    failed_runs: usize,
    figures: BTreeMap<&'static str, Option<Interval>>,
    troubles: Vec<Trouble>,
}

impl Sample {
    pub fn described(&self) -> Described {
        Described {
            settings: self.point.settings.iter().map(|(key, value)| (key.clone(), shown(value))).collect(),
            runs: self.runs.len(),
            stuck_runs: self.stuck(),
            failed_runs: self.failed(),
            figures: FIGURES.iter().enumerate().map(|(place, figure)| (figure.key, self.mean(place))).collect(),
            troubles: self.troubles.clone(),
        }
    }

    pub fn mean(&self, figure: usize) -> Option<Interval> {
        Interval::of(self.runs.values().filter_map(|values| values[figure]))
    }

    pub fn stuck(&self) -> usize {
        self.runs.values().filter(|values| values[STUCK] == Some(1.0)).count()
    }

    /// Runs that gave no figures.
    pub fn failed(&self) -> usize {
        self.runs.values().filter(|values| values[STUCK].is_none()).count()
    }
}
