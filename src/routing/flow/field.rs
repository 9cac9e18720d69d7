//! What a robot steers by: the cost to go to its goal.

use std::sync::Arc;

use super::corridor::Corridor;
use super::costs::FlowCosts;
use super::graph::{Cost, FINE, is_in_share};
use super::route::route;
use super::sweep::{UNKNOWN, cheapest, cost_via, sweep};
use super::trip::Trip;
use super::{lane_sweep, swept_route};
use crate::floor::{Bearing, LaneId, NodeId};
use crate::site::Pose;

/// The costs to go for one trip. On a small floor it covers every node. On a large one it covers the route and the ways
/// beside it.
#[derive(Clone, Debug)]
pub struct Field {
    pub trip: Trip,
    extent: Extent,
}

#[derive(Clone, Debug)]
enum Extent {
    /// The cost to go by way of each lane.
    Lanes(Arc<[Cost]>),
    /// The same, but known only up to the cost in the second field. The rest is worked out if the robot is ever pushed
    /// that far back.
    Nearer(Arc<[Cost]>, Cost),
    /// The same in metres alone, for a robot that has no charge to spare.
    Shortest(Arc<[Cost]>),
    /// The cost to go from each node along each axis, where the rule `prices_headings` is off.
    Axes(Arc<[[Cost; 2]]>),
    Narrow(Corridor),
}

impl Extent {
    fn by_lanes(trip: &Trip, start: Option<NodeId>) -> Extent {
        match lane_sweep::cheapest_ways(trip, start) {
            (via, Some(reach)) => Extent::Nearer(via.into(), reach),
            (via, None) => Extent::Lanes(via.into()),
        }
    }
}

impl Field {
    /// Returns the field, and the route that the robot reports. That is the cheapest, or the shortest if the cheapest
    /// is longer than `most_metres`. A field that `is_interim` will soon be replaced, so less of it is worked out.
    pub fn new(trip: Trip, from: Pose, most_metres: f64, is_interim: bool) -> (Field, Arc<[LaneId]>) {
        let (field, lanes) = Field::cheapest(trip, from, is_interim);
        let length = || lanes.iter().map(|&lane| field.trip.floor().lane(lane).length).sum::<f64>();
        if most_metres == f64::INFINITY || length() <= most_metres {
            return (field, lanes);
        }
        let trip = Trip { shunned: Vec::new(), ..field.trip };
        Field { extent: Extent::Shortest(lane_sweep::shortest_ways(&trip).into()), trip }.with_route(from)
    }

    fn cheapest(trip: Trip, from: Pose, is_interim: bool) -> (Field, Arc<[LaneId]>) {
        let rules = trip.graph().roads.rules;
        if !is_in_share(trip.graph().whole_share, from.node, trip.goal) {
            let lanes = if rules.searches_by_leaps { route(&trip, from) } else { swept_route::route(&trip, from) };
            return (Field { extent: Extent::Narrow(Corridor::new(&trip, &lanes)), trip }, lanes.into());
        }
        let extent = match rules.prices_headings {
            true => Extent::by_lanes(&trip, is_interim.then_some(from.node)),
            false => Extent::Axes(sweep(&trip).into()),
        };
        Field { extent, trip }.with_route(from)
    }

    fn with_route(mut self, from: Pose) -> (Field, Arc<[LaneId]>) {
        let lanes = self.route_from(from).into();
        (self, lanes)
    }

    /// The lanes of the cheapest way to the goal.
    pub fn route_from(&mut self, from: Pose) -> Vec<LaneId> {
        let floor = Arc::clone(&self.trip.graph().floor);
        let first = self.best_from(from.node, from.heading);
        let onward = |&lane: &LaneId| self.best_from(floor.lane(lane).to, Some(floor.lane(lane).bearing));
        std::iter::successors(first, onward).take(floor.lanes().len()).collect()
    }

    /// How much dearer the next so many lanes of the route are by a newer table. It is 0 if they are no dearer.
    pub fn rise_ahead(&mut self, from: Pose, lanes: usize, newer: &FlowCosts) -> Cost {
        let (mut node, mut heading, mut sums) = (from.node, from.heading, [0, 0]);
        for _ in 0..lanes {
            let Some(lane) = self.best_from(node, heading) else { break };
            let (place, ends) = (newer.graph.place_of(lane), newer.graph.floor.lane(lane));
            sums = [sums[0] + Cost::from(self.trip.costs.lanes[place]), sums[1] + Cost::from(newer.lanes[place])];
            (node, heading) = (ends.to, Some(ends.bearing));
        }
        sums[1].saturating_sub(sums[0]) * FINE
    }

