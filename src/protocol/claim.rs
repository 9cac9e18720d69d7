//! A robot's request for a node, and what decides it.

use std::cmp::Reverse;

use serde::{Serialize, Serializer};

use super::named;
use crate::floor::NodeId;
use crate::setup::RobotId;
use crate::time::Time;

/// Numbers one robot's requests, so that late and doubled messages can be told from current ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Ticket(pub u32);

/// Tasks are numbered from 0: first the robots' own goals, in the scenario's order, then errands or orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct TaskId(pub u64);

/// Who goes first: the higher. Among tasks that is the oldest, and an idle robot is lowest. An escape is either lifted
/// just above the priority that caused it, or is above all tasks, the newest first.
///
/// A picking robot is above them all, by its station's mark on the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority(u64);

impl Priority {
    pub const IDLE: Priority = Priority(0);
    const ESCAPE: u64 = 1 << 63;
    /// A task's priority is made of three fields, from the top: its release in milliseconds, its number and its lifts.
    /// The number has this many bits, and orders tasks that were released together.
    const TIE_BITS: u32 = 24;
    /// A robot with the right of way has this much on top of its task's priority.
    const RIGHT_OF_WAY: u64 = 1 << 62;
    /// The lowest bits count how often the priority has been lifted, for an escape.
    const LIFT_BITS: u32 = 2;

    pub fn of_task(released: Time, task: TaskId) -> Priority {
        let age = (released.micros() / 1000).min((1 << 36) - 2) << Priority::TIE_BITS;
        Priority(Priority::RIGHT_OF_WAY - (((age | (task.0 % (1 << Priority::TIE_BITS))) + 1) << Priority::LIFT_BITS))
    }

    /// A task's priority, raised above that of all tasks whose robots do not have the right of way.
    pub fn with_right_of_way(self) -> Priority {
        if self == Priority::IDLE { self } else { Priority(self.0 | Priority::RIGHT_OF_WAY) }
    }

    /// The priority just above this one, and below that of any older task. There are three such for each task.
    pub fn lifted(self) -> Option<Priority> {
        Some(Priority(self.0 + 1)).filter(|lifted| lifted.lifts() > 0)
    }

    /// How often a task's priority has been lifted to give this one.
    pub fn lifts(self) -> u64 {
        if self.is_escape() { 0 } else { self.0 % (1 << Priority::LIFT_BITS) }
    }

    /// The priority before any lift.
    pub fn unlifted(self) -> Priority {
        Priority(self.0 - self.lifts())
    }

    /// The priority of a robot that has been cornered by one of priority `over`.
    pub fn escaping(since: Time, over: Priority) -> Priority {
        Priority((Priority::ESCAPE | since.micros()).max(over.0.saturating_add(1)))
    }

    pub fn is_escape(self) -> bool {
        self.0 >= Priority::ESCAPE
    }

    /// In words.
    pub fn describe(self) -> String {
        match self {
            Priority::IDLE => "idle".to_owned(),
            _ if self.is_escape() => format!("escaping since {} s", Time::from_micros(self.0 - Priority::ESCAPE)),
            _ if self.lifts() > 0 => format!("escaping, just above: {}", self.unlifted().describe()),
            _ if self.0 >= Priority::RIGHT_OF_WAY => {
                format!("has the right of way, {}", Priority(self.0 - Priority::RIGHT_OF_WAY).describe())
            }
            _ => {
                let millis = (Priority::RIGHT_OF_WAY - 1 - self.0) >> (Priority::TIE_BITS + Priority::LIFT_BITS);
                format!("task released at {} s", Time::from_micros(millis * 1000))
            }
        }
    }
}

impl Serialize for Priority {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.describe().serialize(serializer)
    }
}

/// One attempt by one robot. Those who make way for it carry its priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Chain {
    #[serde(rename = "chain", serialize_with = "named::robot")]
    pub root: RobotId,
    pub priority: Priority,
    #[serde(skip)]
    pub attempt: u32,
}

impl Chain {
    /// No two chains have the same rank.
    pub fn rank(&self) -> (Priority, Reverse<RobotId>, u32) {
        (self.priority, Reverse(self.root), self.attempt)
    }

    pub fn outranks(&self, other: &Chain) -> bool {
        self.rank() > other.rank()
    }
}

/// How hard a robot asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Manner {
    /// Only if the node is free.
    Try,
    /// The robot waits its turn.
    Queue,
    /// The holder is to make way.
    Push,
    /// As a push, and the robot has no other way. A holder that cannot make way is cornered.
    Evict,
}

/// A request for a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Claim {
    #[serde(skip)]
    pub robot: RobotId,
    pub ticket: Ticket,
    pub manner: Manner,
    #[serde(flatten)]
    pub chain: Chain,
    /// Where the robot comes from.
    #[serde(skip)]
    pub from: NodeId,
    /// Where it means to go afterwards. The wanted node itself, if it means to stay.
    #[serde(skip)]
    pub next: NodeId,
    /// Whether the node is to say so if the request has to wait.
    #[serde(skip)]
    pub wants_receipt: bool,
    /// Whether the robot has promised to leave this very node, and has yet to.
    #[serde(skip)]
    pub has_yet_to_leave: bool,
    /// If so, and robots state their clearances: the milliseconds until it is clear of the node.
    #[serde(skip)]
    pub clears_within: u32,
}

/// What the next robot has to keep to, so as to stay a safety distance behind the one that has left a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Clearance {
    /// It must not be able to reach the node before this, even at its top speed.
    pub clear_at: Time,
    /// It must not set off towards the node before this.
    #[serde(skip_serializing_if = "Time::is_zero")]
    pub enter_at: Time,
}

impl Clearance {
    /// The stricter of each.
    pub fn and(self, other: Clearance) -> Clearance {
        Clearance { clear_at: self.clear_at.max(other.clear_at), enter_at: self.enter_at.max(other.enter_at) }
    }

    /// One that bounds only the arrival.
    pub fn arriving_at(clear_at: Time) -> Clearance {
        Clearance { clear_at, enter_at: Time::ZERO }
    }
}

/// Nobody sets off before this time.
impl From<Time> for Clearance {
    fn from(at: Time) -> Clearance {
        Clearance { clear_at: at, enter_at: at }
    }
}

/// Why a robot did not get a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// Another robot holds the node.
    Occupied,
    /// The node is free, but an oncoming robot is ahead in its order of passage. Or it is a doorway, and the other side
    /// has the turn. Or a user's rule for the node has denied the request.
    NotItsTurn,
    /// A robot is picking or charging there.
    Picking,
    /// A robot of higher priority waits for the node.
    Outranked,
    /// The holder will not move now.
    Refused,
    /// The holder cannot move at all, unless the asker does.
    NoWayOut,
    /// The node is closed, or its holder is broken or silent.
    Blocked,
    /// The node does not answer.
    Silent,
}
