//! The messages of `inherit`, between a robot and the service that prices lanes or the keeper of a doorway.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use strum::{IntoStaticStr, VariantNames};

use crate::floor::{LaneId, NodeId};
use crate::protocol::{self, Payload, Table};
use crate::routing::FlowCosts;
use crate::time::Time;

#[derive(Debug, Serialize, IntoStaticStr, VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
pub enum Note {
    /// A route that the robot means to drive. It may take the place of the robot's last.
    Route {
        #[serde(serialize_with = "count")]
        lanes: Arc<[LaneId]>,
        replaces: bool,
    },
    /// The robot has lost so much time since it last asked, and has waited for these nodes by so much longer than
    /// usual. It has found the radio's round trip to take so long.
    AskCosts {
        #[serde(skip_serializing_if = "Time::is_zero")]
        radio_trip: Time,
        #[serde(skip_serializing_if = "Time::is_zero")]
        lost: Time,
        #[serde(serialize_with = "count", skip_serializing_if = "Vec::is_empty")]
        waits: Vec<(NodeId, Time)>,
    },
    Costs {
        #[serde(skip)]
        table: Arc<FlowCosts>,
    },
    /// To a doorway: the robot is coming from this side, and could be on its mouth by `due`.
    Coming { side: u8, due: Time },
    /// From a doorway: the other side goes first, until about then.
    Wait { until: Time },
    /// From a doorway: it is the robot's turn.
    Go,
    /// To a doorway: the robot is through, or has gone another way.
    Gone,
}

impl protocol::Note for Note {
    fn payload(&self) -> Payload {
        match self {
            Note::Route { lanes, .. } => Payload::of(8 + 4 * lanes.len()),
            Note::AskCosts { waits, .. } => Payload::of(24 + 12 * waits.len()),
            Note::Costs { table } => {
                let series = table.graph.roads.kind.index();
                Payload::naming(Table { series, version: table.number, bytes: table.bytes() })
            }
            _ => Payload::SMALL,
        }
    }
}

fn count<S: Serializer, T>(items: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    items.len().serialize(serializer)
}
