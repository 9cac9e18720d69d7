//! What becomes of a pilot that moves to another controller, and of pilots and gates whose controller has failed.
//!
//! A standby has a copy of what went over the wire, to other areas and to lifts, doors and stations. All else is lost.

use smallvec::smallvec;

use super::gate::Gate;
use super::node_rule::NodeRule;
use super::pilot::Pilot;
use super::robot_rule::RobotRule;
use crate::floor::NodeId;
use crate::motion::Motion;
use crate::protocol::{Mission, Outbox, Ticket, Timer};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// What a standby knows of a lost pilot.
#[derive(Clone, Debug)]
pub struct Remains {
    /// None of its tickets was higher.
    ticket: Ticket,
    /// The nodes that it held or had asked for by wire.
    claims: Vec<(NodeId, Ticket)>,
}

impl<R: RobotRule> Pilot<R> {
    /// The pilot has moved to another controller, and left the last at `since`. Timers that had not rung by then have
    /// stayed behind, so it sets them anew.
    pub fn moved(&mut self, since: Time, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        if self.claims.alarm >= since {
            out.wake(self.claims.alarm, Timer::Steer);
        }
        self.claims.resend_alarm = Time::ZERO;
        let now = out.now;
        self.controls(motion, site, out).expect_answer(now);
    }

    pub fn remains(&self, went_by_wire: impl Fn(NodeId) -> bool, site: &Site) -> Remains {
        let asked = self.claims.request.map(|request| (site.floor.lane(request.lane).to, request.claim.ticket));
        let claims = self.claims.held.iter().copied().chain(asked).filter(|claim| went_by_wire(claim.0));
        Remains { ticket: self.claims.ticket, claims: claims.collect() }
    }

    /// Makes a new pilot the holder of the node on which its robot stands, and releases all else that the lost pilot
    /// had. Returns the ticket with which that node's gate has to be restored, or `None` if the gate still knows of the
    /// robot.
    pub fn succeed(
        &mut self,
        lost: &Remains,
        mission: Mission,
        motion: &mut Motion,
        site: &Site,
        out: &mut Outbox,
    ) -> Option<Ticket> {
        let (node, claims) = (motion.node, &mut self.claims);
        claims.ticket = lost.ticket;
        let kept = lost.claims.iter().find(|claim| claim.0 == node).map(|claim| claim.1);
        let ticket = kept.unwrap_or_else(|| claims.next_ticket());
        (claims.held, claims.last_left, claims.mission) = (smallvec![(node, ticket)], node, mission);
        let mut controls = self.controls(motion, site, out);
        controls.note_right_of_way();
        lost.claims.iter().filter(|claim| claim.0 != node).for_each(|&(node, ticket)| controls.release(node, ticket));
        kept.is_none().then_some(ticket)
    }
}

impl Gate {
    /// Forgets what is lost with a failed controller: the rule's state, the waiters (who ask again) and the holder. It
    /// keeps a holder that `is_known` to the standby, or to the node's lift or door.
    pub fn forget(&mut self, is_known: impl Fn(RobotId) -> bool, rule: Box<dyn NodeRule>) {
        self.rule = rule;
        self.hold.waiters.clear();
        if self.hold.holder.take_if(|held| !self.has_device && !is_known(held.0)).is_some() {
            self.obstruction.holder_is_halted = false;
        }
    }

    /// A robot has told the standby that it stands here.
    pub fn restore(&mut self, robot: RobotId, ticket: Ticket) {
        assert!(self.hold.holder.replace((robot, ticket)).is_none(), "a standby has found a robot on a held node");
        self.hold.heard_from(robot);
    }

    /// Asks the holder whether it still is one, as its release may have been lost with the controller.
    pub fn probe(&mut self, site: &Site, out: &mut Outbox) {
        self.hold.probe_holder(site, out);
    }
}
