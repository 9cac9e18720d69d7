//! The robots.

use crate::floor::{Bearing, NodeId};
use crate::time::Time;

/// What all robots have in common.
#[derive(Clone, Copy, Debug)]
pub struct Fleet {
    /// Metres a second.
    pub speed: f64,
    /// Per quarter turn.
    pub turn_time: Time,
    /// Metres.
    pub length: f64,
    /// The safety distance is the length plus what a robot drives in this time.
    pub headway: Time,
    /// To lift a shelf, and again to set it down.
    pub lift_time: Time,
}

impl Default for Fleet {
    fn default() -> Fleet {
        Fleet { speed: 1.0, turn_time: Time::SECOND, length: 1.0, headway: Time::ZERO, lift_time: Time::SECOND * 2 }
    }
}

/// One robot at the start.
#[derive(Clone, Debug)]
pub struct RobotSetup {
    pub name: String,
    pub start: NodeId,
    /// Without one, the first move needs no turn.
    pub heading: Option<Bearing>,
    /// Each is one task. They come before any other work.
    pub goals: Vec<NodeId>,
    /// How long it stands at each goal.
    pub dwell: Time,
    /// Its battery's share of a full charge.
    pub charge: f64,
}

/// Batteries run down by the metre.
#[derive(Clone, Copy, Debug)]
pub struct Battery {
    /// Metres on a full charge.
    pub range: f64,
    /// Below this share, a robot charges before its next task.
    pub threshold: f64,
    /// From empty to full.
    pub charge_time: Time,
}
