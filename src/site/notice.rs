//! How long before it sets off a robot releases its node, by a promise to be gone by then.

use crate::setup::Setup;
use crate::time::Time;

/// No promise reaches further ahead than this many moves. A robot that breaks down drives on for at most that long.
const LONGEST: u64 = 2;
/// The notice covers this many round trips of the radio, so that it lasts for two robots in a row.
const ROUND_TRIPS: u64 = 2;
/// A large fleet adds up to one move to that notice: nothing up to the first of these sizes, and a whole move from the
/// second. It only pays where robots often follow each other.
const FLEETS: [f64; 2] = [50.0, 100.0];
/// As the share of occupied nodes rises from the first of these to the second, that added move shrinks to `IN_A_CRUSH`
/// of itself. With hardly a node free, a robot that has promised a late departure misses better ones.
const OCCUPIED: [f64; 2] = [0.5, 0.65];
const IN_A_CRUSH: f64 = 0.4;

/// The notice that robots give. All is zero where they make no promises.
#[derive(Clone, Copy, Debug, Default)]
pub struct Notice {
    /// What they give even on a radio with no delay.
    pub least: Time,
    pub longest: Time,
}

impl Notice {
    pub fn new(setup: &Setup, move_time: Time) -> Notice {
        if !setup.traffic.rules.promises_releases {
            return Notice::default();
        }
        let within = |value: f64, [least, most]: [f64; 2]| ((value - least) / (most - least)).clamp(0.0, 1.0);
        let robots = setup.robots.len() as f64;
        let crush = within(robots / setup.floor.node_count() as f64, OCCUPIED);
        let early = if setup.traffic.promises_early { within(robots, FLEETS) } else { 0.0 };
        let moves = early * (1.0 - (1.0 - IN_A_CRUSH) * crush);
        Notice { least: move_time.scaled(moves), longest: move_time * LONGEST }
    }

    /// The notice of a robot that has found a question and its answer to take this long over the radio.
    #[inline]
    pub fn given(self, radio_trip: Time) -> Time {
        (self.least + radio_trip * ROUND_TRIPS).min(self.longest)
    }
}
