//! The robots that wait for a task.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use crate::floor::{Load, NodeId};
use crate::protocol::ChargeRequest;
use crate::setup::{RobotId, TypeId};
use crate::site::{Closures, Site};

/// With up to this many idle robots, one search from each is quicker than one search outwards from the task.
const FEW: usize = 4;

/// Where the idle robots last said that they were.
#[derive(Clone, Debug, Default)]
pub struct Idlers {
    robots: BTreeMap<RobotId, Idle>,
    /// The idle robots on each node. A search looks up every node that it reaches.
    by_node: FxHashMap<NodeId, Vec<RobotId>>,
}

/// One idle robot.
#[derive(Clone, Copy, Debug)]
pub struct Idle {
    pub kind: TypeId,
    pub at: NodeId,
    /// Millimetres left in its battery.
    pub range_mm: u64,
    pub fresh: bool,
}

impl Idle {
    pub fn charge_request(&self) -> ChargeRequest {
        ChargeRequest { at: self.at, range_mm: self.range_mm, load: Load::Empty, only: None, urgent: false }
    }

    /// `closures` has a list for each type.
    pub fn budget<'a>(&self, closures: &'a [Arc<Closures>], site: &'a Site) -> Budget<'a> {
        let closures = &closures[self.kind.index()];
        Budget { site, closures, at: self.at, load: Load::Empty, range: self.range_mm as f64 / 1e3, fresh: self.fresh }
    }
}

impl Idlers {
    pub fn is_empty(&self) -> bool {
        self.robots.is_empty()
    }

    pub fn len(&self) -> usize {
        self.robots.len()
    }

    pub fn get(&self, robot: RobotId) -> Option<&Idle> {
        self.robots.get(&robot)
    }

    pub fn iter(&self) -> impl Iterator<Item = (RobotId, &Idle)> {
        self.robots.iter().map(|(&robot, idle)| (robot, idle))
    }

    /// A robot of this type that is idle on a node.
    pub fn on(&self, node: NodeId, kind: TypeId) -> Option<RobotId> {
        self.by_node.get(&node)?.iter().copied().filter(|robot| self.robots[robot].kind == kind).min()
    }

    pub fn insert(&mut self, robot: RobotId, idle: Idle) {
        self.remove(robot);
        self.robots.insert(robot, idle);
        self.by_node.entry(idle.at).or_default().push(robot);
    }

    pub fn remove(&mut self, robot: RobotId) -> Option<Idle> {
        let idle = self.robots.remove(&robot)?;
        let mut there = self.by_node.remove(&idle.at).unwrap_or_default();
        there.retain(|&other| other != robot);
        self.by_node.extend((!there.is_empty()).then_some((idle.at, there)));
        Some(idle)
    }

    fn of_type(&self, kind: TypeId) -> impl Iterator<Item = (RobotId, &Idle)> {
        self.iter().filter(move |it| it.1.kind == kind)
    }

    /// The robot with the shortest open way to a node, of the type that the closures are for, and that way's length.
    ///
    /// Where types differ or there are lifts, metres say little, and the way is measured in seconds.
    pub fn nearest(&self, to: NodeId, closures: &Closures, site: &Site) -> Option<(f64, RobotId)> {
        let (roads, kind) = (&closures.roads, closures.roads.kind);
        self.of_type(kind).find(|(_, idle)| closures.reaches(idle.at, to, Load::Empty))?;
        let by_time = site.all_roads().len() > 1 || !site.floor.plant().lifts.is_empty();
        if self.robots.len() <= FEW && !by_time {
            let way = |(robot, idle): (RobotId, &Idle)| Some((closures.distance(idle.at, to, Load::Empty)?, robot));
            return self.of_type(kind).filter_map(way).min_by(|a, b| a.0.total_cmp(&b.0));
        }
        let open = |node| !closures.contains(node);
        if !by_time {
            let (all, is_idle) = (self.robots.values().map(|idle| idle.at), |node| self.by_node.contains_key(&node));
            let (node, way) = roads.floor.nearest_of(all, is_idle, to, open)?;
            return Some((way, self.on(node, kind)?));
        }
        let mut inwards = roads.floor.inwards_by([to], open, |lane| roads.travel(lane, false).seconds());
        inwards.find_map(|(node, way)| Some((way, self.on(node, kind)?)))
    }

    /// Whether any of a type might get through so many metres: it has the charge, or can get more.
    pub fn might_cover(&self, metres: f64, closures: &Closures) -> bool {
        self.of_type(closures.roads.kind).any(|(_, idle)| {
            let range = idle.range_mm as f64 / 1e3;
            range + 1e-3 >= metres || closures.to_charger(idle.at, Load::Empty).is_some_and(|way| way <= range)
        })
    }
}