    /// The cost to go by way of a lane, unless that leads nowhere.
    pub fn cost_via(&mut self, lane: LaneId) -> Option<Cost> {
        self.cover(self.trip.floor().lane(lane).from);
        let coarse = match &mut self.extent {
            Extent::Nearer(via, reach) => {
                return look_up(via, lane, &self.trip).or_else(|| Some(*reach + self.trip.lane_cost(lane) * FINE));
            }
            Extent::Lanes(via) | Extent::Shortest(via) => return look_up(via, lane, &self.trip),
            Extent::Axes(to_go) => cost_via(lane, to_go[self.trip.floor().lane(lane).to.index()], &self.trip),
            Extent::Narrow(corridor) => corridor.cost_via(lane, &self.trip),
        };
        coarse.map(|cost| cost.saturating_mul(FINE).min(UNKNOWN))
    }

    /// The first lane of the cheapest way from a node. There is none from the goal.
    pub fn best_from(&mut self, node: NodeId, heading: Option<Bearing>) -> Option<LaneId> {
        self.cover(node);
        let (trip, lanes) = (&self.trip, || self.trip.floor().lanes_from(node));
        match &mut self.extent {
            _ if node == trip.goal => None,
            Extent::Narrow(corridor) => corridor.lane_from(node, heading, trip),
            Extent::Lanes(via) | Extent::Nearer(via, _) => {
                let turning = |lane| trip.graph().steering(heading, trip.floor().lane(lane).bearing);
                lanes().filter_map(|lane| Some((look_up(via, lane, trip)? + turning(lane), lane))).min().map(|it| it.1)
            }
            Extent::Shortest(via) => {
                let turning = |lane| trip.graph().steering(heading, trip.floor().lane(lane).bearing);
                lanes().filter_map(|lane| Some((look_up(via, lane, trip)?, turning(lane), lane))).min().map(|it| it.2)
            }
            Extent::Axes(to_go) => {
                cheapest(node, heading, trip, |lane| cost_via(lane, to_go[trip.floor().lane(lane).to.index()], trip))
            }
        }
    }

    /// Where the cheapest way goes after this lane. Its end, if that is the goal.
    pub fn after(&mut self, lane: LaneId) -> NodeId {
        let lane = *self.trip.floor().lane(lane);
        let next = match &mut self.extent {
            Extent::Narrow(corridor) => corridor.node_after(lane.to, Some(lane.bearing), &self.trip),
            _ => self.best_from(lane.to, Some(lane.bearing)).map(|next| self.trip.floor().lane(next).to),
        };
        next.unwrap_or(lane.to)
    }

    /// Works out the rest of the field if the search ended before it had settled this node. A robot that steered by
    /// the guesses out there could shuttle between two nodes for ever.
    #[inline]
    fn cover(&mut self, node: NodeId) {
        if let Extent::Nearer(via, reach) = &self.extent
            && node != self.trip.goal
            && self
                .trip
                .floor()
                .lanes_from(node)
                .all(|lane| look_up(via, lane, &self.trip).is_none_or(|cost| cost > *reach))
        {
            self.extent = Extent::by_lanes(&self.trip, None);
        }
    }

    /// Whether it covers only the route and the ways beside it.
    pub fn is_narrow(&self) -> bool {
        matches!(self.extent, Extent::Narrow(_))
    }

    /// The one lane worth asking for, where the field knows of no other that is as good or the robot can afford none.
    pub fn only_way(&mut self, from: Pose) -> Option<LaneId> {
        matches!(self.extent, Extent::Narrow(_) | Extent::Shortest(_))
            .then(|| self.best_from(from.node, from.heading))?
    }
}

fn look_up(via: &[Cost], lane: LaneId, trip: &Trip) -> Option<Cost> {
    Some(via[trip.graph().place_of(lane)]).filter(|&cost| cost < UNKNOWN)
}
