//! One cheapest route on a large floor: A* backwards from the goal, over (node, axis of travel).
//!
//! This is where most of a large run's time goes.

use std::cell::RefCell;

use super::graph::Cost;
use super::landmarks;
use super::lines::Sample;
use super::queue::Queue;
use super::sweep::{UNKNOWN, improves};
use super::trip::Trip;
use crate::floor::{LaneId, NodeId};
use crate::routing::{Pose, Site};

const NONE: u32 = u32::MAX;

/// A search's working memory. Each search leaves it as it found it, so sharing it changes no result.
#[derive(Default)]
struct Search {
    to_go: Vec<[Cost; 2]>,
    queue: Queue<Step>,
}

/// A way from a node to the goal.
#[derive(Clone, Copy)]
struct Step {
    /// Twice the node, plus the axis along which the way leaves it.
    state: u32,
    cost: Cost,
    /// The number of the step that it goes on with, and the inlet by which it gets there.
    onward: u32,
    place: u32,
}

impl Step {
    fn node(self) -> NodeId {
        NodeId(self.state / 2)
    }
}

thread_local! {
    static SEARCH: RefCell<Search> = RefCell::default();
}

/// The lanes of the route, or none if there is no way.
pub fn route(site: &Site, trip: &Trip, from: Pose) -> Vec<LaneId> {
    let sample = Sample::new(site, trip, from.node);
    SEARCH.with_borrow_mut(|search| {
        search.to_go.resize(site.floor.node_count(), [UNKNOWN; 2]);
        let sampled =
            sample.and_then(|sample| search.run(site, trip, from, |node| sample.least_gaps(site.graph(), node)));
        let first = sampled.or_else(|| search.run(site, trip, from, |_| [0; 2]));
        let lanes = first.map_or(Vec::new(), |first| search.lanes(first, site));
        search.clear();
        lanes
    })
}

impl Search {
    fn clear(&mut self) {
        self.queue.clear().for_each(|step| self.to_go[step.node().index()] = [UNKNOWN; 2]);
    }

    /// Returns the route's first step.
    fn run(&mut self, site: &Site, trip: &Trip, from: Pose, least_gaps: impl Fn(NodeId) -> [u32; 2]) -> Option<Step> {
        self.clear();
        let (graph, marks, start) = (site.graph(), trip.costs.landmarks.as_deref()?, from.node);
        let estimate = landmarks::least_cost_from(start, marks);
        let lanes = (&graph.inlets[..], &trip.costs.lanes[..]);
        // A leap would miss the toll of a shunned node.
        let leaps = graph.leaps.as_ref().zip(trip.costs.leaps.as_deref()).filter(|_| trip.shunned.is_empty());
        let near_start = leaps.map(|(leaps, _)| leaps.over(start, &site.floor)).unwrap_or_default();
        let (near_start, leaps) = (&near_start[..], leaps.map_or(lanes, |(leaps, costs)| (&leaps.inlets[..], costs)));
        let (to_go, queue) = (&mut self.to_go[..], &mut self.queue);

        to_go[trip.goal.index()] = [0; 2];
        for along in 0..2 {
            queue
                .push(Step { state: trip.goal.0 * 2 + along, cost: 0, onward: NONE, place: NONE }, estimate(trip.goal));
        }
        loop {
            let (number, step) = queue.pop()?;
            let (node, along) = (step.node(), step.state as usize % 2);
            if node == start {
                return Some(step);
            } else if step.cost > to_go[node.index()][along] {
                continue;
            }
            // A node is queued once for its better axis. The lanes along the other one pay for the turn here.
            let turned = step.cost + graph.turn <= to_go[node.index()][1 - along];
            let (inlets, costs) = if near_start.contains(&node) { lanes } else { leaps };
            let (places, cost, least_gaps) = (graph.inlets_of(node), step.cost + trip.toll(node), least_gaps(node));
            for ((place, &inlet), &lane_cost) in places.clone().zip(&inlets[places.clone()]).zip(&costs[places]) {
                let straight = inlet.axis() == along;
                if !(straight || turned) || !inlet.has_gap(least_gaps[inlet.axis()]) {
                    continue;
                }
                let mut cost = cost + Cost::from(lane_cost) + if straight { 0 } else { graph.turn };
                let known = &mut to_go[inlet.from().index()];
                if inlet.from() == start {
                    let first = lanes_back(node, place, start, site).last().map(|lane| site.floor.lane(lane).bearing);
                    cost += first.map_or(0, |first| graph.steering(from.heading, first));
                } else if improves(cost, known, inlet.axis(), graph.turn) && trip.may_take(inlet) {
                    known[inlet.axis()] = cost;
                } else {
                    continue;
                }
                let state = inlet.from().0 * 2 + inlet.axis() as u32;
                queue.push(Step { state, cost, onward: number, place: place as u32 }, cost + estimate(inlet.from()));
            }
        }
    }

    fn lanes(&self, mut step: Step, site: &Site) -> Vec<LaneId> {
        let mut lanes = Vec::with_capacity(256);
        while step.onward != NONE {
            let (onward, done) = (self.queue.item(step.onward), lanes.len());
            lanes.extend(lanes_back(onward.node(), step.place as usize, step.node(), site));
            lanes[done..].reverse();
            step = onward;
        }
        lanes
    }
}

/// The lanes of one step or leap, from the last to the first.
fn lanes_back(to: NodeId, place: usize, from: NodeId, site: &Site) -> impl Iterator<Item = LaneId> {
    let graph = site.graph();
    let back = move |&(to, place): &(NodeId, usize)| {
        if graph.inlets[place].from() == from { None } else { graph.before(to, place) }
    };
    std::iter::successors(Some((to, place)), back)
        .map(|(to, place)| site.floor.lanes_into(to)[place - graph.inlets_of(to).start])
}
