//! Rule 6: nodes nearer than a robot is long, and lanes that cross, exclude each other.
//!
//! It goes by positions and levels alone, and so also checks how the floor found its zones.

use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree, RTreeObject};

use crate::floor::{Floor, Lane, NodeId};

/// Metres that are put down to rounding.
const ROUNDING: f64 = 1e-5;
/// Metres from a lane within which a node lies on it.
const ON_LANE: f64 = 1e-7;

/// Finds what a move overlaps with.
pub struct Overlaps {
    nodes: RTree<GeomWithData<[f64; 2], NodeId>>,
    lanes: RTree<GeomWithData<Line<[f64; 2]>, [NodeId; 2]>>,
}

impl Overlaps {
    /// None on a grid, where lanes never cross and a robot holds just its own cell.
    pub fn new(floor: &Floor) -> Option<Overlaps> {
        let nodes = floor.node_ids().map(|node| GeomWithData::new(floor.node(node).position(), node));
        let lanes = floor
            .lanes()
            .iter()
            .filter(|lane| !lane.is_ride)
            .map(|lane| GeomWithData::new(line(floor, lane), [lane.from, lane.to]));
        floor
            .grid_size()
            .is_none()
            .then(|| Overlaps { nodes: RTree::bulk_load(nodes.collect()), lanes: RTree::bulk_load(lanes.collect()) })
    }

    /// The other nodes that are nearer to this one than `length`. Each comes with its distance, rounded up.
    pub fn near(&self, floor: &Floor, node: NodeId, length: f64) -> impl Iterator<Item = (NodeId, f64)> {
        let (here, reach) = (floor.node(node), length - ROUNDING);
        let within = self.nodes.locate_within_distance(here.position(), reach * reach).map(|near| near.data);
        let others = within.filter(move |&near| near != node && floor.node(near).level == here.level);
        others.map(|near| (near, here.distance_to(floor.node(near)) + ROUNDING))
    }

    /// The nodes that a lane runs over between its ends.
    pub fn under(&self, floor: &Floor, lane: &Lane) -> impl Iterator<Item = NodeId> {
        let line = line(floor, lane);
        let is_between =
            move |point: &[f64; 2]| line.distance_2(point) < ON_LANE * ON_LANE && ![line.from, line.to].contains(point);
        let under = self.nodes.locate_in_envelope(line.envelope()).filter(move |it| is_between(it.geom()));
        under.map(|it| it.data).filter(|&node| touches_level(floor, lane, node))
    }

    /// The lanes that cross this one, by their ends.
    pub fn crossing(&self, floor: &Floor, lane: &Lane) -> impl Iterator<Item = [NodeId; 2]> {
        let line = line(floor, lane);
        let near = self.lanes.locate_in_envelope_intersecting(line.envelope());
        let crossing = near.filter(move |other| straddles(&line, other.geom()) && straddles(other.geom(), &line));
        crossing.map(|it| it.data).filter(|ends| ends.iter().any(|&end| touches_level(floor, lane, end)))
    }
}

fn touches_level(floor: &Floor, lane: &Lane, node: NodeId) -> bool {
    !lane.is_ride && [lane.from, lane.to].map(|end| floor.node(end).level).contains(&floor.node(node).level)
}

fn line(floor: &Floor, lane: &Lane) -> Line<[f64; 2]> {
    Line::new(floor.node(lane.from).position(), floor.node(lane.to).position())
}

/// Whether the ends of `other` lie clearly on either side of the line.
fn straddles(line: &Line<[f64; 2]>, other: &Line<[f64; 2]>) -> bool {
    let normal = [line.from[1] - line.to[1], line.to[0] - line.from[0]];
    let [from, to] =
        [other.from, other.to].map(|[x, y]| normal[0] * (x - line.from[0]) + normal[1] * (y - line.from[1]));
    from * to < 0.0 && from.abs().min(to.abs()) > ROUNDING * libm::hypot(normal[0], normal[1])
}
