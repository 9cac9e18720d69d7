//! How long to wait for an answer before asking again.

use crate::time::Time;

/// The timeout until a round trip has been measured.
const FIRST_GUESS: Time = Time::from_micros(500_000);
/// No timeout is shorter.
const LEAST: Time = Time::from_micros(40_000);
/// Backing off stops here, or at four times the first timeout if that is more.
const LONG: Time = Time::from_micros(8_000_000);
/// It also stops at this many doublings, so that contact is found again soon after an outage.
const MOST_DOUBLINGS: u32 = 5;

/// Measured round trips, smoothed as TCP does (RFC 6298).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RoundTrip {
    mean_and_spread: Option<(Time, Time)>,
    /// The doublings that the last exchange needed. They carry over until there is a clean measurement.
    carried: u32,
}

impl RoundTrip {
    /// Whoever has left this many resends unanswered counts as silent.
    pub const MOST_RESENDS: u32 = 6;

    /// An answer has come `took` after the first sending, and after `resends` more.
    pub fn answered(&mut self, took: Time, resends: u32) {
        // After a resend, nobody knows which sending the answer belongs to. It is no measurement, but a hint
        // that the timeout may be too short.
        if resends > 0 {
            self.carried = (self.carried + 1).min(MOST_DOUBLINGS + 1);
            return;
        }
        self.carried = 0;
        self.mean_and_spread = Some(match self.mean_and_spread {
            None => (took, took / 2),
            Some((mean, spread)) => ((mean * 7 + took) / 8, (spread * 3 + (mean - took).max(took - mean)) / 4),
        });
    }

    /// How long to wait after `resends` fruitless resends.
    pub fn timeout(&self, resends: u32) -> Time {
        let base = self.mean_and_spread.map_or(FIRST_GUESS, |(mean, spread)| (mean + spread * 4).max(mean * 3 / 2));
        // One or two losses in a row are chance, not congestion.
        let doublings = resends.saturating_sub(1).max(self.carried.saturating_sub(1));
        (base.max(LEAST) * (1 << doublings.min(MOST_DOUBLINGS))).min(LONG.max(base * 4))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_timeout_follows_a_radio_that_turns_slow() {
        let (mut trip, slow) = (RoundTrip::default(), Time::SECOND);
        (0..20).for_each(|_| trip.answered(Time::from_micros(40_000), 0));
        assert!(trip.timeout(0) < Time::from_micros(100_000));
        for _ in 0..20 {
            trip.answered(slow, u32::from(trip.timeout(0) < slow));
        }
        assert!(trip.timeout(0) > slow);
    }
}
