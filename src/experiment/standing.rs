//! Who is ahead in one figure, among any number of samples.
//!
//! A sample is behind if another beats it: their paired interval lies wholly on the other's side of 0. All the rest
//! share the lead, whatever their means.

use super::figure::{STUCK, is_work};
use super::interval::{Difference, Verdict};
use super::results::Sample;

/// The ranking of some samples in one figure. All numbers in it but `figure` are indices into `samples`.
pub struct Standing<'a> {
    samples: Vec<&'a Sample>,
    pub figure: usize,
    /// Those that have the figure, the best mean first.
    pub order: Vec<usize>,
    /// Those that nobody beats, in the order of `samples`.
    pub leaders: Vec<usize>,
    /// None if nobody is behind.
    pub lead: Option<Lead>,
}

/// How far the leaders are ahead of the best sample behind them.
pub struct Lead {
    pub next: usize,
    /// Of the leaders that beat it, the one with the worst mean. So the lead flatters none of them.
    pub leader: usize,
    /// Whether another leader cannot be told from `next`.
    pub is_partial: bool,
    /// The leader less the next.
    pub difference: Difference,
}

/// Why leaders cannot be told apart. If pairs of them have different reasons, the one that is listed last here is
/// given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tie {
    NoDifference,
    WithinNoise,
    TooFewSeeds,
    /// The noise is that some runs got stuck.
    StuckRuns,
}

impl Tie {
    pub fn words(self) -> &'static str {
        match self {
            Tie::NoDifference => "no difference",
            Tie::WithinNoise => "within noise",
            Tie::TooFewSeeds => "too few seeds to tell",
            Tie::StuckRuns => "not comparable for the stuck runs",
        }
    }
}

