//! The search backwards from a goal, over (node, axis of travel). It is where most of a large run's time goes.

use std::cell::RefCell;

use super::field::{DETOUR, Trip};
use super::graph::{Cost, DEAREST, Graph, axis};
use super::landmarks;
use crate::floor::{LaneId, Load, NodeId};
use crate::routing::Site;

pub const UNKNOWN: Cost = Cost::MAX / 2;
/// The queue is a ring of buckets, one for each cost. No step raises a key by as much as its length.
const BUCKETS: usize = (DEAREST as usize * 8).next_power_of_two();
const END: u32 = u32::MAX;

/// A search's working memory. Each search leaves it as it found it, so sharing it changes no result.
#[derive(Default)]
pub struct Sweep {
    /// Each node's cost to go, for a robot that heads along x and along y.
    pub to_go: Vec<[Cost; 2]>,
    /// The first item of each bucket.
    heads: Vec<u32>,
    items: Vec<Item>,
}

#[derive(Clone, Copy)]
struct Item {
    /// Twice the node, plus the axis.
    state: u32,
    cost: Cost,
    next: u32,
}

thread_local! {
    static SWEEP: RefCell<Sweep> = RefCell::default();
}

/// Searches from the trip's goal, over the whole floor or until it has reached `start`, and shows `read` the result.
pub fn sweep<T>(site: &Site, trip: &Trip, start: Option<NodeId>, read: impl FnOnce(&Sweep) -> T) -> T {
    let mut sweep = SWEEP.take();
    sweep.to_go.resize(site.floor.node_count(), [UNKNOWN; 2]);
    sweep.heads.resize(BUCKETS, END);
    let graph = site.graph();
    match (start, &trip.costs.landmarks) {
        (Some(start), Some(marks)) => {
            let from = marks.to_go[start.index()];
            let estimate = |node: NodeId| landmarks::least_cost(&from, &marks.to_go[node.index()], marks.shift);
            sweep.run(graph, trip, start, estimate);
        }
        _ => sweep.run(graph, trip, NodeId(END), |_| 0),
    }
    let result = read(&sweep);
    for item in sweep.items.drain(..) {
        sweep.to_go[item.state as usize / 2] = [UNKNOWN; 2];
    }
    SWEEP.set(sweep);
    result
}

impl Sweep {
    fn run(&mut self, graph: &Graph, trip: &Trip, start: NodeId, estimate: impl Fn(NodeId) -> Cost) {
        let (mut key, mut last_key, mut open) = (estimate(trip.goal), 0, 0usize);
        self.to_go[trip.goal.index()] = [0; 2];
        for axis in 0..2 {
            self.push(trip.goal.0 * 2 + axis, 0, key);
            open += 1;
        }
        while open > 0 {
            let head = &mut self.heads[key as usize % BUCKETS];
            if *head == END {
                key += 1;
                continue;
            }
            let Item { state, cost, next } = self.items[*head as usize];
            (*head, open) = (next, open - 1);
            let (node, along) = (NodeId(state / 2), state as usize % 2);
            if cost > self.to_go[node.index()][along] {
                continue;
            }
            if node == start {
                break;
            }
            let toll = if trip.shunned.contains(&node) { DETOUR } else { 0 };
            // A node is queued once for its better axis. The lanes along the other one pay for the turn here.
            let turned = cost + graph.turn <= self.to_go[node.index()][1 - along];
            let inlets = graph.inlets_of(node);
            for (inlet, &lane_cost) in graph.inlets[inlets.clone()].iter().zip(&trip.costs.lanes[inlets]) {
                let straight = inlet.axis() == along;
                let cost = cost + toll + Cost::from(lane_cost) + if straight { 0 } else { graph.turn };
                let known = &mut self.to_go[inlet.from().index()];
                if (straight || turned) && cost < known[inlet.axis()].min(known[1 - inlet.axis()] + graph.turn) {
                    if inlet.leaves_storage() && !matches!(trip.load, Load::Empty) && !trip.may_store(inlet.from()) {
                        continue;
                    }
                    known[inlet.axis()] = cost;
                    let at = (cost + estimate(inlet.from())).clamp(key, key + BUCKETS as Cost - 1);
                    self.push(inlet.from().0 * 2 + inlet.axis() as u32, cost, at);
                    (open, last_key) = (open + 1, last_key.max(at));
                }
            }
        }
        (key..=last_key.max(key)).for_each(|key| self.heads[key as usize % BUCKETS] = END);
    }

    fn push(&mut self, state: u32, cost: Cost, key: Cost) {
        let next = std::mem::replace(&mut self.heads[key as usize % BUCKETS], self.items.len() as u32);
        self.items.push(Item { state, cost, next });
    }
}

/// The cost to go by way of a lane, given the costs to go from its end.
pub fn cost_via(lane: LaneId, to_go: [Cost; 2], site: &Site, trip: &Trip) -> Option<Cost> {
    let along = axis(site.floor.lane(lane).bearing);
    let onward = to_go[along].min(to_go[1 - along] + site.graph().turn);
    (onward < UNKNOWN).then(|| trip.lane_cost(lane, site) + onward)
}
