//! Who charges where. A robot waits where it is until a charger is its own, so no crowd forms at one.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::budget::Budget;
use super::idlers::Idle;
use crate::floor::{NodeId, NodeKind};
use crate::protocol::ChargeRequest;
use crate::setup::RobotId;
use crate::site::{Closures, Site};

/// The chargers, and the robots that wait for one.
#[derive(Clone, Debug)]
pub struct Chargers {
    free: BTreeSet<NodeId>,
    given: BTreeMap<RobotId, NodeId>,
    /// In order of asking, but those that block their nodes first.
    waiting: Vec<Waiter>,
}

#[derive(Clone, Copy, Debug)]
struct Waiter {
    robot: RobotId,
    request: ChargeRequest,
    /// Only for an idle robot that the dispatcher has queued without telling it: what the robot last reported.
    idle: Option<Idle>,
    /// No free charger would do, and nothing has changed since.
    is_stumped: bool,
}

impl Chargers {
    pub fn new(site: &Site) -> Chargers {
        Chargers { free: site.floor.nodes_of(NodeKind::Charger).collect(), given: BTreeMap::new(), waiting: Vec::new() }
    }

    pub fn serves(&self, robot: RobotId) -> bool {
        self.given.contains_key(&robot) || self.waiting.iter().any(|waiter| waiter.robot == robot)
    }

    /// The robots that have a charger.
    pub fn holders(&self) -> impl Iterator<Item = RobotId> {
        self.given.keys().copied()
    }

    pub fn has_free(&self) -> bool {
        !self.free.is_empty()
    }

    /// How many robots wait for one.
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Gives a robot its nearest free charger at once, or none.
    pub fn lend(&mut self, robot: RobotId, idle: &Idle, closures: &[Arc<Closures>], site: &Site) -> Option<NodeId> {
        let charger = choose(robot, &idle.charge_request(), &self.free, closures, site)?;
        self.free.remove(&charger);
        self.given.insert(robot, charger);
        Some(charger)
    }

    pub fn ask(&mut self, robot: RobotId, request: ChargeRequest) {
        self.enqueue(Waiter { robot, request, idle: None, is_stumped: false });
    }

    /// Queues an idle robot for a charger, as it is too low for a task.
    pub fn send_for(&mut self, robot: RobotId, idle: Idle) {
        self.enqueue(Waiter { robot, request: idle.charge_request(), idle: Some(idle), is_stumped: false });
    }

    /// A robot that waits already keeps its place.
    fn enqueue(&mut self, waiter: Waiter) {
        match self.waiting.iter_mut().find(|known| known.robot == waiter.robot) {
            Some(known) => *known = waiter,
            None if self.given.contains_key(&waiter.robot) => {}
            None => self.waiting.push(waiter),
        }
        if waiter.request.urgent {
            self.waiting.sort_by_key(|waiter| !waiter.request.urgent);
        }
    }

    pub fn leave(&mut self, robot: RobotId) {
        if let Some(charger) = self.given.remove(&robot) {
            self.set_free(charger);
        }
        self.waiting.retain(|waiter| waiter.robot != robot);
    }

    /// Takes out and returns the idle robots that were queued and can no longer get to a charger.
    pub fn on_closures(&mut self, closures: &[Arc<Closures>], site: &Site) -> Vec<(RobotId, Idle)> {
        self.waiting.iter_mut().for_each(|waiter| waiter.is_stumped = false);
        let is_cut_off = |waiter: &mut Waiter| waiter.idle.is_some_and(|idle| !idle.budget(closures, site).can_gain());
        self.waiting.extract_if(.., is_cut_off).filter_map(|waiter| Some((waiter.robot, waiter.idle?))).collect()
    }

    /// Gives the first robot that can have one its nearest free charger.
    pub fn allot(&mut self, closures: &[Arc<Closures>], site: &Site) -> Option<(RobotId, NodeId)> {
        self.free.first()?;
        let (place, charger) = self.waiting.iter_mut().enumerate().find_map(|(place, waiter)| {
            let charger = (!waiter.is_stumped)
                .then(|| choose(waiter.robot, &waiter.request, &self.free, closures, site))
                .flatten();
            waiter.is_stumped = charger.is_none();
            Some((place, charger?))
        })?;
        let Waiter { robot, .. } = self.waiting.remove(place);
        self.free.remove(&charger);
        self.given.insert(robot, charger);
        Some((robot, charger))
    }

    /// Gives a robot another charger in place of its own, if one is free and well within its range. A robot whose
    /// allotment has lapsed waits for a new one.
    pub fn exchange(
        &mut self,
        robot: RobotId,
        request: ChargeRequest,
        closures: &[Arc<Closures>],
        site: &Site,
    ) -> Option<NodeId> {
        if !self.given.contains_key(&robot) {
            self.ask(robot, request);
            return None;
        }
        let other = choose(robot, &request, &self.free, closures, site)?;
        self.leave(robot);
        self.free.remove(&other);
        self.given.insert(robot, other);
        Some(other)
    }

    fn set_free(&mut self, charger: NodeId) {
        self.free.insert(charger);
        self.waiting.iter_mut().for_each(|waiter| waiter.is_stumped = false);
    }
}

/// The nearest free charger. A robot that might not get that far waits for a nearer one instead.
fn choose(
    robot: RobotId,
    request: &ChargeRequest,
    free: &BTreeSet<NodeId>,
    closures: &[Arc<Closures>],
    site: &Site,
) -> Option<NodeId> {
    let closures = &closures[site.roads(robot).kind.index()];
    let (at, load, range) = (request.at, request.load, request.range());
    if let Some(only) = request.only {
        return Some(only).filter(|only| free.contains(only) && closures.reaches(at, *only, load));
    }
    // A robot would rather wait for a charger to reopen than set out for one that it cannot reach.
    let reach = if site.rules.guards_battery { range + 1e-3 } else { f64::INFINITY };
    let mut chargers = closures.chargers_within(at, load, reach).peekable();
    let least = chargers.peek()?.1;
    let budget = Budget { site, closures, at, load, range, fresh: false };
    let mut affordable = chargers.take_while(|&(_, metres)| metres <= least || budget.is_ample_for(metres));
    affordable.find(|it| free.contains(&it.0)).map(|it| it.0)
}
