//! Plain distances over the floor, with no traffic and no turns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Floor, LaneId, NodeId};

/// What a robot carries, which decides where it may drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Load {
    /// An empty robot passes under shelves.
    Empty,
    /// To a loaded robot, all storage is a wall but where its shelf came from and where it goes.
    Shelf { from: NodeId, to: NodeId },
}

/// Distances are summed in whole micrometres, so that equal routes tie exactly.
fn micrometres(metres: f64) -> u64 {
    (metres * 1e6).round() as u64
}

impl Floor {
    pub fn admits(&self, node: NodeId, load: Load) -> bool {
        match load {
            Load::Empty => true,
            Load::Shelf { from, to } => node == from || node == to || !self.node(node).kind.is_storage(),
        }
    }

    /// No route between the two nodes is shorter than this.
    pub fn least_distance(&self, from: NodeId, to: NodeId) -> f64 {
        let (a, b) = (self.node(from), self.node(to));
        ((a.x - b.x).abs() + (a.y - b.y).abs() - self.ride_reach).max(0.0) * self.least_stretch
    }

    /// The length of the shortest route, if there is one.
    pub fn distance(&self, from: NodeId, to: NodeId, load: Load) -> Option<f64> {
        self.distance_among(from, to, |node| self.admits(node, load))
    }

    /// The same for a route that enters only nodes that are `open`.
    pub fn distance_among(&self, from: NodeId, to: NodeId, open: impl Fn(NodeId) -> bool) -> Option<f64> {
        let estimate = |node| micrometres(self.least_distance(node, to));
        let mut reached = spread([from], |node| self.steps_from(node).filter(|step| open(step.0)), estimate);
        reached.find(|it| it.0 == to).map(|(_, distance)| distance)
    }

    /// The least sum of `measure`, such as seconds, over any route through `open` nodes. To aim the search, `per_metre`
    /// is a lower bound on the measure of one metre of any lane.
    pub fn least_by(
        &self,
        [from, to]: [NodeId; 2],
        open: impl Fn(NodeId) -> bool + Copy,
        measure: impl Fn(LaneId) -> f64 + Copy,
        per_metre: f64,
    ) -> Option<f64> {
        let steps = |node| {
            self.lanes_from(node).map(move |lane| (self.lane(lane).to, measure(lane))).filter(move |it| open(it.0))
        };
        let estimate = |node| micrometres(self.least_distance(node, to) * per_metre);
        spread([from], steps, estimate).find(|it| it.0 == to).map(|it| it.1)
    }

    /// All nodes that can be reached over `open` ones, with the distance to each, the nearest first.
    pub fn outwards_from(
        &self,
        from: NodeId,
        open: impl Fn(NodeId) -> bool + Copy,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        spread([from], move |node| self.steps_from(node).filter(move |step| open(step.0)), |_| 0)
    }

    /// All nodes from which one of these can be reached over `open` ones, with the distance from each, the nearest
    /// first.
    pub fn inwards_to(
        &self,
        to: impl IntoIterator<Item = NodeId>,
        open: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        self.inwards_by(to, open, |lane| self.lane(lane).length)
    }

    /// The same by another measure than length.
    pub fn inwards_by(
        &self,
        to: impl IntoIterator<Item = NodeId>,
        open: impl Fn(NodeId) -> bool,
        measure: impl Fn(LaneId) -> f64 + Copy,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        spread(to, move |node| self.steps_into(node, open(node), measure), |_| 0)
    }

