//! Finds the tight places of a graph: nodes that are too near each other, and lanes that cross.

use std::collections::BTreeMap;

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{Envelope, PointDistance, RTree, RTreeObject};
use rustc_hash::FxHashSet;

use super::zones::{Zone, ZoneKind, Zones};
use super::{Floor, Lane, NodeId};

/// Metres within which two things count as being in the same place.
pub(super) const TOUCH: f64 = 1e-6;

/// Joining groups can make new traps, though seldom more than once.
const MOST_PASSES: usize = 8;

/// The floor would have too many nodes, or so many of them and their lanes overlap that comparing them takes too long.
#[derive(Debug)]
pub struct TooLarge;

/// Keeps the comparisons of nearby things linear in their number.
pub(super) struct Budget(usize);

impl Budget {
    pub(super) fn new(things: usize) -> Budget {
        Budget(20_000_000 + 100 * things)
    }

    pub(super) fn spend(&mut self) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(1).ok_or(TooLarge)?;
        Ok(())
    }
}

impl Floor {
    /// Finds the exclusive zones, after any splitting of lanes. A grid has none.
    ///
    /// A robot holds the node ahead for as long as it is on a lane. So lanes that cross are kept apart by one zone
    /// over the nodes that they lead into.
    pub fn find_zones(&mut self, robot_length: f64) -> Result<(), TooLarge> {
        if self.cells.is_some() {
            return Ok(());
        }
        let mut groups = Groups::new(self.node_count());
        let mut budget = Budget::new(self.node_count() + self.lanes.len());
        // Walking two trees side by side takes time in step with their size. A search for each thing would not.
        let at = |node| self.node(node).position();
        let square = |node| {
            let [low, high] = [-0.5, 0.5].map(|side| at(node).map(|part| part + side * robot_length));
            GeomWithData::new(Rectangle::from_corners(low, high), node)
        };
        let squares = RTree::bulk_load(self.node_ids().map(square).collect());
        for (one, other) in squares.intersection_candidates_with_other_tree(&squares) {
            budget.spend()?;
            if at(one.data).distance_2(&at(other.data)) <= (robot_length - TOUCH).powi(2) {
                groups.join(one.data, other.data);
            }
        }
        let line = |lane: &Lane| GeomWithData::new(Line::new(at(lane.from), at(lane.to)), [lane.from, lane.to]);
        let lines = RTree::bulk_load(self.lanes.iter().map(line).collect());
        for (one, other) in lines.intersection_candidates_with_other_tree(&lines) {
            budget.spend()?;
            let meet = one.data.iter().any(|end| other.data.contains(end));
            if !meet && separates(one.geom(), other.geom()) && separates(other.geom(), one.geom()) {
                groups.join(one.data[1], other.data[1]);
            }
        }
        // A lane that runs over a node without stopping there.
        for (line, square) in lines.intersection_candidates_with_other_tree(&squares) {
            budget.spend()?;
            if !line.data.contains(&square.data) && passes_over(line.geom(), at(square.data)) {
                groups.join(line.data[1], square.data);
            }
        }
        groups.join_traps(self.lanes.iter().filter(|lane| self.opposite(lane).is_none()));
        self.zones = groups.into_zones(std::mem::take(&mut self.zones.list));
        Ok(())
    }
}

/// How far a point lies to the left of a line. Not a number if the line has no length.
fn side(line: &Line<[f64; 2]>, [x, y]: [f64; 2]) -> f64 {
    let (dx, dy) = (line.to[0] - line.from[0], line.to[1] - line.from[1]);
    (dx * (y - line.from[1]) - dy * (x - line.from[0])) / dx.hypot(dy)
}

fn separates(line: &Line<[f64; 2]>, other: &Line<[f64; 2]>) -> bool {
    let (from, to) = (side(line, other.from), side(line, other.to));
    from.min(to) < -TOUCH && from.max(to) > TOUCH
}

/// A point at an end is a matter of nearness.
fn passes_over(line: &Line<[f64; 2]>, point: [f64; 2]) -> bool {
    let is_on = line.envelope().contains_point(&point) && side(line, point).abs() <= TOUCH;
    is_on && point != line.from && point != line.to
}

/// Disjoint sets of nodes.
struct Groups {
    parent: Vec<NodeId>,
    joined: Vec<bool>,
}

impl Groups {
    fn new(nodes: usize) -> Groups {
        Groups { parent: (0..nodes as u32).map(NodeId).collect(), joined: vec![false; nodes] }
    }

    fn root(&mut self, mut node: NodeId) -> NodeId {
        while self.parent[node.index()] != node {
            self.parent[node.index()] = self.parent[self.parent[node.index()].index()];
            node = self.parent[node.index()];
        }
        node
    }

    fn join(&mut self, a: NodeId, b: NodeId) {
        if a != b {
            (self.joined[a.index()], self.joined[b.index()]) = (true, true);
            let (a, b) = (self.root(a), self.root(b));
            self.parent[a.max(b).index()] = a.min(b);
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

    /// A two-way lane with a waypoint in an exclusive zone joins it whole, as one robot at a time is the stricter rule.
    fn into_zones(mut self, lanes: Vec<Zone>) -> Zones {
        let (caught, mut zones): (Vec<Zone>, Vec<Zone>) =
            lanes.into_iter().partition(|lane| lane.members.iter().any(|node| self.joined[node.index()]));
        for lane in caught {
            lane.members.iter().for_each(|&node| self.join(lane.members[0], node));
        }
        let mut members: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
        for node in (0..self.parent.len() as u32).map(NodeId) {
            if self.joined[node.index()] {
                members.entry(self.root(node)).or_default().push(node);
            }
        }
        zones.extend(members.into_values().map(|members| Zone { kind: ZoneKind::Exclusive, members }));
        Zones::new(self.parent.len(), zones)
    }
}
