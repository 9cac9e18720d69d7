//! All the runs in a folder, by combination.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::axis::shown;
use super::figure::{self, FIGURES, LINES, ORDERS, STUCK, THROUGHPUT, Values};
use super::grid::Point;
use super::interval::{Difference, Interval};
use super::row::Row;
use super::{Kind, Result, Store};
use crate::debug::count;
use crate::record::{Limit, Outcome, Summary};

/// Work is counted in lines if there are more than this many for each task. It is above 1 because a run ends with some
/// lines picked whose shelves are not yet back, even if each visit serves one line.
const LINES_A_TASK: f64 = 1.15;

/// The figures of every stored run. The rows themselves stay on disk.
pub struct Results {
    pub(super) samples: Vec<Sample>,
    /// How many runs of the newest grid are not stored. Those that an earlier grid left undone do not count.
    pub missing: usize,
}

/// One combination's runs.
pub struct Sample {
    pub point: Point,
    pub runs: BTreeMap<u64, Values>,
    pub troubles: Vec<Trouble>,
    /// The limit that its runs name most often.
    pub limit: Option<Limit>,
    /// Whether closures changed the work in any of its runs. See [`Summary::has_other_work`].
    pub has_other_work: bool,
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
        let newest = store.manifest.newest();
        let wanted: BTreeSet<_> = newest.points().into_iter().map(|point| point.id).collect();
        for (point, seeds) in store.manifest.runs() {
            let is_wanted = wanted.contains(&point.id);
            let (mut runs, mut troubles, mut limits) = (BTreeMap::new(), Vec::new(), Vec::new());
            let mut has_other_work = false;
            for seed in seeds {
                let Some(row) = store.row(&point, seed)? else {
                    results.missing += usize::from(is_wanted && newest.seeds.binary_search(&seed).is_ok());
                    continue;
                };
                runs.insert(seed, figure::values(&row));
                limits.extend(row.summary().and_then(|summary| summary.limit));
                has_other_work |= row.summary().is_some_and(Summary::has_other_work);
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
            if is_wanted || !runs.is_empty() {
                limits.sort_by_key(|&limit| limit as u8);
                let limit = limits.chunk_by(PartialEq::eq).max_by_key(|same| same.len()).map(|same| same[0]);
                results.samples.push(Sample { point, runs, troubles, limit, has_other_work });
            }
        }
        Ok(results)
    }

    /// The seeds and the warm-up, in words.
    pub fn scope(&self, store: &Store) -> String {
        let manifest = &store.manifest;
        let earlier =
            self.samples.iter().flat_map(|sample| sample.runs.keys()).filter(|_| manifest.kind == Kind::Sweep);
        let seeds: BTreeSet<_> = earlier.chain(&manifest.newest().seeds).collect();
        let warm_up = (manifest.warm_up > 0.0).then(|| format!(", after a warm-up of {} s", manifest.warm_up));
        count(seeds.len(), "seed") + &warm_up.unwrap_or_default()
    }

    /// Warns if closures changed the work in some runs.
    pub fn other_work(&self) -> Option<String> {
        let changed = self.samples.iter().filter(|sample| sample.has_other_work).count();
        (changed > 0).then(|| other_work_of(&count(changed, "combination")))
    }

    pub fn troubles(&self) -> Vec<&Trouble> {
        self.samples.iter().flat_map(|sample| &sample.troubles).collect()
    }
}

pub fn other_work_of(whom: &str) -> String {
    format!(
        "Closures changed the work of {whom}: other tasks, which may be shorter, stood in for those that were cut off."
    )
}

/// A sample as `--json` prints it.
#[derive(Serialize)]
pub struct Described {
    settings: BTreeMap<String, String>,
    runs: usize,
    stuck_runs: usize,
    failed_runs: usize,
    limit: Option<Limit>,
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
            limit: self.limit,
            figures: FIGURES.iter().enumerate().map(|(place, figure)| (figure.key, self.mean(place))).collect(),
            troubles: self.troubles.clone(),
        }
    }

    /// Whether visits have served several lines, so that a count of tasks says little of the work done.
    pub fn counts_lines(&self) -> bool {
        let [lines, orders, tasks] =
            [LINES, ORDERS, THROUGHPUT].map(|figure| self.mean(figure).map_or(0.0, |it| it.mean));
        orders != tasks && lines > tasks * LINES_A_TASK
    }

    pub fn mean(&self, figure: usize) -> Option<Interval> {
        let interval = Interval::of(self.runs.values().filter_map(|values| values[figure]))?;
        Some(if FIGURES[figure].is_share() { interval.within(0.0, 1.0) } else { interval })
    }

    /// This sample less the baseline, paired on the seeds that both have.
    pub fn difference(&self, baseline: &Sample, figure: usize) -> Option<Difference> {
        let pairs = self.runs.iter().filter_map(|(seed, values)| baseline.runs.get(seed)?[figure].zip(values[figure]));
        let found = Difference::paired(&pairs.collect::<Vec<_>>())?;
        Some(if FIGURES[figure].is_share() {
            Difference { interval: found.interval.within(-1.0, 1.0), ..found }
        } else {
            found
        })
    }

    pub fn stuck(&self) -> usize {
        self.runs.values().filter(|values| values[STUCK] == Some(1.0)).count()
    }

    /// Runs that gave no figures.
    pub fn failed(&self) -> usize {
        self.runs.values().filter(|values| values[STUCK].is_none()).count()
    }
}

#[cfg(test)]
impl Sample {
    /// Runs that have only this figure, on the seeds from 0.
    pub fn of(figure: usize, values: &[f64]) -> Sample {
        let run = |&value: &f64| std::array::from_fn(|place| (place == figure).then_some(value));
        let point = Point { settings: Vec::new(), id: String::new() };
        Sample {
            point,
            runs: (0..).zip(values.iter().map(run)).collect(),
            troubles: Vec::new(),
            limit: None,
            has_other_work: false,
        }
    }
}
