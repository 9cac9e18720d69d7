//! How long a robot stands with work to do, between its moves and stops.

use crate::protocol::{Aim, StopKind};
use crate::time::Time;

/// One robot's time since its last move.
#[derive(Clone, Default)]
pub struct Standing {
    has_work: bool,
    /// The stop under way, and its start.
    pub stop: Option<(StopKind, Time)>,
    /// Its time is accounted for up to here.
    settled: Time,
    /// How long it has stood with work since it last arrived. That includes turning, as only its next move says how
    /// long it turned.
    stood: Time,
}

impl Standing {
    /// Whether it has work and is at no stop. It may be driving.
    pub fn waits(&self) -> bool {
        self.has_work && self.stop.is_none()
    }

    /// Returns how long the robot has stood with work, up to `now`, since it last arrived.
    pub fn settle(&mut self, now: Time) -> Time {
        if self.has_work && self.stop.is_none() {
            self.stood += now - self.settled;
        }
        self.settled = self.settled.max(now);
        self.stood
    }

    /// Returns how long the robot has waited for this move.
    pub fn depart(&mut self, now: Time, arrive: Time, turned: Time) -> Time {
        let waited = self.settle(now) - turned;
        (self.stood, self.settled) = (Time::ZERO, arrive);
        waited
    }

    /// The robot arrives sooner than it had said. Returns by how much.
    pub fn hasten(&mut self, arrive: Time) -> Time {
        std::mem::replace(&mut self.settled, arrive) - arrive
    }

    pub fn begin_stop(&mut self, now: Time, kind: StopKind) {
        self.settle(now);
        self.stop = Some((kind, now));
    }

    pub fn end_stop(&mut self, start: Time, now: Time) {
        self.settle(start);
        (self.stop, self.settled) = (None, now);
    }

    pub fn aim(&mut self, now: Time, aim: Aim) {
        self.settle(now);
        self.has_work = !matches!(aim, Aim::Idle | Aim::Flat);
    }
}
