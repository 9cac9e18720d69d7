//! Plain distances over the floor, with no traffic and no turns.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Floor, NodeId};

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
        ((a.x - b.x).abs() + (a.y - b.y).abs()) * self.least_stretch
    }

    /// The length of the shortest route, if there is one.
    pub fn distance(&self, from: NodeId, to: NodeId, load: Load) -> Option<f64> {
        let estimate = |node| micrometres(self.least_distance(node, to));
        let steps = |node| {
            let lanes = self.lanes_from(node).map(|lane| self.lane(lane));
            lanes.filter(|lane| self.admits(lane.to, load)).map(|lane| (lane.to, lane.length))
        };
        search(from, steps, estimate, |node| node == to).map(|(_, distance)| distance)
    }

    /// The wanted node from which an empty robot has the shortest way to `to`, and that way's length.
    pub fn nearest_to(&self, to: NodeId, wanted: impl FnMut(NodeId) -> bool) -> Option<(NodeId, f64)> {
        let steps = |node| self.lanes_into(node).iter().map(|&lane| (self.lane(lane).from, self.lane(lane).length));
        search(to, steps, |_| 0, wanted)
    }

    /// The wanted node to which an empty robot has the shortest way from `from`, and that way's length.
    pub fn nearest_from(&self, from: NodeId, wanted: impl FnMut(NodeId) -> bool) -> Option<(NodeId, f64)> {
        let steps = |node| self.lanes_from(node).map(|lane| (self.lane(lane).to, self.lane(lane).length));
        search(from, steps, |_| 0, wanted)
    }
}

/// A*. Among equals it goes on from the farthest, which crosses an open floor without fanning out.
fn search<Steps: Iterator<Item = (NodeId, f64)>>(
    start: NodeId,
    steps: impl Fn(NodeId) -> Steps,
    estimate: impl Fn(NodeId) -> u64,
    mut wanted: impl FnMut(NodeId) -> bool,
) -> Option<(NodeId, f64)> {
    let mut best = FxHashMap::from_iter([(start, 0)]);
    let mut open = BinaryHeap::from([(Reverse(0), 0, Reverse(start))]);
    while let Some((_, driven, Reverse(node))) = open.pop() {
        if driven > best[&node] {
            continue;
        }
        if wanted(node) {
            return Some((node, driven as f64 / 1e6));
        }
        for (next, length) in steps(node) {
            let driven = driven + micrometres(length);
            let known = best.entry(next).or_insert(u64::MAX);
            if driven < *known {
                *known = driven;
                open.push((Reverse(driven + estimate(next)), driven, Reverse(next)));
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loaded_robot_drives_round_the_shelves_that_an_empty_one_passes_under() {
        let floor = Floor::picture("SSP ...");
        let (shelf, station) = (floor.node_at(0, 0).unwrap(), floor.node_at(2, 0).unwrap());
        assert_eq!(floor.distance(shelf, station, Load::Empty), Some(2.0));
        assert_eq!(floor.distance(shelf, station, Load::Shelf { from: shelf, to: shelf }), Some(4.0));
    }
}
