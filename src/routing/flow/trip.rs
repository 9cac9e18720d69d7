//! One robot's question: how to get to a goal, under one table of costs.

use std::sync::Arc;

use super::graph::{Cost, Inlet, MOVE};
use crate::floor::{LaneId, Load, NodeId};
use crate::protocol::FlowCosts;
use crate::routing::Site;

/// What it costs to enter a node that the robot has found blocked.
const DETOUR: Cost = 500 * MOVE;

#[derive(Clone, Debug)]
pub struct Trip {
    pub goal: NodeId,
    pub load: Load,
    pub costs: Arc<FlowCosts>,
    /// Nodes to go round, if there is any reasonable way.
    pub shunned: Vec<NodeId>,
}

impl Trip {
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
        if self.shunned.contains(&node) { DETOUR } else { 0 }
    }

    pub(super) fn lane_cost(&self, lane: LaneId, site: &Site) -> Cost {
        Cost::from(self.costs.lanes[site.graph().place_of(lane)]) + self.toll(site.floor.lane(lane).to)
    }
}
