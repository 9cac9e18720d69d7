//! Which idle robot parks where. A place is a robot's own until it has other things to do, or gives the place up.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::idlers::{Idle, Idlers};
use crate::floor::NodeId;
use crate::setup::RobotId;
use crate::site::{Closures, Site};

/// A robot that has given up this many places since its last task stays where it is.
const MOST_TRIES: usize = 3;

/// The parking places, and the idle robots that have none.
#[derive(Clone, Debug)]
pub struct Parking {
    free: BTreeSet<NodeId>,
    given: BTreeMap<RobotId, NodeId>,
    wanting: BTreeSet<RobotId>,
    /// Those for which no free place would do. They are looked at again when one is set free, or the closures change.
    stumped: BTreeSet<RobotId>,
    given_up: BTreeMap<RobotId, Vec<NodeId>>,
}

impl Parking {
    pub fn new(site: &Site) -> Parking {
        let (given, wanting, stumped, given_up) = Default::default();
        Parking { free: site.floor.plant().parking.iter().copied().collect(), given, wanting, stumped, given_up }
    }

    pub fn on_idle(&mut self, robot: RobotId, site: &Site) {
        if !site.floor.plant().parking.is_empty() && !self.given.contains_key(&robot) && !self.stumped.contains(&robot)
        {
            self.wanting.insert(robot);
        }
    }

    /// The robot has work, goes to charge, or has broken down.
    pub fn leave(&mut self, robot: RobotId) {
        self.set_free(robot);
        self.wanting.remove(&robot);
        self.stumped.remove(&robot);
        self.given_up.remove(&robot);
    }

    /// The robot has not got to this place, or has been pushed off it. It gets the next best.
    pub fn give_up(&mut self, robot: RobotId, place: NodeId) {
        if self.given.get(&robot) == Some(&place) {
            self.set_free(robot);
            self.given_up.entry(robot).or_default().push(place);
            self.wanting.insert(robot);
        }
    }

    pub fn on_closures(&mut self) {
        self.wanting.append(&mut self.stumped);
    }

    /// The robots that have a place and are not on it.
    pub fn under_way(&self, idlers: &Idlers) -> impl Iterator<Item = RobotId> {
        let is_away = |&(&robot, &place): &(&RobotId, &NodeId)| idlers.get(robot).is_some_and(|idle| idle.at != place);
        self.given.iter().filter(is_away).map(|it| *it.0)
    }

    /// Gives each robot that wants one the nearest free place that it can reach without a lift, and leave again.
    pub fn allot(&mut self, idlers: &Idlers, closures: &[Arc<Closures>], site: &Site) -> Vec<(RobotId, NodeId)> {
        if self.free.is_empty() {
            return Vec::new();
        }
        let wanting = std::mem::take(&mut self.wanting).into_iter();
        let mut wanting: Vec<(RobotId, &Idle)> =
            wanting.filter_map(|robot| Some((robot, idlers.get(robot)?))).collect();
        // One that stands on a free place keeps it.
        wanting.sort_by_key(|(_, idle)| !self.free.contains(&idle.at));
        let mut allotted = Vec::new();
        for (robot, idle) in wanting {
            if let Some(place) = self.choose(robot, idle, closures, site) {
                self.free.remove(&place);
                self.given.insert(robot, place);
                allotted.push((robot, place));
            } else {
                self.stumped.insert(robot);
            }
        }
        allotted
    }

    fn choose(&self, robot: RobotId, idle: &Idle, closures: &[Arc<Closures>], site: &Site) -> Option<NodeId> {
        let (budget, given_up) =
            (idle.budget(closures, site), self.given_up.get(&robot).map_or(&[][..], Vec::as_slice));
        if self.free.is_empty() || given_up.len() >= MOST_TRIES {
            return None;
        }
        let (closures, floor) = (budget.closures, &budget.closures.roads.floor);
        let is_open = |node| closures.lets_pass(idle.at, node) && floor.lift_at(node).is_none();
        let mut near = floor.outwards_from(idle.at, is_open);
        let leads_on =
            |place| closures.roads.shape.can_return(idle.at, place) && closures.is_worth_going(idle.at, place);
        let (place, metres) =
            near.find(|it| self.free.contains(&it.0) && !given_up.contains(&it.0) && leads_on(it.0))?;
        let to_charger = || closures.to_charger(place, budget.load).unwrap_or(0.0);
        (metres == 0.0 || closures.roads.battery.is_none() || budget.is_ample_for(metres + to_charger()))
            .then_some(place)
    }

    fn set_free(&mut self, robot: RobotId) {
        if let Some(place) = self.given.remove(&robot) {
            self.free.insert(place);
            self.wanting.append(&mut self.stumped);
        }
    }
}
