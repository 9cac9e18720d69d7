//! Units of work, and the messages about them.

use std::sync::Arc;

use serde::Serialize;
use strum::{IntoStaticStr, VariantNames};

use super::claim::{Priority, TaskId};
use super::named;
use crate::floor::{Load, NodeId};
use crate::setup::TypeId;
use crate::site::Closures;
use crate::time::Time;

/// Why a robot stands at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum StopKind {
    Goal,
    Lift,
    Pick,
    Drop,
    Charge,
    /// The two ends of a transport.
    Load,
    Unload,
}

/// One thing that a robot does at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(transparent)]
pub struct Stop {
    #[serde(serialize_with = "named::node")]
    pub node: NodeId,
    #[serde(skip)]
    pub kind: StopKind,
    /// How long it takes. A robot adds its own dwell time and lift time, and works out a charge by its battery.
    #[serde(skip)]
    pub duration: Time,
    /// What the robot carries away.
    #[serde(skip)]
    pub load_after: Load,
}

impl Stop {
    /// Whether closures bar the first of these, or the way from any to the next.
    pub fn are_cut_off(stops: &[Stop], closures: &Closures) -> bool {
        let is_barred = |pair: &[Stop]| !closures.reaches(pair[0].node, pair[1].node, pair[0].load_after);
        closures.contains(stops[0].node) || stops.windows(2).any(is_barred)
    }

    /// A stop that takes no time of its own, and that the robot leaves empty.
    pub fn at(node: NodeId, kind: StopKind) -> Stop {
        Stop { node, kind, duration: Time::ZERO, load_after: Load::Empty }
    }
}

/// Stops that one robot makes in turn.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Task {
    #[serde(rename = "task")]
    pub id: TaskId,
    #[serde(skip)]
    pub released: Time,
    /// Never empty.
    pub stops: Vec<Stop>,
    /// The one type of robot that may do it.
    #[serde(skip)]
    pub only: Option<TypeId>,
}

impl Task {
    /// Whether it is for the type whose closures these are, and they leave a way through its stops.
    pub fn suits(&self, closures: &Closures) -> bool {
        self.only.is_none_or(|kind| kind == closures.roads.kind) && !Stop::are_cut_off(&self.stops, closures)
    }
}

/// A robot's wish for a charger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct ChargeRequest {
    #[serde(serialize_with = "named::node")]
    pub at: NodeId,
    /// Millimetres left in its battery.
    #[serde(skip)]
    pub range_mm: u64,
    #[serde(skip)]
    pub load: Load,
    /// The one charger that will do, since it lies on the way of a long trip.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "named::maybe_node")]
    pub only: Option<NodeId>,
    /// The robot has too little left to make way for others, so it blocks its node until it has a charger.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub urgent: bool,
}

impl ChargeRequest {
    pub fn range(&self) -> f64 {
        self.range_mm as f64 / 1e3
    }
}

/// A message about work. These arrive once and in order, whatever the radio does.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, IntoStaticStr, VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
pub enum Job {
    /// To the dispatcher: the robot is free, here, with this many millimetres left in its battery.
    /// It is `fresh` if it has done no task since it charged.
    Idle {
        #[serde(serialize_with = "named::node")]
        at: NodeId,
        #[serde(skip)]
        range_mm: u64,
        #[serde(skip)]
        fresh: bool,
    },
    Assign(Arc<Task>),
    Finished {
        task: TaskId,
    },
    /// To the dispatcher: the robot has not begun this task, and cannot.
    GiveBack {
        task: TaskId,
    },
    /// To the dispatcher: the robot has broken down, or changed its plans. It wants neither task nor charger until it
    /// says so again.
    Unavailable,
    /// To the dispatcher: may the robot make the first stop? The task may have gone to another while it was silent.
    MayBegin {
        task: TaskId,
    },
    Begin {
        task: TaskId,
    },
    /// From the dispatcher: the task has gone to another robot.
    Revoke {
        task: TaskId,
    },
    /// To see whether the robot still answers. The acknowledgement is the answer.
    Ping,
    NeedsCharge(ChargeRequest),
    /// To the dispatcher: the robot has not reached its charger in good time, and would take another.
    ExchangeCharger(ChargeRequest),
    /// From the dispatcher: this charger is the robot's.
    Charge {
        #[serde(serialize_with = "named::node")]
        charger: NodeId,
    },
    /// From the dispatcher: the charger has gone to another robot.
    RevokeCharger,
    /// From the dispatcher, to an idle robot: this charger is its own until there is work.
    TopUp {
        #[serde(serialize_with = "named::node")]
        charger: NodeId,
    },
    /// To a robot that tops up, and from that to its charger: the charge is to end now.
    BreakOff,
    Charged,
    /// From the dispatcher, to an idle robot: this parking place is its own.
    Park {
        #[serde(serialize_with = "named::node")]
        place: NodeId,
    },
    /// To the dispatcher: the robot cannot get to this parking place, or has been pushed off it.
    Unpark {
        #[serde(serialize_with = "named::node")]
        place: NodeId,
    },
    /// To the dispatcher: the robot cannot get on with the shelf of its visit, or can again.
    Delayed {
        delayed: bool,
    },
    /// To a station: the robot could be there after `travel`. It is `urgent` if another station has admitted it.
    Book {
        travel: Time,
        urgent: bool,
        #[serde(skip)]
        priority: Priority,
    },
    Admit,
    /// To a station: the robot is not coming. To a lift: it is not coming, or has left the way out.
    Unbook,
    /// To a lift: the robot wants to board at this stop, and could be there by `due`.
    Call {
        #[serde(serialize_with = "named::node")]
        stop: NodeId,
        due: Time,
    },
    /// From a lift, if the floor has others: how long that robot would have to wait.
    Expect {
        wait: Time,
    },
    /// To a lift: the robot is near its stop, at this node.
    Near {
        #[serde(serialize_with = "named::node")]
        at: NodeId,
    },
    /// From a lift: the robot is to wait at this node, or with none where it is.
    WaitAt {
        #[serde(serialize_with = "named::node")]
        stop: NodeId,
        #[serde(serialize_with = "named::maybe_node")]
        place: Option<NodeId>,
    },
    /// From a lift: it is the robot's turn at this stop.
    Board {
        #[serde(serialize_with = "named::node")]
        stop: NodeId,
    },
    /// To a station or charger: the robot stands on it.
    Dock {
        task: Option<TaskId>,
        duration: Time,
        /// How long its trips have lately taken, in percent of the time on a free floor.
        #[serde(skip_serializing_if = "Option::is_none")]
        pace: Option<u32>,
    },
    /// From a station or charger: the robot may go.
    Undock,
}
