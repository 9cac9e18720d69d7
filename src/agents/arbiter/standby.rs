//! How a standby takes over from a controller that has failed.
//!
//! It knows which robots were the controller's, and what had gone over the wire. It recalls each of them: the robot
//! gives up its course, obeys no older command, and says on which node it will stand. Any robot that has not answered
//! might be on any node, so the standby grants nothing until all have, and have come to a stand.

use std::collections::BTreeMap;

use super::Arbiter;
use super::remote::RemoteRobot;
use crate::motion::Motion;
use crate::passage::Remains;
use crate::protocol::{Address, Envelope, Fact, Message, Outbox, Position, Timer};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A standby asks again once no answer has come for the first number of moves. That wait doubles each time, up to the
/// second number.
const MOVES_TO_ASK_AGAIN: [u64; 2] = [2, 4];

/// A standby that is still learning where its robots are.
#[derive(Clone, Debug, Default)]
pub struct Recovery {
    since: Time,
    recalled: BTreeMap<RobotId, Recalled>,
    unanswered: usize,
    /// When the last answer came, or the last recall went out.
    quiet_since: Time,
    quiet_moves: u64,
    /// By then every robot that has answered stands, and is clear of all nodes but its own.
    settled_at: Time,
    alarm: Time,
    /// What has come meanwhile, and each robot's newest status.
    backlog: Vec<Envelope>,
    statuses: BTreeMap<RobotId, (u32, Envelope)>,
}

#[derive(Clone, Debug)]
struct Recalled {
    term: u32,
    lost: Remains,
    position: Option<Position>,
}

impl Arbiter {
    /// Loses all that the failed controller alone knew, and recalls its robots.
    pub(super) fn take_over(&mut self, site: &Site, out: &mut Outbox) {
        let mut recovery = self.recovery.take().unwrap_or_default();
        recovery.recalled.values_mut().for_each(|it| (it.term, it.position) = (it.term + 1, None));
        let by_wire = |node| site.topology.area_of(node) != self.area || site.floor.device_at(node).is_some();
        for robot in self.roster.robots() {
            // The nodes of a robot that is out of reach have been reported as closed, so those are known.
            if self.roster.get(robot).is_some_and(|remote| !remote.silent)
                && let Some(remote) = self.roster.remove(robot)
            {
                let (term, lost) = (remote.mirror.term() + 1, remote.pilot.remains(by_wire, site));
                recovery.recalled.insert(robot, Recalled { term, lost, position: None });
            }
        }
        self.gates.forget(|robot| !recovery.recalled.contains_key(&robot), &*self.policy);
        (self.took_over_at, recovery.since, recovery.unanswered) = (out.now, out.now, recovery.recalled.len());
        recovery.quiet_moves = MOVES_TO_ASK_AGAIN[0];
        self.recall(&mut recovery, out);
        recovery.wake(if recovery.unanswered > 0 { recovery.asks_again_at(site) } else { out.now }, out);
        self.recovery = Some(recovery);
    }

    /// Handles a message while the standby is still learning.
    pub(super) fn recover(&mut self, mut recovery: Box<Recovery>, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        match (&envelope.message, envelope.from) {
            (Message::Position(position), Address::Robot(robot)) => recovery.on_position(robot, position, site, out),
            (Message::Status(status), Address::Robot(robot)) if recovery.recalled.contains_key(&robot) => {
                let is_newest = recovery.statuses.get(&robot).is_none_or(|kept| kept.0 < status.header.version);
                if is_newest && status.header.term == recovery.recalled[&robot].term {
                    recovery.statuses.insert(robot, (status.header.version, envelope.clone()));
                }
            }
            (Message::Timer(Timer::Recall), _) if out.now < recovery.alarm => {}
            (Message::Timer(Timer::Recall), _) if recovery.unanswered == 0 => {
                return self.resume(*recovery, envelope, site, out);
            }
            (Message::Timer(Timer::Recall), _) => {
                if out.now >= recovery.asks_again_at(site) {
                    recovery.quiet_moves = (recovery.quiet_moves * 2).min(MOVES_TO_ASK_AGAIN[1]);
                    self.recall(&mut recovery, out);
                }
                recovery.wake(recovery.asks_again_at(site), out);
            }
            _ => recovery.backlog.push(envelope.clone()),
        }
        self.recovery = Some(recovery);
    }

    fn recall(&self, recovery: &mut Recovery, out: &mut Outbox) {
        for (&robot, recalled) in recovery.recalled.iter().filter(|it| it.1.position.is_none()) {
            out.speak_as(Address::Pilot(robot, self.area));
            out.send(Address::Robot(robot), Message::Recall { term: recalled.term });
        }
        out.speak_as(Address::Arbiter(self.area));
        recovery.quiet_since = out.now;
    }

    /// Gives each robot a new pilot and its node, and takes up what has come meanwhile.
    fn resume(&mut self, recovery: Recovery, cause: &Envelope, site: &Site, out: &mut Outbox) {
        out.report(Fact::TookOver { area: self.area, since: recovery.since });
        let first = out.messages.len();
        self.gates.probe(site, out);
        self.roster.address(cause.from, &mut out.messages[first..]);
        for (&robot, Recalled { lost, position, .. }) in &recovery.recalled {
            let Some(position) = position else { continue };
            let mut remote = Box::new(RemoteRobot::new(robot, &*self.policy, site));
            out.speak_as(Address::Pilot(robot, self.area));
            if let Some(ticket) = remote.succeed(lost, position, site, out) {
                self.gates.restore((position.node, position.heading), robot, ticket, site);
            }
            remote.catch_up(&self.closures[site.roads(robot).kind.index()], site, out);
            self.roster.admit(robot, remote);
        }
        let robots = self.roster.robots();
        if let Some(planner) = &mut self.planner {
            let motions: Vec<&Motion> = robots.iter().filter_map(|&it| Some(&self.roster.get(it)?.motion)).collect();
            planner.start_anew(&motions, site);
        }
        // Each pilot is woken once, so that it tells its robot, or moves to the area in which that stands.
        for robot in robots {
            out.speak_as(Address::Pilot(robot, self.area));
            out.wake(out.now, Timer::Steer);
        }
        for envelope in recovery.statuses.values().map(|it| &it.1).chain(&recovery.backlog) {
            out.reply_to(envelope);
            self.serve(envelope, false, site, out);
        }
    }
}

impl Recovery {
    fn on_position(&mut self, robot: RobotId, position: &Position, site: &Site, out: &mut Outbox) {
        let is_awaited = |it: &&mut Recalled| it.term == position.term && it.position.is_none();
        let Some(recalled) = self.recalled.get_mut(&robot).filter(is_awaited) else { return };
        recalled.position = Some(*position);
        (self.unanswered, self.quiet_since) = (self.unanswered - 1, out.now);
        let promise = position.promise;
        let is_clear_at = promise.clearance.clear_at.max(promise.departs + site.roads(robot).gap);
        self.settled_at = self.settled_at.max(promise.stops_at).max(is_clear_at);
        if self.unanswered == 0 {
            out.speak_as(site.topology.owner(out.speaker()));
            self.wake(self.settled_at, out);
        }
    }

    fn asks_again_at(&self, site: &Site) -> Time {
        self.quiet_since + site.move_time * self.quiet_moves
    }

    fn wake(&mut self, at: Time, out: &mut Outbox) {
        self.alarm = at.max(out.now);
        out.wake(at, Timer::Recall);
    }
}
