//! Variants side by side: each against the first, and all against each other.

use std::collections::BTreeMap;
use std::fs;

use serde::Serialize;

use super::figure::{FIGURES, LINES, THROUGHPUT};
use super::grid::Point;
use super::group::Group;
use super::interval::Difference;
use super::results::{Described, Sample};
use super::saturation::{Bottleneck, Saturation};
use super::variant::{Variant, shorten_paths};
use super::{Axis, Results, Store, Trouble};

/// The variants and seeds of the newest grid, whatever else the folder holds.
pub struct Comparison {
    /// The keys of `--across`, at whose values the comparison is repeated.
    pub(super) across: Vec<Axis>,
    /// One for each combination of those keys. The last key changes fastest.
    pub(super) groups: Vec<Group>,
    /// The figure that says how much work is done, and so who wins.
    pub(super) work: usize,
    pub(super) seeds: usize,
}

/// A variant as `--json` prints it.
#[derive(Serialize)]
pub struct Compared<'a> {
    name: &'a str,
    #[serde(flatten)]
    sample: Described,
    /// Whether its busiest arbiter is saturated. `saturation` has the access points too.
    saturated: bool,
    saturation: &'a [Saturation],
    /// Its difference from its group's baseline in each figure. The baseline itself has none.
    differences: Option<BTreeMap<&'static str, Option<Difference>>>,
    standing: Option<Placed<'a>>,
}

/// Where a variant stands in its group, by the work done.
#[derive(Serialize)]
pub struct Placed<'a> {
    pub figure: &'static str,
    pub place: &'static str,
    /// The best variant that beats it, or else the best of the others.
    pub against: &'a str,
    /// This variant's figure less that of the one in `against`.
    pub difference: Option<Difference>,
}

impl Comparison {
    pub fn new(store: &Store, results: &Results) -> Comparison {
        let grid = store.manifest.newest();
        let samples: BTreeMap<_, _> = results.samples.iter().map(|sample| (&sample.point.id, sample)).collect();
        let variant = |point: &Point| {
            let all = samples[&point.id];
            let runs = grid.seeds.iter().filter_map(|seed| Some((*seed, *all.runs.get(seed)?))).collect();
            let troubles = all.troubles.iter().filter(|it| grid.seeds.contains(&it.seed)).cloned().collect();
            let sample = Sample { point: point.clone(), runs, troubles, ..*all };
            let arbiter = || Bottleneck::arbiter_of(&fs::read_to_string(store.scenario(&point.id)).unwrap_or_default());
            let saturation = Saturation::all_of(&sample, arbiter);
            Variant::new(sample, grid.across, saturation)
        };
        let group = |points: &[Point]| Group {
            at: points[0].settings[..grid.across].to_vec(),
            variants: points.iter().map(variant).collect(),
        };
        let (across, varied) = grid.axes.split_at(grid.across);
        let sides = varied.iter().map(|axis| axis.values.len()).product();
        let mut groups: Vec<_> = grid.points().chunks(sides).map(group).collect();
        groups.iter_mut().for_each(|group| shorten_paths(&mut group.variants));
        let counts_lines = groups.iter().flat_map(|group| &group.variants).any(|it| it.sample.counts_lines());
        let work = if counts_lines { LINES } else { THROUGHPUT };
        Comparison { across: across.to_vec(), groups, work, seeds: grid.seeds.len() }
    }

    /// The variants of the first group. Every group has the same names.
    pub(super) fn sides(&self) -> &[Variant] {
        &self.groups[0].variants
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Variant> {
        self.groups.iter().flat_map(|group| &group.variants)
    }

    /// The keys that the comparison goes across.
    pub(super) fn keys(&self) -> Vec<String> {
        self.across.iter().map(|axis| axis.key.clone()).collect()
    }

    /// What the measure of work counts.
    pub(super) fn unit(&self) -> &'static str {
        if self.work == LINES { "lines" } else { "tasks" }
    }

    pub fn troubles(&self) -> Vec<&Trouble> {
        self.all().flat_map(|variant| &variant.sample.troubles).collect()
    }

    /// Where each variant of a group stands, if it has the figure of work and so does another.
    pub(super) fn places<'a>(&self, group: &'a Group) -> Vec<Option<Placed<'a>>> {
        let standing = group.standing(self.work);
        let placed = |own: usize| {
            let standing = standing.as_ref()?;
            let (place, rival) = (standing.word(own)?, standing.rival(own)?);
            let (against, difference) = (&*group.variants[rival].name, standing.difference(own, rival));
            Some(Placed { figure: FIGURES[self.work].key, place, against, difference })
        };
        (0..group.variants.len()).map(placed).collect()
    }

    /// Every variant, for `--json`.
    pub fn variants(&self) -> Vec<Compared<'_>> {
        let mut all = Vec::new();
        for group in &self.groups {
            for (place, (variant, standing)) in group.variants.iter().zip(self.places(group)).enumerate() {
                let from_baseline = |at: usize| (FIGURES[at].key, variant.difference(&group.variants[0], at));
                all.push(Compared {
                    name: &variant.name,
                    sample: variant.sample.described(),
                    saturated: variant.saturation.iter().any(|it| it.what.is_arbiter()),
                    saturation: &variant.saturation,
                    differences: (place > 0).then(|| (0..FIGURES.len()).map(from_baseline).collect()),
                    standing,
                });
            }
        }
        all
    }
}
