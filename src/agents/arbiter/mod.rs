//! A controller: the state of an area's nodes, and the give-way decisions of the robots in it, on the same policy code.
//! The central arbiter is the controller of an area that is the whole floor.
//!
//! Its gates and pilots speak the same messages as in a distributed run, but within it or by wire. Only commands and
//! statuses cross the radio. A robot belongs to the area in which its course ends.

mod gates;
mod remote;
mod roster;
mod standby;

use std::any::Any;
use std::sync::Arc;

use self::gates::Gates;
use self::remote::RemoteRobot;
use self::roster::Roster;
use self::standby::Recovery;
use crate::passage::Mail;
use crate::policy::{AnyPolicy, Service};
use crate::protocol::{Address, Envelope, Fact, Forwarded, Message, Outbox};
use crate::setup::{AreaId, RobotId};
use crate::site::{Closures, Site};
use crate::time::Time;

/// The one server of a centralized run, or that of one area.
#[derive(Clone, Debug)]
pub struct Arbiter {
    area: AreaId,
    gates: Gates,
    roster: Roster,
    /// Only if the policy steers all robots from here.
    planner: Option<Box<dyn Service>>,
    /// The newest list for each type of robot, for the pilots that come from other areas.
    closures: Vec<Arc<Closures>>,
    policy: Arc<dyn AnyPolicy>,
    recovery: Option<Box<Recovery>>,
    /// When a standby last started.
    took_over_at: Time,
}

impl Arbiter {
    pub fn new(area: AreaId, policy: &Arc<dyn AnyPolicy>, site: &Site) -> Arbiter {
        let mut roster = Roster::new(area);
        for (robot, _) in (0..).map(RobotId).zip(site.robots()).filter(|it| site.topology.area_of(it.1.start) == area) {
            roster.admit(robot, Box::new(RemoteRobot::new(robot, &**policy, site)));
        }
        Arbiter {
            area,
            gates: Gates::new(area, &**policy, site),
            roster,
            planner: policy.service(true, site),
            closures: site.all_open.clone(),
            policy: Arc::clone(policy),
            recovery: None,
            took_over_at: Time::ZERO,
        }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        if matches!(envelope.message, Message::TakeOver) {
            self.take_over(site, out);
        } else if let Some(recovery) = self.recovery.take() {
            self.recover(recovery, envelope, site, out);
        } else {
            self.serve(envelope, true, site, out);
        }
    }

    /// The pilot or the gate at an address, if it is here.
    pub fn part(&self, address: Address, site: &Site) -> Option<&dyn Any> {
        match address {
            Address::Pilot(robot, _) => Some(self.roster.get(robot)?),
            Address::Node(node) => Some(self.gates.plain(node, site)?),
            _ => None,
        }
    }

    fn serve(&mut self, envelope: &Envelope, is_fresh: bool, site: &Site, out: &mut Outbox) {
        // What a failed controller had sent to itself is lost with it.
        let is_own = || site.topology.owner(envelope.from) == Address::Arbiter(self.area);
        if envelope.sent < self.took_over_at && !envelope.message.is_local() && is_own() {
            return;
        }
        match (envelope.to, &envelope.message) {
            (Address::Node(node), _) => {
                let first = out.messages.len();
                self.gates.handle(node, envelope, site, out);
                if site.topology.has_borders() {
                    self.roster.address(envelope.from, &mut out.messages[first..]);
                }
            }
            (Address::Pilot(robot, _), Message::Forward(inner)) => {
                let Forwarded { from, sent, message } = Forwarded::clone(inner);
                self.steer(robot, &Envelope { from, sent, message, ..*envelope }, false, site, out);
            }
            (Address::Pilot(robot, _), Message::HandOver { .. }) => {
                self.admit(robot, envelope, site, out);
                self.steer(robot, envelope, false, site, out);
            }
            (Address::Pilot(robot, _), _) => self.steer(robot, envelope, is_fresh, site, out),
            (_, Message::Closures(closures)) => self.on_closures(closures, site, out),
            _ => {}
        }
        if let Some(planner) = &mut self.planner {
            planner.handle(envelope, site, &mut Mail::new(out));
        }
    }

    /// Gives a message to a robot's pilot. The controller that has the pilot afterwards tells the robot, which so
    /// learns where to send its statuses.
    fn steer(&mut self, robot: RobotId, envelope: &Envelope, is_fresh: bool, site: &Site, out: &mut Outbox) {
        let Some(remote) = self.roster.get_mut(robot) else { return self.roster.forward(robot, envelope, out) };
        remote.handle(envelope, is_fresh, self.planner.as_mut(), site, out);
        if site.topology.has_borders() && site.topology.area_of(remote.tip(site)) != self.area {
            self.roster.hand_over(robot, site, out);
        } else {
            remote.command(site, out);
        }
    }

    fn admit(&mut self, robot: RobotId, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        let (Message::HandOver { pilot, .. }, Address::Pilot(_, from)) = (&envelope.message, envelope.from) else {
            return;
        };
        let mut remote: Box<RemoteRobot> = pilot.take().expect("a hand-over holds a pilot");
        out.report(Fact::HandedOver { robot, from, to: self.area });
        remote.moved(envelope.sent, site, out);
        remote.catch_up(&self.closures[site.roads(robot).kind.index()], site, out);
        self.roster.admit(robot, remote);
    }

    fn on_closures(&mut self, closures: &Arc<Closures>, site: &Site, out: &mut Outbox) {
        let kind = closures.roads.kind;
        self.closures[kind.index()] = Arc::clone(closures);
        for robot in self.roster.robots().into_iter().filter(|&robot| site.roads(robot).kind == kind) {
            out.send(Address::Pilot(robot, self.area), Message::Closures(Arc::clone(closures)));
        }
    }
}
