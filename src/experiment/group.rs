//! The variants at one combination of the keys that a comparison goes across, and their standing in words.

use indexmap::IndexMap;

use super::axis::shown;
use super::figure::{FIGURES, Figure, STUCK, per_cent};
use super::standing::{Lead, Standing};
use super::variant::Variant;
use crate::debug::list;
use crate::record::word;

/// The variants that are compared with each other. The first is the baseline.
pub struct Group {
    /// The keys that the comparison goes across, with their values here.
    pub at: Vec<(String, String)>,
    pub variants: Vec<Variant>,
}

impl Group {
    pub fn values(&self) -> Vec<String> {
        self.at.iter().map(|(_, value)| shown(value)).collect()
    }

    pub fn standing(&self, figure: usize) -> Option<Standing<'_>> {
        Standing::new(self.variants.iter().map(|variant| &variant.sample).collect(), figure)
    }

    /// The figures that a table has a row for. Some are only taken where there are orders, faults or access points.
    pub fn figures(variants: &[&Variant]) -> impl Iterator<Item = usize> {
        (0..FIGURES.len()).filter(|&it| it <= STUCK || variants.iter().any(|variant| variant.sample.mean(it).is_some()))
    }

    /// `a`, `a and b (within noise)`, or only why nobody is ahead.
    pub fn leaders(&self, standing: &Standing) -> String {
        let names = list(standing.leaders.iter().map(|&place| &self.variants[place].title));
        match standing.tie() {
            None => names,
            Some(tie) if standing.leaders.len() == self.variants.len() => tie.words().to_owned(),
            Some(tie) => format!("{names} ({})", tie.words()),
        }
    }

    /// The lead as phrases, such as `7.0 % above` and `c`. If only some leaders beat `c`, the name of one comes first.
    pub fn lead(&self, standing: &Standing) -> Vec<String> {
        let Some(lead) = &standing.lead else { return Vec::new() };
        let leader = lead.is_partial.then(|| self.variants[lead.leader].title.clone());
        leader
            .into_iter()
            .chain([size(lead, &FIGURES[standing.figure]), self.variants[lead.next].title.clone()])
            .collect()
    }

    /// Who is ahead, and by how much.
    pub fn verdict(&self, standing: &Standing) -> String {
        match standing.lead {
            Some(_) => format!("{}: {}", self.leaders(standing), self.lead(standing).join(" ")),
            None => self.leaders(standing),
        }
    }

    /// A table's row for one figure: each variant's mean, the gap, its interval and the verdict.
    pub fn cells(&self, figure: usize) -> Vec<String> {
        let (standing, shown) = (self.standing(figure), &FIGURES[figure]);
        let gap = standing.as_ref().and_then(Standing::gap);
        let rest = [
            gap.map(|gap| shown.signed(gap.interval.mean)),
            gap.and_then(|gap| shown.ends(gap)),
            standing.map(|standing| self.verdict(&standing)),
        ];
        self.variants.iter().map(|variant| variant.cell(figure)).chain(rest.map(Option::unwrap_or_default)).collect()
    }

    /// Each limit with the variants that have it, as in `traffic for a and b`. One that all have stands alone.
    pub fn limits(&self) -> Vec<String> {
        let mut limits = IndexMap::<_, Vec<_>>::new();
        for variant in &self.variants {
            if let Some(limit) = variant.sample.limit {
                limits.entry(word(limit)).or_default().push(&variant.title);
            }
        }
        let say = |(limit, titles): (String, Vec<_>)| {
            if titles.len() == self.variants.len() { limit } else { format!("{limit} for {}", list(titles)) }
        };
        limits.into_iter().map(say).collect()
    }
}

/// A lead as a share of the next one's mean, or in the figure's unit where a share would mislead.
fn size(lead: &Lead, figure: &Figure) -> String {
    let mean = lead.difference.interval.mean;
    let side = if mean > 0.0 { "above" } else { "below" };
    match lead.difference.relative {
        _ if figure.is_share() => format!("{} points {side}", figure.show(mean.abs())),
        Some(share @ 1.0..) => format!("{:.1} times", share + 1.0),
        Some(share) => format!("{} {side}", per_cent(share.abs())),
        None => format!("{} {} {side}", figure.show(mean.abs()), figure.unit),
    }
}

#[cfg(test)]
mod tests {
    use super::super::figure::{TASK_TIME, THROUGHPUT, WAITING};
    use super::super::results::Sample;
    use super::*;

    /// The difference, its interval and the verdict, of variants named a, b and c.
    fn ending(figure: usize, values: [&[f64]; 3]) -> Vec<String> {
        let variant = |(name, values): (&str, &[f64])| {
            let sample = Sample::of(figure, values);
            Variant { name: name.to_owned(), title: name.to_owned(), sample, saturation: Vec::new() }
        };
        let variants = ["a", "b", "c"].into_iter().zip(values).map(variant).collect();
        Group { at: Vec::new(), variants }.cells(figure).split_off(3)
    }

    #[test]
    fn a_verdict_names_the_leaders_and_the_next() {
        let shared = ending(THROUGHPUT, [&[103.0, 99.0, 101.0], &[80.0; 3], &[99.0, 101.0, 100.0]]);
        assert_eq!(shared, ["+20.0", "+17.5 to +22.5", "a and c (within noise): 25.0 % above b"]);
        let partial = ending(THROUGHPUT, [&[100.0; 3], &[80.0; 3], &[50.0, 130.0, 90.0]]);
        assert_eq!(partial[2], "a and c (within noise): a 25.0 % above b");
    }

    #[test]
    fn with_nobody_behind_the_difference_is_from_the_best_to_the_worst() {
        let cells = ending(THROUGHPUT, [&[100.0; 3], &[99.0, 103.0, 101.0], &[98.0, 100.0, 99.0]]);
        assert_eq!([&cells[0], &cells[2]], ["+2.00", "within noise"]);
        assert_eq!(ending(THROUGHPUT, [&[1.0, 3.0], &[], &[3.0, 1.0]])[2], "a and c (within noise)");
    }

    #[test]
    fn a_lead_is_a_share_a_multiple_or_in_the_unit() {
        assert_eq!(ending(TASK_TIME, [&[40.0; 2], &[30.0; 2], &[50.0; 2]])[2], "b: 25.0 % below a");
        assert_eq!(ending(THROUGHPUT, [&[10.0; 2], &[27.0; 2], &[5.0; 2]])[2], "b: 2.7 times a");
        assert_eq!(ending(THROUGHPUT, [&[0.0; 2], &[27.0; 2], &[0.0; 2]])[2], "b: 27.0 tasks/h above a");
        assert_eq!(ending(WAITING, [&[0.5; 2], &[0.25; 2], &[0.75; 2]])[2], "b: 25.0 points below a");
    }
}
