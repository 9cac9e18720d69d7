//! The radio, and what breaks.

use super::{AreaId, RobotId};
use crate::floor::{NodeId, Partition};
use crate::time::Time;

/// Every message to or from a robot is radio. The rest is wired, and is never lost.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// One way.
    pub latency: Time,
    /// Up to this much more.
    pub jitter: Time,
    /// The share of radio messages lost.
    pub loss: f64,
    /// The share of radio messages that arrive twice.
    pub duplication: f64,
    /// At whoever arbitrates, per message from a robot or from another area.
    pub service_time: Time,
    /// Per new request for a node, at whoever decides for the robot.
    pub decision_time: Time,
    /// The central arbiter, or an area's controller, works on one message or decision at a time, plus this many.
    pub extra_workers: usize,
    /// From one area's controller to another's.
    pub wire_latency: Time,
    pub dead_spots: Vec<DeadSpot>,
    /// Without them the radio carries any load.
    pub access_points: Option<AccessPoints>,
}

/// The access points that robots talk through.
#[derive(Clone, Debug)]
pub struct AccessPoints {
    /// The nodes that each one serves.
    pub cells: Partition,
    /// The bits a second of each access point, for both directions together.
    pub bit_rates: Vec<f64>,
    /// The bytes that each frame costs on top of what it carries.
    pub overhead: usize,
    /// How many messages each can hold, with the one on the air.
    pub buffer: usize,
    /// For this long a robot that has changed its access point can neither send nor receive.
    pub roaming_gap: Time,
}

/// A stretch of floor with worse radio, for robots that stand on or drive to one of its nodes.
#[derive(Clone, Debug)]
pub struct DeadSpot {
    pub nodes: Vec<NodeId>,
    /// On top of the network's.
    pub latency: Time,
    /// On top of the network's.
    pub loss: f64,
    /// A robot that enters it has no contact at all for this long.
    pub gap: Time,
}

/// Something that breaks, for a time or for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    pub at: Time,
    pub until: Option<Time>,
}

/// What breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FaultKind {
    /// The robot breaks down, and stops at its next node.
    RobotStops(RobotId),
    RadioGap(RobotId),
    /// The node closes. A robot that has been granted it already still passes.
    NodeBlocked(NodeId),
    /// One node's controller, or with no node the central arbiter.
    ArbiterDown(Option<NodeId>),
    /// An area's controller.
    AreaDown(AreaId),
}

impl Fault {
    pub fn is_on(&self, time: Time) -> bool {
        self.at <= time && self.until.is_none_or(|end| end > time)
    }
}
