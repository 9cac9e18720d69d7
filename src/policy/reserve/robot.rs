//! A robot follows its plan, and asks for each node once all before it in that node's order have left.

use super::Planner;
use crate::policy::cab::Cab;
use crate::policy::{Drive, Pilot, refuge};
use crate::protocol::{Envelope, Manner, Message, Outbox, Rule, Strategy};
use crate::routing::Site;
use crate::time::Time;

impl Planner {
    /// Takes over after a robot's pilot has handled a message.
    pub fn steer(&mut self, envelope: &Envelope, pilot: &mut Pilot, drive: &mut Drive, site: &Site, out: &mut Outbox) {
        let cab = &mut pilot.cab(drive, site, out);
        let heard = matches!(envelope.message, Message::Status(_));
        if matches!(envelope.message, Message::Deny { .. }) {
            self.files[cab.books.robot.index()].asks_at = cab.now() + site.move_time / 4;
        }
        self.follow(cab);
        self.heed_health(heard, cab);
        self.ask_ahead(cab);
        self.stir(out);
    }

    /// Brings the robot's track up to date.
    fn follow(&mut self, cab: &mut Cab) {
        let (site, now, robot, mission) = (cab.site, cab.now(), cab.books.robot, cab.books.mission);
        while self.schedule.track(robot).moves < cab.drive.moves {
            self.schedule.advance(robot, site);
        }
        let (track, file) = (&mut self.schedule.tracks[robot.index()], &mut self.files[robot.index()]);
        let is_new = track.mission.number != mission.number;
        let granted = cab.drive.course.len();
        // The time of a stop runs from the arrival, so that is not moved up to the present.
        let is_at_stop = !is_new && track.arrived && granted == 0 && track.fixed == 1;
        if !is_at_stop {
            let pose = cab.pose();
            (track.ready, track.heading) =
                cab.drive.departure(site).map_or((pose.ready, pose.heading), |at| (at, None));
        }
        if is_new {
            track.steps.iter_mut().for_each(|step| step.stay = Time::ZERO);
            (file.due, file.failures, file.unchecked, file.waits_since) = (Some(now), 0, true, None);
        }
        (track.mission, track.arrived) = (mission, cab.has_arrived());
        track.fixed = 1 + granted + usize::from(cab.books.ask.is_some());
        if track.arrived {
            track.steps[granted].stay = mission.stay;
        }
        self.wake(if is_new { now } else { now + site.move_time }, cab.out);
    }

    fn heed_health(&mut self, heard: bool, cab: &mut Cab) {
        let (robot, halted) = (cab.books.robot, cab.books.mission.halted);
        let frozen = self.schedule.track(robot).frozen;
        if heard {
            self.files[robot.index()].heard = cab.now();
        }
        // A request that was open when the robot froze may have come to nothing, which leaves a step to cancel.
        if halted || (frozen && !heard) {
            self.freeze(robot, cab.site, cab.out);
        } else if frozen {
            self.schedule.tracks[robot.index()].frozen = false;
            self.files[robot.index()].due = Some(cab.now());
            self.wake(cab.now(), cab.out);
        }
    }

    fn ask_ahead(&mut self, cab: &mut Cab) {
        let (site, robot) = (cab.site, cab.books.robot);
        let (track, file) = (self.schedule.track(robot), &mut self.files[robot.index()]);
        let may_drive = cab.books.ask.is_none() && !track.arrived && !file.unchecked;
        let Some(&step) = track.steps.get(track.fixed).filter(|_| may_drive) else { return };
        let Some(lane) = step.lane else { return };
        if self.schedule.is_wall(step.node, site) {
            return self.cancel(vec![robot], site, cab.out);
        }
        cab.face(lane);
        if cab.is_full() || cab.holds(step.node) || !cab.is_past(file.asks_at) {
            return;
        }
        if let Some(turn) = self.schedule.turn_before(robot, track.fixed, site) {
            if file.waits_since.is_none() {
                file.waits_since = Some(refuge::ready_for(step.node, cab));
                let (other, index) = self.schedule.find(turn);
                cab.report_wait(step.node, if index < other.fixed { Rule::Occupied } else { Rule::NotItsTurn });
            }
            return;
        }
        if file.waits_since.take().is_some_and(|since| since < cab.now()) {
            cab.out.fired(Strategy::WaitForTurn);
        }
        if step.makes_way {
            cab.out.fired(Strategy::StepAside);
        }
        // The robot owes its word only from now on, however long it has stood.
        file.heard = cab.now();
        let after = track.steps.get(track.fixed + 1).map_or(step.node, |next| next.node);
        cab.ask(lane, Manner::Queue, cab.own_chain(), after);
        self.schedule.tracks[robot.index()].fixed += 1;
    }
}
