//! Leaps: a search crosses a stretch of aisle with no side way in one step.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::graph::{Graph, Inlet};
use crate::floor::{Floor, NodeId};

/// A leap covers at most this many lanes, so that its cost fits a table.
const LONGEST: usize = 8;
/// Leaps need a second table of costs, which pays only if they pass over at least one node in this many.
const WORTHWHILE: usize = 4;

/// For each inlet, the stretch that ends with it.
#[derive(Debug)]
pub struct Leaps {
    /// As the graph's inlets, but each from the far end of its stretch.
    pub inlets: Vec<Inlet>,
    /// Pairs of places: an inlet, and one of the further lanes of its stretch.
    parts: Vec<[u32; 2]>,
    /// For each node, whether leaps pass over it.
    passed: Vec<bool>,
    /// How many nodes no leap passes over.
    pub junctions: usize,
}

impl Leaps {
    pub fn new(floor: &Floor, graph: &Graph) -> Option<Leaps> {
        let passed: Vec<bool> = floor.node_ids().map(|node| is_on_the_way(floor, node)).collect();
        let junctions = passed.iter().filter(|&&passed| !passed).count();
        if (passed.len() - junctions) * WORTHWHILE < passed.len() {
            return None;
        }
        let mut leaps = Leaps { inlets: graph.inlets.clone(), parts: Vec::new(), passed, junctions };
        for node in floor.node_ids().filter(|node| !leaps.passed[node.index()]) {
            for place in graph.inlets_of(node) {
                let stretch = std::iter::successors(Some((node, place)), |&(to, place)| {
                    graph.before(to, place).filter(|(from, _)| leaps.passed[from.index()])
                });
                for (_, part) in stretch.take(LONGEST).skip(1) {
                    leaps.inlets[place] = graph.inlets[part];
                    leaps.parts.push([place as u32, part as u32]);
                }
            }
        }
        Some(leaps)
    }

    /// What each leap costs, if the lanes cost this.
    pub fn costs(&self, lanes: &[u16]) -> Arc<[u16]> {
        let mut costs = lanes.to_vec();
        self.parts.iter().for_each(|&[leap, part]| costs[leap as usize] += lanes[part as usize]);
        costs.into()
    }

    /// The nodes from which a leap could pass over this one.
    pub fn over(&self, node: NodeId, floor: &Floor) -> SmallVec<[NodeId; 2]> {
        let mut ends = smallvec![];
        for lane in floor.lanes_from(node).filter(|_| self.passed[node.index()]) {
            let stretch = std::iter::successors(Some(floor.lane(lane)), |lane| {
                floor.lanes_from(lane.to).map(|next| floor.lane(next)).find(|next| next.to != lane.from)
            });
            ends.extend(stretch.take(LONGEST).map(|lane| lane.to).find(|end| !self.passed[end.index()]));
        }
        ends
    }
}

/// Whether a robot that comes to this node can only drive straight on, or back. No shelf stands there.
fn is_on_the_way(floor: &Floor, node: NodeId) -> bool {
    let inlets = floor.lanes_into(node).iter().map(|&lane| floor.lane(lane));
    let outlets = floor.lanes_from(node).map(|lane| floor.lane(lane));
    let mut ends: SmallVec<[_; 8]> = inlets.map(|lane| (lane.from, lane.bearing.quadrant())).collect();
    ends.extend(outlets.map(|lane| (lane.to, (lane.bearing.quadrant() + 2) % 4)));
    ends.sort_unstable();
    ends.dedup();
    matches!(ends[..], [(a, one), (b, other)] if a != b && one.abs_diff(other) == 2)
        && !floor.node(node).kind.is_storage()
}
