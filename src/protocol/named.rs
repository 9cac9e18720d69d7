//! Writes robots and nodes into a message's fields under the names that the user knows.
//!
//! Serde passes no context to a field, so the run's setup is lent to this thread while a message is written.

use serde::{Serialize, Serializer};

use crate::floor::{LaneId, NodeId};
use crate::setup::{RobotId, Setup};

scoped_tls::scoped_thread_local!(static SETUP: Setup);

/// Runs `write` with the names of this run at hand.
pub(super) fn with_names<T>(setup: &Setup, write: impl FnOnce() -> T) -> T {
    SETUP.set(setup, write)
}

pub fn robot<S: Serializer>(robot: &RobotId, serializer: S) -> Result<S::Ok, S::Error> {
    SETUP.with(|setup| setup.robots[robot.index()].name.serialize(serializer))
}

pub fn node<S: Serializer>(node: &NodeId, serializer: S) -> Result<S::Ok, S::Error> {
    maybe_node(&Some(*node), serializer)
}

pub fn maybe_node<S: Serializer>(node: &Option<NodeId>, serializer: S) -> Result<S::Ok, S::Error> {
    SETUP.with(|setup| node.map(|node| setup.floor.name(node)).serialize(serializer))
}

/// A lane, as the node that it leads to.
pub fn end_of<S: Serializer>(lane: &LaneId, serializer: S) -> Result<S::Ok, S::Error> {
    node(&SETUP.with(|setup| setup.floor.lane(*lane).to), serializer)
}
