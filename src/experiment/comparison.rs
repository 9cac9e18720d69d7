//! Variants side by side, each against the first.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

use super::axis::shown;
use super::figure::{ARBITER_LOAD, FIGURES, LINES, STUCK, THROUGHPUT, Table};
use super::grid::{Point, label};
use super::interval::{Difference, Verdict};
use super::results::{Described, Sample};
use super::{Grid, Results, Trouble};
use crate::debug::{capital, count, list};
use crate::record::word;

/// An arbiter that is busy for this share of the time is saturated.
const SATURATED: f64 = 0.9;
/// What a headline says in place of "within noise", where the noise is that some runs got stuck.
const STUCK_RUNS: &str = "not comparable for the stuck runs";

/// The variants and seeds of one grid, whatever else the folder holds.
pub struct Comparison {
    across: Vec<String>,
    /// One for each combination of the keys that the comparison goes across. Its first variant is the baseline.
    pub(super) groups: Vec<Vec<Variant>>,
}

/// One variant's runs.
pub struct Variant {
    pub name: String,
    /// Its name in a sentence, where a bare number would be taken for a figure.
    title: String,
    pub sample: Sample,
}

/// A variant as `--json` prints it.
#[derive(Serialize)]
struct Compared<'a> {
    name: &'a str,
    #[serde(flatten)]
    sample: Described,
    saturated: bool,
    /// From its baseline, unless it is one.
    differences: Option<BTreeMap<&'static str, Option<Difference>>>,
}

impl Variant {
    pub fn difference(&self, baseline: &Variant, figure: usize) -> Option<Difference> {
        self.sample.difference(&baseline.sample, figure)
    }

    fn hides_stuck_runs(&self, baseline: &Variant, figure: usize) -> bool {
        let is_noise = self.difference(baseline, figure).is_some_and(|it| it.verdict == Verdict::WithinNoise);
        is_noise && self.sample.stuck() + baseline.sample.stuck() > 0
    }

    fn is_saturated(&self) -> bool {
        self.sample.mean(ARBITER_LOAD).is_some_and(|load| load.mean >= SATURATED)
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let failed = Some(self.sample.failed()).filter(|&runs| runs > 0).map(|runs| count(runs, "run"));
        let failed =
            failed.map(|runs| format!("{}: {runs} gave no figures. Differences leave out those seeds.", self.title));
        self.is_saturated()
            .then(|| format!("{}: the busiest arbiter is saturated.", self.title))
            .into_iter()
            .chain(failed)
    }

    fn cell(&self, figure: usize) -> String {
        match self.sample.mean(figure) {
            Some(runs) if figure == STUCK => format!("{} of {}", self.sample.stuck(), runs.count),
            mean => mean.map_or("-".to_owned(), |it| FIGURES[figure].show(it.mean)),
        }
    }

    /// Both means, the difference, its interval and what it amounts to.
    fn cells(&self, baseline: &Variant, place: usize) -> Vec<String> {
        let (figure, mut cells) = (&FIGURES[place], vec![baseline.cell(place), self.cell(place)]);
        let Some(Difference { interval, relative, verdict }) = self.difference(baseline, place) else {
            return [cells, vec![String::new(); 3]].concat();
        };
        let ends = interval.low.zip(interval.high).filter(|_| verdict != Verdict::NoDifference);
        let ends = ends.map(|(low, high)| format!("{} to {}", figure.signed(low), figure.signed(high)));
        let share = relative.filter(|_| matches!(verdict, Verdict::Higher | Verdict::Lower) && figure.unit != "%");
        let share = share.map(|share| match share {
            1.0.. => format!(", {:.1} times", share + 1.0),
            _ => format!(" by {:.1} %", share.abs() * 100.0),
        });
        let verdict = word(verdict).replace('-', " ") + &share.unwrap_or_default();
        cells.extend([figure.signed(interval.mean), ends.unwrap_or_default(), verdict]);
        cells
    }
}

impl Comparison {
    pub fn new(grid: &Grid, results: &Results) -> Comparison {
        let samples: BTreeMap<_, _> = results.samples.iter().map(|sample| (&sample.point.id, sample)).collect();
        let variant = |point: &Point| {
            let all = samples[&point.id];
            let runs = grid.seeds.iter().filter_map(|seed| Some((*seed, *all.runs.get(seed)?))).collect();
            let troubles = all.troubles.iter().filter(|it| grid.seeds.contains(&it.seed)).cloned().collect();
            let values: Vec<_> = point.settings[grid.across..].iter().map(|(_, value)| shown(value)).collect();
            let sample = Sample { point: point.clone(), runs, troubles, limit: all.limit };
            Variant { name: values.join(", "), title: title(&point.settings[grid.across..]), sample }
        };
        let (across, varied) = grid.axes.split_at(grid.across);
        let variants = varied.iter().map(|axis| axis.values.len()).product();
        Comparison {
            across: across.iter().map(|axis| axis.key.clone()).collect(),
            groups: grid.points().chunks(variants).map(|group| group.iter().map(variant).collect()).collect(),
        }
    }

    pub fn troubles(&self) -> Vec<&Trouble> {
        self.groups.iter().flatten().flat_map(|variant| &variant.sample.troubles).collect()
    }

    /// A table for each variant against its baseline, and then their throughput across the other keys.
    pub fn tables(&self) -> Vec<Table> {
        let pairs = self.groups.iter().flat_map(|group| group[1..].iter().map(|other| self.table(&group[0], other)));
        let overviews = (1..self.groups[0].len()).filter(|_| self.groups.len() > 1).map(|place| self.overview(place));
        pairs.chain(overviews).collect()
    }

