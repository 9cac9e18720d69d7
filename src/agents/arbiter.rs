//! The central arbiter: every node's state and every robot's give-way decisions, on the same policy code.
//!
//! Its gates and pilots speak the same messages as in a distributed run, but by wire. Only commands and
//! statuses cross the radio.

use std::sync::Arc;

use crate::floor::ZoneId;
use crate::motion::Motion;
use crate::passage::{Gate, Mail, Pilot, ZoneGate};
use crate::policy::{AnyPolicy, AnyRobotRule, Service};
use crate::protocol::{Address, Command, Envelope, Message, Mission, Outbox, Promise, Status, Timer};
use crate::radio::Mirror;
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// The one server of a centralized run.
#[derive(Clone, Debug)]
pub struct Arbiter {
    zones: Vec<ZoneGate>,
    gates: Vec<Gate>,
    robots: Vec<RemoteRobot>,
    /// Only if the policy steers all robots from here.
    planner: Option<Box<dyn Service>>,
}

/// What the arbiter keeps for one robot.
#[derive(Clone, Debug)]
struct RemoteRobot {
    robot: RobotId,
    pilot: Pilot<AnyRobotRule>,
    /// The robot's motion as last reported, with all that has been granted since.
    motion: Motion,
    mission: Mission,
    /// Whether the pilot has been told that the robot is out of reach.
    silent: bool,
    /// When to ask after the robot, if news of it is still due by then.
    overdue_at: Time,
    mirror: Mirror,
}

impl Arbiter {
    pub fn new(policy: &dyn AnyPolicy, site: &Site) -> Arbiter {
        let remote = |(robot, setup)| RemoteRobot {
            robot: RobotId(robot),
            pilot: Pilot::new(RobotId(robot), policy.robot(RobotId(robot)), site),
            motion: Motion::new(setup),
            mission: Mission::IDLE,
            silent: false,
            overdue_at: Time::ZERO,
            mirror: Mirror::new(site),
        };
        Arbiter {
            zones: (0..site.floor.zones().len() as u32)
                .map(|zone| ZoneGate::new(ZoneId(zone), |node| policy.node(node), site))
                .collect(),
            gates: site
                .floor
                .node_ids()
                .map(|node| Gate::new(node, site.first_on(node), policy.node(node), site))
                .collect(),
            robots: (0..).zip(site.robots()).map(remote).collect(),
            planner: policy.service(true, site),
        }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        match envelope.to {
            Address::Node(node) => match site.floor.keeper(node) {
                Some(zone) => self.zones[zone.0 as usize].handle(envelope, site, out),
                None => self.gates[node.index()].handle(envelope, site, out),
            },
            Address::Pilot(robot) => self.robots[robot.index()].handle(envelope, self.planner.as_mut(), site, out),
            _ => {}
        }
        if let Some(planner) = &mut self.planner {
            planner.handle(envelope, site, &mut Mail::new(out));
        }
    }
}

impl RemoteRobot {
    fn handle(&mut self, envelope: &Envelope, planner: Option<&mut Box<dyn Service>>, site: &Site, out: &mut Outbox) {
        self.pilot.measure(envelope, out.now);
        let (before, facing) = (self.orders(), self.motion.facing);
        match &envelope.message {
            Message::Status(status) => self.on_status(status, envelope.sent, site, out),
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
