//! What a robot does with each message about work, from the dispatcher, a station or a lift.

use super::{Robot, Stage};
use crate::protocol::{Address, Envelope, Job, Outbox};
use crate::site::Site;

impl Robot {
    pub(in crate::agents::robot) fn on_jobs(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        for job in self.work.link.receive(envelope, site, out) {
            if let Address::Device(lift) = envelope.from {
                self.on_word_from_lift(lift, &job, site, out);
            } else if self.on_job(job, envelope.from, site, out) {
                self.carry_on(site, out);
            }
        }
    }

    /// Acts on one job, and returns whether the robot has to take up its stages anew. A robot that is at a stop does
    /// that when the stop ends.
    fn on_job(&mut self, job: Job, from: Address, site: &Site, out: &mut Outbox) -> bool {
        let stage = self.work.stages.front().copied();
        match (job, stage) {
            (Job::Assign(task), _) if self.work.is_free() && !self.mission.halted => {
                self.break_off(site, out);
                self.work.own = false;
                self.take(task, site);
                return !self.at_stop;
            }
            (Job::Assign(task), _) => {
                self.tell(Address::Dispatcher, Job::GiveBack { task: task.id }, site, out);
                return false;
            }
            (Job::Charge { charger }, _) if self.takes_charger(site) => self.head_for_charger(charger, site, out),
            (Job::TopUp { charger }, _) if self.takes_charger(site) => {
                self.head_for_charger(charger, site, out);
                // A robot that has run low meanwhile needs the whole charge.
                self.work.tops_up = stage.is_none();
            }
            (Job::TopUp { .. }, _) => {
                self.tell(Address::Dispatcher, Job::Charged, site, out);
                return false;
            }
            (Job::BreakOff | Job::RevokeCharger, _) if self.work.is_topping_up() => {
                self.break_off(site, out);
                return !self.at_stop;
            }
            (Job::Park { place }, None) if !self.mission.halted => self.lease_parking(place, site, out),
            (Job::RevokeCharger, _) if self.work.charger().is_some() && !self.at_stop => {
                self.work.stages[0] = Stage::AwaitCharger(None);
            }
            (Job::Admit, Some(Stage::Book { station, .. })) if from == Address::Station(station) => {
                self.work.stages.pop_front();
            }
            (Job::Begin { task }, Some(Stage::Confirm)) if self.work.unbegun() == Some(task) => {
                self.work.stages.pop_front();
            }
            (Job::Revoke { task }, _) if self.work.unbegun() == Some(task) => {
                self.drop_task(site, out);
                return !self.at_stop;
            }
            (Job::Undock, _) => {
                self.end_stop(site, out);
                return false;
            }
            _ => return false,
        }
        true
    }
}
