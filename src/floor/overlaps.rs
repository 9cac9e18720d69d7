//! Finds the tight places of a floor: nodes that are too near each other, lanes that cross, lifts and blocks.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::near::{self, Bounds, TooLarge};
use super::zones::{Zone, ZoneKind, Zones};
use super::{Block, Floor, Lane, Node, NodeId, NodeKind};

/// Metres within which two things count as being in the same place.
const TOUCH: f64 = 1e-6;

/// A pass of `join_traps` can make new traps, though seldom more than once. It gives up after this many.
const MOST_PASSES: usize = 8;

/// A lane as a straight line from its start to its end.
type Line = [[f64; 2]; 2];

impl Floor {
    /// Finds the zones, after any splitting of lanes. A grid has only those of its lifts and blocks.
    ///
    /// `brake` says that robots take time to stop. A lane that is shorter than a robot then cannot keep two apart, so
    /// its ends become one tight place.
    pub fn find_zones(&mut self, brake: bool) -> Result<(), TooLarge> {
        if self.cells.is_some() && self.plant.lifts.is_empty() && self.plant.blocks.is_empty() {
            return Ok(());
        }
        let mut groups = Groups::new(self.node_count());
        if self.cells.is_none() {
            self.join_overlaps(&mut groups, brake)?;
        }
        let blocks: Vec<Vec<NodeId>> = self.plant.blocks.iter().map(|block| self.nodes_within(block)).collect();
        let mut one_way = Vec::new();
        for (block, nodes) in self.plant.blocks.iter_mut().zip(blocks) {
            block.nodes.clone_from(&nodes);
            if block.is_one_way { one_way.push(nodes) } else { groups.join_all(&nodes) }
        }
        self.plant.lifts.iter().for_each(|lift| groups.join_all(&lift.stops));
        groups.join_traps(self.lanes.iter().filter(|lane| self.opposite(lane).is_none()));
        self.zones = groups.into_zones(std::mem::take(&mut self.zones.list), one_way);
        Ok(())
    }

    /// A robot holds the node ahead for as long as it is on a lane. So lanes that cross are kept apart by one zone
    /// over the nodes that they lead into.
    fn join_overlaps(&self, groups: &mut Groups, brake: bool) -> Result<(), TooLarge> {
        let longest: Vec<f64> = self.node_ids().map(|node| self.longest_at(node)).collect();
        let room = |a: NodeId, b: NodeId| (longest[a.index()] + longest[b.index()]) / 2.0;
        let driven: Vec<&Lane> = self.lanes.iter().filter(|lane| !lane.is_ride).collect();
        let at = |node| self.node(node).position();
        let line = |lane: &Lane| [at(lane.from), at(lane.to)];
        let squares = self.node_ids().map(|node| Bounds::square(at(node), longest[node.index()]));
        let lines = driven.iter().map(|lane| Bounds::between(at(lane.from), at(lane.to)));
        let lane = |index: usize| index.checked_sub(self.node_count()).map(|index| driven[index]);
        near::pairs(&Vec::from_iter(squares.chain(lines)), |first, second| {
            let (node, other_node) = (NodeId(first as u32), NodeId(second as u32));
            match (lane(first), lane(second)) {
                (Some(one), Some(other)) if cross(line(one), line(other)) && self.share_a_level(one, other) => {
                    groups.join(one.to, other.to)
                }
                (None, Some(lane)) if passes_over(line(lane), at(node)) && self.is_on_level_of(lane, node) => {
                    groups.join(lane.to, node)
                }
                (None, None) if are_near(self.node(node), self.node(other_node), room(node, other_node)) => {
                    groups.join(node, other_node)
                }
                _ => {}
            }
        })?;
        let too_short = driven.iter().filter(|lane| brake && lane.length < room(lane.from, lane.to) - TOUCH);
        too_short.for_each(|lane| groups.join(lane.from, lane.to));
        Ok(())
    }

    /// Whether a lane begins or ends on a node's level. A ramp is on two.
    fn is_on_level_of(&self, lane: &Lane, node: NodeId) -> bool {
        [lane.from, lane.to].iter().any(|&end| self.node(end).level == self.node(node).level)
    }

    fn share_a_level(&self, one: &Lane, other: &Lane) -> bool {
        self.is_on_level_of(one, other.from) || self.is_on_level_of(one, other.to)
    }

