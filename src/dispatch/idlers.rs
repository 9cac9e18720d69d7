//! The robots that wait for a task.

use std::collections::{BTreeMap, BTreeSet};

use super::budget::Budget;
use crate::floor::{Load, NodeId};
use crate::setup::RobotId;
use crate::site::Site;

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
    pub range: f64,
    pub fresh: bool,
}

impl Idle {
    pub fn budget<'a>(&self, site: &'a Site) -> Budget<'a> {
        Budget { site, at: self.at, range: self.range, fresh: self.fresh }
    }
}

impl Idlers {
    pub fn is_empty(&self) -> bool {
        self.robots.is_empty()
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

    /// The robot with the shortest way to a node.
    pub fn nearest(&self, to: NodeId, site: &Site) -> Option<RobotId> {
        let robot = if self.robots.len() <= FEW {
            let way = |(&robot, idle): (&RobotId, &Idle)| Some((site.floor.distance(idle.at, to, Load::Empty)?, robot));
            self.robots.iter().filter_map(way).min_by(|a, b| a.0.total_cmp(&b.0))?.1
        } else {
            let on = |node| self.by_node.range((node, RobotId(0))..).next().filter(|entry| entry.0 == node);
            on(site.floor.nearest_to(to, |node| on(node).is_some())?.0)?.1
        };
        Some(robot)
    }
}
