//! A sweep's means as curves over one key.

use std::collections::BTreeMap;

use serde::Serialize;

use super::axis::{canonical, number, shown};
use super::figure::{FIGURES, LINES, SLOW_ORDER_TIME, SLOW_TASK_TIME, TASK_TIME, THROUGHPUT, Table, WAITING};
use super::grid::label;
use super::results::Sample;
use super::sizing::{Met, Sizing};
use super::{Results, Store, Target};

pub const FLEET: &str = "fleet.count";

/// One curve for each combination of the other keys.
pub struct Curves<'a> {
    keys: Vec<&'a str>,
    results: &'a Results,
    targets: &'a [Target],
    /// The key on the x axis: the fleet's size, or else the first key with numbers, or else the first. A key with only
    /// one value comes last, unless there are targets.
    pub(super) key: &'a str,
    /// Each curve's label, which is the other keys' values, and its samples.
    pub(super) curves: Vec<(String, Vec<&'a Sample>)>,
}

impl<'a> Curves<'a> {
    pub fn new(store: &'a Store, results: &'a Results) -> Curves<'a> {
        let keys = store.manifest.keys();
        let varies = |key: &&str| results.samples.windows(2).any(|it| it[0].point.value(key) != it[1].point.value(key));
        let has_numbers = |key: &&str| results.samples.iter().all(|sample| number(sample.point.value(key)).is_some());
        let key = keys
            .iter()
            .copied()
            .min_by_key(|key| (!varies(key) && store.manifest.targets.is_empty(), *key != FLEET, !has_numbers(key)))
            .unwrap_or("");
        let (mut curves, mut places) = (Vec::<(String, Vec<_>)>::new(), BTreeMap::new());
        for sample in &results.samples {
            let others = sample.point.settings.iter().filter(|(other, _)| other != key);
            let same: BTreeMap<_, _> = others.clone().map(|(key, value)| (key, canonical(value))).collect();
            let place = *places.entry(same).or_insert(curves.len());
            if place == curves.len() {
                curves.push((label(others), Vec::new()));
            }
            curves[place].1.push(sample);
        }
        Curves { keys, results, targets: &store.manifest.targets, key, curves }
    }

    /// What each curve says about the size of the fleet, if that is the key on the x axis.
    pub fn sizings(&self) -> Vec<Sizing> {
        let sizing = |(settings, samples): &(String, Vec<&Sample>)| {
            let sized = samples.iter().filter_map(|&sample| Some((number(sample.point.value(FLEET))? as u64, sample)));
            let mut sizes: Vec<_> = sized.filter(|it| !it.1.runs.is_empty()).collect();
            sizes.sort_by_key(|it| it.0);
            Sizing::new(settings, &sizes, self.counts_lines(), self.targets)
        };
        let has_sizes = |samples: &[&Sample]| self.key == FLEET && (samples.len() > 1 || !self.targets.is_empty());
        self.curves.iter().filter(|it| has_sizes(&it.1)).map(sizing).collect()
    }

    /// The smallest fleet on any curve that meets the targets, if there are targets.
    pub fn target(&self) -> Option<Met> {
        self.sizings().into_iter().filter_map(|it| it.target).min_by_key(|it| it.size.unwrap_or(u64::MAX))
    }

    fn counts_lines(&self) -> bool {
        self.results.samples.iter().any(Sample::counts_lines)
    }

    pub fn table(&self) -> Table {
        let (figures, titles) = match self.counts_lines() {
            true => (
                [LINES, THROUGHPUT, SLOW_ORDER_TIME, WAITING],
                ["lines/h", "tasks/h", "order time, 95th percentile (s)", "waiting (%)"],
            ),
            false => (
                [THROUGHPUT, TASK_TIME, SLOW_TASK_TIME, WAITING],
                ["throughput (tasks/h)", "median task (s)", "95th percentile (s)", "waiting (%)"],
            ),
        };
        let (mut figures, mut titles) = (figures.to_vec(), titles.to_vec());
        for target in self.targets {
            if !figures.contains(&target.figure) {
                figures.push(target.figure);
                titles.push(FIGURES[target.figure].key);
            }
        }
        let header = self.keys.iter().copied().chain(["runs"]).chain(titles).chain(["stuck", "failed"]);
        let row = |sample: &Sample| {
            let values = self.keys.iter().map(|key| shown(sample.point.value(key)));
            let means = figures.iter().map(|&figure| FIGURES[figure].show_mean(sample.mean(figure)));
            let counts = [sample.stuck(), sample.failed()].map(|count| count.to_string());
            values.chain([sample.runs.len().to_string()]).chain(means).chain(counts).collect()
        };
        Table {
            title: "Means, with their 95 % intervals".to_owned(),
            header: header.map(String::from).collect(),
            rows: self.results.samples.iter().map(row).collect(),
            words: 0,
            notes: self.sizings().iter().flat_map(|it| [it.headline.clone(), it.marks()]).collect(),
        }
    }

    /// Each combination with its means, for `--json`.
    pub fn points(&self) -> Vec<impl Serialize> {
        self.results.samples.iter().map(Sample::described).collect()
    }
}
