//! What a robot does when closures cut off its work, or it does not get to its charger.
//!
//! A short closure is waited out on the way there. After that the robot gives back what another could do later, and
//! otherwise waits where it is and gives way, so that it blocks nobody at the closure.

use std::sync::Arc;

use super::{Robot, Stage};
use crate::dispatch::Budget;
use crate::floor::{Load, NodeId};
use crate::protocol::{Address, Fact, Job, Message, Mission, Outbox, Rule, Stop, StopKind, Timer, Unserved};
use crate::site::{Closures, Site};
use crate::time::Time;

/// A robot drives on towards a stop that is cut off for this many moves.
const MOVES_TO_STAND: u64 = 20;
/// After this many, it puts back a shelf that no station has seen yet.
const MOVES_TO_PUT_BACK: u64 = 120;
/// It asks for another charger if it has not reached its own in twice the time of the way and this many moves.
const MOVES_TO_EXCHANGE: u64 = 30;

/// What keeps a robot from its next stop, and since when.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hindrance {
    cut_off_since: Option<Time>,
    /// It has stopped driving towards the stop.
    stands: bool,
    exchange_at: Time,
    alarm: Time,
}

impl Hindrance {
    pub fn for_new_stage(self) -> Hindrance {
        Hindrance { stands: false, ..self }
    }
}

impl Robot {
    pub(in crate::agents::robot) fn on_closures(&mut self, closures: &Arc<Closures>, site: &Site, out: &mut Outbox) {
        out.send(Address::Dispatcher, Message::Noted { version: closures.version });
        if closures.version <= self.work.closures.version {
            return;
        }
        let before = std::mem::replace(&mut self.work.closures, Arc::clone(closures));
        if self.at_stop || self.is_down() {
            return;
        }
        self.on_closures_near_lifts(site, out);
        self.review_parking(site, out);
        let (at, has_reopened) = (self.motion.node, closures.reopened_since(&before).next().is_some());
        let is_outdated = match self.work.stages.front() {
            None | Some(Stage::GiveUp(_)) => has_reopened,
            Some(&Stage::AwaitCharger(Some(only))) => !closures.reaches(at, only, self.work.load),
            Some(Stage::AwaitCharger(None)) => self.stopped_short_until.is_none() && !self.budget(site).can_gain(),
            Some(_) => return self.review(site, out),
        };
        if is_outdated {
            self.plan_afresh(site, out);
        }
    }

    /// Acts on whatever has hindered the robot for long enough.
    pub(in crate::agents::robot) fn review(&mut self, site: &Site, out: &mut Outbox) {
        if self.at_stop || self.is_down() || !site.rules.shares_closures {
            return;
        }
        self.drive_on_to_charger(site, out);
        if let Some(charger) = self.work.charger() {
            return self.review_charger(charger, site, out);
        }
        if matches!(self.work.stages.front(), Some(Stage::GiveUp(_))) {
            if self.work.unbegun().is_none() {
                return self.plan_afresh(site, out);
            }
            self.give_back(site, out);
            return self.carry_on(site, out);
        }
        self.watch_way(site, out);
        let Some(since) = self.work.hindrance.cut_off_since else {
            return if self.work.hindrance.stands {
                self.carry_on(site, out)
            };
        };
        if out.now < since + site.move_time * MOVES_TO_STAND {
            return;
        }
        let may_put_back = out.now >= since + site.move_time * MOVES_TO_PUT_BACK;
        if self.put_off_task(site, out) || (may_put_back && self.put_back_shelf(site, out)) {
            self.work.hindrance.cut_off_since = None;
            self.carry_on(site, out);
        } else if self.next_stop_is_cut_off(site) != self.work.hindrance.stands {
            self.stand_or_drive_on(site, out);
        }
    }

