//! The floor: a directed graph of nodes with positions and lanes with lengths. It never changes during a run.
//!
//! A grid is one way to build it. This module imports only `time`.

mod access;
mod bearing;
mod distance;
mod grid;
mod in_place;
mod names;
mod near;
mod overlaps;
mod partition;
mod plant;
mod regions;
mod split;
#[cfg(test)]
mod tests;
mod zones;

use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::Serialize;

pub use access::{Access, Permit, Size};
pub use bearing::Bearing;
pub use distance::Load;
pub use grid::{Cell, Direction, Grid};
pub use near::TooLarge;
pub use partition::{Part, Partition};
pub use plant::{Block, Device, DeviceId, Door, Level, Lift, Plant, titled};
pub use regions::Regions;
pub use zones::{Zone, ZoneId, ZoneKind};

/// A node's place in the floor's list. Files show [`Floor::number`] instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct NodeId(pub u32);

/// A lane's place in the floor's list. Each direction is a lane of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct LaneId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl LaneId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node is at the start of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NodeKind {
    /// Plain floor.
    Floor,
    /// A shelf stands here.
    Shelf,
    /// An empty place for a shelf.
    Slot,
    /// A picking station.
    Station,
    /// A charger.
    Charger,
    /// Plain floor that was added to cut a long lane.
    Waypoint,
}

impl NodeKind {
    /// Whether a shelf may stand here.
    pub fn is_storage(self) -> bool {
        matches!(self, NodeKind::Shelf | NodeKind::Slot)
    }

    /// Whether robots come here to be served, so that others should not linger.
    pub fn is_service(self) -> bool {
        matches!(self, NodeKind::Station | NodeKind::Charger)
    }
}

/// A place where a robot can stand, in metres.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub x: f64,
    pub y: f64,
    pub kind: NodeKind,
    pub level: Level,
}

impl Node {
    /// Plain floor on the first level.
    pub fn at(x: f64, y: f64) -> Node {
        Node { x, y, kind: NodeKind::Floor, level: Level::default() }
    }

    pub fn position(&self) -> [f64; 2] {
        [self.x, self.y]
    }

    /// In a straight line.
    pub fn distance_to(&self, other: &Node) -> f64 {
        libm::hypot(other.x - self.x, other.y - self.y)
    }
}

/// A straight way from one node to another.
#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub from: NodeId,
    pub to: NodeId,
    pub length: f64,
    pub bearing: Bearing,
    /// Metres a second.
    pub speed_limit: Option<f64>,
    pub access: Access,
    /// Whether it leads from one stop of a lift to another. Such a lane has no length.
    pub is_ride: bool,
}

impl Lane {
    /// How fast a robot with this top speed drives here.
    pub fn speed(&self, top_speed: f64) -> f64 {
        self.speed_limit.map_or(top_speed, |limit| limit.min(top_speed))
    }
}

/// A lane to be built.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: NodeId,
    pub to: NodeId,
    pub length: f64,
    pub speed_limit: Option<f64>,
    pub access: Access,
    pub is_ride: bool,
}

impl Link {
    /// A lane that every robot may drive at its top speed.
    pub fn plain(from: NodeId, to: NodeId, length: f64) -> Link {
        Link { from, to, length, speed_limit: None, access: Access::ALL, is_ride: false }
    }

    fn ride(from: NodeId, to: NodeId) -> Link {
        Link { is_ride: true, ..Link::plain(from, to, 0.0) }
    }
}

impl From<&Lane> for Link {
    fn from(&Lane { from, to, length, speed_limit, access, is_ride, .. }: &Lane) -> Link {
        Link { from, to, length, speed_limit, access, is_ride }
    }
}

/// The graph. Lanes are sorted by the node that they leave.
#[derive(Clone, Debug)]
pub struct Floor {
    nodes: Vec<Node>,
    lanes: Vec<Lane>,
    /// Empty unless some lanes are left out. See [`Floor::only`].
    lanes_out: Vec<LaneId>,
    first_out: Vec<u32>,
    lanes_in: Vec<LaneId>,
    first_in: Vec<u32>,
    /// No lane is shorter than this share of its extent along x plus its extent along y.
    least_stretch: f64,
    /// How far rides could take a robot along x and y together, since levels need not be drawn above each other.
    ride_reach: f64,
    cells: Option<grid::Cells>,
    names: Vec<String>,
    aliases: Vec<(String, NodeId)>,
    by_name: OnceLock<FxHashMap<String, NodeId>>,
    zones: zones::Zones,
    plant: Plant,
    device_of: FxHashMap<NodeId, DeviceId>,
    permits: Vec<Vec<Permit>>,
    /// The largest robot for each [`Access`].
    sizes: Vec<Size>,
}

impl Floor {
    /// Builds a floor from nodes and `(from, to, length)` lanes.
    pub fn new(nodes: Vec<Node>, lanes: Vec<(NodeId, NodeId, f64)>) -> Floor {
        let links = lanes.into_iter().map(|(from, to, length)| Link::plain(from, to, length));
        Floor::from_graph(nodes, Vec::new(), links)
    }

