//! Who charges where. A robot waits where it is until a charger is its own, so no crowd forms at one.

use std::collections::{BTreeMap, BTreeSet};

use super::budget::Budget;
use crate::floor::{NodeId, NodeKind};
use crate::setup::RobotId;
use crate::site::Site;

/// The chargers, and the robots that wait for one.
#[derive(Clone, Debug)]
pub struct Chargers {
    free: BTreeSet<NodeId>,
    given: BTreeMap<RobotId, NodeId>,
    /// In order of asking: each robot, where it is, and the metres left in its battery.
    waiting: Vec<(RobotId, NodeId, f64)>,
}

impl Chargers {
    pub fn new(site: &Site) -> Chargers {
        Chargers { free: site.floor.nodes_of(NodeKind::Charger).collect(), given: BTreeMap::new(), waiting: Vec::new() }
    }

    pub fn serves(&self, robot: RobotId) -> bool {
        self.given.contains_key(&robot) || self.waiting.iter().any(|waiter| waiter.0 == robot)
    }

    /// A robot that waits already keeps its place.
    pub fn enqueue(&mut self, robot: RobotId, at: NodeId, range: f64) {
        match self.waiting.iter_mut().find(|waiter| waiter.0 == robot) {
            Some(waiter) => *waiter = (robot, at, range),
            None if self.given.contains_key(&robot) => {}
            None => self.waiting.push((robot, at, range)),
        }
    }

    pub fn leave(&mut self, robot: RobotId) {
        self.free.extend(self.given.remove(&robot));
        self.waiting.retain(|waiter| waiter.0 != robot);
    }

    /// Gives the first robot that can have one its nearest free charger.
    ///
    /// A robot that might not get that far waits for a nearer one instead.
    pub fn allot(&mut self, site: &Site) -> Option<(RobotId, NodeId)> {
        self.free.first()?;
        let floor = &site.floor;
        let (place, charger) = self.waiting.iter().enumerate().find_map(|(place, &(_, at, range))| {
            let (charger, metres) = floor.nearest_from(at, |node| self.free.contains(&node))?;
            let is_nearest = || {
                let any = floor.nearest_from(at, |node| floor.node(node).kind == NodeKind::Charger);
                any.is_some_and(|(_, least)| least >= metres)
            };
            (Budget { site, at, range, fresh: false }.is_ample_for(metres) || is_nearest()).then_some((place, charger))
        })?;
        let (robot, ..) = self.waiting.remove(place);
        self.free.remove(&charger);
        self.given.insert(robot, charger);
        Some((robot, charger))
    }
}