    /// Notes since when the task has been cut off, and sets the timer for acting on that.
    pub(super) fn watch_way(&mut self, site: &Site, out: &mut Outbox) {
        // The dispatcher took the robot to be nearer than it is. Giving the task back at once could bring it straight
        // back.
        if matches!(self.work.stages.front(), Some(Stage::GiveUp(_))) && self.work.unbegun().is_some() {
            self.review_at(out.now + site.move_time * MOVES_TO_STAND, out);
        }
        let is_cut_off = !self.work.closures.is_empty() && self.task_is_cut_off(site);
        let hindrance = &mut self.work.hindrance;
        hindrance.cut_off_since = is_cut_off.then(|| hindrance.cut_off_since.unwrap_or(out.now));
        let Some(since) = hindrance.cut_off_since else { return };
        let [stand, put_back] = [MOVES_TO_STAND, MOVES_TO_PUT_BACK].map(|moves| since + site.move_time * moves);
        match [stand, put_back].into_iter().find(|&at| at > out.now) {
            // A stage that begins late in a closure is looked at too, though no new time falls due.
            _ if stand <= out.now && !hindrance.stands => {
                self.review_at(out.now + site.move_time * MOVES_TO_STAND, out)
            }
            Some(at) => self.review_at(at, out),
            None => {}
        }
    }

    pub(super) fn lease_charger(&mut self, metres: f64, site: &Site, out: &mut Outbox) {
        if site.rules.leases {
            let roads = site.roads(self.id);
            self.work.hindrance.exchange_at =
                out.now + roads.drive_time(metres) * 2 + roads.move_time * MOVES_TO_EXCHANGE;
            self.review_at(self.work.hindrance.exchange_at, out);
        }
    }

    /// Tells the record which closed node a standing robot waits for: one that alone stands between it and its stop
    /// if there is any, and of those the nearest to its way.
    pub(super) fn report_cut_off(&self, site: &Site, out: &mut Outbox) {
        let Some(goal) = self.next_stop().filter(|_| self.work.hindrance.stands) else { return };
        let (floor, load, at) = (&site.floor, self.work.load, self.motion.node);
        let closures = &self.work.closures;
        let borders = |node, on: &dyn Fn(NodeId) -> bool| floor.joined_to(node).any(on);
        let is_ahead = |&node: &NodeId| borders(node, &|before| closures.reaches(at, before, load));
        let is_last = |node| {
            node == goal || borders(node, &|after| !closures.contains(after) && closures.reaches(after, goal, load))
        };
        let detour = |node| (floor.least_distance(at, node) + floor.least_distance(node, goal)) as u64;
        let nearest =
            closures.nodes().iter().copied().filter(is_ahead).min_by_key(|&node| (!is_last(node), detour(node)));
        // A silent robot closes all the nodes that it was granted, and may stand on any of them.
        let node = nearest.unwrap_or(goal);
        let beyond = floor.outwards_from(node, |node| self.work.closures.contains(node)).skip(1).map(|it| it.0);
        for node in beyond.take(site.traffic().lookahead).chain([node]) {
            out.report(Fact::Waits { robot: self.id, node, rule: Rule::Blocked });
        }
    }

    fn review_charger(&mut self, charger: NodeId, site: &Site, out: &mut Outbox) {
        let Budget { at, load, range, closures, .. } = self.budget(site);
        match closures.distance(at, charger, load).filter(|&metres| metres <= range + 1e-3) {
            None => {
                self.leave_charger(site, out);
                self.carry_on(site, out);
            }
            Some(metres) if out.now >= self.work.hindrance.exchange_at => {
                self.tell(Address::Dispatcher, Job::ExchangeCharger(self.charge_request(None)), site, out);
                self.lease_charger(metres, site, out);
            }
            Some(_) => self.review_at(self.work.hindrance.exchange_at, out),
        }
    }

    /// Drops a wait for a charger, or a stop that was out of range, and looks at the work anew.
    fn plan_afresh(&mut self, site: &Site, out: &mut Outbox) {
        if let Some(Stage::AwaitCharger(_)) = self.work.stages.pop_front() {
            self.tell(Address::Dispatcher, Job::Unavailable, site, out);
        }
        self.carry_on(site, out);
    }

