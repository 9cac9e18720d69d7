//! A narrow field: one route, and the ways back to it that the robot has needed.
//!
//! A whole field for each robot would not fit in memory on a large floor, and most of it is never read.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::graph::Cost;
use super::trip::Trip;
use crate::floor::{Bearing, LaneId, NodeId};

/// A search for the way back looks at this many nodes, or more if it has found none by then.
const LOOK_AROUND: usize = 48;
/// This many exits are copied into `Corridor::near`.
const NEAR: usize = 8;

/// A tree of lanes whose root is the goal.
#[derive(Clone, Debug, Default)]
pub struct Corridor {
    exits: Vec<Exit>,
    /// The place that was looked up last. The next is usually its neighbour in the list.
    cursor: usize,
    /// A copy of the places around the cursor, from `first_near` on. It lies within the robot, so that a move seldom
    /// has to wait for the long list to come from memory.
    near: SmallVec<[Exit; NEAR]>,
    first_near: usize,
}

/// The way on from one node. The goal's is the first in the list, and leads nowhere.
#[derive(Clone, Copy, Debug)]
struct Exit {
    node: NodeId,
    lane: LaneId,
    bearing: Bearing,
    to: NodeId,
    /// The cost to go, for a robot that already faces that way.
    to_go: Cost,
}

impl Corridor {
    pub fn new(trip: &Trip, lanes: &[LaneId]) -> Corridor {
        let mut corridor = Corridor { exits: Vec::with_capacity(lanes.len() + 16), ..Corridor::default() };
        let (node, bearing) = (trip.goal, Bearing::from_degrees(0.0));
        corridor.exits.push(Exit { node, lane: LaneId(0), bearing, to: node, to_go: 0 });
        corridor.cursor = corridor.graft(0, lanes.iter().rev().copied(), trip);
        corridor
    }

    pub fn cost_via(&mut self, lane: LaneId, trip: &Trip) -> Option<Cost> {
        let (to, bearing) = (trip.floor().lane(lane).to, trip.floor().lane(lane).bearing);
        let place = self.place(to, Some(bearing), trip)?;
        Some(trip.lane_cost(lane) + self.arriving(place, Some(bearing), trip))
    }

    pub fn lane_from(&mut self, node: NodeId, heading: Option<Bearing>, trip: &Trip) -> Option<LaneId> {
        let place = self.place(node, heading, trip)?;
        (place > 0).then(|| self.exit(place).lane)
    }

    pub fn node_after(&mut self, node: NodeId, heading: Option<Bearing>, trip: &Trip) -> Option<NodeId> {
        self.place(node, heading, trip).map(|place| self.exit(place).to)
    }

    fn place(&mut self, node: NodeId, heading: Option<Bearing>, trip: &Trip) -> Option<usize> {
        let near = [self.cursor, self.cursor.wrapping_sub(1), self.cursor + 1];
        let known = near
            .into_iter()
            .find(|&place| place < self.exits.len() && self.exit(place).node == node)
            .or_else(|| self.find(node));
        self.cursor = known.or_else(|| self.rejoin(node, heading, trip))?;
        if !(self.first_near..self.first_near + self.near.len()).contains(&self.cursor) {
            // The way to the goal leads down the list, but a robot also looks back a little.
            let end = self.exits.len().min(self.cursor + 3);
            self.first_near = end.saturating_sub(NEAR);
            self.near = SmallVec::from_slice(&self.exits[self.first_near..end]);
        }
        Some(self.cursor)
    }

    fn exit(&self, place: usize) -> &Exit {
        self.near.get(place.wrapping_sub(self.first_near)).unwrap_or_else(|| &self.exits[place])
    }

    fn find(&self, node: NodeId) -> Option<usize> {
        self.exits.iter().rposition(|exit| exit.node == node)
    }

    fn arriving(&self, place: usize, heading: Option<Bearing>, trip: &Trip) -> Cost {
        let exit = self.exit(place);
        exit.to_go + trip.graph().turning(heading.filter(|_| place > 0), exit.bearing)
    }

    /// Adds a way that ends at a place, given its lanes from the last to the first. Returns the place of its start.
    fn graft(&mut self, mut place: usize, lanes: impl Iterator<Item = LaneId>, trip: &Trip) -> usize {
        for id in lanes {
            let lane = trip.floor().lane(id);
            let to_go = trip.lane_cost(id) + self.arriving(place, Some(lane.bearing), trip);
            place = self.exits.len();
            self.exits.push(Exit { node: lane.from, lane: id, bearing: lane.bearing, to: lane.to, to_go });
        }
        place
    }

    /// Finds a cheap way from a node to the tree, by a short search, and adds it.
    ///
    /// The nearest way back is often against the traffic, and robots that take it start jams. So the search goes on
    /// for a while after it has found one.
    fn rejoin(&mut self, start: NodeId, heading: Option<Bearing>, trip: &Trip) -> Option<usize> {
        let (floor, graph) = (trip.floor(), trip.graph());
        if !floor.admits(start, trip.load) {
            return None;
        }
        let mut marks = MARKS.take();
        marks.resize(floor.node_count(), Mark::Unseen);
        (0..).zip(&self.exits).for_each(|(place, exit)| marks[exit.node.index()] = Mark::Known(place));
        let mut open = BinaryHeap::with_capacity(64);
        open.push(Reverse((0, 0, start, None::<LaneId>)));
        let (mut reached, mut best) = (Vec::with_capacity(64), None::<(Cost, u32, LaneId)>);
        while let Some(Reverse((bound, cost, node, by))) = open.pop()
            && best.is_none_or(|best| bound < best.0 && reached.len() < LOOK_AROUND)
        {
            if marks[node.index()] != Mark::Unseen {
                continue;
            }
            marks[node.index()] = by.map_or(Mark::Start, Mark::By);
            reached.push(node);
            let heading = by.map(|lane| floor.lane(lane).bearing).or(heading);
            for id in floor.lanes_from(node).filter(|&lane| floor.admits(floor.lane(lane).to, trip.load)) {
                let lane = floor.lane(id);
                let cost = || cost + graph.turning(heading, lane.bearing) + trip.lane_cost(id);
                match marks[lane.to.index()] {
                    Mark::Known(place) => {
                        let way = (cost() + self.arriving(place as usize, Some(lane.bearing), trip), place, id);
                        best = Some(best.map_or(way, |best| best.min(way)));
                    }
                    Mark::Unseen => {
                        open.push(Reverse((cost() + graph.least_cost(lane.to, trip.goal), cost(), lane.to, Some(id))))
                    }
                    Mark::Start | Mark::By(_) => {}
                }
            }
        }
        let before =
            |&lane: &LaneId| if let Mark::By(lane) = marks[floor.lane(lane).from.index()] { Some(lane) } else { None };
        let place =
            best.map(|(_, place, last)| self.graft(place as usize, std::iter::successors(Some(last), before), trip));
        self.exits.iter().map(|exit| &exit.node).chain(&reached).for_each(|node| marks[node.index()] = Mark::Unseen);
        MARKS.set(marks);
        place
    }
}

/// What a search for the way back knows of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// It is in the tree, at this place.
    Known(u32),
    Start,
    By(LaneId),
}

thread_local! {
    /// Working memory, all unseen between searches.
    static MARKS: RefCell<Vec<Mark>> = RefCell::default();
}
