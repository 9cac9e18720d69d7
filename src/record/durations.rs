//! Many spans of time, kept in a fixed space.

use hdrhistogram::Histogram;

use crate::time::Time;

/// In milliseconds, to three digits.
#[derive(Clone)]
pub struct Durations(Histogram<u64>);

impl Durations {
    pub fn new() -> Durations {
        Durations(Histogram::new(3).expect("three digits are allowed"))
    }

    pub fn add(&mut self, span: Time) {
        self.0.record((span.micros() + 500) / 1000).expect("the histogram grows to fit");
    }

    pub fn count(&self) -> u64 {
        self.0.len()
    }

    /// The median, and the 95th and 99th percentiles, in seconds.
    pub fn percentiles(&self) -> [Option<f64>; 3] {
        [0.5, 0.95, 0.99].map(|share| Some(percentile(&self.0, share)? as f64 / 1e3))
    }
}

/// Rounded to three digits, which is all that the histogram holds.
pub fn percentile(values: &Histogram<u64>, share: f64) -> Option<u64> {
    let value = values.median_equivalent(values.value_at_quantile(share));
    let unit = 10u64.pow(value.max(1).ilog10().saturating_sub(2));
    (!values.is_empty()).then(|| (value + unit / 2) / unit * unit)
}
