//! Readers for the values of options that several commands have.

/// Reads a simulated time.
pub fn moment(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|time: &f64| time.is_finite() && *time >= 0.0).ok_or("expected seconds, from 0")
}
