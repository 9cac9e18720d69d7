//! How a robot looks after its battery: it charges on the way of a long trip, and never drives out of reach of a
//! charger.

use super::{Robot, Stage};
use crate::dispatch::{Budget, WayToStop};
use crate::floor::{Lane, NodeId};
use crate::protocol::{Address, ChargeRequest, Job, Outbox, Priority, Stop, StopKind, TaskId, Timer};
use crate::site::Site;
use crate::time::Time;

/// A robot that has refused a move stands for at least this many moves, so that whoever caused it can go elsewhere.
const MOVES_STOPPED_SHORT: u64 = 2;
/// Sums of lengths are not exact.
const ROUNDING: f64 = 1e-3;

impl Robot {
    /// Its charge as it will be at the end of its course.
    pub(super) fn budget<'a>(&'a self, site: &'a Site) -> Budget<'a> {
        let (roads, work) = (site.roads(self.id), &self.work);
        let ahead = if site.rules.guards_battery { self.motion.metres_ahead(roads) } else { 0.0 };
        let (at, range) = (self.motion.tip(roads), self.range - ahead);
        Budget { site, closures: &work.closures, at, load: work.load, range, fresh: work.fresh }
    }

    pub(super) fn charge_request(&self, only: Option<NodeId>) -> ChargeRequest {
        let (range_mm, urgent) = ((self.range * 1e3) as u64, self.stopped_short_until.is_some());
        ChargeRequest { at: self.motion.node, range_mm, load: self.work.load, only, urgent }
    }

    /// Sees that the charge lasts for the next stop, and puts a charge before that if it does not. Returns the
    /// odometer reading by which the robot has to be there.
    pub(super) fn plan_charge(&mut self, site: &Site) -> u64 {
        if site.battery(self.id).is_none() || !site.rules.guards_battery {
            return u64::MAX;
        }
        if self.stopped_short_until.is_some()
            && !matches!(self.work.stages.front(), Some(Stage::AwaitCharger(_)))
            && self.work.charger().is_none()
        {
            self.work.stages.push_front(Stage::AwaitCharger(None));
        }
        let budget = self.budget(site);
        let (usual, ahead) = (budget.usual_spare(), self.range - budget.range);
        let (node, way) = match self.work.stages.front() {
            Some(&Stage::Approach(node)) => (node, budget.way_to(node, budget.load)),
            Some(&Stage::Stop(stop)) => (stop.node, budget.way_to(stop.node, stop.load_after)),
            _ => (budget.at, WayToStop::CutOff),
        };
        self.spare = usual;
        let instead = match way {
            WayToStop::Direct { metres, slack } => {
                self.spare = usual.min(slack / 2.0);
                // Half of the remaining slack may go on a longer route. The other half is for being pushed off that
                // route.
                let allowed = ahead + metres + (slack - self.spare) / 2.0;
                return self.motion.odometer.saturating_add(((allowed + ROUNDING) * 1e3) as u64);
            }
            WayToStop::CutOff => return u64::MAX,
            // Its charger is out of range, as the dispatcher took the robot to be nearer. It asks again from where it
            // is.
            _ if self.work.charger().is_some() => return self.motion.odometer,
            WayToStop::ByChargers { first, .. } => Stage::AwaitCharger(Some(first)),
            WayToStop::OutOfRange => Stage::GiveUp(node),
        };
        self.work.stages.push_front(instead);
        u64::MAX
    }

    /// Whether a move would eat into what the robot keeps in hand to get to a charger.
    pub(in crate::agents::robot) fn would_strand(&self, lane: &Lane, site: &Site) -> bool {
        let (work, range) = (&self.work, self.range);
        if !site.rules.guards_battery || !site.has_chargers {
            return false;
        }
        // If closures leave no charger in reach, it keeps enough for when they are over.
        let mut ways = [&work.closures, site.open_floor(self.id)].into_iter();
        let in_reach =
            ways.find_map(|it| Some((it, it.to_charger(lane.from, work.load).filter(|&way| way <= range + ROUNDING)?)));
        let Some((closures, now)) = in_reach else { return false };
        // A lane from which no charger can be reached at all is part of the floor's plan, and no detour.
        let after =
            closures.to_charger(lane.to, work.load).or_else(|| site.open_floor(self.id).to_charger(lane.to, work.load));
        let Some(after) = after.map(|way| way + lane.length) else { return false };
        let is_full = site.battery(self.id).is_some_and(|battery| range >= battery.charged());
        let spare = if is_full || work.charger().is_some() { 0.0 } else { self.spare };
        after > now + ROUNDING && after + spare > range + ROUNDING
    }

