//! The cost to go by way of every lane: a search backwards from the goal that prices each turn by its true angle.

use std::cell::RefCell;

use super::graph::{Cost, FINE, MOVE};
use super::queue::Queue;
use super::sweep::UNKNOWN;
use super::trip::Trip;
use crate::floor::{Bearing, NodeId};

/// A search that ends early goes on for this much beyond its start, as the robot may be pushed back.
const BEYOND: Cost = 4 * MOVE * FINE;

thread_local! {
    /// Working memory, empty between searches. An item is an inlet's place and the cost to go by way of it.
    static QUEUE: RefCell<Queue<(u32, Cost)>> = RefCell::default();
}

/// For each inlet, the fine cost to go of a robot that stands at its start and faces along it.
///
/// With a `start`, the search ends a little beyond that node. It also returns the cost to go at which it ended.
pub fn cheapest_ways(trip: &Trip, start: Option<NodeId>) -> (Vec<Cost>, Option<Cost>) {
    let graph = trip.graph();
    let lane = |place: usize| (Cost::from(trip.costs.lanes[place]) * FINE).saturating_add_signed(graph.fine[place].1);
    sweep(trip, start, lane, |from, to| graph.fine_turning(from, to))
}

/// The same for a robot that counts only metres, as its battery does.
pub fn shortest_ways(trip: &Trip) -> Vec<Cost> {
    let (floor, roads) = (trip.floor(), &trip.graph().roads);
    let per_metre = f64::from(MOVE * FINE) / (roads.move_time.seconds() * roads.fleet.speed);
    let inlets = floor.node_ids().flat_map(|node| floor.lanes_into(node));
    let lengths: Vec<Cost> =
        inlets.map(|&lane| (floor.lane(lane).length * per_metre).clamp(1.0, 1e8) as Cost).collect();
    sweep(trip, None, |place| lengths[place], |_, _| 0).0
}

fn sweep(
    trip: &Trip,
    start: Option<NodeId>,
    lane: impl Fn(usize) -> Cost,
    turn: impl Fn(Bearing, Bearing) -> Cost,
) -> (Vec<Cost>, Option<Cost>) {
    let graph = trip.graph();
    let mut via = vec![UNKNOWN; graph.inlets.len()];
    // Each node's cheapest way so far. Another is worth following only if it beats turning onto that one.
    let mut best = vec![(UNKNOWN, Bearing::from_degrees(0.0)); trip.floor().node_count()];
    let reach = QUEUE.with_borrow_mut(|queue| {
        _ = queue.clear();
        let mut next: Option<(NodeId, Option<Bearing>, Cost)> = Some((trip.goal, None, 0));
        while let Some((node, onward, cost)) = next {
            if start.is_some_and(|start| cost > best[start.index()].0 + BEYOND) {
                return Some(cost);
            }
            let cost = cost + trip.toll(node) * FINE;
            for place in graph.inlets_of(node) {
                let (inlet, bearing) = (graph.inlets[place], graph.fine[place].0);
                let cost = cost + lane(place) + onward.map_or(0, |onward| turn(bearing, onward));
                if cost >= via[place] {
                    continue;
                }
                via[place] = cost;
                let best = &mut best[inlet.from().index()];
                if cost < best.0 + turn(bearing, best.1) && trip.may_take(inlet) && inlet.from() != trip.goal {
                    *best = if cost < best.0 { (cost, bearing) } else { *best };
                    // The queue orders only roughly. A way that is bettered after it was followed is followed again.
                    queue.push((place as u32, cost), cost / FINE);
                }
            }
            next = std::iter::from_fn(|| queue.pop()).find_map(|(_, (place, cost))| {
                let (node, bearing) = (graph.inlets[place as usize].from(), graph.fine[place as usize].0);
                let (least, facing) = best[node.index()];
                (cost == via[place as usize] && cost <= least + turn(bearing, facing)).then_some((
                    node,
                    Some(bearing),
                    cost,
                ))
            });
        }
        None
    });
    (via, reach)
}
