//! What a robot and its pilot tell each other. Under centralized arbitration this goes by radio.
//!
//! Each message is a whole picture, not a change, so any one of them makes up for all that were lost.

use super::Priority;
use crate::floor::{Bearing, LaneId, Load, NodeId};
use crate::time::Time;

/// What a robot wants from traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mission {
    /// Counts the robot's missions.
    pub number: u32,
    /// Without one, it only gives way.
    pub goal: Option<NodeId>,
    /// How long it expects to stand at the goal.
    pub stay: Time,
    pub load: Load,
    pub priority: Priority,
    /// It cannot drive: it is broken or flat.
    pub halted: bool,
    /// How often it has broken down. Each time, it gives back the nodes ahead of it.
    pub breakdowns: u32,
}

impl Mission {
    pub const IDLE: Mission = Mission {
        number: 0,
        goal: None,
        stay: Time::ZERO,
        load: Load::Empty,
        priority: Priority::IDLE,
        halted: false,
        breakdowns: 0,
    };
}

/// A move that has been granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leg {
    pub lane: LaneId,
    /// The robot must not arrive before this, or it would be too close to the one before it.
    pub clear_at: Time,
}

/// What keeps the two ends in step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub version: u32,
    /// The newest version that the sender has heard from the other end.
    pub heard: u32,
    pub wants_answer: bool,
    /// When the message was sent that this one answers. That measures the round trip even among resends.
    pub answers: Option<Time>,
}

/// From the arbiter: where to drive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    pub header: Header,
    /// How many moves of the robot come before `legs`.
    pub moves: u32,
    pub legs: Vec<Leg>,
    /// As far as the arbiter knows. A robot that has broken down since has given these legs back.
    pub breakdowns: u32,
    /// Which way to turn at the end of them.
    pub facing: Option<Bearing>,
    /// The mission whose goal they end at.
    pub arrives_for: Option<u32>,
}

/// From the robot: how far it has got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    pub header: Header,
    pub moves: u32,
    pub departed: Time,
    pub mission: Mission,
}
