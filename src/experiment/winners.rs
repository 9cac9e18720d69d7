//! The map of who wins: where each group of a comparison lies on it, and what its cell says.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::axis::shown;
use super::figure::FIGURES;
use super::grid::label;
use super::group::Group;
use super::saturation::{Bottleneck, FULL};
use super::standing::Tie;
use super::variant::Variant;
use super::{Axis, Comparison};
use crate::debug::count;
use crate::report::{Cell, Line, Panel, Tone, WinnerMap};

/// Nobody can read a larger map. `winners.csv` has every cell.
const MOST_CELLS: usize = 1000;

/// One key runs down and one across, and each combination of any others has a panel. A lone key runs across.
pub struct Layout<'a> {
    pub down: Option<&'a Axis>,
    pub across: &'a Axis,
    /// By the other keys' values, with the groups row after row.
    pub panels: IndexMap<String, Vec<&'a Group>>,
}

impl Comparison {
    /// The first two keys that have several values span the map. None if there is no such key, or it is too large.
    pub(super) fn layout(&self) -> Option<Layout<'_>> {
        let spanning: Vec<_> = self.across.iter().filter(|axis| axis.values.len() > 1).take(2).collect();
        let (&across, down) = spanning.split_last().filter(|_| self.groups.len() <= MOST_CELLS)?;
        let mut panels = IndexMap::<_, Vec<_>>::new();
        for group in &self.groups {
            let others = group.at.iter().filter(|(key, _)| spanning.iter().all(|axis| axis.key != *key));
            panels.entry(label(others)).or_default().push(group);
        }
        Some(Layout { down: down.first().copied(), across, panels })
    }

    pub fn has_map(&self) -> bool {
        self.layout().is_some()
    }

    pub(super) fn map_title(&self) -> String {
        format!("Who finishes the most {} an hour", self.unit())
    }

    /// The map for the page and for a file. `scope` says what was run.
    pub(super) fn map(&self, scope: String) -> Option<WinnerMap> {
        let Layout { down, across, panels } = self.layout()?;
        let labelled = |axis: &Axis| (axis.key.clone(), axis.values.iter().map(|value| shown(value)).collect());
        let panel = |(title, groups): (String, Vec<&Group>)| Panel {
            title,
            cells: groups.into_iter().map(|group| self.cell(group)).collect(),
        };
        Some(WinnerMap {
            title: self.map_title(),
            subtitle: scope,
            sides: self.sides().iter().map(|side| side.title.clone()).collect(),
            down: down.map(labelled).unwrap_or_else(|| (String::new(), vec![String::new()])),
            across: labelled(across),
            panels: panels.into_iter().map(panel).collect(),
            notes: self.key(),
        })
    }

    fn cell(&self, group: &Group) -> Cell {
        let (standing, figure) = (group.standing(self.work), &FIGURES[self.work]);
        let line = |tone, text: &str| Line { tone, phrases: vec![text.to_owned()] };
        let words = |tone, text: &str| Line { tone, phrases: text.split(' ').map(String::from).collect() };
        let (mut winners, mut lines) = (Vec::new(), Vec::new());
        if let Some(standing) = &standing {
            if standing.leaders.len() < group.variants.len() {
                lines.extend(standing.leaders.iter().map(|&place| line(Tone::Winner, &group.variants[place].title)));
            }
            lines.extend(standing.tie().map(|tie| match tie {
                Tie::NoDifference | Tie::WithinNoise => words(Tone::Plain, &format!("tie: {}", tie.words())),
                Tie::TooFewSeeds | Tie::StuckRuns => words(Tone::Plain, tie.words()),
            }));
            if let Some(lead) = &standing.lead {
                // With a partial lead, some side is among the leaders only because it is too noisy to be beaten. It
                // must not look like a winner, so the cell gets no colour.
                if !lead.is_partial {
                    winners.clone_from(&standing.leaders);
                }
                lines.push(Line { tone: Tone::Plain, phrases: group.lead(standing) });
                lines.extend(figure.ends(lead.difference).map(|ends| line(Tone::Quiet, &ends)));
            }
        } else {
            lines.push(line(Tone::Plain, "nothing to compare"));
        }
        lines.extend(group.limits().iter().map(|limit| words(Tone::Quiet, &format!("limit: {limit}"))));
        lines.extend(group.variants.iter().flat_map(|variant| self.warnings(variant)));
        let means = group.variants.iter().map(|it| format!("\n{}: {} {}", it.title, it.cell(self.work), figure.unit));
        Cell { winners, lines, tip: label(&group.at) + &means.collect::<String>() }
    }

    /// What is saturated, the messages that were dropped, and the runs that got stuck or are lacking.
    fn warnings(&self, variant: &Variant) -> Vec<Line> {
        let line = |sign: char, mut phrases: Vec<String>| {
            phrases.iter_mut().rev().skip(1).for_each(|phrase| phrase.push(','));
            phrases.insert(0, format!("{sign} {}:", variant.title));
            Line { tone: Tone::Warning, phrases }
        };
        let saturated = variant.saturation.iter().map(|it| line(sign(it.what), vec![it.phrase()]));
        let runs = [(variant.sample.stuck(), "stuck"), (self.lacking(variant), "without figures")];
        let runs = runs.into_iter().filter(|it| it.0 > 0).map(|(runs, what)| format!("{} {what}", count(runs, "run")));
        let troubles: Vec<_> = variant.overflow().into_iter().chain(runs).collect();
        saturated.chain((!troubles.is_empty()).then(|| line('!', troubles))).collect()
    }

    /// How many of its runs failed, or are still to do.
    pub(super) fn lacking(&self, variant: &Variant) -> usize {
        self.seeds - variant.sample.runs.len() + variant.sample.failed()
    }

    /// The notes under the map, which say how to read it.
    fn key(&self) -> Vec<String> {
        let signs: BTreeSet<_> = self.all().flat_map(|it| &it.saturation).map(|it| sign(it.what)).collect();
        let (full, unit) = (FULL * 100.0, self.unit());
        let saturated = [
            ('▲', format!("The busiest arbiter is saturated: busy {full} % of the time or more.")),
            ('◆', format!("The busiest access point is saturated: on the air {full} % of the time or more.")),
        ];
        let saturated =
            saturated.into_iter().filter(|it| signs.contains(&it.0)).map(|(sign, it)| format!("{sign} {it}"));
        let lead = format!(
            "A cell names the winners, their lead over the next, and its paired 95 % interval in {unit} an hour."
        );
        [lead].into_iter().chain(saturated).collect()
    }
}

fn sign(what: Bottleneck) -> char {
    if what.is_arbiter() { '▲' } else { '◆' }
}
