//! One cheapest route on a large floor: A* backwards from the goal, over (node, axis of travel).
//!
//! This is where most of a large run's time goes.

use std::cell::RefCell;

use super::graph::{Cost, Graph};
use super::landmarks;
use super::lines::Sample;
use super::queue::Queue;
use super::sweep::{UNKNOWN, improves};
use super::trip::Trip;
use crate::floor::{LaneId, NodeId};
use crate::site::Pose;

const NONE: u32 = u32::MAX;

/// A search's working memory. Each search leaves it as it found it, so sharing it changes no result.
#[derive(Default)]
struct Workspace {
    to_go: Vec<[Cost; 2]>,
    queue: Queue<Way>,
}

/// A way from a node to the goal.
#[derive(Clone, Copy)]
struct Way {
    /// Twice the node, plus the axis along which the way leaves it.
    state: u32,
    cost: Cost,
    /// The number of the way that it goes on with, and the inlet by which it gets there.
    onward: u32,
    place: u32,
}

impl Way {
    fn node(self) -> NodeId {
        NodeId(self.state / 2)
    }
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// The lanes of the route, or none if there is no way.
pub fn route(trip: &Trip, from: Pose) -> Vec<LaneId> {
    let sample = Sample::new(trip, from.node);
    WORKSPACE.with_borrow_mut(|memory| {
        memory.to_go.resize(trip.floor().node_count(), [UNKNOWN; 2]);
        let sampled = sample.and_then(|sample| memory.run(trip, from, |node| sample.least_gaps(trip.graph(), node)));
        let first = sampled.or_else(|| memory.run(trip, from, |_| [0; 2]));
        let lanes = first.map_or(Vec::new(), |first| memory.lanes(first, trip.graph()));
        memory.clear();
        lanes
    })
}

impl Workspace {
    fn clear(&mut self) {
        self.queue.clear().for_each(|way| self.to_go[way.node().index()] = [UNKNOWN; 2]);
    }

    /// Runs the search. Returns the way from the start, whose `onward` numbers lead to the goal.
    fn run(&mut self, trip: &Trip, from: Pose, least_gaps: impl Fn(NodeId) -> [u32; 2]) -> Option<Way> {
        self.clear();
        let (graph, marks, start) = (trip.graph(), trip.costs.landmarks.as_deref()?, from.node);
        let estimate = landmarks::least_cost_from(start, marks);
        let lanes = (&graph.inlets[..], &trip.costs.lanes[..]);
        // A leap would miss the toll of a shunned or closed node.
        let leaps = trip.costs.leaps.as_ref().filter(|_| trip.shunned.is_empty() && trip.closures.is_empty());
        let near_start = leaps.map(|(leaps, _)| leaps.over(start, trip.floor())).unwrap_or_default();
        let (near_start, leaps) =
            (&near_start[..], leaps.map_or(lanes, |(leaps, costs)| (&leaps.inlets[..], &costs[..])));
        let (to_go, queue) = (&mut self.to_go[..], &mut self.queue);

        to_go[trip.goal.index()] = [0; 2];
        for along in 0..2 {
            queue.push(Way { state: trip.goal.0 * 2 + along, cost: 0, onward: NONE, place: NONE }, estimate(trip.goal));
        }
        loop {
            let (number, way) = queue.pop()?;
            let (node, along) = (way.node(), way.state as usize % 2);
            if node == start {
                return Some(way);
            } else if way.cost > to_go[node.index()][along] {
                continue;
            }
            // A node is queued once for its better axis. The lanes along the other one pay for the turn here.
            let turned = way.cost + graph.turn <= to_go[node.index()][1 - along];
            let (inlets, costs) = if near_start.contains(&node) { lanes } else { leaps };
            let (places, cost, least_gaps) = (graph.inlets_of(node), way.cost + trip.toll(node), least_gaps(node));
            for ((place, &inlet), &lane_cost) in places.clone().zip(&inlets[places.clone()]).zip(&costs[places]) {
                let straight = inlet.axis() == along;
                if !(straight || turned) || !inlet.has_gap(least_gaps[inlet.axis()]) {
                    continue;
                }
                let mut cost = cost + Cost::from(lane_cost) + if straight { 0 } else { graph.turn };
                let known = &mut to_go[inlet.from().index()];
                if inlet.from() == start {
                    let first =
                        lanes_back(node, place, start, graph).last().map(|lane| trip.floor().lane(lane).bearing);
                    cost += first.map_or(0, |first| graph.turning_by_axes(from.heading, first));
                } else if improves(cost, known, inlet.axis(), graph.turn) && trip.may_take(inlet) {
                    known[inlet.axis()] = cost;
                } else {
                    continue;
                }
                let state = inlet.from().0 * 2 + inlet.axis() as u32;
                queue.push(Way { state, cost, onward: number, place: place as u32 }, cost + estimate(inlet.from()));
            }
        }
    }

    fn lanes(&self, mut way: Way, graph: &Graph) -> Vec<LaneId> {
        let mut lanes = Vec::with_capacity(256);
        while way.onward != NONE {
            let (onward, done) = (self.queue.item(way.onward), lanes.len());
            lanes.extend(lanes_back(onward.node(), way.place as usize, way.node(), graph));
            lanes[done..].reverse();
            way = onward;
        }
        lanes
    }
}

/// The lanes of one step or leap, from the last to the first.
fn lanes_back(to: NodeId, place: usize, from: NodeId, graph: &Graph) -> impl Iterator<Item = LaneId> {
    let back = move |&(to, place): &(NodeId, usize)| {
        if graph.inlets[place].from() == from { None } else { graph.before(to, place) }
    };
    std::iter::successors(Some((to, place)), back)
        .map(|(to, place)| graph.floor.lanes_into(to)[place - graph.inlets_of(to).start])
}
