//! What a curve over the fleet's size says about how many robots to buy.

use serde::Serialize;

use super::Target;
use super::figure::{FIGURES, LINES, SLOW_ORDER_TIME, SLOW_TASK_TIME, THROUGHPUT};
use super::interval::Verdict;
use super::results::Sample;
use crate::debug::count;
use crate::record::{Limit, word};

/// Past the knee, a further robot adds less than this share of what a robot does at best.
const WORTHWHILE: f64 = 0.5;
/// How far a size's figure may be from the best size's, as a share, and still count as the same. The second, wider
/// share applies if the difference is within noise. Noise alone is not enough, since with few seeds it would let a
/// fleet pass that is far off.
const SAME_WORK: [f64; 2] = [0.02, 0.05];
const SAME_TIME: [f64; 2] = [0.1, 0.25];
/// The confidence at which a target counts as surely met.
const SURE: f64 = 0.95;

/// A fleet's size and its runs. In a list, the sizes rise.
pub type Size<'a> = (u64, &'a Sample);

/// What one curve says about the size of the fleet.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Sizing {
    /// The other keys' values.
    pub settings: String,
    /// The size past which further robots add little. There is none if the largest fleet is still worth its robots.
    pub knee: Option<u64>,
    pub best: Option<u64>,
    pub first_stuck: Option<u64>,
    /// The smallest size that cannot be told from the best. If demand is the limit, all large fleets do the same work,
    /// so they are judged by the 95th percentile of the time instead.
    pub enough: Option<u64>,
    pub demand_is_the_limit: bool,
    pub target: Option<Met>,
    pub headline: String,
    /// Whether the curve is of lines, and not of tasks.
    #[serde(skip)]
    counts_lines: bool,
}

/// The smallest size that meets the targets.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Met {
    #[serde(rename = "fleet.count")]
    pub size: Option<u64>,
    settings: String,
    confidence: Option<f64>,
    /// The smallest that meets them with a confidence of 95 %.
    sure: Option<u64>,
}

impl Sizing {
    pub fn new(settings: &str, sizes: &[Size], counts_lines: bool, targets: &[Target]) -> Sizing {
        let (work, time) = if counts_lines { (LINES, SLOW_ORDER_TIME) } else { (THROUGHPUT, SLOW_TASK_TIME) };
        let means: Vec<_> = sizes.iter().filter_map(|(size, it)| Some((*size, it.mean(work)?.mean))).collect();
        let mut sizing = Sizing {
            settings: settings.to_owned(),
            knee: knee(&means),
            best: peak(&means, 0.0),
            first_stuck: sizes.iter().find(|it| it.1.stuck() > 0).map(|it| it.0),
            enough: None,
            demand_is_the_limit: false,
            target: None,
            headline: String::new(),
            counts_lines,
        };
        let sound: Vec<Size> = sizes.iter().copied().filter(|it| it.1.stuck() + it.1.failed() == 0).collect();
        let none = "No size can be advised: each got stuck, failed or finished nothing.";
        sizing.headline = sizing.advise(&sound, work, time).unwrap_or(none.to_owned());
        if !targets.is_empty() {
            let met;
            (met, sizing.headline) = meet(&sound, targets);
            sizing.target = Some(Met { settings: settings.to_owned(), ..met });
        }
        if !settings.is_empty() {
            sizing.headline.insert_str(0, &format!("With {settings}: "));
        }
        sizing
    }

    /// Sets `enough` and `demand_is_the_limit`, and returns the advice in words. `work` and `time` are the figures to
    /// judge by.
    fn advise(&mut self, sizes: &[Size], work: usize, time: usize) -> Option<String> {
        let (enough, best) = as_good_as_the_best(sizes, work, 1.0, SAME_WORK)?;
        let keeping_up: Vec<Size> = sizes.iter().copied().filter(|it| it.0 >= enough.0).collect();
        self.demand_is_the_limit = keeping_up.iter().any(|it| it.1.limit == Some(Limit::Demand));
        if let Some((quick, _)) =
            as_good_as_the_best(&keeping_up, time, -1.0, SAME_TIME).filter(|_| self.demand_is_the_limit)
        {
            self.enough = Some(quick.0);
            let (key, first) =
                (FIGURES[time].key, (quick.0 > enough.0).then(|| format!("{}, and ", mean_at(enough, time))));
            let more =
                if quick.0 == sizes.last()?.0 { "the largest fleet tried" } else { "past which it hardly falls" };
            return Some(format!(
                "Demand is the limit: from {} on the same work gets done, so size the fleet by time. {key} is {}{}, {more}. \
                 For the smallest fleet that is quick enough, add --target '{key}<SECONDS'.",
                robots(enough.0),
                first.unwrap_or_default(),
                mean_at(quick, time)
            ));
        }
        self.enough = Some(enough.0);
        let larger = sizes.iter().find(|it| it.0 > enough.0);
        let limit = larger.and_then(|it| Some(format!(" With {} the limit is {}.", robots(it.0), word(it.1.limit?))));
        Some(match larger {
            None if enough.1.limit.is_none_or(|it| it == Limit::Robots) => {
                format!("The largest fleet does the most: {}. Try larger ones.", mean_at(enough, work))
            }
            None => format!(
                "The largest fleet does the most: {}. Its limit is {}.",
                mean_at(enough, work),
                word(enough.1.limit?)
            ),
            Some(_) if enough.0 == best.0 => {
                format!("No other size does as much: {}.{}", mean_at(best, work), limit.unwrap_or_default())
            }
            Some(_) => format!(
                "The smallest fleet that cannot be told from the best has {}: {}, and {}.{}",
                robots(enough.0),
                mean_at(enough, work),
                mean_at(best, work),
                limit.unwrap_or_default()
            ),
        })
    }

