//! What a controller keeps for one robot: its pilot, and its end of the radio.

use std::sync::Arc;

use crate::floor::NodeId;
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
            mirror: Mirror::new(0, site),
        }
    }

    /// Has a standby's new pilot start from where its robot is. See [`Pilot::succeed`] for the ticket.
    pub fn succeed(&mut self, lost: &Remains, position: &Position, site: &Site, out: &mut Outbox) -> Option<Ticket> {
        (self.motion, self.mission) = (Motion::at(position), position.mission);
        self.mirror = Mirror::new(position.term, site);
        self.mirror.changed();
        let ticket = self.pilot.succeed(lost, self.mission, &mut self.motion, site, out);
        self.pilot.set_mission(self.mission, &mut self.motion, site, out);
        ticket
    }

    /// It has come from another controller, which let it go at `since`.
    pub fn moved(&mut self, since: Time, site: &Site, out: &mut Outbox) {
        self.pilot.moved(since, &mut self.motion, site, out);
        self.mirror.moved();
        self.overdue_at = Time::ZERO;
    }

    /// Tells the pilot of this list, unless it has that or a newer one.
    pub fn catch_up(&mut self, closures: &Arc<Closures>, site: &Site, out: &mut Outbox) {
        self.pilot.on_closures(closures, &mut self.motion, site, out);
    }

    pub fn tip(&self, site: &Site) -> NodeId {
        self.motion.tip(site.roads(self.robot))
    }

    /// A message that is not `fresh` has been forwarded or kept back, so its times say nothing about the radio.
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
            self.watch(site, out);
        }
        // Last, so that the planner sees all that has become of the pilot.
        if let Some(planner) = planner {
            planner.steer(envelope, &mut self.pilot.controls(&mut self.motion, site, out));
        }
        if self.orders() != before {
            self.mirror.changed();
        } else if self.motion.facing != facing {
            self.mirror.changed_slightly();
        }
    }

    /// Sends the robot its course, if it has news or an answer due.
    pub fn command(&mut self, site: &Site, out: &mut Outbox) {
        if let Some(header) = self.mirror.next_header(site, out) {
            let Motion { moves, facing, arrives_for, .. } = self.motion;
            let legs = self.motion.course.to_vec();
            let command = Command { header, moves, legs, breakdowns: self.mission.breakdowns, facing, arrives_for };
            out.send(Address::Robot(self.robot), Message::Command(Arc::new(command)));
        }
    }

    /// All that the robot has been told to do, but for which way to turn. It hears from the arbiter when this changes.
    fn orders(&self) -> (u32, Option<u32>, u32) {
        (self.motion.moves + self.motion.course.len() as u32, self.motion.arrives_for, self.mission.breakdowns)
    }

    /// A robot that has gone silent keeps all its nodes, but others are told not to wait for them.
    fn watch(&mut self, site: &Site, out: &mut Outbox) {
        if self.silent != self.mirror.is_silent() {
            self.silent = !self.silent;
            let mission = Mission { halted: self.mission.halted || self.silent, ..self.mission };
            self.pilot.set_mission(mission, &mut self.motion, site, out);
        }
        let touches_goal = self.motion.arrives_for == Some(self.mission.number) && self.mission.stay == Time::ZERO;
        let Some(due) = self.motion.departure(site.roads(self.robot)).or(touches_goal.then_some(self.motion.ready))
        else {
            return;
        };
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
