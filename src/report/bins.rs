//! Counts over a span of time whose length is not known beforehand.

use serde::Serialize;

use crate::time::Time;

const MOST_BINS: usize = 1024;

/// Equal bins from 0, which double in width whenever a value falls beyond the last.
#[derive(Debug, Serialize)]
pub struct Bins {
    width: Time,
    counts: Vec<u64>,
}

impl Bins {
    pub fn new() -> Bins {
        Bins { width: Time::SECOND / 8, counts: Vec::new() }
    }

    /// Counts one value. A bin includes its upper end, so that what happens as a run ends does not open a bin of its
    /// own.
    pub fn add(&mut self, value: Time) {
        let bin_of = |width: Time| value.micros().saturating_sub(1) / width.micros();
        while bin_of(self.width) >= MOST_BINS as u64 {
            self.counts = self.counts.chunks(2).map(|pair| pair.iter().sum()).collect();
            self.width = self.width * 2;
        }
        let bin = bin_of(self.width) as usize;
        if bin >= self.counts.len() {
            self.counts.resize(bin + 1, 0);
        }
        self.counts[bin] += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_stay_few_and_lose_no_count() {
        let mut bins = Bins::new();
        (1..=100_000).for_each(|second| bins.add(Time::SECOND * second));
        assert_eq!(bins.width, Time::SECOND * 128);
        assert_eq!(bins.counts, [vec![128; 781], vec![32]].concat());
    }
}