    /// Builds a floor whose nodes have names. No two links may join the same nodes in the same direction.
    pub fn from_graph(nodes: Vec<Node>, names: Vec<String>, links: impl IntoIterator<Item = Link>) -> Floor {
        let (mut least_stretch, mut ride_reach) = (f64::INFINITY, 0.0);
        let mut lanes: Vec<Lane> = links
            .into_iter()
            .map(|Link { from, to, length, speed_limit, access, is_ride }| {
                let (a, b) = (nodes[from.index()], nodes[to.index()]);
                let extent = (b.x - a.x).abs() + (b.y - a.y).abs();
                if is_ride {
                    ride_reach += extent / 2.0;
                } else {
                    least_stretch = least_stretch.min(length / extent);
                }
                Lane { from, to, length, bearing: Bearing::along(b.x - a.x, b.y - a.y), speed_limit, access, is_ride }
            })
            .collect();
        lanes.sort_by_key(|lane| (lane.from, lane.to));
        let first_in = offsets(nodes.len(), lanes.iter().map(|lane| lane.to));
        let (mut lanes_in, mut next_in) = (vec![LaneId(0); lanes.len()], first_in.clone());
        for (lane, id) in lanes.iter().zip(0..) {
            lanes_in[next_in[lane.to.index()] as usize] = LaneId(id);
            next_in[lane.to.index()] += 1;
        }
        let mut floor = Floor {
            first_out: offsets(nodes.len(), lanes.iter().map(|lane| lane.from)),
            first_in,
            least_stretch: if least_stretch.is_finite() { least_stretch } else { 0.0 },
            ride_reach,
            nodes,
            lanes,
            lanes_out: Vec::new(),
            lanes_in,
            cells: None,
            names,
            aliases: Vec::new(),
            by_name: OnceLock::new(),
            zones: zones::Zones::default(),
            plant: Plant::default(),
            device_of: FxHashMap::default(),
            permits: Vec::new(),
            sizes: vec![Size { length: 1.0, spacing: 1.0 }],
        };
        floor.orient_lanes_in_place();
        floor
    }

    /// The same floor with other lanes, and perhaps more nodes.
    fn relaid(self, nodes: Vec<Node>, links: Vec<Link>) -> Floor {
        let Floor { cells, names, aliases, zones, plant, device_of, permits, sizes, .. } = self;
        Floor { cells, aliases, zones, plant, device_of, permits, sizes, ..Floor::from_graph(nodes, names, links) }
    }

    /// The same nodes and zones, with no lanes into or out of those that are `closed`. Lanes are numbered anew.
    pub fn cut(&self, closed: impl Fn(NodeId) -> bool) -> Floor {
        let open = self.open_lanes().map(|it| it.1).filter(|lane| !closed(lane.from) && !closed(lane.to));
        let cut = Floor::new(self.nodes.clone(), open.map(|lane| (lane.from, lane.to, lane.length)).collect());
        Floor { zones: self.zones.clone(), ..cut }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    pub fn set_kind(&mut self, node: NodeId, kind: NodeKind) {
        self.nodes[node.index()].kind = kind;
    }

    pub fn nodes_of(&self, kind: NodeKind) -> impl Iterator<Item = NodeId> {
        self.node_ids().filter(move |&node| self.node(node).kind == kind)
    }

    /// All lanes by number, those that a type may not drive among them.
    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    pub fn lane(&self, lane: LaneId) -> &Lane {
        &self.lanes[lane.index()]
    }

    pub fn lanes_from(&self, node: NodeId) -> impl ExactSizeIterator<Item = LaneId> + Clone {
        span(&self.first_out, node).map(|place| self.lane_out(place))
    }

    #[inline]
    fn lane_out(&self, place: u32) -> LaneId {
        self.lanes_out.get(place as usize).copied().unwrap_or(LaneId(place))
    }

    pub fn lanes_into(&self, node: NodeId) -> &[LaneId] {
        let span = span(&self.first_in, node);
        &self.lanes_in[span.start as usize..span.end as usize]
    }

    /// The other end of each lane into or out of a node.
    pub fn joined_to(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let before = self.lanes_into(node).iter().map(|&lane| self.lane(lane).from);
        before.chain(self.lanes_from(node).map(|lane| self.lane(lane).to))
    }

    /// The pieces into which waypoints cut a lane, from this one up to the next node that is no waypoint.
    pub fn pieces_from(&self, first: LaneId) -> impl Iterator<Item = LaneId> {
        std::iter::successors(Some(first), |&piece| {
            let piece = self.lane(piece);
            let onward = self.lanes_from(piece.to).find(|&next| self.lane(next).to != piece.from);
            onward.filter(|_| self.node(piece.to).kind == NodeKind::Waypoint)
        })
    }

    pub fn lane_between(&self, from: NodeId, to: NodeId) -> Option<LaneId> {
        self.lanes_from(from).find(|&lane| self.lane(lane).to == to)
    }
}

fn span(first: &[u32], node: NodeId) -> Range<u32> {
    first[node.index()]..first[node.index() + 1]
}

/// Where each node's run begins in a list sorted by node.
fn offsets(nodes: usize, owners: impl Iterator<Item = NodeId>) -> Vec<u32> {
    let mut first = vec![0; nodes + 1];
    for owner in owners {
        first[owner.index() + 1] += 1;
    }
    for node in 0..nodes {
        first[node + 1] += first[node];
    }
    first
}
