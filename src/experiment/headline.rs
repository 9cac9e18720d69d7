//! What a comparison found, in sentences.

use indexmap::IndexMap;

use super::Comparison;
use super::figure::FIGURES;
use super::group::Group;
use super::interval::Verdict;
use super::results::other_work_of;
use super::standing::Tie;
use super::variant::Variant;
use crate::debug::{capital, count, list};

impl Comparison {
    /// Who got stuck, what became of the throughput, who is ahead, and what holds each side back.
    pub fn headline(&self) -> Vec<String> {
        let (places, has_many) = (0..self.sides().len(), self.sides().len() > 2);
        let mut lines: Vec<_> = places.clone().filter_map(|place| self.stuck(place)).collect();
        if let [group] = &self.groups[..] {
            lines.extend(group.variants[1..].iter().filter_map(|other| self.against(&group.variants[0], other)));
            lines.extend(has_many.then(|| self.winner(group)).flatten());
            let limits = group.limits();
            lines.extend((!limits.is_empty()).then(|| format!("The limit is {}.", limits.join("; "))));
        } else {
            lines.extend(places.clone().skip(1).filter_map(|place| self.against_across(place)));
            lines.extend(has_many.then(|| self.winners_across()).flatten());
            lines.extend(places.filter_map(|place| self.saturated_across(place)));
        }
        lines.extend(self.other_work());
        lines
    }

    /// The headline, and who is saturated.
    pub(super) fn findings(&self) -> Vec<String> {
        let notes = self.all().filter(|_| self.groups.len() == 1).flat_map(Variant::notes);
        self.headline().into_iter().chain(notes).collect()
    }

    fn stuck(&self, place: usize) -> Option<String> {
        let samples = self.groups.iter().map(|group| &group.variants[place].sample);
        let (stuck, runs) = samples.fold((0, 0), |sum, it| (sum.0 + it.stuck(), sum.1 + it.runs.len()));
        (stuck > 0).then(|| format!("{} got stuck in {stuck} of {}.", self.sides()[place].title, count(runs, "run")))
    }

    /// Warns of the sides that did not all get the work that the scenario draws.
    fn other_work(&self) -> Option<String> {
        let is_changed = |place: usize| self.groups.iter().any(|group| group.variants[place].sample.has_other_work);
        let changed = self.sides().iter().enumerate().filter(|it| is_changed(it.0)).map(|it| &it.1.title);
        Some(list(changed)).filter(|it| !it.is_empty()).map(|it| other_work_of(&it))
    }

    fn winner(&self, group: &Group) -> Option<String> {
        let (standing, unit) = (group.standing(self.work)?, self.unit());
        let Some(lead) = &standing.lead else {
            return Some(format!("Nobody is ahead in {unit} an hour: {}.", group.leaders(&standing)));
        };
        let (verdict, ends) = (group.verdict(&standing), FIGURES[self.work].ends(lead.difference)?);
        Some(match standing.tie() {
            None => format!("Ahead in {unit} an hour is {verdict} ({ends})."),
            Some(_) if lead.is_partial => format!("No clear winner in {unit} an hour between {verdict} ({ends})."),
            Some(_) => format!("Ahead in {unit} an hour are {verdict} ({ends})."),
        })
    }

    fn against(&self, baseline: &Variant, other: &Variant) -> Option<String> {
        let [base, own, _, _, verdict] = &other.cells(baseline, self.work)[..] else { return None };
        let verdict = if other.hides_stuck_runs(baseline, self.work) { Tie::StuckRuns.words() } else { verdict };
        let (name, baseline, unit) = (&other.title, &baseline.title, self.unit());
        (!verdict.is_empty())
            .then(|| format!("{name} finishes {own} {unit} an hour, against {base} for {baseline}: {verdict}."))
    }

    fn against_across(&self, place: usize) -> Option<String> {
        let (baseline, other) = (&self.sides()[0], &self.sides()[place]);
        let found = self.where_it_holds(|group| {
            let (baseline, other) = (&group.variants[0], &group.variants[place]);
            other.difference(baseline, self.work).map(|difference| match difference.verdict {
                _ if other.hides_stuck_runs(baseline, self.work) => Tie::StuckRuns.words().to_owned(),
                Verdict::Higher => "more".to_owned(),
                Verdict::Lower => "fewer".to_owned(),
                Verdict::NoDifference => "as many".to_owned(),
                Verdict::WithinNoise => Tie::WithinNoise.words().to_owned(),
                Verdict::TooFewSeeds => Tie::TooFewSeeds.words().to_owned(),
            })
        })?;
        Some(format!("{} an hour of {} against {}, {found}.", capital(self.unit()), other.title, baseline.title))
    }

    fn winners_across(&self) -> Option<String> {
        let found = self.where_it_holds(|group| group.standing(self.work).map(|standing| group.leaders(&standing)))?;
        Some(format!("Ahead in {} an hour, {found}.", self.unit()))
    }

    fn saturated_across(&self, place: usize) -> Option<String> {
        let found = self.where_it_holds(|group| {
            Vec::from_iter(group.variants[place].saturation.iter().map(|saturation| saturation.what.subject()))
        })?;
        Some(format!("Saturated under {}, {found}.", self.sides()[place].title))
    }

    /// Asks `say` about each group, and lists each answer with the groups that gave it, as in `by fleet.count: more at
    /// 10 and 20; fewer at 40`.
    fn where_it_holds<S: IntoIterator<Item = String>>(&self, say: impl Fn(&Group) -> S) -> Option<String> {
        let mut said = IndexMap::<_, Vec<_>>::new();
        for group in &self.groups {
            say(group).into_iter().for_each(|words| said.entry(words).or_default().push(group.values().join("/")));
        }
        let parts: Vec<_> = said.iter().map(|(words, values)| format!("{words} at {}", list(values))).collect();
        (!parts.is_empty()).then(|| format!("by {}: {}", self.keys().join("/"), parts.join("; ")))
    }
}
