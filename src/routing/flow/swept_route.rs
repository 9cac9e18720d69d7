//! A route read off a sweep that stops at the start. It serves where the rule `searches_by_leaps` is off, and is
//! slower than [`super::route`].

use super::landmarks;
use super::sweep::{cheapest, cost_via, sweep_until};
use super::trip::Trip;
use crate::floor::LaneId;
use crate::site::Pose;

/// The lanes of the route, as far as there is a way.
pub fn route(trip: &Trip, from: Pose) -> Vec<LaneId> {
    let (floor, Some(marks)) = (trip.floor(), &trip.costs.landmarks) else { return Vec::new() };
    let to_go = sweep_until(trip, Some(from.node), landmarks::least_cost_from(from.node, marks));
    let via = |lane| cost_via(lane, to_go[floor.lane(lane).to.index()], trip);
    let best = |node, heading| cheapest(node, heading, trip, via).filter(|_| node != trip.goal);
    let onward = |&lane: &LaneId| best(floor.lane(lane).to, Some(floor.lane(lane).bearing));
    std::iter::successors(best(from.node, from.heading), onward).collect()
}
