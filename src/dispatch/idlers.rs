//! The robots that wait for a task.

use std::collections::{BTreeMap, BTreeSet};

use super::budget::Budget;
use crate::floor::{Load, NodeId};
use crate::setup::RobotId;
use crate::site::{Closures, Site};

/// With up to this many idle robots, one search for each is quicker than one round the task.
const FEW: usize = 4;

/// Where the idle robots last said that they were.
#[derive(Clone, Debug, Default)]
pub struct Idlers {
    robots: BTreeMap<RobotId, Idle>,
    by_node: BTreeSet<(NodeId, RobotId)>,
}

/// One idle robot.
#[derive(Clone, Copy, Debug)]
pub struct Idle {
    pub at: NodeId,
    /// Millimetres left in its battery.
    pub range_mm: u64,
    pub fresh: bool,
}

impl Idle {
    pub fn budget<'a>(&self, closures: &'a Closures, site: &'a Site) -> Budget<'a> {
        Budget { site, closures, at: self.at, load: Load::Empty, range: self.range_mm as f64 / 1e3, fresh: self.fresh }
    }
}

impl Idlers {
    pub fn is_empty(&self) -> bool {
        self.robots.is_empty()
    }

    pub fn is_on(&self, node: NodeId) -> bool {
        self.on(node).is_some()
    }

    fn on(&self, node: NodeId) -> Option<RobotId> {
        self.by_node.range((node, RobotId(0))..).next().filter(|entry| entry.0 == node).map(|entry| entry.1)
    }

    pub fn insert(&mut self, robot: RobotId, idle: Idle) {
        self.remove(robot);
        self.robots.insert(robot, idle);
        self.by_node.insert((idle.at, robot));
    }

    pub fn remove(&mut self, robot: RobotId) -> Option<Idle> {
        let idle = self.robots.remove(&robot)?;
        self.by_node.remove(&(idle.at, robot));
        Some(idle)
    }

    /// Whether any of them has an open way to a node.
    fn reach(&self, to: NodeId, closures: &Closures) -> bool {
        self.robots.values().any(|idle| closures.reaches(idle.at, to, Load::Empty))
    }

    /// The robot with the shortest open way to a node.
    pub fn nearest(&self, to: NodeId, closures: &Closures, site: &Site) -> Option<RobotId> {
        if !self.reach(to, closures) {
            return None;
        }
        if self.robots.len() <= FEW {
            let way = |(&robot, idle): (&RobotId, &Idle)| Some((closures.distance(idle.at, to, Load::Empty)?, robot));
            return self.robots.iter().filter_map(way).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1);
        }
        site.floor.inwards_to([to], |node| !closures.contains(node)).find_map(|(node, _)| self.on(node))
    }

    /// Whether any of them might get through so many metres: it has the charge, or can get more.
    pub fn might_cover(&self, metres: f64, closures: &Closures, site: &Site) -> bool {
        let mut budgets = self.robots.values().map(|idle| idle.budget(closures, site));
        budgets.any(|it| {
            it.range + 1e-3 >= metres || closures.to_charger(it.at, it.load).is_some_and(|way| way <= it.range)
        })
    }
}
