//! How much traffic has slowed a robot down. It tells each station at which it docks.

use crate::time::Time;

/// A robot's time on the road since it last said so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pace {
    /// From when on it could have driven on: its last arrival, or when it was given a goal.
    free_from: Time,
    /// Driving and turning.
    moving: Time,
    held_up: Time,
}

impl Pace {
    /// Time before now was not lost to traffic: the robot was at a stop, had nowhere to go or could not drive.
    pub fn restart(&mut self, now: Time) {
        self.free_from = self.free_from.max(now);
    }

    /// The robot drives a lane between these times, after turning for so long. A wait in a station's own queue is not
    /// traffic's doing, and does not count.
    pub fn on_move(&mut self, [depart, arrive]: [Time; 2], turned: Time, is_in_queue: bool) {
        self.moving += turned + (arrive - depart);
        self.held_up += if is_in_queue { Time::ZERO } else { depart - self.free_from - turned };
        self.free_from = arrive;
    }

    /// How long it has taken, in percent of what it would have taken with no waiting. The count then begins again.
    pub fn take_percent(&mut self) -> u32 {
        let (moving, held_up) = (std::mem::take(&mut self.moving), std::mem::take(&mut self.held_up));
        100 + (held_up.seconds() / moving.seconds().max(1e-6) * 100.0).min(1e6) as u32
    }
}
