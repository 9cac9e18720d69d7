//! All the runs in a folder, by combination.

use std::collections::BTreeMap;

use serde::Serialize;

use super::axis::shown;
use super::figure::{self, FIGURES, STUCK, Values};
use super::grid::Point;
use super::interval::Interval;
use super::row::Row;
use super::{Result, Store};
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
    pub seed: u64,
    pub outcome: String,
    pub failure: Option<String>,
    pub command: String,
    /// Whether the simulator is at fault, and not the scenario or a limit.
    #[serde(skip)]
    pub is_defect: bool,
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
