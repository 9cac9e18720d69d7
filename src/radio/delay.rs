//! How slow the radio is, as one agent has found it. Each message carries the time at which it was sent.

use crate::protocol::Envelope;
use crate::site::Site;
use crate::time::Time;

/// A message that is quicker than the estimate lowers it by the difference divided by this.
const FADING: u64 = 16;

/// The one-way delay of the slower messages lately heard. It rises at once and falls slowly, since asking early
/// costs little and asking late stops the robot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Delay {
    lately: Time,
    /// The shortest of all.
    least: Option<Time>,
}

impl Delay {
    #[inline]
    pub fn measure(&mut self, envelope: &Envelope, now: Time) {
        if envelope.is_radio() {
            let took = now - envelope.sent;
            self.lately = took + (self.lately - took) * (FADING - 1) / FADING;
            self.least = Some(self.least.map_or(took, |least| least.min(took)));
        }
    }

    /// How much of the delay is more than the radio needs, and so is spent in queues.
    pub fn in_queues(self) -> Time {
        self.lately - self.least.unwrap_or_default()
    }

    /// The time to allow for a question and its answer.
    #[inline]
    pub fn round_trip(self, site: &Site) -> Time {
        site.radio.round_trip.unwrap_or(self.lately * 2)
    }
}
