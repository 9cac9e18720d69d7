//! How slow the radio is, as one agent has found it. Each message carries the time at which it was sent.

use crate::protocol::Envelope;
use crate::site::Site;
use crate::time::Time;

/// A quicker message lowers the estimate by one part in this many of the difference.
const FADING: u64 = 16;

/// The one-way delay of the slower messages lately heard. It rises at once and falls slowly, since asking early
/// costs little and asking late stops the robot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Delay(Time);

impl Delay {
    #[inline]
    pub fn measure(&mut self, envelope: &Envelope, now: Time) {
        if envelope.is_radio() {
            let took = now - envelope.sent;
            self.0 = took + (self.0 - took) * (FADING - 1) / FADING;
        }
    }

    /// The time to allow for a question and its answer.
    #[inline]
    pub fn round_trip(self, site: &Site) -> Time {
        site.radio.round_trip.unwrap_or(self.0 * 2)
    }
}
