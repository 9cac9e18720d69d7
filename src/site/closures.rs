//! The nodes that nobody can pass for now, as the dispatcher last told the fleet, and the ways that are left.
//!
//! All that is worked out here follows from the floor and that list alone. So it is worked out once, by whichever
//! agent first needs it, and shared.

use std::sync::{Arc, OnceLock};

use smallvec::{SmallVec, smallvec};

use super::connections::Connections;
use super::roads::Roads;
use crate::floor::{Load, NodeId, NodeKind};

/// One version of the list of closed nodes, for one type of robot. A node is closed by a fault, by a robot that will
/// not move off it, or because its controller does not answer.
#[derive(Debug)]
pub struct Closures {
    pub version: u32,
    /// In rising order.
    nodes: Vec<NodeId>,
    /// By node. It is empty if nothing is closed.
    is_closed: Vec<bool>,
    /// The type's roads, with the dead ends that the closures make.
    pub roads: Arc<Roads>,
    /// These two are for an empty robot and for a loaded one.
    connections: [OnceLock<Connections>; 2],
    to_charger: [OnceLock<Vec<f64>>; 2],
}

impl Closures {
    pub fn new(version: u32, mut nodes: Vec<NodeId>, roads: &Arc<Roads>) -> Closures {
        nodes.sort_unstable();
        nodes.dedup();
        let mut is_closed = vec![false; if nodes.is_empty() { 0 } else { roads.floor.node_count() }];
        nodes.iter().for_each(|node| is_closed[node.index()] = true);
        let (connections, to_charger) = Default::default();
        let roads = if nodes.is_empty() { Arc::clone(roads) } else { Arc::new(roads.without(&nodes)) };
        Closures { version, nodes, is_closed, roads, connections, to_charger }
    }

    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    #[inline]
    pub fn contains(&self, node: NodeId) -> bool {
        self.is_closed.get(node.index()) == Some(&true)
    }

    /// The nodes that were closed `before`, and no longer are.
    pub fn reopened_since<'a>(&'a self, before: &'a Closures) -> impl Iterator<Item = NodeId> + 'a {
        before.nodes.iter().copied().filter(|&node| !self.contains(node))
    }

    /// Whether a robot that sets out from `start` may drive onto a node. It can leave its own place even if that is
    /// closed, since the robot itself may be why it is closed.
    pub fn lets_pass(&self, start: NodeId, node: NodeId) -> bool {
        !self.contains(node) || (self.contains(start) && self.roads.is_one_place(start, node))
    }

    /// Whether there is an open way. With nothing closed, a type that may drive all lanes needs no search: the
    /// scenario's checks have made sure that there is one.
    pub fn reaches(&self, from: NodeId, to: NodeId, load: Load) -> bool {
        if (self.is_empty() && !self.roads.floor.is_restricted()) || from == to {
            return true;
        }
        let floor = &*self.roads.floor;
        let (is_open, connections) = (|node| self.is_open_to_all(node, load), self.connections(load));
        // The regions leave out the robot's own place if it is closed, and the two storage nodes that a loaded robot
        // may use. So the way is followed through those node by node.
        let may_enter = |node| self.lets_pass(from, node) && floor.admits(node, load);
        let (mut starts, mut done): (SmallVec<[NodeId; 8]>, _) = (smallvec![from], 0);
        while let Some(&node) = starts.get(done) {
            done += 1;
            for next in floor.lanes_from(node).map(|lane| floor.lane(lane).to).filter(|_| !is_open(node)) {
                if may_enter(next) && !starts.contains(&next) {
                    starts.push(next);
                }
            }
        }
        let before = floor.lanes_into(to).iter().map(|&lane| floor.lane(lane).from);
        starts.contains(&to) || (may_enter(to) && connections.joins(starts.into_iter(), before))
    }

    /// Whether an empty robot can get to a node, and either come back or stay in the largest part of the floor.
    pub fn is_worth_going(&self, from: NodeId, to: NodeId) -> bool {
        let has_way_on = || self.reaches(to, from, Load::Empty) || self.connections(Load::Empty).is_in_largest(to);
        self.reaches(from, to, Load::Empty) && has_way_on()
    }

    /// The length of the shortest open way.
    pub fn distance(&self, from: NodeId, to: NodeId, load: Load) -> Option<f64> {
        let is_open = |node| self.lets_pass(from, node) && self.roads.floor.admits(node, load);
        self.reaches(from, to, load).then(|| self.roads.floor.distance_among(from, to, is_open))?
    }

    /// The seconds of the quickest open way at top speed, with no turns and no traffic.
    pub fn seconds(&self, from: NodeId, to: NodeId, load: Load) -> Option<f64> {
        let (roads, loaded) = (&self.roads, load != Load::Empty);
        let is_open = |node| self.lets_pass(from, node) && roads.floor.admits(node, load);
        let (travel, per_metre) = (|lane| roads.travel(lane, loaded).seconds(), 1.0 / roads.fleet.top_speed(loaded));
        self.reaches(from, to, load).then(|| roads.floor.least_by([from, to], is_open, travel, per_metre))?
    }

    /// The length of the shortest open way to any open charger.
    #[inline]
    pub fn to_charger(&self, from: NodeId, load: Load) -> Option<f64> {
        let metres = self.to_charger[usize::from(load != Load::Empty)].get_or_init(|| {
            let floor = &self.roads.floor;
            let chargers = floor.nodes_of(NodeKind::Charger).filter(|&node| !self.is_trap(node, load));
            floor.distances_to_any(chargers, |node| self.is_open_to_all(node, load))
        });
        Some(metres[from.index()]).filter(|metres| metres.is_finite())
    }

    /// The open chargers within so many metres, with the distance to each, the nearest first.
    pub fn chargers_within(&self, from: NodeId, load: Load, metres: f64) -> impl Iterator<Item = (NodeId, f64)> {
        let floor = &self.roads.floor;
        let is_open = move |node| self.lets_pass(from, node) && floor.admits(node, load);
        let near = floor.outwards_from(from, is_open).take_while(move |it| it.1 <= metres);
        // A robot whose own node is closed may itself be what bars the way out of a charger.
        let will_do = move |node| self.contains(from) || !self.is_trap(node, load);
        near.filter(move |it| floor.node(it.0).kind == NodeKind::Charger && will_do(it.0))
    }

    /// Whether closures would keep a robot from leaving this open node, as in a one-way bay whose exit is closed.
    fn is_trap(&self, node: NodeId, load: Load) -> bool {
        !self.is_empty() && !self.contains(node) && !self.connections(load).leads_on(node)
    }

    /// Whether every robot with such a load may enter a node, whichever shelf it carries.
    fn is_open_to_all(&self, node: NodeId, load: Load) -> bool {
        !self.contains(node) && (load == Load::Empty || !self.roads.floor.node(node).kind.is_storage())
    }

    fn connections(&self, load: Load) -> &Connections {
        let work_out = || Connections::new(&self.roads.floor, |node| self.is_open_to_all(node, load));
        self.connections[usize::from(load != Load::Empty)].get_or_init(work_out)
    }
}
