//! A sweep's means as curves over one key, and what they say about the size of the fleet.

use std::collections::BTreeMap;

use serde::Serialize;

use super::axis::{canonical, number, shown};
use super::figure::{FIGURES, LINES, SLOW_ORDER_TIME, SLOW_TASK_TIME, TASK_TIME, THROUGHPUT, Table, WAITING};
use super::grid::label;
use super::results::Sample;
use super::{Results, Store};

const FLEET: &str = "fleet.count";
/// Past the knee, a further robot adds less than this share of what a robot does at best.
const WORTHWHILE: f64 = 0.5;

/// One curve for each combination of the other keys.
pub struct Curves<'a> {
    keys: Vec<&'a str>,
    results: &'a Results,
    /// The key along them: the fleet's size, or else the first with numbers, or else the first.
    pub(super) key: &'a str,
    pub(super) curves: Vec<(String, Vec<&'a Sample>)>,
}

/// What one curve says about the size of the fleet.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Sizing {
    /// The other keys' values.
    pub settings: String,
    /// There is none if the largest fleet is still worth its robots.
    pub knee: Option<u64>,
    pub best: Option<u64>,
    pub first_stuck: Option<u64>,
}

impl<'a> Curves<'a> {
    pub fn new(store: &'a Store, results: &'a Results) -> Curves<'a> {
        let keys = store.manifest.keys();
        let varies = |key: &&str| results.samples.windows(2).any(|it| it[0].point.value(key) != it[1].point.value(key));
        let has_numbers = |key: &&str| results.samples.iter().all(|sample| number(sample.point.value(key)).is_some());
        let key = keys.iter().copied().min_by_key(|key| (!varies(key), *key != FLEET, !has_numbers(key))).unwrap_or("");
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
        Curves { keys, results, key, curves }
    }

    /// One for each curve, if the fleet's size varies.
    pub fn sizings(&self) -> Vec<Sizing> {
        let sizing = |(settings, samples): &(String, Vec<&Sample>)| {
            let work = if self.counts_lines() { LINES } else { THROUGHPUT };
            let sized = samples.iter().filter_map(|sample| Some((number(sample.point.value(FLEET))? as u64, sample)));
            let means: Vec<_> = sized.clone().filter_map(|(size, it)| Some((size, it.mean(work)?.mean))).collect();
            let first_stuck = sized.filter(|(_, sample)| sample.stuck() > 0).map(|(size, _)| size).min();
            Sizing { settings: settings.clone(), knee: knee(&means), best: peak(&means, 0.0), first_stuck }
        };
        self.curves.iter().filter(|(_, samples)| self.key == FLEET && samples.len() > 1).map(sizing).collect()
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
        let header = self.keys.iter().copied().chain(["runs"]).chain(titles).chain(["stuck", "failed"]);
        let row = |sample: &Sample| {
            let values = self.keys.iter().map(|key| shown(sample.point.value(key)));
            let means = figures.map(|figure| FIGURES[figure].show_mean(sample.mean(figure)));
            let counts = [sample.stuck(), sample.failed()].map(|count| count.to_string());
            values.chain([sample.runs.len().to_string()]).chain(means).chain(counts).collect()
        };
        Table {
            title: "Means, with their 95 % intervals".to_owned(),
            header: header.map(String::from).collect(),
            rows: self.results.samples.iter().map(row).collect(),
            notes: self.sizings().iter().map(Sizing::sentence).collect(),
        }
    }

    /// Each combination with its means, for `--json`.
    pub fn points(&self) -> Vec<impl Serialize> {
        self.results.samples.iter().map(Sample::described).collect()
    }
}

impl Sizing {
    fn sentence(&self) -> String {
        let size = |size: Option<u64>, otherwise: &str| {
            size.map_or(otherwise.to_owned(), |it| crate::debug::count(it as usize, "robot"))
        };
        let (knee, best) = (size(self.knee, "none in this range"), size(self.best, "none"));
        let with = if self.settings.is_empty() { String::new() } else { format!(" with {}", self.settings) };
        format!("Fleet size{with}: knee {knee}; best {best}; first stuck {}.", size(self.first_stuck, "none"))
    }
}

/// The size with the most throughput, when each robot costs this much of it. Of equals, the smallest.
fn peak(means: &[(u64, f64)], cost: f64) -> Option<u64> {
    let net = |&(size, throughput): &(u64, f64)| throughput - cost * size as f64;
    let working = means.iter().filter(|(_, throughput)| *throughput > 0.0);
    working.max_by(|a, b| net(a).total_cmp(&net(b)).then(b.0.cmp(&a.0))).map(|&(size, _)| size)
}

/// Judged against the whole curve and not step by step, so that noise between close sizes does not decide it.
fn knee(means: &[(u64, f64)]) -> Option<u64> {
    let per_robot = means.iter().map(|&(size, throughput)| throughput / size as f64).fold(0.0, f64::max);
    peak(means, WORTHWHILE * per_robot).filter(|&knee| means.iter().any(|&(size, _)| size > knee))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_knee_is_where_robots_stop_paying_and_the_best_is_the_peak() {
        let means = [(10, 100.0), (20, 195.0), (21, 193.0), (30, 270.0), (40, 300.0), (50, 310.0), (60, 250.0)];
        assert_eq!((knee(&means), peak(&means, 0.0)), (Some(30), Some(50)));
        assert_eq!(knee(&means[..4]), None, "the curve has not bent yet");
        assert_eq!((knee(&[(1, 0.0), (2, 0.0)]), peak(&[(1, 0.0)], 0.0)), (None, None));
    }
}
