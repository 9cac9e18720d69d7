//! The route search of edition 1, which repeats the runs that were stored under it. [`super::route`] is faster.

use super::field::cheapest;
use super::landmarks;
use super::sweep::{cost_via, sweep_until};
use super::trip::Trip;
use crate::floor::LaneId;
use crate::routing::{Pose, Site};

/// The lanes of the route, as far as there is a way.
pub fn route(site: &Site, trip: &Trip, from: Pose) -> Vec<LaneId> {
    let (floor, Some(marks)) = (&site.floor, &trip.costs.landmarks) else { return Vec::new() };
    let to_go = sweep_until(site, trip, Some(from.node), landmarks::least_cost_from(from.node, marks));
    let via = |lane| cost_via(lane, to_go[floor.lane(lane).to.index()], site, trip);
    let best = |node, heading| cheapest(node, heading, site, via).filter(|_| node != trip.goal);
    let onward = |&lane: &LaneId| best(floor.lane(lane).to, Some(floor.lane(lane).bearing));
    std::iter::successors(best(from.node, from.heading), onward).collect()
}
