//! The radio, and what breaks.

use super::RobotId;
use crate::floor::NodeId;
use crate::time::Time;

/// Every message to or from a robot is radio. The rest is wired, with no delay or loss.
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
    /// Per radio message, at whoever arbitrates.
    pub service_time: Time,
    pub dead_spots: Vec<DeadSpot>,
}

/// An area with worse radio, for robots that stand on or drive to one of its nodes.
#[derive(Clone, Debug)]
pub struct DeadSpot {
    pub nodes: Vec<NodeId>,
    /// On top of the network's.
    pub latency: Time,
    /// On top of the network's.
    pub loss: f64,
    /// A robot that enters the area has no contact at all for this long.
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
    /// It stops at its next node.
    RobotStops(RobotId),
    RadioGap(RobotId),
    /// It first lets through whoever it has granted.
    NodeBlocked(NodeId),
    /// One node's controller, or with no node the central arbiter.
    ArbiterDown(Option<NodeId>),
}

impl Fault {
    pub fn is_on(&self, time: Time) -> bool {
        self.at <= time && self.until.is_none_or(|end| end > time)
    }
}
