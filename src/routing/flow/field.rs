//! What a robot steers by: the cost to go to its goal.

use std::sync::Arc;

use super::corridor::Corridor;
use super::graph::Cost;
use super::route::route;
use super::sweep::{cheapest, cost_via, sweep};
use super::swept_route;
use super::trip::Trip;
use crate::floor::{Bearing, LaneId, NodeId};
use crate::site::Pose;

/// The answer to a trip. On a small floor it covers every node. On a large one it covers the route and the ways beside it.
#[derive(Clone, Debug)]
pub struct Field {
    pub trip: Trip,
    extent: Extent,
}

#[derive(Clone, Debug)]
enum Extent {
    Whole(Arc<[[Cost; 2]]>),
    Narrow(Corridor),
}

impl Field {
    /// Also gives the cheapest route, as the robot reports it.
    pub fn new(trip: Trip, from: Pose) -> (Field, Arc<[LaneId]>) {
        if !trip.graph().is_small() {
            let search = if trip.graph().roads.rules.searches_by_leaps { route } else { swept_route::route };
            let lanes = search(&trip, from);
            return (Field { extent: Extent::Narrow(Corridor::new(&trip, &lanes)), trip }, lanes.into());
        }
        let floor = Arc::clone(&trip.graph().floor);
        let mut field = Field { extent: Extent::Whole(sweep(&trip).into()), trip };
        let first = field.best_from(from.node, from.heading);
        let onward = |&lane: &LaneId| field.best_from(floor.lane(lane).to, Some(floor.lane(lane).bearing));
        let lanes = std::iter::successors(first, onward).take(floor.lanes().len()).collect();
        (field, lanes)
    }

    /// The cost to go by way of a lane, unless that leads nowhere.
    pub fn cost_via(&mut self, lane: LaneId) -> Option<Cost> {
        match &mut self.extent {
            Extent::Whole(to_go) => cost_via(lane, to_go[self.trip.floor().lane(lane).to.index()], &self.trip),
            Extent::Narrow(corridor) => corridor.cost_via(lane, &self.trip),
        }
    }

    /// The first lane of the cheapest way from a node. There is none from the goal.
    pub fn best_from(&mut self, node: NodeId, heading: Option<Bearing>) -> Option<LaneId> {
        match &mut self.extent {
            _ if node == self.trip.goal => None,
            Extent::Whole(to_go) => cheapest(node, heading, &self.trip, |lane| {
                cost_via(lane, to_go[self.trip.floor().lane(lane).to.index()], &self.trip)
            }),
            Extent::Narrow(corridor) => corridor.lane_from(node, heading, &self.trip),
        }
    }

    /// Where the cheapest way goes after this lane. Its end, if that is the goal.
    pub fn after(&mut self, lane: LaneId) -> NodeId {
        let lane = *self.trip.floor().lane(lane);
        let next = match &mut self.extent {
            Extent::Narrow(corridor) => corridor.node_after(lane.to, Some(lane.bearing), &self.trip),
            Extent::Whole(_) => self.best_from(lane.to, Some(lane.bearing)).map(|next| self.trip.floor().lane(next).to),
        };
        next.unwrap_or(lane.to)
    }

    /// Whether it covers only the route and the ways beside it.
    pub fn is_narrow(&self) -> bool {
        matches!(self.extent, Extent::Narrow(_))
    }

    /// The one lane worth asking for, where the field knows of no other that is as good.
    pub fn only_way(&mut self, from: Pose) -> Option<LaneId> {
        self.is_narrow().then(|| self.best_from(from.node, from.heading))?
    }
}