    /// Stops short of a move that would strand the robot. It blocks its node until it has a charger.
    pub(in crate::agents::robot) fn stop_short(&mut self, site: &Site, out: &mut Outbox) {
        let until = out.now + site.move_time * MOVES_STOPPED_SHORT;
        self.stopped_short_until = Some(until);
        out.wake(until, Timer::Review);
        self.halt_or_resume(site, out);
        self.cancel_bookings(site, out);
        self.leave_charger(site, out);
        self.work.stages.retain(|stage| !matches!(stage, Stage::GiveUp(_)));
        if self.work.unbegun().is_some() {
            self.give_back(site, out);
        }
        self.carry_on(site, out);
    }

    /// Drives on if it has stopped short, now has a charger, and has stood long enough.
    pub(super) fn drive_on_to_charger(&mut self, site: &Site, out: &mut Outbox) {
        if self.work.charger().is_some() && self.stopped_short_until.take_if(|until| *until <= out.now).is_some() {
            self.halt_or_resume(site, out);
        }
    }

    /// Gives up the charger that it has, or the particular one that it waits for.
    pub(super) fn leave_charger(&mut self, site: &Site, out: &mut Outbox) {
        if self.work.charger().is_some() || matches!(self.work.stages.front(), Some(Stage::AwaitCharger(Some(_)))) {
            self.work.stages.pop_front();
            self.tell(Address::Dispatcher, Job::Unavailable, site, out);
        }
    }

    pub(in crate::agents::robot) fn is_charging(&self) -> bool {
        self.at_stop && self.work.charger().is_some()
    }

    /// Ends a top-up, if it is on one. On the charger, that takes until the charger lets it go.
    pub(super) fn break_off(&mut self, site: &Site, out: &mut Outbox) {
        let Some(charger) = self.work.charger().filter(|_| self.work.tops_up) else { return };
        if self.at_stop {
            return self.tell(Address::Station(charger), Job::BreakOff, site, out);
        }
        self.work.stages.pop_front();
        self.tell(Address::Dispatcher, Job::Charged, site, out);
    }

    /// Whether it would drive to a charger that it is given now.
    pub(super) fn takes_charger(&self, site: &Site) -> bool {
        let exchanges = site.rules.leases && self.work.charger().is_some() && !self.at_stop;
        (matches!(self.work.stages.front(), None | Some(Stage::AwaitCharger(_))) || exchanges) && !self.is_down()
    }

    pub(super) fn head_for_charger(&mut self, charger: NodeId, site: &Site, out: &mut Outbox) {
        let budget = self.budget(site);
        let metres = site.rules.leases.then(|| budget.closures.distance(budget.at, charger, budget.load)).flatten();
        // A robot that cannot afford to be pushed about goes before all other work.
        let is_short = site.rules.guards_battery && metres.is_some_and(|metres| !budget.is_ample_for(metres));
        let since = if is_short { Time::ZERO } else { out.now };
        self.work.priority = Priority::of_task(since, TaskId(if is_short { 0 } else { u64::from(self.id.0) }));
        self.work.tops_up = false;
        self.work.stages.pop_front();
        self.work
            .stages
            .push_front(Stage::Stop(Stop { load_after: self.work.load, ..Stop::at(charger, StopKind::Charge) }));
        self.lease_charger(metres.unwrap_or(0.0), site, out);
        self.cancel_bookings(site, out);
        self.drive_on_to_charger(site, out);
    }
}