impl<'a> Standing<'a> {
    /// None unless two samples have the figure.
    pub fn new(samples: Vec<&'a Sample>, figure: usize) -> Option<Standing<'a>> {
        let sign = if is_work(figure) { -1.0 } else { 1.0 };
        let cost = |place: usize| Some((place, sign * samples[place].mean(figure)?.mean));
        let mut costs: Vec<_> = (0..samples.len()).filter_map(cost).collect();
        let everyone: Vec<_> = costs.iter().map(|it| it.0).collect();
        costs.sort_by(|a, b| a.1.total_cmp(&b.1));
        let order = costs.iter().map(|it| it.0).collect();
        let mut standing = Standing { samples, figure, order, leaders: Vec::new(), lead: None };
        standing.leaders = everyone.iter().copied().filter(|&it| standing.beaten_by(it).is_none()).collect();
        standing.lead = standing.order.iter().find_map(|&next| standing.lead_over(next));
        // Pairs that share different seeds can beat each other in a circle.
        if standing.lead.is_none() {
            standing.leaders = everyone;
        }
        (standing.order.len() > 1).then_some(standing)
    }

    /// One sample less another.
    pub fn difference(&self, own: usize, other: usize) -> Option<Difference> {
        self.samples[own].difference(self.samples[other], self.figure)
    }

    fn beats(&self, own: usize, other: usize) -> bool {
        let better = if is_work(self.figure) { Verdict::Higher } else { Verdict::Lower };
        self.difference(own, other).is_some_and(|it| it.verdict == better)
    }

    fn beaten_by(&self, own: usize) -> Option<usize> {
        self.order.iter().copied().find(|&other| self.beats(other, own))
    }

    fn lead_over(&self, next: usize) -> Option<Lead> {
        let beats_it = |leader: &usize| self.leaders.contains(leader) && self.beats(*leader, next);
        let leader = self.order.iter().copied().rfind(beats_it)?;
        let is_partial = !self.leaders.iter().all(beats_it);
        Some(Lead { next, leader, is_partial, difference: self.difference(leader, next)? })
    }

    /// None if one leads alone.
    pub fn tie(&self) -> Option<Tie> {
        let pairs =
            self.leaders.iter().enumerate().flat_map(|(at, &a)| self.leaders[..at].iter().map(move |&b| (a, b)));
        let tie = |(a, b): (usize, usize)| match self.difference(a, b).map(|it| it.verdict) {
            Some(Verdict::NoDifference) => Tie::NoDifference,
            Some(Verdict::WithinNoise) if self.hides_stuck_runs(a, b) => Tie::StuckRuns,
            Some(Verdict::WithinNoise) => Tie::WithinNoise,
            _ => Tie::TooFewSeeds,
        };
        pairs.map(tie).max()
    }

    fn hides_stuck_runs(&self, a: usize, b: usize) -> bool {
        self.figure != STUCK && self.samples[a].stuck() + self.samples[b].stuck() > 0
    }

    /// The lead, or if there is none, the best mean less the worst.
    pub fn gap(&self) -> Option<Difference> {
        let widest = || self.difference(*self.order.first()?, *self.order.last()?);
        self.lead.as_ref().map(|lead| lead.difference).or_else(widest)
    }

    /// The best sample that beats this one, or else the best of the others.
    pub fn rival(&self, own: usize) -> Option<usize> {
        self.beaten_by(own).or_else(|| self.order.iter().copied().find(|&other| other != own))
    }

    /// A sample's standing as files have it, unless it lacks the figure.
    pub fn word(&self, own: usize) -> Option<&'static str> {
        self.order.contains(&own).then(|| match self.leaders[..] {
            [leader] if leader == own => "ahead",
            _ if self.leaders.contains(&own) => "tied",
            _ => "behind",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::figure::{THROUGHPUT, WAITING};
    use super::*;

    fn samples(figure: usize, values: &[&[f64]]) -> Vec<Sample> {
        values.iter().map(|values| Sample::of(figure, values)).collect()
    }

    /// The leaders, their tie, and the lead as its leader, the next, its mean and whether it is partial.
    type Found = (Vec<usize>, Option<Tie>, Option<(usize, usize, f64, bool)>);

    fn found(samples: &[Sample], figure: usize) -> Found {
        let standing = Standing::new(samples.iter().collect(), figure).unwrap();
        let lead = standing.lead.as_ref().map(|it| (it.leader, it.next, it.difference.interval.mean, it.is_partial));
        (standing.leaders.clone(), standing.tie(), lead)
    }

    fn by_throughput(values: &[&[f64]]) -> Found {
        found(&samples(THROUGHPUT, values), THROUGHPUT)
    }

    #[test]
    fn a_lead_is_over_the_next_and_paired_by_seed() {
        let found = by_throughput(&[&[10.0, 50.0, 90.0], &[15.0, 56.0, 96.0], &[13.0, 53.75, 94.25]]);
        assert_eq!(found, (vec![1], None, Some((1, 2, 2.0, false))));
    }

    #[test]
    fn two_share_the_lead_and_it_is_the_lesser_of_theirs() {
        let found = by_throughput(&[&[50.0, 50.0, 50.0], &[103.0, 99.0, 101.0], &[99.0, 101.0, 100.0]]);
        assert_eq!(found, (vec![1, 2], Some(Tie::WithinNoise), Some((2, 0, 50.0, false))));
    }

    #[test]
    fn a_noisy_sample_is_not_behind_and_takes_no_credit_for_the_lead() {
        let found = by_throughput(&[&[100.0, 100.0, 100.0], &[95.0, 95.0, 95.0], &[60.0, 120.0, 90.0]]);
        assert_eq!(found, (vec![0, 2], Some(Tie::WithinNoise), Some((0, 1, 5.0, true))));
    }

    #[test]
    fn a_sample_that_only_the_second_beats_is_behind() {
        let found = by_throughput(&[&[80.0, 140.0, 110.0], &[100.0, 100.0, 100.0], &[95.0, 95.0, 95.0]]);
        assert_eq!(found, (vec![0, 1], Some(Tie::WithinNoise), Some((1, 2, 5.0, true))));
    }

    #[test]
    fn less_is_better_in_all_but_work() {
        let samples = samples(WAITING, &[&[0.5, 0.5], &[0.25, 0.25], &[0.75, 0.75]]);
        assert_eq!(found(&samples, WAITING), (vec![1], None, Some((1, 0, -0.25, false))));
    }

    #[test]
    fn a_tie_says_why() {
        assert_eq!(by_throughput(&[&[1.0, 2.0], &[1.0, 2.0]]).1, Some(Tie::NoDifference));
        assert_eq!(by_throughput(&[&[1.0], &[9.0], &[1.0]]), (vec![0, 1, 2], Some(Tie::TooFewSeeds), None));
        let mut samples = samples(THROUGHPUT, &[&[100.0, 100.0, 100.0], &[0.0, 101.0, 101.0]]);
        samples[1].runs.get_mut(&0).unwrap()[STUCK] = Some(1.0);
        assert_eq!(found(&samples, THROUGHPUT).1, Some(Tie::StuckRuns));
    }

    #[test]
    fn a_sample_with_no_figures_has_no_standing_and_gives_no_win() {
        let samples = samples(THROUGHPUT, &[&[], &[1.0, 1.0], &[2.0, 2.0]]);
        let standing = Standing::new(samples.iter().collect(), THROUGHPUT).unwrap();
        assert_eq!([0, 1, 2].map(|place| standing.word(place)), [None, Some("behind"), Some("ahead")]);
        assert!(Standing::new(samples[..2].iter().collect(), THROUGHPUT).is_none());
    }
}
