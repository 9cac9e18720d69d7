//! A robot follows its plan, and asks for each node once all before it in that node's order have left.

use super::planner::Planner;
use crate::motion::Motion;
use crate::passage::{Controls, Mail};
use crate::policy::refuge;
use crate::policy::seam::Service;
use crate::protocol::{Envelope, Manner, Message, Rule, Strategy};
use crate::site::Site;
use crate::time::Time;

impl Service for Planner {
    fn handle(&mut self, envelope: &Envelope, site: &Site, mail: &mut Mail) {
        self.on_message(envelope, site, mail);
    }

    fn start_anew(&mut self, motions: &[&Motion], site: &Site) {
        let lost = std::mem::replace(self, Planner::new(site));
        self.schedule.faults = lost.schedule.faults;
        self.schedule.start_from(motions, site);
    }

    fn steer(&mut self, envelope: &Envelope, controls: &mut Controls) {
        self.delay.measure(envelope, controls.now());
        let heard = matches!(envelope.message, Message::Status(_));
        if matches!(envelope.message, Message::Deny { .. }) {
            self.progress[controls.robot().index()].asks_at = controls.now() + controls.site.move_time / 4;
        }
        self.follow(controls);
        self.freeze_or_thaw(heard, controls);
        self.ask_for_next(controls);
        self.wake_pilots(&mut controls.mail());
    }
}

impl Planner {
    /// Brings the robot's track up to date.
    fn follow(&mut self, controls: &mut Controls) {
        let (site, now, robot, mission) = (controls.site, controls.now(), controls.robot(), controls.mission());
        while self.schedule.track(robot).moves < controls.motion().moves {
            self.schedule.advance(robot, site);
        }
        let (track, progress) = (&mut self.schedule.tracks[robot.index()], &mut self.progress[robot.index()]);
        let is_new = track.mission.number != mission.number;
        let granted = controls.motion().course.len();
        // The time of a stop runs from the arrival, so that is not moved up to the present.
        let is_at_stop = !is_new && track.arrived && granted == 0 && track.fixed == 1;
        if !is_at_stop {
            let pose = controls.pose();
            (track.ready, track.heading) =
                controls.motion().departure(controls.roads).map_or((pose.ready, pose.heading), |at| (at, None));
        }
        if is_new {
            track.steps.iter_mut().for_each(|step| step.stay = Time::ZERO);
            (progress.due, progress.failures, progress.unchecked, progress.waits_since) = (Some(now), 0, true, None);
        }
        (track.mission, track.arrived) = (mission, controls.has_arrived());
        track.most_metres = controls.most_metres();
        track.fixed = 1 + granted + usize::from(controls.asked().is_some());
        if track.arrived {
            track.steps[granted].stay = mission.stay;
        }
        self.wake(if is_new { now } else { now + site.move_time }, &mut controls.mail());
    }

    fn freeze_or_thaw(&mut self, heard: bool, controls: &mut Controls) {
        let (robot, halted) = (controls.robot(), controls.mission().halted);
        let frozen = self.schedule.track(robot).frozen;
        if heard {
            self.progress[robot.index()].heard = controls.now();
        }
        // A request that was open when the robot froze may have come to nothing, which leaves a step to cancel.
        if halted || (frozen && !heard) {
            self.freeze(robot, controls.site, &mut controls.mail());
        } else if frozen {
            self.schedule.tracks[robot.index()].frozen = false;
            self.progress[robot.index()].due = Some(controls.now());
            self.wake(controls.now(), &mut controls.mail());
        }
    }

    fn ask_for_next(&mut self, controls: &mut Controls) {
        let (site, robot) = (controls.site, controls.robot());
        let (track, progress) = (self.schedule.track(robot), &mut self.progress[robot.index()]);
        let may_drive = controls.asked().is_none() && !track.arrived && !progress.unchecked;
        let Some(&step) = track.steps.get(track.fixed).filter(|_| may_drive) else { return };
        let Some(lane) = step.lane else { return };
        if self.schedule.is_wall(step.node, site) {
            return self.cancel(vec![robot], site, &mut controls.mail());
        }
        controls.face(lane);
        if controls.is_full() || controls.holds(step.node) || controls.wait_until(progress.asks_at).is_pending() {
            return;
        }
        if let Some(turn) = self.schedule.turn_before(robot, track.fixed, site) {
            if progress.waits_since.is_none() {
                progress.waits_since = Some(refuge::ready_for(step.node, controls));
                let (other, index) = self.schedule.find(turn);
                controls.report_wait(step.node, if index < other.fixed { Rule::Occupied } else { Rule::NotItsTurn });
            }
            return;
        }
        if progress.waits_since.take().is_some_and(|since| since < controls.now()) {
            controls.fired(Strategy::WaitForTurn);
        }
        if step.makes_way {
            controls.fired(Strategy::StepAside);
        }
        // A report is overdue only from now, since the robot has just been given a node to drive to.
        progress.heard = controls.now();
        let after = track.steps.get(track.fixed + 1).map_or(step.node, |next| next.node);
        controls.ask(lane, Manner::Queue, controls.own_chain(), after);
        self.schedule.tracks[robot.index()].fixed += 1;
    }
}