    /// A block's nodes, and the waypoints of the lanes between them, in rising order.
    fn nodes_within(&self, block: &Block) -> Vec<NodeId> {
        let named: FxHashSet<NodeId> = block.nodes.iter().copied().collect();
        let mut nodes = block.nodes.clone();
        for lane in block.nodes.iter().flat_map(|&node| self.lanes_from(node)) {
            let (mut lane, mut waypoints) = (self.lane(lane), Vec::new());
            while self.node(lane.to).kind == NodeKind::Waypoint
                && let Some(next) = self.lanes_from(lane.to).map(|it| self.lane(it)).find(|it| it.to != lane.from)
            {
                waypoints.push(lane.to);
                lane = next;
            }
            nodes.extend(waypoints.into_iter().filter(|_| named.contains(&lane.to)));
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}

/// Whether two robots on these nodes would overlap, if half of both their lengths is `room`.
pub(super) fn are_near(a: &Node, b: &Node, room: f64) -> bool {
    let (dx, dy, reach) = (a.x - b.x, a.y - b.y, room - TOUCH);
    a.level == b.level && dx * dx + dy * dy <= reach * reach
}

/// How far a point lies to the left of a line. Not a number if the line has no length.
fn side([from, to]: Line, [x, y]: [f64; 2]) -> f64 {
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    (dx * (y - from[1]) - dy * (x - from[0])) / libm::hypot(dx, dy)
}

fn cross(one: Line, other: Line) -> bool {
    let separates = |line, [from, to]: Line| {
        let (from, to) = (side(line, from), side(line, to));
        from.min(to) < -TOUCH && from.max(to) > TOUCH
    };
    !one.iter().any(|end| other.contains(end)) && separates(one, other) && separates(other, one)
}

/// Whether a lane runs over a point without stopping there. A point at either end is left to `are_near`.
fn passes_over(line: Line, point: [f64; 2]) -> bool {
    let is_within = Bounds::between(line[0], line[1]).meets(&Bounds::between(point, point));
    is_within && !line.contains(&point) && side(line, point).abs() <= TOUCH
}

/// Disjoint sets of nodes.
struct Groups {
    sets: UnionFind<u32>,
    /// Whether each node shares its set with another.
    joined: Vec<bool>,
}

impl Groups {
    fn new(nodes: usize) -> Groups {
        Groups { sets: UnionFind::new(nodes), joined: vec![false; nodes] }
    }

    fn root(&mut self, node: NodeId) -> NodeId {
        NodeId(self.sets.find_mut(node.0))
    }

    fn join(&mut self, a: NodeId, b: NodeId) {
        if a != b {
            (self.joined[a.index()], self.joined[b.index()]) = (true, true);
            self.sets.union(a.0, b.0);
        }
    }

    fn join_all(&mut self, nodes: &[NodeId]) {
        nodes.iter().for_each(|&node| self.join(nodes[0], node));
    }

    /// Where one-way lanes lead from one group to another and back, two robots could each wait for the other's.
    fn join_traps<'a>(&mut self, one_way: impl Iterator<Item = &'a Lane> + Clone) {
        for _ in 0..MOST_PASSES {
            let (mut steps, mut traps) = (FxHashSet::default(), Vec::new());
            for lane in one_way.clone() {
                if self.joined[lane.from.index()] || self.joined[lane.to.index()] {
                    let (from, to) = (self.root(lane.from), self.root(lane.to));
                    steps.insert((from, to));
                    traps.extend((from != to && steps.contains(&(to, from))).then_some((from, to)));
                }
            }
            if traps.is_empty() {
                return;
            }
            traps.into_iter().for_each(|(from, to)| self.join(from, to));
        }
    }

    /// A two-way lane or a one-way block with a node in a tight place joins it whole, as one robot at a time is the
    /// stricter rule. A two-way lane within a one-way block needs no rule of its own.
    fn into_zones(mut self, mut lanes: Vec<Zone>, one_way_blocks: Vec<Vec<NodeId>>) -> Zones {
        let mut in_blocks = FxHashSet::default();
        for &node in one_way_blocks.iter().flatten() {
            // Blocks that share a node have no one direction.
            self.joined[node.index()] |= !in_blocks.insert(node);
        }
        lanes.retain(|lane| !in_blocks.contains(&lane.members[0]));
        lanes.extend(one_way_blocks.into_iter().map(|members| Zone { kind: ZoneKind::OneWayBlock, members }));
        let (caught, mut zones): (Vec<Zone>, Vec<Zone>) =
            lanes.into_iter().partition(|lane| lane.members.iter().any(|node| self.joined[node.index()]));
        caught.iter().for_each(|zone| self.join_all(&zone.members));
        let mut members: IndexMap<NodeId, Vec<NodeId>> = IndexMap::new();
        for node in (0..self.joined.len() as u32).map(NodeId) {
            if self.joined[node.index()] {
                members.entry(self.root(node)).or_default().push(node);
            }
        }
        zones.extend(members.into_values().map(|members| Zone { kind: ZoneKind::TightPlace, members }));
        Zones::new(self.joined.len(), zones)
    }
}
