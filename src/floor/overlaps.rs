//! Finds the tight places of a graph: nodes that are too near each other, and lanes that cross.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::near::{self, Bounds, TooLarge};
use super::zones::{Zone, ZoneKind, Zones};
use super::{Floor, Lane, NodeId};

/// Metres within which two things count as being in the same place.
const TOUCH: f64 = 1e-6;

/// Joining groups can make new traps, though seldom more than once.
const MOST_PASSES: usize = 8;

/// A lane as a straight line from its start to its end.
type Line = [[f64; 2]; 2];

impl Floor {
    /// Finds the tight places, after any splitting of lanes. A grid has none.
    ///
    /// A robot holds the node ahead for as long as it is on a lane. So lanes that cross are kept apart by one zone
    /// over the nodes that they lead into.
    pub fn find_zones(&mut self, robot_length: f64) -> Result<(), TooLarge> {
        if self.cells.is_some() {
            return Ok(());
        }
        let mut groups = Groups::new(self.node_count());
        let at = |node| self.node(node).position();
        let line = |lane: &Lane| [at(lane.from), at(lane.to)];
        let squares = self.node_ids().map(|node| Bounds::square(at(node), robot_length));
        let lines = self.lanes.iter().map(|lane| Bounds::between(at(lane.from), at(lane.to)));
        let lane = |index: usize| index.checked_sub(self.node_count()).map(|index| &self.lanes[index]);
        near::pairs(&Vec::from_iter(squares.chain(lines)), |first, second| {
            let (node, other_node) = (NodeId(first as u32), NodeId(second as u32));
            match (lane(first), lane(second)) {
                (Some(one), Some(other)) if cross(line(one), line(other)) => groups.join(one.to, other.to),
                (None, Some(lane)) if passes_over(line(lane), at(node)) => groups.join(lane.to, node),
                (None, None) if are_near(at(node), at(other_node), robot_length) => groups.join(node, other_node),
                _ => {}
            }
        })?;
        groups.join_traps(self.lanes.iter().filter(|lane| self.opposite(lane).is_none()));
        self.zones = groups.into_zones(std::mem::take(&mut self.zones.list));
        Ok(())
    }
}

/// Whether two robots on these points would overlap.
pub(super) fn are_near(a: [f64; 2], b: [f64; 2], robot_length: f64) -> bool {
    let (dx, dy, reach) = (a[0] - b[0], a[1] - b[1], robot_length - TOUCH);
    dx * dx + dy * dy <= reach * reach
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

/// Whether a lane runs over a point without stopping there. One at an end is a matter of nearness.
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

    /// A two-way lane with a waypoint in a tight place joins it whole, as one robot at a time is the stricter rule.
    fn into_zones(mut self, lanes: Vec<Zone>) -> Zones {
        let (caught, mut zones): (Vec<Zone>, Vec<Zone>) =
            lanes.into_iter().partition(|lane| lane.members.iter().any(|node| self.joined[node.index()]));
        for lane in caught {
            lane.members.iter().for_each(|&node| self.join(lane.members[0], node));
        }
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
