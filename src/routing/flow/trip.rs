//! One robot's question: how to get to a goal, under one table of costs.

use std::sync::Arc;

use super::costs::FlowCosts;
use super::graph::{Cost, Graph, Inlet, MOVE};
use crate::floor::{Floor, LaneId, Load, NodeId};
use crate::site::Closures;

/// What it costs to enter a node that the robot has found blocked.
const DETOUR: Cost = 500 * MOVE;
/// What it costs to enter a closed node. That is finite, so a robot with no other way still drives up to it.
const CLOSED: Cost = 3500 * MOVE;

/// A goal, and all else that decides the way there.
#[derive(Clone, Debug)]
pub struct Trip {
    pub goal: NodeId,
    pub load: Load,
    pub costs: Arc<FlowCosts>,
    /// Nodes to go round, if there is any reasonable way.
    pub shunned: Vec<NodeId>,
    pub closures: Arc<Closures>,
}

impl Trip {
    #[inline]
    pub(super) fn graph(&self) -> &Graph {
        &self.costs.graph
    }

    #[inline]
    pub(super) fn floor(&self) -> &Floor {
        &self.costs.graph.floor
    }

    /// Whether the robot may stand where this lane begins.
    #[inline]
    pub(super) fn may_take(&self, inlet: Inlet) -> bool {
        match self.load {
            Load::Empty => true,
            Load::Shelf { from, to } => !inlet.leaves_storage() || inlet.from() == from || inlet.from() == to,
        }
    }

    #[inline]
    pub(super) fn toll(&self, node: NodeId) -> Cost {
        match node {
            _ if self.closures.contains(node) => CLOSED,
            _ if self.shunned.contains(&node) => DETOUR,
            _ => 0,
        }
    }

    pub(super) fn lane_cost(&self, lane: LaneId) -> Cost {
        Cost::from(self.costs.lanes[self.graph().place_of(lane)]) + self.toll(self.floor().lane(lane).to)
    }
}
