//! What a robot does where it stops: at a goal, under a shelf, at a station, for a load and on a charger.

use super::{Robot, Stage};
use crate::protocol::{Address, Fact, Job, Outbox, Priority, Stop, StopKind, Timer};
use crate::setup::{self, Errands};
use crate::site::Site;
use crate::time::Time;

impl Robot {
    /// The robot stands on its goal.
    pub(in crate::agents::robot) fn begin_stop(&mut self, site: &Site, out: &mut Outbox) {
        self.motion.arrives_for = None;
        if self.pass_goal_on_the_way(site, out) {
            return;
        }
        let stop @ Stop { kind, node, .. } = match self.work.stages.front() {
            Some(&Stage::Stop(stop)) => stop,
            Some(Stage::Approach(_)) => {
                self.work.stages.pop_front();
                return self.carry_on(site, out);
            }
            None => return self.arrive_at_parking(site, out),
            _ => return,
        };
        (self.at_stop, self.work.stop_began) = (true, out.now);
        let duration = self.duration(stop, site);
        self.report_battery(site, out);
        if let StopKind::Pick | StopKind::Charge = kind {
            let task = self.work.task.as_ref().filter(|_| kind == StopKind::Pick).map(|task| task.id);
            let pace = (task.is_some() && site.rules.holds_work_back).then(|| self.pace.take_percent());
            return self.tell(Address::Station(node), Job::Dock { task, duration, pace }, site, out);
        }
        let paced = matches!(site.work(), setup::Work::Errands(Errands::RoundRobin { .. } | Errands::Pool { .. }));
        let until = (out.now + duration).max(if paced { self.work.last_goal.1 + Time::SECOND } else { Time::ZERO });
        out.report(Fact::StopBegan { robot: self.id, kind, node, until });
        if until > out.now { out.wake(until, Timer::Stop) } else { self.end_stop(site, out) }
    }

    pub(in crate::agents::robot) fn end_stop(&mut self, site: &Site, out: &mut Outbox) {
        let Some(Stage::Stop(Stop { kind, node, load_after, .. })) = self.work.stages.pop_front() else { return };
        (self.at_stop, self.work.load) = (false, load_after);
        self.motion.hold(out.now);
        let task = self.work.task.clone().filter(|_| kind != StopKind::Charge);
        match kind {
            StopKind::Goal => self.work.last_goal = (node, out.now),
            StopKind::Pick => self.work.booked.retain(|&station| station != node),
            StopKind::Lift | StopKind::Drop | StopKind::Load | StopKind::Unload => {}
            StopKind::Charge => {
                if let Some(battery) = site.battery(self.id) {
                    let time = if self.work.tops_up { out.now - self.work.stop_began } else { battery.charge_time * 2 };
                    self.range = battery.after_charging(self.range, time);
                }
                // Whole microseconds of charging can leave it a hair short.
                self.work.fresh = site.battery(self.id).is_none_or(|battery| self.range + 1e-3 >= battery.charged());
                self.tell(Address::Dispatcher, Job::Charged, site, out);
                self.work.priority =
                    self.work.task.as_ref().map_or(Priority::IDLE, |task| Priority::of_task(task.released, task.id));
            }
        }
        if !matches!(kind, StopKind::Pick | StopKind::Charge) {
            let (task, start) = (task.as_ref().map(|task| task.id), self.work.stop_began);
            out.report(Fact::StopEnded { robot: self.id, task, kind, node, start });
        }
        self.report_battery(site, out);
        if let Some(task) = task.filter(|_| self.work.stages.is_empty()) {
            out.report(Fact::Finished { task: task.id, robot: self.id });
            self.work.task = None;
            if !self.work.own {
                self.tell(Address::Dispatcher, Job::Finished { task: task.id }, site, out);
            }
        }
        self.carry_on(site, out);
    }

    /// How long this robot stands for a stop.
    pub(super) fn duration(&self, stop: Stop, site: &Site) -> Time {
        match (stop.kind, site.battery(self.id)) {
            (StopKind::Goal, _) => stop.duration + site.robots()[self.id.index()].dwell,
            (StopKind::Charge, Some(battery)) => {
                battery.charge_time.scaled((battery.charge_to - self.range / battery.range).max(0.0))
            }
            (StopKind::Lift | StopKind::Drop, _) => stop.duration + site.roads(self.id).fleet.lift_time,
            _ => stop.duration,
        }
    }
}
