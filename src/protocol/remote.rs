//! What a robot and its pilot tell each other. Unless the pilot is on board, this goes by radio.
//!
//! Each message is a whole picture, not a change, so any one of them makes up for all that were lost.

use serde::Serialize;
use smallvec::SmallVec;

use super::claim::{Clearance, Priority};
use super::named;
use crate::floor::{Bearing, LaneId, Load, NodeId};
use crate::time::Time;

/// What a robot wants from traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Mission {
    /// Counts the robot's missions.
    #[serde(skip)]
    pub number: u32,
    /// Where to drive. A robot with no goal only makes way for others.
    #[serde(serialize_with = "named::maybe_node")]
    pub goal: Option<NodeId>,
    /// How long it expects to stand at the goal.
    #[serde(skip)]
    pub stay: Time,
    #[serde(skip)]
    pub load: Load,
    #[serde(skip)]
    pub priority: Priority,
    /// Its route should end before its odometer passes this many millimetres, if any route can.
    #[serde(skip)]
    pub odometer_limit: u64,
    /// It does not drive: it is broken or flat, or has no charge to spare.
    #[serde(skip)]
    pub halted: bool,
    /// How often it has halted. Each time, it gives back the nodes ahead of it.
    #[serde(skip)]
    pub breakdowns: u32,
}

impl Mission {
    pub const IDLE: Mission = Mission {
        number: 0,
        goal: None,
        stay: Time::ZERO,
        load: Load::Empty,
        priority: Priority::IDLE,
        odometer_limit: u64::MAX,
        halted: false,
        breakdowns: 0,
    };
}

/// A move that has been granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(transparent)]
pub struct Leg {
    #[serde(serialize_with = "named::end_of")]
    pub lane: LaneId,
    /// What keeps the robot from coming too close to the one before it.
    #[serde(skip)]
    pub clearance: Clearance,
}

/// What a robot can promise once it has committed to a move. One that accelerates may do each sooner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Promise {
    pub departs: Time,
    /// When it begins to brake for the end of the lane, and when it stands there.
    pub brakes_at: Time,
    pub stops_at: Time,
    /// When it will be clear of the node that it leaves, and of all before that. Only if robots state their clearances.
    pub clearance: Clearance,
}

/// What keeps the two ends in step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Header {
    pub version: u32,
    /// How many standbys have recalled the robot. Each end ignores what belongs to another term.
    #[serde(skip)]
    pub term: u32,
    /// The newest version that the sender has heard from the other end.
    #[serde(skip)]
    pub heard: u32,
    #[serde(skip)]
    pub wants_answer: bool,
    /// If this is an answer: when the question was sent. That measures the round trip even among resends.
    #[serde(skip)]
    pub answers: Option<Time>,
    /// The delay of the last message that the sender received. With this one's own delay, that makes a round trip.
    #[serde(skip)]
    pub delay: Time,
}

/// From the arbiter: where to drive.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Command {
    #[serde(flatten)]
    pub header: Header,
    /// How many moves of the robot come before `legs`.
    #[serde(skip)]
    pub moves: u32,
    #[serde(rename = "drive")]
    pub legs: SmallVec<[Leg; 2]>,
    /// How often the robot has halted, as far as the arbiter knows. A robot that has halted again since has given these
    /// legs back, and ignores them.
    #[serde(skip)]
    pub breakdowns: u32,
    /// Which way to turn at the end of them.
    #[serde(skip)]
    pub facing: Option<Bearing>,
    /// The mission whose goal they end at.
    #[serde(skip)]
    pub arrives_for: Option<u32>,
}

/// From the robot: how far it has got.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Status {
    #[serde(flatten)]
    pub header: Header,
    pub moves: u32,
    #[serde(skip)]
    pub promise: Promise,
    #[serde(flatten)]
    pub mission: Mission,
}

/// From the robot to a standby: it has given up its course, and will drive no further than this node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Position {
    pub term: u32,
    #[serde(rename = "at", serialize_with = "named::node")]
    pub node: NodeId,
    pub moves: u32,
    #[serde(skip)]
    pub heading: Option<Bearing>,
    #[serde(skip)]
    pub odometer: u64,
    #[serde(skip)]
    pub promise: Promise,
    #[serde(flatten)]
    pub mission: Mission,
}
