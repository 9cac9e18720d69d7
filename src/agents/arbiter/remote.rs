//! What a controller keeps for one robot: its pilot, and its end of the radio.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::floor::{Bearing, NodeId};
use crate::motion::Motion;
use crate::passage::{Pilot, Remains};
use crate::policy::{AnyPolicy, AnyRobotRule, Service};
use crate::protocol::{
    Address, Command, Envelope, Header, Message, Mission, Outbox, Position, Promise, Status, Ticket, Timer,
};
use crate::radio::Mirror;
use crate::setup::RobotId;
use crate::site::{Closures, Site};
use crate::time::Time;

/// Until it has met a loss, a controller waits this many moves longer for a status that is due. It also leaves this
/// many between two resends.
const SPARE_MOVES: u64 = 2;

#[derive(Clone, Debug)]
pub struct RemoteRobot {
    robot: RobotId,
    pub pilot: Pilot<AnyRobotRule>,
    /// The robot's motion as last reported, with all that has been granted since.
    pub motion: Motion,
    mission: Mission,
    /// Whether the pilot has been told that the robot is out of reach.
    pub silent: bool,
    /// When to ask after the robot, if news of it is still due by then.
    overdue_at: Time,
    /// No news is due before this time, as the robot has only then been told something, or been asked after.
    told_at: Time,
    /// When to tell the robot which way to turn, unless it has been given a course by then.
    turn_due: Option<Time>,
    pub mirror: Mirror,
}

impl RemoteRobot {
    pub fn new(robot: RobotId, policy: &dyn AnyPolicy, site: &Site) -> RemoteRobot {
        RemoteRobot {
            robot,
            pilot: Pilot::new(robot, policy.robot(robot), site),
            motion: Motion::new(&site.robots()[robot.index()]),
            mission: Mission::IDLE,
            silent: false,
            overdue_at: Time::ZERO,
            told_at: Time::ZERO,
            turn_due: None,
            mirror: Mirror::in_controller(0, site),
        }
    }

    /// Starts a standby's new pilot from where its robot is. See [`Pilot::succeed`] for the ticket.
    pub fn succeed(&mut self, lost: &Remains, position: &Position, site: &Site, out: &mut Outbox) -> Option<Ticket> {
        (self.motion, self.mission) = (Motion::at(position), position.mission);
        self.mirror = Mirror::in_controller(position.term, site);
        self.mirror.changed();
        self.told_at = out.now;
        let ticket = self.pilot.succeed(lost, self.mission, &mut self.motion, site, out);
        self.pilot.set_mission(self.mission, &mut self.motion, site, out);
        ticket
    }

    /// It has come from another controller, which let it go at `since`.
    pub fn moved(&mut self, since: Time, site: &Site, out: &mut Outbox) {
        self.pilot.moved(since, &mut self.motion, site, out);
        self.mirror.moved();
        (self.overdue_at, self.told_at, self.turn_due) = (Time::ZERO, out.now, None);
    }

    /// Tells the pilot of this list, unless it has that or a newer one.
    pub fn catch_up(&mut self, closures: &Arc<Closures>, site: &Site, out: &mut Outbox) {
        self.pilot.on_closures(closures, &mut self.motion, site, out);
    }

    pub fn tip(&self, site: &Site) -> NodeId {
        self.motion.tip(site.roads(self.robot))
    }

    /// Handles a message for this robot's pilot. Unless it `is_fresh`, it has been forwarded or kept back, so its times
    /// say nothing about the radio.
    pub fn handle(
        &mut self,
        envelope: &Envelope,
        is_fresh: bool,
        planner: Option<&mut Box<dyn Service>>,
        site: &Site,
        out: &mut Outbox,
    ) {
        if is_fresh {
            self.pilot.measure(envelope, out.now);
        }
        let (before, facing) = (self.orders(), self.motion.facing);
        match &envelope.message {
            Message::Status(status) if is_fresh => self.on_status(status, envelope.sent, site, out),
            Message::Status(status) => {
                let status = Status { header: Header { answers: None, ..status.header }, ..**status };
                self.on_status(&status, out.now - self.mirror.delay(), site, out);
            }
            Message::Timer(Timer::Resync) => self.mirror.on_timer(out.now),
            _ => self.pilot.handle(envelope, &mut self.motion, site, out),
        }
        if site.radio.may_lose {
            self.note_silence(site, out);
        }
        if site.radio.may_lose && !site.rules.saves_answers {
            self.poll_if_overdue(site, out);
        }
        // Last, so that the planner sees all that has become of the pilot.
        if let Some(planner) = planner {
            planner.steer(envelope, &mut self.pilot.controls(&mut self.motion, site, out));
        }
        if self.orders() != before {
            self.mirror.changed();
            self.told_at = out.now;
            self.turn_due = None;
        } else if site.rules.saves_answers {
            self.tell_of_turn(facing, site, out);
        } else if self.motion.facing != facing {
            self.mirror.changed_slightly();
        }
        if site.rules.saves_answers {
            self.resend_if_overdue(site, out);
        }
    }

