//! Which runs an experiment has, and which of them fall to one part.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::axis::{Axis, canonical, shown};
use crate::scenario::fingerprint;

/// The key whose values are whole scenario files.
pub const SCENARIO: &str = "scenario";
pub const MOST_POINTS: usize = 100_000;
pub const MOST_RUNS: usize = 1_000_000;
/// How much of its values a point's file name repeats.
const READABLE: usize = 40;

/// Every combination of some values, times some seeds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grid {
    pub axes: Vec<Axis>,
    /// In a comparison, each combination of the first so many axes has a table of its own.
    pub across: usize,
    pub seeds: Vec<u64>,
    /// How many shards share the runs.
    pub parts: usize,
    /// For each point, a guess at the bytes that one run needs.
    pub needs: Vec<u64>,
}

/// One combination of values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    pub settings: Vec<(String, String)>,
    /// Names its files. It does not depend on the order of the keys, or on what else is varied.
    pub id: String,
}

impl Grid {
    /// The last axis changes fastest. A combination that is listed twice is run twice.
    pub fn points(&self) -> Vec<Point> {
        let mut combinations = vec![Vec::new()];
        for Axis { key, values } in &self.axes {
            let extend =
                |start: Vec<_>| values.iter().map(move |it| [&start[..], &[(key.clone(), it.clone())]].concat());
            combinations = combinations.into_iter().flat_map(extend).collect();
        }
        let mut seen = BTreeMap::new();
        let point = |settings: Vec<(String, String)>| {
            let name = name(&settings);
            let copy = *seen.entry(name.clone()).and_modify(|copies| *copies += 1).or_insert(1);
            Point { settings, id: if copy == 1 { name } else { format!("{name}-{copy}") } }
        };
        combinations.into_iter().map(point).collect()
    }

    pub fn point_count(&self) -> usize {
        self.axes.iter().fold(1, |count, axis| count.saturating_mul(axis.values.len()))
    }

    pub fn run_count(&self) -> usize {
        self.point_count().saturating_mul(self.seeds.len())
    }

    /// Whether a grid that was read from a file is one that a plan can have.
    pub fn is_sound(&self) -> bool {
        let is_sized = (1..=MOST_RUNS).contains(&self.run_count()) && self.needs.len() == self.point_count();
        is_sized && self.parts > 0 && self.across <= self.axes.len()
    }

    /// Each run as its point's index, its seed and its part. Every point gets one seed before any gets the next.
    pub fn runs(&self) -> impl Iterator<Item = (usize, u64, Part)> {
        self.seeds.iter().enumerate().flat_map(move |(place, &seed)| {
            // The seeds of each point are dealt round the parts, so that no part gets all the runs of a costly point.
            let part =
                move |point| Part { number: (point * self.seeds.len() + place) % self.parts + 1, of: self.parts };
            (0..self.point_count()).map(move |point| (point, seed, part(point)))
        })
    }
}

/// A point's id: its values in a form that is safe in a file name, and a hash of all its settings.
fn name(settings: &[(String, String)]) -> String {
    let sorted: BTreeMap<_, _> = settings.iter().map(|(key, value)| (key, canonical(value))).collect();
    let whole: String = sorted.iter().map(|(key, value)| format!("{key}={value}\0")).collect();
    let words = sorted.values().flat_map(|value| value.split(|c: char| !c.is_ascii_alphanumeric()));
    let readable = words.filter(|word| !word.is_empty()).flat_map(|word| word.chars().chain(['_'])).take(READABLE);
    format!("{}{:016x}", readable.collect::<String>(), fingerprint(whole.as_bytes()))
}

impl Point {
    pub fn value(&self, key: &str) -> &str {
        self.settings.iter().find(|(own, _)| own == key).map_or("", |(_, value)| value)
    }

    /// As `--set` takes them.
    pub fn overrides(&self) -> impl Iterator<Item = String> {
        self.settings.iter().filter(|it| it.0 != SCENARIO).map(|(key, value)| format!("{key}={value}"))
    }

    /// Its own scenario file, if those are what is varied.
    pub fn scenario(&self) -> Option<String> {
        Some(shown(self.value(SCENARIO))).filter(|path| !path.is_empty())
    }
}

/// Settings as a reader sees them.
pub fn label<'a>(settings: impl IntoIterator<Item = &'a (String, String)>) -> String {
    settings.into_iter().map(|(key, value)| format!("{key}={}", shown(value))).collect::<Vec<_>>().join(", ")
}

/// One shard, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    pub number: usize,
    pub of: usize,
}

impl Part {
    pub const WHOLE: Part = Part { number: 1, of: 1 };
}

impl FromStr for Part {
    type Err = String;

    fn from_str(text: &str) -> Result<Part, String> {
        let (number, of) = text.split_once('/').unwrap_or_default();
        match (number.trim().parse(), of.trim().parse()) {
            (Ok(number), Ok(of)) if (1..=of).contains(&number) && of <= MOST_RUNS => Ok(Part { number, of }),
            _ => Err("expected I/N with I from 1 to N, as in 2/3".to_owned()),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(axes: &[&str], seeds: u64, parts: usize) -> Grid {
        let axes = axes.iter().map(|text| Axis::parse(text).unwrap()).collect();
        Grid { axes, across: 0, seeds: (1..=seeds).collect(), parts, needs: Vec::new() }
    }

    #[test]
    fn a_point_keeps_its_name_however_it_is_written() {
        let id = |axes: &[&str]| grid(axes, 1, 1).points().remove(0).id;
        assert_eq!(id(&["a=0.10", "b=x"]), id(&["b='x',y", "a=0.1"]));
        assert_ne!(id(&["a=x y"]), id(&["a=x_y"]));
    }

    #[test]
    fn every_part_gets_an_even_share_of_every_point() {
        let mut shares = BTreeMap::new();
        grid(&["a=1..3"], 6, 3).runs().for_each(|(point, _, part)| *shares.entry((point, part)).or_insert(0) += 1);
        assert_eq!(shares.into_values().collect::<Vec<_>>(), [2; 9]);
    }
}
