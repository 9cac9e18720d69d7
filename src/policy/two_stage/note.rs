//! The messages of `two-stage`: time windows between robots and nodes, and routes and heat with the pricing service.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use strum::{IntoStaticStr, VariantNames};

use crate::floor::LaneId;
use crate::protocol::{self, Chain, Payload, Table, Ticket, named};
use crate::routing::Visit;
use crate::setup::RobotId;
use crate::time::Time;

/// The nodes that a robot will pass, the paper's list A. The first is where it is.
#[derive(Clone, Debug, Serialize)]
pub struct Plan {
    #[serde(rename = "with", serialize_with = "named::robot")]
    pub robot: RobotId,
    /// Counts the robot's plans. A later one replaces all earlier ones.
    #[serde(rename = "plan")]
    pub number: u32,
    #[serde(skip)]
    pub chain: Chain,
    #[serde(skip)]
    pub visits: Vec<Visit>,
}

impl Plan {
    pub fn end(&self) -> Time {
        self.visits.last().map_or(Time::ZERO, |visit| visit.leave)
    }
}

/// A node's question to the far end of a stretch: may `robot`, which waits by this ticket, go before `other`?
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Question {
    #[serde(rename = "asker", serialize_with = "named::robot")]
    pub robot: RobotId,
    #[serde(skip)]
    pub ticket: Ticket,
    #[serde(serialize_with = "named::robot")]
    pub other: RobotId,
}

#[derive(Debug, Serialize, IntoStaticStr, VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
pub enum Note {
    /// To a node: the robot will pass it as visit `index` of its plan.
    #[serde(serialize_with = "window")]
    Announce {
        plan: Arc<Plan>,
        index: usize,
    },
    /// To a node: the robot's plans before this number are void.
    Withdraw {
        before_plan: u32,
    },
    /// From a node: this plan of another robot is in the way.
    Clash(Arc<Plan>),
    /// From a node: a robot picks here until then.
    Busy {
        until: Time,
    },
    MaySwap(Question),
    /// The answer: it may, if `other` is still outside the stretch.
    Swap {
        #[serde(flatten)]
        question: Question,
        outside: bool,
    },
    /// To the pricing service: the robot's shortest route, in place of its last.
    #[serde(serialize_with = "length")]
    Route(Arc<[LaneId]>),
    /// From the pricing service: the paper's weight 1 + F for each lane.
    Costs {
        #[serde(skip)]
        heat: Arc<[f32]>,
        /// Counts the tables of a run.
        #[serde(skip)]
        number: u64,
    },
}

impl protocol::Note for Note {
    fn payload(&self) -> Payload {
        match self {
            Note::Announce { plan, .. } | Note::Clash(plan) => Payload::of(32 + 20 * plan.visits.len()),
            Note::Route(lanes) => Payload::of(8 + 4 * lanes.len()),
            Note::Costs { heat, number } => {
                Payload::naming(Table { series: 0, version: *number, bytes: size_of_val(&**heat) })
            }
            _ => Payload::SMALL,
        }
    }
}

fn window<S: Serializer>(plan: &Plan, index: &usize, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Window {
        plan: u32,
        enter: Time,
        leave: Time,
    }
    let Visit { enter, leave, .. } = plan.visits[*index];
    Window { plan: plan.number, enter, leave }.serialize(serializer)
}

fn length<S: Serializer>(lanes: &[LaneId], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Route {
        lanes: usize,
        replaces: bool,
    }
    Route { lanes: lanes.len(), replaces: true }.serialize(serializer)
}