    /// Sends the robot its course, if it has news or an answer due.
    pub fn command(&mut self, site: &Site, out: &mut Outbox) {
        if let Some(header) = self.mirror.next_header(site, out) {
            let Motion { moves, facing, arrives_for, .. } = self.motion;
            let legs = SmallVec::from_slice(&self.motion.course);
            let command = Command { header, moves, legs, breakdowns: self.mission.breakdowns, facing, arrives_for };
            out.send(Address::Robot(self.robot), Message::Command(Arc::new(command)));
        }
    }

    /// All that the robot has been told to do, but for which way to turn. It hears from the arbiter when this changes.
    fn orders(&self) -> (u32, Option<u32>, u32) {
        (self.motion.moves + self.motion.course.len() as u32, self.motion.arrives_for, self.mission.breakdowns)
    }

    /// A robot that has gone silent keeps all its nodes, but others are told not to wait for them.
    fn note_silence(&mut self, site: &Site, out: &mut Outbox) {
        if self.silent != self.mirror.is_silent() {
            self.silent = !self.silent;
            let mission = Mission { halted: self.mission.halted || self.silent, ..self.mission };
            self.pilot.set_mission(mission, &mut self.motion, site, out);
        }
    }

    /// A robot turns towards the node that its pilot asks for. That needs no message if it faces that way already, or
    /// if the grant comes within the same instant.
    fn tell_of_turn(&mut self, before: Option<Bearing>, site: &Site, out: &mut Outbox) {
        let (facing, heading) =
            (self.motion.facing, || self.motion.pose_at_tip(site.roads(self.robot), out.now).heading);
        if facing != before && self.turn_due.is_none() && facing.or_else(heading) != before.or_else(heading) {
            self.turn_due = Some(out.now + Time::from_micros(1));
            out.wake(out.now + Time::from_micros(1), Timer::Resync);
        } else if self.turn_due.take_if(|due| *due <= out.now).is_some() {
            self.mirror.changed_slightly();
        }
    }

    /// When the robot will have something to report: its next move, or that it has touched its goal.
    fn news_due(&self, site: &Site) -> Option<Time> {
        let touches_goal = self.motion.arrives_for == Some(self.mission.number) && self.mission.stay == Time::ZERO;
        self.motion.departure(site.roads(self.robot)).or(touches_goal.then_some(self.motion.ready))
    }

    /// If a status is overdue, either that or the command before it has been lost. Sending the command again mends
    /// both.
    fn resend_if_overdue(&mut self, site: &Site, out: &mut Outbox) {
        let Some(due) = self.news_due(site).filter(|_| !self.silent) else { return };
        let spare = if self.mirror.expects_losses() {
            Time::ZERO
        } else {
            site.move_time * (SPARE_MOVES + self.mirror.spare_moves())
        };
        let overdue_at = |told_at: Time| due.max(told_at) + spare + self.mirror.timeout();
        let is_overdue = out.now >= overdue_at(self.told_at);
        if is_overdue {
            self.told_at = out.now + site.move_time * SPARE_MOVES;
        }
        let next = overdue_at(self.told_at);
        if self.overdue_at <= out.now || next < self.overdue_at {
            self.overdue_at = next;
            out.wake(next, Timer::Resync);
        }
        if is_overdue {
            self.mirror.resend();
        }
    }

    /// Under older rules each end resends for itself, and this only finds a robot that has gone silent.
    fn poll_if_overdue(&mut self, site: &Site, out: &mut Outbox) {
        let Some(due) = self.news_due(site) else { return };
        let grace = site.move_time * 2 + self.mirror.timeout() * 2;
        if out.now >= self.overdue_at && !self.silent {
            if out.now >= due + grace {
                self.mirror.poll();
            }
            self.overdue_at = due.max(out.now) + grace;
            out.wake(self.overdue_at, Timer::Resync);
        }
    }

    fn on_status(&mut self, status: &Status, sent: Time, site: &Site, out: &mut Outbox) {
        if !self.mirror.receive(status.header, sent, out.now) {
            return;
        }
        self.told_at = self.told_at.min(if self.motion.moves < status.moves { out.now } else { Time::NEVER });
        while self.motion.moves < status.moves {
            let (roads, reported) = (site.roads(self.robot), status.promise);
            // A status may cover several moves, and gives the times of the last.
            let reckoned = || Promise {
                clearance: reported.clearance,
                ..self.motion.promise_from(reported.departs, || 0.0, roads)
            };
            self.motion.depart(roads, if roads.fleet.rates.is_some() { reported } else { reckoned() });
            self.pilot.on_departure(&mut self.motion, site, out);
        }
        if status.mission.number > self.mission.number {
            (self.mission, self.silent) = (status.mission, false);
            self.pilot.set_mission(status.mission, &mut self.motion, site, out);
        }
    }
}
