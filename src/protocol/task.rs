//! Units of work, and the messages about them.

use std::sync::Arc;

use serde::Serialize;

use super::Priority;
use crate::floor::{Load, NodeId};
use crate::time::Time;

/// Tasks are numbered from 0: first the robots' own goals, in the scenario's order, then errands or orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct TaskId(pub u64);

/// Why a robot stands at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum StopKind {
    Goal,
    Lift,
    Pick,
    Drop,
    Charge,
}

/// Stops that one robot makes in turn.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    pub id: TaskId,
    pub released: Time,
    /// Never empty.
    pub stops: Vec<(StopKind, NodeId)>,
}

impl Task {
    /// What the robot carries on its way to a stop.
    pub fn load_before(&self, stop: usize) -> Load {
        match (self.stops.first(), self.stops.last()) {
            (Some(&(StopKind::Lift, from)), Some(&(_, to))) if stop > 0 => Load::Shelf { from, to },
            _ => Load::Empty,
        }
    }
}

/// A message about work. These arrive once and in order, whatever the radio does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Job {
    /// To the dispatcher: the robot is free, here, with this many millimetres left in its battery.
    /// It is `fresh` if it has done no task since it charged.
    Idle {
        at: NodeId,
        range_mm: u64,
        fresh: bool,
    },
    Assign(Arc<Task>),
    Finished(TaskId),
    /// To the dispatcher: the robot has not begun this task, and cannot.
    GiveBack(TaskId),
    /// To the dispatcher: the robot has broken down. It wants neither task nor charger until it says so again.
    Unavailable,
    /// To the dispatcher: may the robot lift the shelf? Only asked when a silent robot can lose its task.
    MayBegin(TaskId),
    Begin(TaskId),
    /// From the dispatcher: the task has gone to another robot.
    Revoke(TaskId),
    /// From the dispatcher, to see whether the robot still answers. The acknowledgement is the answer.
    Ping,
    NeedsCharge {
        at: NodeId,
        range_mm: u64,
    },
    /// From the dispatcher: this charger is the robot's.
    Charge(NodeId),
    Charged,
    /// To a station: the robot could be there after `travel`. It is `urgent` if another station has admitted it.
    Book {
        travel: Time,
        urgent: bool,
        priority: Priority,
    },
    Admit,
    /// To a station: the robot is not coming.
    Unbook,
    /// To a station or charger: the robot stands on it.
    Dock {
        task: Option<TaskId>,
        duration: Time,
    },
    /// From a station or charger: the robot may go.
    Undock,
}