    /// Of the nodes `from`, the one with the shortest route to `to` over `open` nodes, and that route's length.
    /// `is_one` tests whether a node is among `from`. Ties go to the lowest number. The floor must have no lifts.
    pub fn nearest_of(
        &self,
        from: impl Iterator<Item = NodeId>,
        is_one: impl Fn(NodeId) -> bool,
        to: NodeId,
        open: impl Fn(NodeId) -> bool,
    ) -> Option<(NodeId, f64)> {
        // The search runs backwards from `to`, and aims at the few candidates that are nearest in a straight line. All
        // other candidates are at least `beyond` from `to`.
        const AIMS: usize = 8;
        let mut aims: Vec<_> = from.map(|node| (self.least_distance(node, to), node)).collect();
        let next = (aims.len() > AIMS).then(|| aims.select_nth_unstable_by(AIMS, |a, b| a.0.total_cmp(&b.0)).1.0);
        let beyond = next.unwrap_or(f64::INFINITY);
        aims.truncate(AIMS);
        let least = |node| {
            let others = (beyond - self.least_distance(node, to)).max(0.0);
            // A little less, as lanes are rounded to micrometres.
            aims.iter().map(|aim| self.least_distance(aim.1, node)).fold(others, f64::min) * 0.9999
        };
        let steps = |node| self.steps_into(node, open(node), |lane| self.lane(lane).length);
        spread([to], steps, |node| micrometres(least(node))).find(|it| is_one(it.0))
    }

    /// For each node, the distance to the nearest of these over `open` nodes. It is infinite where there is none.
    pub fn distances_to_any(&self, to: impl IntoIterator<Item = NodeId>, open: impl Fn(NodeId) -> bool) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.node_count()];
        self.inwards_to(to, open).for_each(|(node, metres)| distances[node.index()] = metres);
        distances
    }

    /// No step leads into a node that is not open.
    fn steps_into(
        &self,
        node: NodeId,
        is_open: bool,
        measure: impl Fn(LaneId) -> f64,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        let lanes = if is_open { self.lanes_into(node) } else { &[] };
        lanes.iter().map(move |&lane| (self.lane(lane).from, measure(lane)))
    }

    fn steps_from(&self, node: NodeId) -> impl Iterator<Item = (NodeId, f64)> {
        self.lanes_from(node).map(|lane| (self.lane(lane).to, self.lane(lane).length))
    }
}

/// A*, as the nodes that it reaches and the metres to each. Among equals it goes on from the farthest, which crosses
/// an open floor without fanning out.
fn spread<Steps: Iterator<Item = (NodeId, f64)>>(
    starts: impl IntoIterator<Item = NodeId>,
    steps: impl Fn(NodeId) -> Steps,
    estimate: impl Fn(NodeId) -> u64,
) -> impl Iterator<Item = (NodeId, f64)> {
    let mut best: FxHashMap<NodeId, u64> = starts.into_iter().map(|start| (start, 0)).collect();
    let mut open: BinaryHeap<_> = best.keys().map(|&start| (Reverse(0), 0, Reverse(start))).collect();
    std::iter::from_fn(move || {
        let mut popped = std::iter::from_fn(|| open.pop());
        let (_, driven, Reverse(node)) = popped.find(|(_, driven, node)| *driven <= best[&node.0])?;
        for (next, length) in steps(node) {
            let driven = driven + micrometres(length);
            let known = best.entry(next).or_insert(u64::MAX);
            if driven < *known {
                *known = driven;
                open.push((Reverse(driven + estimate(next)), driven, Reverse(next)));
            }
        }
        Some((node, driven as f64 / 1e6))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_aimed_search_finds_what_the_search_in_all_directions_does() {
        let floor = Floor::picture("..>>>>>>.... .##.####.##. .##v####^##. ............ .####.#####. ...<<<<<....");
        for (to, stride) in floor.node_ids().flat_map(|to| [2, 3, 7, 19].map(|stride| (to, stride))) {
            let (is_one, open) = (|node: NodeId| node.index() % stride == 1, |node: NodeId| node.index() != 20);
            let found = floor.nearest_of(floor.node_ids().filter(|&node| is_one(node)), is_one, to, open);
            assert_eq!(found, floor.inwards_to([to], open).find(|it| is_one(it.0)));
        }
    }

    #[test]
    fn a_loaded_robot_drives_round_the_shelves_that_an_empty_one_passes_under() {
        let floor = Floor::picture("SSP ...");
        let (shelf, station) = (floor.node_at(0, 0).unwrap(), floor.node_at(2, 0).unwrap());
        assert_eq!(floor.distance(shelf, station, Load::Empty), Some(2.0));
        assert_eq!(floor.distance(shelf, station, Load::Shelf { from: shelf, to: shelf }), Some(4.0));
    }
}
