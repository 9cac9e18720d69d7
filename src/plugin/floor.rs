//! The floor, as a user's code sees it.

use std::fmt;

use crate::floor::{self, NodeId, NodeKind};

/// A place where a robot can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(super) NodeId);

impl Node {
    /// Its place in [`Floor::nodes`], for tables of your own.
    pub fn index(self) -> usize {
        self.0.index()
    }
}

/// A way from one node to a neighbour. Each direction is a lane of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lane {
    /// Where it begins.
    pub from: Node,
    /// Where it ends.
    pub to: Node,
    /// Metres. A ride in a lift has no length.
    pub length: f64,
}

/// The nodes and lanes of a site. They never change during a run.
#[derive(Clone, Copy)]
pub struct Floor<'a>(pub(crate) &'a floor::Floor);

impl<'a> Floor<'a> {
    /// All nodes, in the order of `nodes.csv`. They include the waypoints into which long lanes are cut.
    pub fn nodes(self) -> impl ExactSizeIterator<Item = Node> + use<> {
        (0..self.0.node_count() as u32).map(|node| Node(NodeId(node)))
    }

    /// All lanes, in the order of `lanes.csv`.
    pub fn lanes(self) -> impl ExactSizeIterator<Item = Lane> + use<'a> {
        self.0.lanes().iter().map(|lane| Lane { from: Node(lane.from), to: Node(lane.to), length: lane.length })
    }

    /// The node as the scenario names it: `x,y` on a grid.
    pub fn name(self, node: Node) -> String {
        self.0.name(node.0)
    }

    /// The node with this name, or with one that `floor.names` gives it.
    pub fn node_named(self, name: &str) -> Option<Node> {
        self.0.node_named(name).map(Node)
    }

    /// The node's number in the tables of a run folder.
    pub fn number(self, node: Node) -> u64 {
        self.0.number(node.0)
    }

    /// The node's x and y, in metres.
    pub fn position(self, node: Node) -> [f64; 2] {
        self.0.node(node.0).position()
    }

    /// What the node is at the start of a run.
    pub fn kind(self, node: Node) -> NodeKind {
        self.0.node(node.0).kind
    }
}

impl fmt::Debug for Floor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a floor of {} nodes and {} lanes", self.0.node_count(), self.0.lanes().len())
    }
}
