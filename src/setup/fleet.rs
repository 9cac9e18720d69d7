//! The robots.

use std::sync::Arc;

use crate::floor::{Bearing, Floor, NodeId, Size};
use crate::time::Time;

/// A type's place in the setup's list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u16);

impl TypeId {
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// Robots that are built alike.
#[derive(Clone, Debug)]
pub struct RobotType {
    /// It is empty for robots that name no type.
    pub name: String,
    pub fleet: Fleet,
    pub battery: Option<Battery>,
    /// The floor with only the lanes that they may drive, under the same numbers.
    pub floor: Arc<Floor>,
}

/// How the robots of one type are built.
#[derive(Clone, Copy, Debug)]
pub struct Fleet {
    /// Metres a second.
    pub speed: f64,
    /// With a load. It is no more than `speed`.
    pub loaded_speed: Option<f64>,
    /// Without them, a robot starts and stops at once.
    pub rates: Option<Rates>,
    /// The sharpest change of heading, in degrees, that a robot drives through without stopping to turn on the spot.
    pub bend: f64,
    /// Per quarter turn.
    pub turn_time: Time,
    /// Metres.
    pub length: f64,
    /// The safety distance is the length plus what a robot drives in this time.
    pub headway: Time,
    /// To lift a shelf, and again to set it down.
    pub lift_time: Time,
}

/// How fast a robot gains and loses speed, in metres a second each second. Both are above 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub acceleration: f64,
    pub braking: f64,
}

impl Fleet {
    #[inline]
    pub fn top_speed(&self, loaded: bool) -> f64 {
        self.loaded_speed.filter(|_| loaded).unwrap_or(self.speed)
    }

    pub fn size(&self) -> Size {
        Size { length: self.length, spacing: self.length + self.headway.seconds() * self.speed }
    }

    /// The seconds from rest to rest over so many metres, at no more than this speed.
    pub fn hop_seconds(&self, metres: f64, speed: f64) -> f64 {
        let Some(Rates { acceleration, braking }) = self.rates else { return metres / speed };
        let ramps = 0.5 / acceleration + 0.5 / braking;
        let peak = speed.min((metres / ramps).sqrt());
        if metres > 0.0 { metres / peak + peak * ramps } else { 0.0 }
    }
}

impl Default for Fleet {
    fn default() -> Fleet {
        Fleet {
            speed: 1.0,
            loaded_speed: None,
            rates: None,
            bend: 0.0,
            turn_time: Time::SECOND,
            length: 1.0,
            headway: Time::ZERO,
            lift_time: Time::SECOND * 2,
        }
    }
}

/// One robot at the start.
#[derive(Clone, Debug)]
pub struct RobotSetup {
    pub name: String,
    pub kind: TypeId,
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

impl RobotSetup {
    /// A full robot of the first type, with no heading and no goals.
    pub fn new(name: String, start: NodeId) -> RobotSetup {
        let kind = TypeId::default();
        RobotSetup { name, kind, start, heading: None, goals: Vec::new(), dwell: Time::ZERO, charge: 1.0 }
    }
}

/// Batteries run down by the metre, and by the hour while a robot stands.
#[derive(Clone, Copy, Debug)]
pub struct Battery {
    /// Metres on a full charge.
    pub range: f64,
    /// Below this share, a robot charges before its next task.
    pub threshold: f64,
    /// From empty to full.
    pub charge_time: Time,
    /// The share at which charging ends.
    pub charge_to: f64,
    /// Below this share, an idle robot charges until there is work.
    pub charge_when_idle: f64,
    /// The share that is lost in an hour of standing.
    pub standing_drain: f64,
}

impl Battery {
    /// The metres that a robot has when charging ends.
    pub fn charged(&self) -> f64 {
        self.range * self.charge_to
    }

    /// The metres that a robot has after charging for so long.
    pub fn after_charging(&self, from: f64, time: Time) -> f64 {
        (from + self.range * time.seconds() / self.charge_time.seconds()).min(self.charged()).max(from)
    }
}
