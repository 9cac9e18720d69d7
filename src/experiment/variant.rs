//! One side of a comparison, and how it differs from the baseline.

use std::path::PathBuf;

use indexmap::IndexSet;

use super::axis::shown;
use super::figure::{FIGURES, OVERFLOW, STUCK, per_cent};
use super::grid::label;
use super::interval::{Difference, Verdict};
use super::results::Sample;
use super::saturation::Saturation;
use crate::debug::count;
use crate::record::word;

/// One variant's runs.
pub struct Variant {
    pub name: String,
    /// Its name in a sentence, where a bare number would be taken for a figure.
    pub title: String,
    pub sample: Sample,
    pub saturation: Vec<Saturation>,
}

impl Variant {
    /// The first `across` settings are those of its group, so it is named after the rest.
    pub fn new(sample: Sample, across: usize, saturation: Vec<Saturation>) -> Variant {
        let varied = &sample.point.settings[across..];
        let values: Vec<_> = varied.iter().map(|(_, value)| shown(value)).collect();
        Variant { name: values.join(", "), title: title(varied), sample, saturation }
    }

    pub fn difference(&self, baseline: &Variant, figure: usize) -> Option<Difference> {
        self.sample.difference(&baseline.sample, figure)
    }

    /// Whether the difference is within noise while some runs got stuck. The stuck runs may then be the noise, so it
    /// must not be reported as a tie.
    pub fn hides_stuck_runs(&self, baseline: &Variant, figure: usize) -> bool {
        let is_noise = self.difference(baseline, figure).is_some_and(|it| it.verdict == Verdict::WithinNoise);
        is_noise && self.sample.stuck() + baseline.sample.stuck() > 0
    }

    /// How many messages full buffers drop in a run, if any. Bursts can fill a buffer while the mean load is low.
    fn dropped(&self) -> Option<String> {
        self.sample.mean(OVERFLOW).filter(|it| it.mean > 0.0).map(|it| FIGURES[OVERFLOW].show(it.mean))
    }

    /// `120 messages dropped`
    pub fn overflow(&self) -> Option<String> {
        self.dropped().map(|messages| format!("{messages} messages dropped"))
    }

    /// Its limit and whatever is saturated, as in `radio; access point 97 %, 120 messages dropped`.
    pub fn held_back_by(&self) -> String {
        let limit = self.sample.limit.map_or("-".to_owned(), word);
        let full: Vec<_> = self.saturation.iter().map(Saturation::phrase).chain(self.overflow()).collect();
        if full.is_empty() { limit } else { format!("{limit}; {}", full.join(", ")) }
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let failed = Some(self.sample.failed()).filter(|&runs| runs > 0).map(|runs| count(runs, "run"));
        let failed = failed.map(|runs| format!("{runs} gave no figures. Differences leave out those seeds."));
        let dropped = self.dropped().map(|messages| format!("full buffers drop {messages} messages a run."));
        let saturated = self.saturation.iter().map(Saturation::sentences);
        saturated.chain(dropped).chain(failed).map(|note| format!("{}: {note}", self.title))
    }

    pub fn cell(&self, figure: usize) -> String {
        let measured = self.sample.runs.len() - self.sample.failed();
        match self.sample.mean(figure) {
            Some(runs) if figure == STUCK => format!("{} of {}", self.sample.stuck(), runs.count),
            Some(it) if it.count < measured => {
                format!("{} ({} of {measured} runs)", FIGURES[figure].show(it.mean), it.count)
            }
            mean => mean.map_or("-".to_owned(), |it| FIGURES[figure].show(it.mean)),
        }
    }

    /// Both means, the difference, its interval and what it amounts to.
    pub fn cells(&self, baseline: &Variant, place: usize) -> Vec<String> {
        let (figure, mut cells) = (&FIGURES[place], vec![baseline.cell(place), self.cell(place)]);
        let Some(difference @ Difference { interval, relative, verdict }) = self.difference(baseline, place) else {
            return [cells, vec![String::new(); 3]].concat();
        };
        let share = relative.filter(|_| matches!(verdict, Verdict::Higher | Verdict::Lower) && !figure.is_share());
        let share = share.map(|share| match share {
            1.0.. => format!(", {:.1} times", share + 1.0),
            _ => format!(" by {}", per_cent(share.abs())),
        });
        let verdict = word(verdict).replace('-', " ") + &share.unwrap_or_default();
        cells.extend([figure.signed(interval.mean), figure.ends(difference).unwrap_or_default(), verdict]);
        cells
    }
}

/// A variant's name in a sentence. A word stands alone, and any other value is written as `key=value`.
fn title(settings: &[(String, String)]) -> String {
    let is_word = |value: &String| value.parse::<toml::Value>().ok().is_none_or(|it| it.is_str()) && value != "none";
    let parts = settings.iter().map(|it| if is_word(&it.1) { shown(&it.1) } else { label([it]) });
    parts.collect::<Vec<_>>().join(", ")
}

/// In a sentence, scenarios that were given by their whole paths go by their file names, if those tell them apart.
pub fn shorten_paths(variants: &mut [Variant]) {
    let file_name = |variant: &Variant| {
        let path = variant.sample.point.scenario().filter(|path| *path == variant.title).map(PathBuf::from)?;
        Some(if path.is_absolute() { path.file_name()?.display().to_string() } else { variant.title.clone() })
    };
    let names: IndexSet<String> = variants.iter().filter_map(file_name).collect();
    if names.len() == variants.len() {
        variants.iter_mut().zip(names).for_each(|(variant, name)| variant.title = name);
    }
}

#[cfg(test)]
mod tests {
    use super::super::figure::{ACCESS_POINT_LOAD, THROUGHPUT};
    use super::super::saturation::Bottleneck;
    use super::*;
    use crate::record::Limit;

    fn with_radio(load: f64, overflow: f64) -> Variant {
        let mut sample = Sample { limit: Some(Limit::Radio), ..Sample::of(ACCESS_POINT_LOAD, &[load]) };
        sample.runs.get_mut(&0).unwrap()[OVERFLOW] = Some(overflow);
        let saturation = Saturation::all_of(&sample, || Bottleneck::Arbiter);
        Variant::new(sample, 0, saturation)
    }

    #[test]
    fn a_mean_of_only_some_runs_says_so() {
        let mut sample = Sample::of(THROUGHPUT, &[10.0, 20.0, 60.0]);
        sample.runs.values_mut().for_each(|run| run[STUCK] = Some(0.0));
        sample.runs.get_mut(&2).unwrap()[THROUGHPUT] = None;
        assert_eq!(Variant::new(sample, 0, Vec::new()).cell(THROUGHPUT), "15.0 (2 of 3 runs)");
    }

    #[test]
    fn dropped_messages_are_told_at_any_load() {
        assert_eq!(with_radio(0.4, 0.0).held_back_by(), "radio");
        assert_eq!(with_radio(0.4, 120.0).held_back_by(), "radio; 120 messages dropped");
        assert_eq!(with_radio(0.97, 1200.0).held_back_by(), "radio; access point 97 %, 1,200 messages dropped");
    }

    #[test]
    fn a_tiny_difference_is_not_rounded_to_nothing() {
        let with = |throughput: f64| Variant::new(Sample::of(THROUGHPUT, &[throughput; 2]), 0, Vec::new());
        let verdict = |throughput| with(throughput).cells(&with(1000.0), THROUGHPUT).pop().unwrap();
        assert_eq!(verdict(1000.25), "higher by 0.025 %");
        assert_eq!(verdict(900.0), "lower by 10.0 %");
    }
}
