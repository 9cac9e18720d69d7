//! The central arbiter: every node's state and every robot's give-way decisions, on the same policy code.
//!
//! Its gates and pilots speak the same messages as in a distributed run, but by wire. Only commands and
//! statuses cross the radio.

use std::sync::Arc;

use super::sync::Sync;
use crate::floor::ZoneId;
use crate::policy::{Drive, Gate, Pilot, Planner, Warden};
use crate::protocol::{Address, Command, Envelope, Message, Mission, Outbox, Status, Timer};
use crate::routing::Site;
use crate::setup::{Policy, RobotId};
use crate::time::Time;

/// The one server of a centralized run.
#[derive(Clone, Debug)]
pub struct Arbiter {
    wardens: Vec<Warden>,
    gates: Vec<Gate>,
    desks: Vec<Desk>,
    /// Only under `reserve`.
    planner: Option<Planner>,
}

/// What the arbiter keeps for one robot.
#[derive(Clone, Debug)]
struct Desk {
    robot: RobotId,
    pilot: Pilot,
    /// The robot's motion as last reported, with all that has been granted since.
    drive: Drive,
    mission: Mission,
    /// Whether the pilot has been told that the robot is out of reach.
    silent: bool,
    /// When to ask after the robot, if news of it is still due by then.
    overdue_at: Time,
    sync: Sync,
}

impl Arbiter {
    pub fn new(site: &Site) -> Arbiter {
        let desk = |(robot, setup)| Desk {
            robot: RobotId(robot),
            pilot: Pilot::new(RobotId(robot), site),
            drive: Drive::new(setup),
            mission: Mission::IDLE,
            silent: false,
            overdue_at: Time::ZERO,
            sync: Sync::default(),
        };
        Arbiter {
            wardens: (0..site.floor.zones().len() as u32).map(|zone| Warden::new(ZoneId(zone), site)).collect(),
            gates: site.floor.node_ids().map(|node| Gate::new(site.first_on(node), site)).collect(),
            desks: (0..).zip(&site.setup.robots).map(desk).collect(),
            planner: (site.setup.traffic.policy == Policy::Reserve).then(|| Planner::new(site)),
        }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        out.reply_to(envelope);
        match envelope.to {
            Address::Node(node) => match site.floor.keeper(node) {
                Some(zone) => self.wardens[zone.0 as usize].handle(envelope, site, out),
                None => self.gates[node.index()].handle(envelope, site, out),
            },
            Address::Pilot(robot) => self.desks[robot.index()].handle(envelope, self.planner.as_mut(), site, out),
            _ => {}
        }
        if let Some(planner) = &mut self.planner {
            planner.handle(envelope, site, out);
        }
    }
}

impl Desk {
    fn handle(&mut self, envelope: &Envelope, planner: Option<&mut Planner>, site: &Site, out: &mut Outbox) {
        let (before, facing) = (self.orders(), self.drive.facing);
        match &envelope.message {
            Message::Status(status) => self.on_status(status, envelope.sent, site, out),
            Message::Timer(Timer::Resync) => self.sync.on_timer(out.now),
            _ => self.pilot.handle(envelope, &mut self.drive, site, out),
        }
        if site.lossy {
            self.watch(site, out);
        }
        // Last, so that the planner sees all that has become of the pilot.
        if let Some(planner) = planner {
            planner.steer(envelope, &mut self.pilot, &mut self.drive, site, out);
        }
        if self.orders() != before {
            self.sync.changed();
        } else if self.drive.facing != facing {
            self.sync.changed_slightly();
        }
        if let Some(header) = self.sync.due(site, out) {
            let Drive { moves, facing, arrives_for, .. } = self.drive;
            let legs = self.drive.course.to_vec();
            let command = Command { header, moves, legs, breakdowns: self.mission.breakdowns, facing, arrives_for };
            out.send(Address::Robot(self.robot), Message::Command(Arc::new(command)));
        }
    }

    /// All that the robot has been told to do, but for which way to turn. It hears from the arbiter when this changes.
    fn orders(&self) -> (u32, Option<u32>, u32) {
        (self.drive.moves + self.drive.course.len() as u32, self.drive.arrives_for, self.mission.breakdowns)
    }

    /// A robot that has gone silent keeps all its nodes, but others are told not to wait for them.
    fn watch(&mut self, site: &Site, out: &mut Outbox) {
        if self.silent != self.sync.is_silent() {
            self.silent = !self.silent;
            let mission = Mission { halted: self.mission.halted || self.silent, ..self.mission };
            self.pilot.set_mission(mission, &mut self.drive, site, out);
        }
        let touches_goal = self.drive.arrives_for == Some(self.mission.number) && self.mission.stay == Time::ZERO;
        let Some(due) = self.drive.departure(site).or(touches_goal.then_some(self.drive.ready)) else { return };
        let grace = site.move_time * 2 + self.sync.timeout() * 2;
        if out.now >= self.overdue_at && !self.silent {
            if out.now >= due + grace {
                self.sync.poll();
            }
            self.overdue_at = due.max(out.now) + grace;
            out.wake(self.overdue_at, Timer::Resync);
        }
    }

    fn on_status(&mut self, status: &Status, sent: Time, site: &Site, out: &mut Outbox) {
        if !self.sync.receive(status.header, sent, out.now) {
            return;
        }
        while self.drive.moves < status.moves {
            self.drive.depart(site, status.departed);
            self.pilot.on_departure(&mut self.drive, site, out);
        }
        if status.mission.number > self.mission.number {
            (self.mission, self.silent) = (status.mission, false);
            self.pilot.set_mission(status.mission, &mut self.drive, site, out);
        }
    }
}
