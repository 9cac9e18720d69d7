//! What a fleet has to achieve, and how sure it is that it does.

use std::fmt;
use std::str::FromStr;

use distrs::StudentsT;
use serde::{Deserialize, Serialize};

use super::axis::number;
use super::figure::FIGURES;
use super::results::Sample;

/// A bound on one figure, as in `task_time_p95<300`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Target {
    pub(super) figure: usize,
    sign: Sign,
    bound: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Sign {
    AtMost,
    AtLeast,
    Below,
    Above,
}

/// They are tried in this order, so `<=` has to come before `<`.
const SIGNS: [(&str, Sign); 4] = [("<=", Sign::AtMost), (">=", Sign::AtLeast), ("<", Sign::Below), (">", Sign::Above)];

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Target, String> {
        let parts = SIGNS.iter().find_map(|&(symbol, sign)| Some((text.split_once(symbol)?, sign)));
        let ((key, bound), sign) =
            parts.ok_or("expected a figure, < or > and a number, in quotes: 'task_time_p95<300'")?;
        let (key, bound) = (key.trim(), bound.trim());
        let figure = FIGURES.iter().position(|figure| figure.key == key).ok_or_else(|| {
            format!("there is no figure `{key}`. There are {}", FIGURES.each_ref().map(|it| it.key).join(", "))
        })?;
        let is_share = FIGURES[figure].is_share();
        let per_cent = bound.strip_suffix('%').filter(|_| is_share).and_then(number).map(|value| value / 100.0);
        match per_cent.or(number(bound)) {
            Some(value) if is_share && value > 1.0 => Err(format!("{key} is a share: write it as 0.3 or as 30%")),
            Some(bound) => Ok(Target { figure, sign, bound }),
            None => Err(format!("`{bound}` is no number. The unit of {key} is {}", FIGURES[figure].unit)),
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = SIGNS.iter().find(|it| it.1 == self.sign).map_or("", |it| it.0);
        write!(f, "{}{symbol}{}", FIGURES[self.figure].key, self.bound)
    }
}

impl TryFrom<String> for Target {
    type Error = String;

    fn try_from(text: String) -> Result<Target, String> {
        text.parse()
    }
}

impl From<Target> for String {
    fn from(target: Target) -> String {
        target.to_string()
    }
}

impl Target {
    pub(super) fn holds(&self, value: f64) -> bool {
        match self.sign {
            Sign::AtMost => value <= self.bound,
            Sign::AtLeast => value >= self.bound,
            Sign::Below => value < self.bound,
            Sign::Above => value > self.bound,
        }
    }

    /// Whether the mean meets it. A run that lacks the figure, as when it finished nothing, would flatter the mean.
    pub(super) fn is_met(&self, sample: &Sample) -> bool {
        sample.mean(self.figure).is_some_and(|it| it.count == sample.runs.len() && self.holds(it.mean))
    }

    /// For a mean that meets it: one less the p-value of the one-sided t-test. One seed gives none.
    pub(super) fn confidence(&self, sample: &Sample) -> Option<f64> {
        let mean = sample.mean(self.figure)?;
        let error = mean.error?;
        let is_exact = error == 0.0;
        Some(if is_exact {
            1.0
        } else {
            StudentsT::cdf((mean.mean - self.bound).abs() / error, mean.count as f64 - 1.0)
        })
    }
}
