//! Groups of nodes that robots cannot use independently, and that therefore share one owner.

use std::collections::BTreeMap;

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{Envelope, PointDistance, RTree, RTreeObject};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::{Floor, Lane, NodeId};

/// Metres within which two things count as being in the same place.
pub(super) const TOUCH: f64 = 1e-6;

/// Joining groups can make new traps, though seldom more than once.
const MOST_PASSES: usize = 8;

/// A zone's place in the floor's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct ZoneId(pub u32);

/// Nodes under one rule. No node is in two zones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone {
    pub kind: ZoneKind,
    /// In rising order. For a lane, that is from `ends[0]` to `ends[1]`.
    pub members: Vec<NodeId>,
}

impl Zone {
    /// The members, after a lane's first end and before its second.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        let ends = if let ZoneKind::TwoWayLane { ends } = self.kind { ends.map(Some) } else { [None; 2] };
        ends[0].into_iter().chain(self.members.iter().copied()).chain(ends[1])
    }
}

/// Whom a zone admits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ZoneKind {
    /// One robot at a time. The members are nearer than a robot is long, or lanes that lead into them cross.
    Exclusive,
    /// One direction at a time. The members are the waypoints of one two-way lane, and its ends are not among them.
    TwoWayLane { ends: [NodeId; 2] },
}

#[derive(Debug, Default)]
pub(super) struct Zones {
    list: Vec<Zone>,
    /// Empty on a floor with no zones.
    of_node: Vec<Option<ZoneId>>,
    /// The ends of two-way lanes that are in no zone, each with its lane unless several end there.
    of_end: FxHashMap<NodeId, Option<ZoneId>>,
}

impl Zones {
    pub(super) fn new(nodes: usize, list: Vec<Zone>) -> Zones {
        let mut of_node = vec![None; if list.is_empty() { 0 } else { nodes }];
        for (index, zone) in list.iter().enumerate() {
            zone.members.iter().for_each(|node| of_node[node.index()] = Some(ZoneId(index as u32)));
        }
        let mut of_end = FxHashMap::default();
        for (zone, id) in list.iter().zip(0..) {
            let ZoneKind::TwoWayLane { ends } = zone.kind else { continue };
            for end in ends.into_iter().filter(|end| of_node[end.index()].is_none()) {
                of_end.entry(end).and_modify(|lane| *lane = None).or_insert(Some(ZoneId(id)));
            }
        }
        Zones { list, of_node, of_end }
    }
}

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
    pub fn zone(&self, node: NodeId) -> Option<ZoneId> {
        self.zones.of_node.get(node.index()).copied().flatten()
    }

    /// The zone that decides who passes a node: its own, or the only two-way lane that ends there.
    #[inline]
    pub fn keeper(&self, node: NodeId) -> Option<ZoneId> {
        self.zones.of_node.get(node.index())?.or_else(|| *self.zones.of_end.get(&node)?)
    }

    /// The node whose actor serves this one.
    pub fn owner(&self, node: NodeId) -> NodeId {
        self.keeper(node).map_or(node, |zone| self.zone_by_id(zone).members[0])
    }

    pub fn zone_by_id(&self, zone: ZoneId) -> &Zone {
        &self.zones.list[zone.0 as usize]
    }

    pub fn zones(&self) -> &[Zone] {
        &self.zones.list
    }

    /// The node's zone, if that admits one robot at a time.
    pub fn exclusive_zone(&self, node: NodeId) -> Option<ZoneId> {
        self.zone(node).filter(|&zone| self.zone_by_id(zone).kind == ZoneKind::Exclusive)
    }

    /// Whether two nodes have room for only one robot between them.
    #[inline]
    pub fn is_one_place(&self, a: NodeId, b: NodeId) -> bool {
        a == b || self.exclusive_zone(a).is_some_and(|zone| self.zone(b) == Some(zone))
    }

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
