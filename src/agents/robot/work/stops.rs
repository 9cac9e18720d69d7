//! What a robot does where it stops: at a goal, under a shelf, at a station and on a charger.

use super::{Robot, Step};
use crate::floor::Load;
use crate::protocol::{Address, Fact, Job, Outbox, StopKind, Timer};
use crate::routing::Site;
use crate::setup::{self, Errands};
use crate::time::Time;

impl Robot {
    /// The robot stands on its goal.
    pub(in crate::agents::robot) fn begin_stop(&mut self, site: &Site, out: &mut Outbox) {
        self.drive.arrives_for = None;
        let (kind, node) = match self.work.steps.front() {
            Some(&Step::Stop(kind, node)) => (kind, node),
            Some(Step::Approach(_)) => {
                self.work.steps.pop_front();
                return self.carry_on(site, out);
            }
            _ => return,
        };
        (self.at_stop, self.work.stop_began) = (true, out.now);
        let duration = self.duration(kind, site);
        self.report_battery(site, out);
        if let StopKind::Pick | StopKind::Charge = kind {
            let task = self.work.task.as_ref().filter(|_| kind == StopKind::Pick).map(|task| task.id);
            return self.tell(Address::Station(node), Job::Dock { task, duration }, site, out);
        }
        let paced = matches!(site.setup.work, setup::Work::Errands(Errands::RoundRobin { .. } | Errands::Pool { .. }));
        let until = (out.now + duration).max(if paced { self.work.last_goal.1 + Time::SECOND } else { Time::ZERO });
        out.report(Fact::StopBegan { robot: self.id, kind, node, until });
        if until > out.now { out.wake(until, Timer::Stop) } else { self.end_stop(site, out) }
    }

    pub(in crate::agents::robot) fn end_stop(&mut self, site: &Site, out: &mut Outbox) {
        let Some(Step::Stop(kind, node)) = self.work.steps.pop_front() else { return };
        self.at_stop = false;
        self.drive.hold(out.now);
        let task = self.work.task.clone().filter(|_| kind != StopKind::Charge);
        match kind {
            StopKind::Goal => self.work.last_goal = (node, out.now),
            StopKind::Lift => self.work.load = task.as_ref().map_or(Load::Empty, |task| task.load_before(1)),
            StopKind::Pick => self.work.booked.retain(|&station| station != node),
            StopKind::Drop => self.work.load = Load::Empty,
            StopKind::Charge => {
                (self.range, self.work.fresh) = (site.setup.battery.map_or(self.range, |battery| battery.range), true);
                self.tell(Address::Dispatcher, Job::Charged, site, out);
            }
        }
        if !matches!(kind, StopKind::Pick | StopKind::Charge) {
            let (task, start) = (task.as_ref().map(|task| task.id), self.work.stop_began);
            out.report(Fact::StopEnded { robot: self.id, task, kind, node, start });
        }
        self.report_battery(site, out);
        if let Some(task) = task.filter(|_| self.work.steps.is_empty()) {
            out.report(Fact::Finished { task: task.id, robot: self.id });
            self.work.task = None;
            if !self.work.own {
                self.tell(Address::Dispatcher, Job::Finished(task.id), site, out);
            }
        }
        self.carry_on(site, out);
    }

    pub(super) fn duration(&self, kind: StopKind, site: &Site) -> Time {
        let setup = &site.setup;
        match (kind, setup.battery) {
            (StopKind::Goal, _) => setup.robots[self.id.index()].dwell,
            (StopKind::Lift | StopKind::Drop, _) => setup.fleet.lift_time,
            (StopKind::Pick, _) => site.pick_time(),
            (StopKind::Charge, Some(battery)) => battery.charge_time.scaled(1.0 - self.range / battery.range),
            (StopKind::Charge, None) => Time::ZERO,
        }
    }
}