    /// Who got stuck, and what became of the throughput.
    pub fn headline(&self) -> Vec<String> {
        let places = 0..self.groups[0].len();
        let stuck = places.clone().filter_map(|place| {
            let variants = || self.groups.iter().map(move |group| &group[place].sample);
            let (stuck, runs) = variants().fold((0, 0), |sum, it| (sum.0 + it.stuck(), sum.1 + it.runs.len()));
            (stuck > 0)
                .then(|| format!("{} got stuck in {stuck} of {}.", self.groups[0][place].title, count(runs, "run")))
        });
        let work = |place| if self.groups.len() == 1 { self.work(place) } else { self.work_across(place) };
        stuck.chain(places.skip(1).filter_map(work)).collect()
    }

    /// The headline, and who is saturated.
    pub(super) fn findings(&self) -> Vec<String> {
        let notes = self.groups.iter().flatten().filter(|_| self.groups.len() == 1).flat_map(Variant::notes);
        self.headline().into_iter().chain(notes).collect()
    }

    fn work(&self, place: usize) -> Option<String> {
        let ((work, unit), baseline, other) = (self.measure_of_work(), &self.groups[0][0], &self.groups[0][place]);
        let [base, own, _, _, verdict] = &other.cells(baseline, work)[..] else { return None };
        let verdict = if other.hides_stuck_runs(baseline, work) { STUCK_RUNS } else { verdict };
        let (name, baseline) = (&other.title, &baseline.title);
        (!verdict.is_empty())
            .then(|| format!("{name} finishes {own} {unit} an hour, against {base} for {baseline}: {verdict}."))
    }

    /// Each verdict with the values at which it holds.
    fn work_across(&self, place: usize) -> Option<String> {
        let ((work, unit), mut verdicts) = (self.measure_of_work(), IndexMap::<_, Vec<_>>::new());
        for group in &self.groups {
            let verdict = match group[place].difference(&group[0], work).map(|it| it.verdict) {
                _ if group[place].hides_stuck_runs(&group[0], work) => STUCK_RUNS,
                Some(Verdict::Higher) => "more",
                Some(Verdict::Lower) => "fewer",
                Some(Verdict::NoDifference) => "as many",
                Some(Verdict::WithinNoise) => "within noise",
                Some(Verdict::TooFewSeeds) => "too few seeds to tell",
                None => continue,
            };
            let at = self.across.iter().map(|key| shown(group[0].sample.point.value(key)));
            verdicts.entry(verdict).or_default().push(at.collect::<Vec<_>>().join("/"));
        }
        let parts: Vec<_> = verdicts.iter().map(|(verdict, values)| format!("{verdict} at {}", list(values))).collect();
        let (name, baseline, keys) = (&self.groups[0][place].title, &self.groups[0][0].title, self.across.join("/"));
        (!parts.is_empty()).then(|| {
            format!("{} an hour of {name} against {baseline}, by {keys}: {}.", capital(unit), parts.join("; "))
        })
    }

    /// The figure that says how much work is done, and what it counts.
    fn measure_of_work(&self) -> (usize, &'static str) {
        if self.groups.iter().flatten().any(|it| it.sample.counts_lines()) {
            (LINES, "lines")
        } else {
            (THROUGHPUT, "tasks")
        }
    }

    fn table(&self, baseline: &Variant, other: &Variant) -> Table {
        let (at, varied) = other.sample.point.settings.split_at(self.across.len());
        let at = if at.is_empty() { String::new() } else { format!(", at {}", label(at)) };
        let row = |place: usize| [vec![FIGURES[place].title()], other.cells(baseline, place)].concat();
        Table {
            title: format!("{} against {}{at}", label(varied), baseline.name),
            header: header(vec![String::new()], baseline, other),
            rows: (0..FIGURES.len())
                .filter(|&place| place <= STUCK || baseline.sample.mean(place).is_some())
                .map(row)
                .collect(),
            notes: baseline.notes().chain(other.notes()).collect(),
        }
    }

    fn overview(&self, place: usize) -> Table {
        let row = |group: &Vec<Variant>| {
            let at = self.across.iter().map(|key| shown(group[0].sample.point.value(key)));
            at.chain(group[place].cells(&group[0], self.measure_of_work().0)).collect()
        };
        Table {
            title: FIGURES[self.measure_of_work().0].title(),
            header: header(self.across.clone(), &self.groups[0][0], &self.groups[0][place]),
            rows: self.groups.iter().map(row).collect(),
            notes: Vec::new(),
        }
    }

    /// Every variant, for `--json`.
    pub fn variants(&self) -> Vec<impl Serialize> {
        let variants = self.groups.iter().flat_map(|group| group.iter().enumerate().map(move |it| (&group[0], it)));
        let compared = variants.map(|(baseline, (place, variant))| {
            let differences = FIGURES.iter().enumerate().map(|(at, it)| (it.key, variant.difference(baseline, at)));
            Compared {
                name: &variant.name,
                sample: variant.sample.described(),
                saturated: variant.is_saturated(),
                differences: (place > 0).then(|| differences.collect()),
            }
        });
        compared.collect()
    }
}

/// Words speak for themselves, and any other value gets its key.
fn title(settings: &[(String, String)]) -> String {
    let is_word = |value: &String| value.parse::<toml::Value>().ok().is_none_or(|it| it.is_str()) && value != "none";
    let parts = settings.iter().map(|it| if is_word(&it.1) { shown(&it.1) } else { label([it]) });
    parts.collect::<Vec<_>>().join(", ")
}

fn header(mut first: Vec<String>, baseline: &Variant, other: &Variant) -> Vec<String> {
    first.extend([&baseline.name, &other.name, "difference", "95 % interval", "verdict"].map(String::from));
    first
}