    fn review_at(&mut self, at: Time, out: &mut Outbox) {
        let alarm = &mut self.work.hindrance.alarm;
        if *alarm <= out.now || at < *alarm {
            *alarm = at;
            out.wake(at, Timer::Review);
        }
    }

    /// The node that the robot is on its way to, or would be if it could get there.
    fn next_stop(&self) -> Option<NodeId> {
        match self.work.stages.front()? {
            &Stage::Approach(node) | &Stage::Stop(Stop { node, .. }) => Some(node),
            _ => None,
        }
    }

    fn next_stop_is_cut_off(&self, site: &Site) -> bool {
        let at = self.motion.tip(site.roads(self.id));
        self.next_stop().is_some_and(|node| !self.work.closures.reaches(at, node, self.work.load))
    }

    /// Whether closures bar any of the stops that the task has left.
    fn task_is_cut_off(&self, site: &Site) -> bool {
        let mut from = (self.motion.tip(site.roads(self.id)), self.work.load);
        self.work.stages.iter().any(|stage| match stage {
            Stage::Stop(stop) if stop.kind != StopKind::Charge => {
                let (at, load) = std::mem::replace(&mut from, (stop.node, stop.load_after));
                !self.work.closures.reaches(at, stop.node, load)
            }
            _ => false,
        })
    }

    /// Gives back a task that it has not begun, or puts off a drawn errand. Returns whether it did either.
    fn put_off_task(&mut self, site: &Site, out: &mut Outbox) -> bool {
        let work = &mut *self.work;
        if work.unbegun().is_some() {
            self.give_back(site, out);
        } else if let Some(task) = work.task.clone().filter(|task| work.own && work.agenda.may_put_off(task, site)) {
            out.report(Fact::Unserved { task: task.id, why: Unserved::Unreachable });
            work.agenda.put_off(task);
            self.drop_task(site, out);
        } else {
            return false;
        }
        true
    }

    /// Sets out to put the shelf or load back where it stood, if no station has seen it yet. Returns whether it does.
    fn put_back_shelf(&mut self, site: &Site, out: &mut Outbox) -> bool {
        let (work, at) = (&mut *self.work, self.motion.tip(site.roads(self.id)));
        let (Load::Shelf { from, .. }, Some(task)) = (work.load, &work.task) else { return false };
        let has_only_lifted = work.stages.iter().copied().eq(task.stops[1..].iter().copied().map(Stage::Stop));
        if !has_only_lifted || !work.closures.reaches(at, from, work.load) {
            return false;
        }
        let set_down = Stop { node: from, ..task.stops[task.stops.len() - 1] };
        work.stages = [Stage::Stop(set_down), Stage::GiveBack].into();
        self.cancel_bookings(site, out);
        true
    }

    fn stand_or_drive_on(&mut self, site: &Site, out: &mut Outbox) {
        if self.work.hindrance.stands {
            return self.carry_on(site, out);
        }
        self.work.hindrance.stands = true;
        self.cancel_bookings(site, out);
        let Mission { load, halted, breakdowns, .. } = self.mission;
        self.stand(Mission { load, halted, breakdowns, ..Mission::IDLE }, site, out);
        self.report_cut_off(site, out);
        self.watch_way(site, out);
        self.report_delay(site, out);
    }

    /// Where orders have lines, the dispatcher has to know if a shelf will not come or be back soon.
    pub(super) fn report_delay(&mut self, site: &Site, out: &mut Outbox) {
        let work = &self.work;
        let is_held_up =
            || self.is_down() || work.hindrance.stands || matches!(work.stages.front(), Some(Stage::GiveUp(_)));
        let delayed = site.work().lines().is_some() && work.task.is_some() && is_held_up();
        if std::mem::replace(&mut self.work.is_delayed, delayed) != delayed {
            self.tell(Address::Dispatcher, Job::Delayed { delayed }, site, out);
        }
    }
}
