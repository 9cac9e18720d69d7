//! Means with 95 % intervals, by Student's t.

use distrs::StudentsT;
use serde::Serialize;

/// With this many seeds, it is no longer chance at the 5 % level if all differences have the same sign.
const SEEDS_FOR_A_SIGN: usize = 6;

/// A mean. It has an interval if there are two values or more.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Interval {
    pub mean: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// How many values.
    pub count: usize,
    /// The standard error of the mean.
    #[serde(skip)]
    pub error: Option<f64>,
}

impl Interval {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Interval> {
        let values: Vec<f64> = values.into_iter().collect();
        let (first, count) = (*values.first()?, values.len() as f64);
        // Taken from the first value, so that equal values have exactly no spread.
        let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count;
        let error = (values.len() > 1).then(|| {
            let variance = values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / (count - 1.0);
            (variance / count).sqrt()
        });
        let margin = error.map(|error| StudentsT::ppf(0.975, count - 1.0) * error);
        Some(Interval {
            mean,
            low: margin.map(|it| mean - it),
            high: margin.map(|it| mean + it),
            count: values.len(),
            error,
        })
    }

    pub fn margin(&self) -> Option<f64> {
        self.high.map(|high| high - self.mean)
    }

    /// The interval, cut off at the least and the most that the value can be.
    pub fn within(self, least: f64, most: f64) -> Interval {
        Interval { low: self.low.map(|it| it.max(least)), high: self.high.map(|it| it.min(most)), ..self }
    }
}

/// What a difference amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The same on every seed.
    NoDifference,
    /// The interval includes 0.
    WithinNoise,
    Higher,
    Lower,
    /// One seed cannot tell a difference from noise, and nor can a few that happen to give the same one.
    TooFewSeeds,
}

/// How one variant differs from another, seed by seed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Difference {
    #[serde(flatten)]
    pub interval: Interval,
    /// The mean difference as a share of the baseline's mean.
    pub relative: Option<f64>,
    pub verdict: Verdict,
}

impl Difference {
    /// Each pair is the baseline's value and the other's, on one seed.
    pub fn paired(pairs: &[(f64, f64)]) -> Option<Difference> {
        let mut interval = Interval::of(pairs.iter().map(|(baseline, other)| other - baseline))?;
        let Interval { mean: baseline, error: noise, .. } = Interval::of(pairs.iter().map(|pair| pair.0))?;
        // Counts are coarse, so a few seeds can give the very same difference by chance. Its interval would have no width.
        let has_no_spread = interval.error.is_some_and(|error| error < interval.mean.abs() * 1e-9);
        if has_no_spread && noise > Some(0.0) && pairs.len() < SEEDS_FOR_A_SIGN {
            interval = Interval { low: None, high: None, error: None, ..interval };
        }
        let verdict = match interval.low.zip(interval.high) {
            _ if pairs.iter().all(|(baseline, other)| baseline == other) => Verdict::NoDifference,
            None => Verdict::TooFewSeeds,
            Some((low, _)) if low > 0.0 => Verdict::Higher,
            Some((_, high)) if high < 0.0 => Verdict::Lower,
            Some(_) => Verdict::WithinNoise,
        };
        Some(Difference { interval, relative: (baseline != 0.0).then(|| interval.mean / baseline), verdict })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hours of sleep gained under two drugs, from Student (1908).
    const SLEEP: [(f64, f64); 10] = [
        (0.7, 1.9),
        (-1.6, 0.8),
        (-0.2, 1.1),
        (-1.2, 0.1),
        (-0.1, -0.1),
        (3.4, 4.4),
        (3.7, 5.5),
        (0.8, 1.6),
        (0.0, 4.6),
        (2.0, 3.4),
    ];

    /// The ends are those of `scipy.stats.ttest_rel(second, first).confidence_interval()` on the first so many pairs.
    #[test]
    fn paired_intervals_agree_with_scipy() {
        let expected = [
            (2, -5.823723, 9.423723, Verdict::WithinNoise),
            (3, -0.020687, 3.287354, Verdict::WithinNoise),
            (4, 0.645192, 2.454808, Verdict::Higher),
            (5, 0.184220, 2.295780, Verdict::Higher),
            (10, 0.700114, 2.459886, Verdict::Higher),
        ];
        for (pairs, low, high, verdict) in expected {
            let Difference { interval, verdict: found, .. } = Difference::paired(&SLEEP[..pairs]).unwrap();
            assert!((interval.low.unwrap() - low).abs() < 1e-4, "{interval:?}");
            assert!((interval.high.unwrap() - high).abs() < 1e-4, "{interval:?}");
            assert_eq!(found, verdict);
        }
    }

    #[test]
    fn one_seed_shows_sameness_but_no_difference() {
        let verdict = |pairs: &[_]| Difference::paired(pairs).unwrap().verdict;
        assert_eq!(verdict(&[(1.0, 2.0)]), Verdict::TooFewSeeds);
        assert_eq!(verdict(&[(0.1, 0.1), (0.7, 0.7)]), Verdict::NoDifference);
        assert_eq!(verdict(&[(3.0, 1.0), (4.0, 2.1)]), Verdict::Lower);
    }

    #[test]
    fn the_same_difference_on_a_few_seeds_counts_only_if_the_seeds_make_no_difference() {
        let verdict = |baselines: &[f64]| {
            Difference::paired(&Vec::from_iter(baselines.iter().map(|&it| (it, it + 7.5)))).unwrap().verdict
        };
        assert_eq!(verdict(&[765.0, 772.5, 780.0]), Verdict::TooFewSeeds);
        assert_eq!(verdict(&[765.0, 772.5, 780.0, 765.0, 772.5, 780.0]), Verdict::Higher);
        assert_eq!(verdict(&[765.0; 3]), Verdict::Higher);
    }
}
