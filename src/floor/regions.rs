//! Which nodes can reach each other.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::{Floor, NodeId};

/// The strongly connected parts of a floor: within one, a robot can get everywhere and back.
#[derive(Debug)]
pub struct Regions {
    region_of: Vec<Option<u32>>,
    members: Vec<Vec<NodeId>>,
}

impl Regions {
    /// The regions among the nodes that `open` accepts. No lane leads from a region to an earlier one.
    pub fn new(floor: &Floor, open: impl Fn(NodeId) -> bool) -> Regions {
        // The order of regions breaks ties between them, so results depend on it. It comes from reversing each lane.
        let mut reversed = DiGraph::<(), ()>::with_capacity(floor.node_count(), floor.lanes().len());
        floor.node_ids().for_each(|_| _ = reversed.add_node(()));
        let lanes = floor.open_lanes().map(|it| it.1).filter(|lane| open(lane.from) && open(lane.to));
        reversed.extend_with_edges(lanes.map(|lane| (lane.to.0, lane.from.0)));

        let mut regions = Regions { region_of: vec![None; floor.node_count()], members: Vec::new() };
        for nodes in kosaraju_scc(&reversed).into_iter().filter(|nodes| open(NodeId(nodes[0].index() as u32))) {
            nodes.iter().for_each(|node| regions.region_of[node.index()] = Some(regions.members.len() as u32));
            regions.members.push(Vec::with_capacity(nodes.len()));
        }
        for node in floor.node_ids() {
            regions.of(node).into_iter().for_each(|region| regions.members[region].push(node));
        }
        regions
    }

    /// The node's region, unless the node was left out.
    pub fn of(&self, node: NodeId) -> Option<usize> {
        self.region_of[node.index()].map(|region| region as usize)
    }

    /// Each region's nodes, in rising order.
    pub fn members(&self) -> &[Vec<NodeId>] {
        &self.members
    }
}
