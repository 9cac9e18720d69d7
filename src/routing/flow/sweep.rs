//! The cost to go from every node: a search backwards from the goal, over (node, axis of travel).

use std::cell::RefCell;

use super::graph::{Cost, axis};
use super::queue::Queue;
use super::trip::Trip;
use crate::floor::{Bearing, LaneId, NodeId};

pub const UNKNOWN: Cost = Cost::MAX / 2;

thread_local! {
    /// Working memory, empty between searches. An item is a node, its axis and its cost to go.
    static QUEUE: RefCell<Queue<(NodeId, u8, Cost)>> = RefCell::default();
}

/// Each node's cost to go, for a robot that heads along x and along y.
pub fn sweep(trip: &Trip) -> Vec<[Cost; 2]> {
    sweep_until(trip, None, |_| 0)
}

/// The same as far as it is known once the search, led by an estimate of the rest, has reached `start`.
pub fn sweep_until(trip: &Trip, start: Option<NodeId>, estimate: impl Fn(NodeId) -> Cost) -> Vec<[Cost; 2]> {
    let (graph, mut to_go) = (trip.graph(), vec![[UNKNOWN; 2]; trip.floor().node_count()]);
    to_go[trip.goal.index()] = [0; 2];
    QUEUE.with_borrow_mut(|queue| {
        _ = queue.clear();
        (0..2).for_each(|along| queue.push((trip.goal, along, 0), estimate(trip.goal)));
        while let Some((_, (node, along, cost))) = queue.pop() {
            let along = usize::from(along);
            if cost > to_go[node.index()][along] {
                continue;
            } else if Some(node) == start {
                break;
            }
            // A node is queued once for its better axis. The lanes along the other one pay for the turn here.
            let turned = cost + graph.turn <= to_go[node.index()][1 - along];
            let (inlets, cost) = (graph.inlets_of(node), cost + trip.toll(node));
            for (&inlet, &lane_cost) in graph.inlets[inlets.clone()].iter().zip(&trip.costs.lanes[inlets]) {
                let straight = inlet.axis() == along;
                let cost = cost + Cost::from(lane_cost) + if straight { 0 } else { graph.turn };
                let known = &mut to_go[inlet.from().index()];
                if (straight || turned) && improves(cost, known, inlet.axis(), graph.turn) && trip.may_take(inlet) {
                    known[inlet.axis()] = cost;
                    queue.push((inlet.from(), inlet.axis() as u8, cost), cost + estimate(inlet.from()));
                }
            }
        }
    });
    to_go
}

/// Whether a cost to go along an axis beats what is known of a node.
#[inline]
pub fn improves(cost: Cost, known: &[Cost; 2], along: usize, turn: Cost) -> bool {
    cost < known[along].min(known[1 - along] + turn)
}

/// The cost to go by way of a lane, given the costs to go from its end.
pub fn cost_via(lane: LaneId, to_go: [Cost; 2], trip: &Trip) -> Option<Cost> {
    let along = axis(trip.floor().lane(lane).bearing);
    let onward = to_go[along].min(to_go[1 - along] + trip.graph().turn);
    (onward < UNKNOWN).then(|| trip.lane_cost(lane) + onward)
}

/// The lane from a node that costs least, with the turn towards it.
pub fn cheapest(
    node: NodeId,
    heading: Option<Bearing>,
    trip: &Trip,
    mut cost_via: impl FnMut(LaneId) -> Option<Cost>,
) -> Option<LaneId> {
    let (floor, graph) = (trip.floor(), trip.graph());
    let total = |lane| Some((cost_via(lane)? + graph.turning_by_axes(heading, floor.lane(lane).bearing), lane));
    floor.lanes_from(node).filter_map(total).min().map(|(_, lane)| lane)
}