    /// A sentence with the knee, the best size and the first that got stuck.
    pub fn marks(&self) -> String {
        let size = |size: Option<u64>, otherwise: &str| size.map_or(otherwise.to_owned(), robots);
        let (knee, best) = (size(self.knee, "none in this range"), size(self.best, "none"));
        let with = if self.settings.is_empty() { String::new() } else { format!(" with {}", self.settings) };
        let work = if self.counts_lines { "lines an hour" } else { "throughput" };
        format!(
            "On the curve of {work}{with}: knee {knee}; best {best}; first stuck {}.",
            size(self.first_stuck, "none")
        )
    }
}

/// The smallest size that cannot be told from the best, and the best. `sign` is -1 where less is better.
fn as_good_as_the_best<'a>(
    sizes: &[Size<'a>],
    figure: usize,
    sign: f64,
    [same, near]: [f64; 2],
) -> Option<(Size<'a>, Size<'a>)> {
    let means = sizes.iter().filter_map(|&it| Some((it, it.1.mean(figure)?.mean))).filter(|it| it.1 > 0.0);
    let (best, top) = means.clone().rev().max_by(|a, b| (a.1 * sign).total_cmp(&(b.1 * sign)))?;
    let is_as_good = |&((_, sample), mean): &(Size, f64)| {
        let is_noise = sample.difference(best.1, figure).is_some_and(|it| it.verdict == Verdict::WithinNoise);
        (mean / top - 1.0).abs() <= if is_noise { near } else { same }
    };
    Some((means.clone().find(is_as_good)?.0, best))
}

/// The smallest size whose means meet all targets, and a few sentences on it.
fn meet(sizes: &[Size], targets: &[Target]) -> (Met, String) {
    let asked = targets.iter().map(Target::to_string).collect::<Vec<_>>().join(" and ");
    let meets = |it: &&Size| targets.iter().all(|target| target.is_met(it.1));
    let confidence =
        |it: &Size| targets.iter().try_fold(1.0, |least, target| Some(target.confidence(it.1)?.min(least)));
    let Some(first) = sizes.iter().find(meets) else {
        let lacking = targets.iter().find(|target| sizes.iter().all(|it| it.1.mean(target.figure).is_none()));
        let why = match lacking {
            _ if sizes.is_empty() => " Each has a run that got stuck or failed.".to_owned(),
            Some(target) => format!(" No run has the figure {}.", FIGURES[target.figure].key),
            None => String::new(),
        };
        return (Met::default(), format!("No size that was tried meets {asked}.{why}"));
    };
    let sure = sizes.iter().filter(meets).find(|it| confidence(it).is_some_and(|it| it >= SURE)).map(|it| it.0);
    let runs = first.1.runs.values();
    let good = runs.filter(|run| targets.iter().all(|it| run[it.figure].is_some_and(|value| it.holds(value)))).count();
    let mut text = format!("The smallest fleet that meets {asked} has {}", robots(first.0));
    text += &match confidence(first) {
        Some(level) => {
            let (level, seeds) = ((level * 100.0).floor().min(99.0), first.1.runs.len());
            format!(": in the mean with {level} % confidence, and on {good} of {seeds} seeds.")
        }
        None => ". One seed gives no confidence: add --seeds.".to_owned(),
    };
    match sure {
        Some(size) if size > first.0 => text += &format!(" For 95 % confidence take {size}, or run more seeds."),
        None if confidence(first).is_some() => text += " No size has 95 % confidence: run more seeds.",
        _ => {}
    }
    if let Some(larger) = sizes.iter().find(|it| it.0 > first.0 && !meets(it)) {
        text += &format!(" With {} it is missed again.", robots(larger.0));
    }
    (Met { size: Some(first.0), settings: String::new(), confidence: confidence(first), sure }, text)
}

fn robots(size: u64) -> String {
    count(size as usize, "robot")
}

/// `505 tasks/h with 8`
fn mean_at((size, sample): Size, place: usize) -> String {
    let (figure, mean) = (&FIGURES[place], sample.mean(place).map_or(0.0, |it| it.mean));
    format!("{} {} with {size}", figure.show(mean), if place == LINES { "lines/h" } else { figure.unit })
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

    #[test]
    fn the_marks_name_the_figure_that_they_go_by() {
        let marks = |counts_lines| Sizing::new("", &[], counts_lines, &[]).marks();
        assert!(marks(false).starts_with("On the curve of throughput:"));
        assert!(marks(true).starts_with("On the curve of lines an hour:"));
    }
}
