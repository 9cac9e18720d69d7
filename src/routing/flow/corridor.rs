//! A narrow field: one route, and the ways back to it that the robot has needed.
//!
//! A whole field for each robot would not fit in memory on a large floor, and most of it is never read.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::field::{Trip, cheapest};
use super::graph::Cost;
use super::sweep::{Sweep, cost_via};
use crate::floor::{Bearing, LaneId, NodeId};
use crate::routing::{Pose, Site};
use crate::tune;

/// A tree of lanes whose root is the goal.
#[derive(Clone, Debug, Default)]
pub struct Corridor {
    nodes: Vec<NodeId>,
    /// For each node, the way on from it.
    exits: Vec<Exit>,
    /// The place that was looked up last. The next is usually its neighbour in the list.
    cursor: usize,
}

#[derive(Clone, Copy, Debug)]
struct Exit {
    /// None at the goal.
    lane: Option<(LaneId, Bearing)>,
    /// The cost to go, for a robot that already faces that way.
    to_go: Cost,
}

impl Corridor {
    pub fn new(site: &Site, trip: &Trip, from: Pose, sweep: &Sweep) -> Corridor {
        let (floor, mut lanes) = (&site.floor, Vec::new());
        let (mut node, mut heading) = (from.node, from.heading);
        let via = |lane| cost_via(lane, sweep.to_go[floor.lane(lane).to.index()], site, trip);
        while node != trip.goal
            && let Some(lane) = cheapest(node, heading, site, via)
        {
            lanes.push(lane);
            (node, heading) = (floor.lane(lane).to, Some(floor.lane(lane).bearing));
        }
        let mut corridor = Corridor { nodes: vec![trip.goal], exits: vec![Exit { lane: None, to_go: 0 }], cursor: 0 };
        corridor.nodes.reserve(lanes.len() + 8);
        corridor.exits.reserve(lanes.len() + 8);
        corridor.graft(0, lanes.into_iter().rev(), site, trip);
        corridor
    }

    pub fn cost_via(&mut self, lane: LaneId, site: &Site, trip: &Trip) -> Option<Cost> {
        let (to, bearing) = (site.floor.lane(lane).to, site.floor.lane(lane).bearing);
        let place = self.place(to, Some(bearing), site, trip)?;
        Some(trip.lane_cost(lane, site) + self.arriving(place, Some(bearing), site))
    }

    pub fn lane_from(&mut self, node: NodeId, heading: Option<Bearing>, site: &Site, trip: &Trip) -> Option<LaneId> {
        let place = self.place(node, heading, site, trip)?;
        self.exits[place].lane.map(|(lane, _)| lane)
    }

    fn place(&mut self, node: NodeId, heading: Option<Bearing>, site: &Site, trip: &Trip) -> Option<usize> {
        let near = [self.cursor, self.cursor.wrapping_sub(1), self.cursor + 1];
        let known = near.into_iter().find(|&place| self.nodes.get(place) == Some(&node)).or_else(|| self.find(node));
        self.cursor = known.or_else(|| self.rejoin(node, heading, site, trip))?;
        Some(self.cursor)
    }

    fn find(&self, node: NodeId) -> Option<usize> {
        self.nodes.contains(&node).then(|| self.nodes.iter().rposition(|&other| other == node))?
    }

    fn arriving(&self, place: usize, heading: Option<Bearing>, site: &Site) -> Cost {
        let exit = self.exits[place];
        exit.to_go + exit.lane.map_or(0, |(_, bearing)| site.graph().turning(heading, bearing))
    }

    /// Adds a way that ends at a place, given its lanes from the last to the first. Returns the place of its start.
    fn graft(&mut self, mut place: usize, lanes: impl Iterator<Item = LaneId>, site: &Site, trip: &Trip) -> usize {
        for id in lanes {
            let lane = site.floor.lane(id);
            let to_go = trip.lane_cost(id, site) + self.arriving(place, Some(lane.bearing), site);
            place = self.nodes.len();
            self.nodes.push(lane.from);
            self.exits.push(Exit { lane: Some((id, lane.bearing)), to_go });
        }
        place
    }

    /// Finds a cheap way from a node to the tree, by a short search, and adds it.
    fn rejoin(&mut self, start: NodeId, heading: Option<Bearing>, site: &Site, trip: &Trip) -> Option<usize> {
        let floor = &site.floor;
        if !floor.admits(start, trip.load) {
            return None;
        }
        let mut came_by: FxHashMap<NodeId, Option<LaneId>> = FxHashMap::default();
        let mut open = BinaryHeap::from([Reverse((0, start, None::<LaneId>))]);
        let mut best: Option<(Cost, usize, LaneId)> = None;
        while let Some(Reverse((cost, node, by))) = open.pop() {
            if best.is_some() && came_by.len() >= tune!("REJOIN", 6) as usize {
                break;
            }
            if came_by.contains_key(&node) {
                continue;
            }
            came_by.insert(node, by);
            let heading = by.map(|lane| floor.lane(lane).bearing).or(heading);
            for id in floor.lanes_from(node).filter(|&lane| floor.admits(floor.lane(lane).to, trip.load)) {
                let lane = floor.lane(id);
                let cost = cost + site.graph().turning(heading, lane.bearing) + trip.lane_cost(id, site);
                match self.find(lane.to) {
                    Some(place) => {
                        let way = (cost + self.arriving(place, Some(lane.bearing), site), place, id);
                        best = Some(best.map_or(way, |best| best.min(way)));
                    }
                    None => open.push(Reverse((cost, lane.to, Some(id)))),
                }
            }
        }
        let (_, place, last) = best?;
        let lanes = std::iter::successors(Some(last), |&lane| came_by[&floor.lane(lane).from]);
        Some(self.graft(place, lanes, site, trip))
    }
}
