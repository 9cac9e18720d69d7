//! The messages of `inherit`, all between a robot and the service that prices lanes.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use strum::{IntoStaticStr, VariantNames};

use crate::floor::LaneId;
use crate::routing::FlowCosts;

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
    AskCosts,
    Costs {
        #[serde(skip)]
        table: Arc<FlowCosts>,
    },
}

fn count<S: Serializer>(lanes: &[LaneId], serializer: S) -> Result<S::Ok, S::Error> {
    lanes.len().serialize(serializer)
}
