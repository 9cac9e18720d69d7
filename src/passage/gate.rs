//! A node's side of the exchange: what holds under every policy, and where the policy's rule is asked.

#[cfg(test)]
#[path = "../model/inside/gate.rs"]
mod canonical;

use super::hold::{Hold, deny, tell_queued};
use super::node_rule::{NodeEvent, NodeRule, NodeView, Verdict};
use super::obstruction::Obstruction;
use crate::floor::NodeId;
use crate::protocol::{Claim, Clearance, Envelope, Manner, Message, Outbox, Rule, Strategy, Ticket, Timer};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// Decides who passes one node.
#[derive(Clone, Debug)]
pub struct Gate {
    pub(super) hold: Hold,
    /// The holder picks or charges until then, as its station has marked the node.
    marked_until: Time,
    /// How many faults close the node.
    faults: u16,
    pub(super) obstruction: Obstruction,
    /// Whether it is in a lift or a door.
    pub(super) has_device: bool,
    pub(super) rule: Box<dyn NodeRule>,
}

impl Gate {
    /// `first` is the robot that starts on the node.
    pub fn new(node: NodeId, first: Option<RobotId>, rule: Box<dyn NodeRule>, site: &Site) -> Gate {
        let (mut hold, has_device) = (Hold::default(), site.floor.device_at(node).is_some());
        hold.holder = first.map(|robot| (robot, Ticket::default()));
        Gate { hold, marked_until: Time::ZERO, faults: 0, obstruction: Obstruction::default(), has_device, rule }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        let sender = envelope.from.robot();
        if let Some(robot) = sender {
            self.hold.heard_from(robot);
        }
        match (&envelope.message, sender) {
            (Message::Request(claim), _) => self.on_request(claim, site, out),
            (&Message::Release { ticket, left, clearance }, Some(robot)) => {
                let clearance = clearance.unwrap_or_else(|| unstated_clearance(left, robot, site));
                self.on_release(robot, ticket, clearance, site, out);
            }
            (&Message::Opens { robot, ticket, at }, _) => self.hold.on_opening(robot, ticket, at, site, out),
            (&Message::Refuse { robot, ticket, rule }, Some(holder)) if self.hold.is_held_by(holder) => {
                if let Some(claim) = self.hold.take_waiter(robot, ticket) {
                    deny(&claim, rule, None, site, out);
                }
            }
            (Message::Halted, Some(holder)) if self.hold.is_held_by(holder) => {
                self.obstruction.holder_is_halted = true;
                self.hold.waiters.drain(..).for_each(|claim| deny(&claim, Rule::Blocked, None, site, out));
            }
            (Message::Here, Some(holder)) if self.hold.is_held_by(holder) => self.obstruction.holder_is_halted = false,
            (Message::Timer(Timer::Probe), _) => self.obstruction.on_timer(&mut self.hold, site, out),
            (Message::AskHolder, _) => self.hold.probe_holder(site, out),
            (Message::AskState, _) => self.obstruction.update(&self.hold, self.faults > 0, true, site, out),
            (&Message::Mark { until }, _) => {
                self.marked_until = until;
                self.deny_waiters_if_closed(site, out);
                self.tell_rule(NodeEvent::Marked, site, out);
            }
            (&Message::Fault { begins }, _) => {
                self.faults = if begins { self.faults + 1 } else { self.faults - 1 };
                self.deny_waiters_if_closed(site, out);
            }
            (Message::Note(note), _) => {
                self.tell_rule(NodeEvent::Note { from: envelope.from, note: &**note }, site, out)
            }
            _ => {}
        }
        self.admit(site, out);
        self.report_obstruction(site, out);
    }

    pub(super) fn report_obstruction(&mut self, site: &Site, out: &mut Outbox) {
        self.obstruction.update(&self.hold, self.faults > 0, false, site, out);
    }

    /// Whether a release would make the node send nothing: nobody waits for it, and it has no obstruction to report.
    pub fn is_silent_on_release(&self) -> bool {
        !self.has_device
            && self.hold.waiters.is_empty()
            && self.obstruction == Obstruction::default()
            && self.rule.is_silent_when_left()
    }

    /// Grants a free node to the waiter that the rule chooses.
    fn admit(&mut self, site: &Site, out: &mut Outbox) {
        if self.hold.holder.is_none() && !self.hold.waiters.is_empty() {
            let node = &mut NodeView { site, marked_until: self.marked_until, hold: &mut self.hold, out };
            if let Some(chosen) = self.rule.choose(node) {
                let claim = self.hold.waiters.remove(chosen);
                self.hold.grant(&claim, site, out);
            }
        }
    }

    fn on_request(&mut self, claim: &Claim, site: &Site, out: &mut Outbox) {
        let earlier = self.hold.waiters.iter().find(|waiter| waiter.robot == claim.robot).map(|waiter| waiter.ticket);
        let held = self.hold.holder.filter(|held| held.0 == claim.robot).map(|held| held.1);
        match (held, earlier) {
            // A resent request must get the same answer, or a lost grant would strand the robot.
            (Some(ticket), _) if ticket == claim.ticket => return self.hold.grant(claim, site, out),
            (_, Some(ticket)) if ticket == claim.ticket => return self.on_reminder(claim, site, out),
            (Some(ticket), _) | (_, Some(ticket)) if ticket > claim.ticket => return,
            // A robot never asks for a node that it holds, so its release is lost or late.
            (Some(ticket), _) | (_, Some(ticket)) => {
                let left = out.now + if claim.has_yet_to_leave { site.notice.longest } else { Time::ZERO };
                let stated = Clearance::from(out.now + Time::from_micros(u64::from(claim.clears_within) * 1000));
                let clearance =
                    if claim.clears_within > 0 { stated } else { unstated_clearance(left, claim.robot, site) };
                self.on_release(claim.robot, ticket, clearance, site, out);
                self.admit(site, out);
            }
            (None, None) => {}
        }
        if self.deny_if_closed(claim, site, out) {
            return;
        }
        if self.hold.holder_is_silent() && claim.manner != Manner::Try {
            self.hold.tell_holder(*claim, true, site, out);
            return deny(claim, Rule::Blocked, None, site, out);
        }
        self.decide(claim, site, out);
    }

    /// Does with a new request what the rule says.
    fn decide(&mut self, claim: &Claim, site: &Site, out: &mut Outbox) {
        let holder = self.hold.holder.map(|held| held.0);
        match self.rule.on_request(claim, holder, &self.hold.waiters, out.now) {
            Verdict::Grant if holder.is_none() => return self.hold.grant(claim, site, out),
            Verdict::Deny(rule) => {
                deny(claim, rule, None, site, out);
                // If the releases of both the holder and the waiter were lost, both are long gone, and this claim has
                // lost to nobody. Reminding the holder of the waiter makes it release again.
                let may_be_gone = site.radio.may_lose
                    && claim.wants_receipt
                    && site.topology.pilots_are_on_board()
                    && rule != Rule::Occupied;
                if let Some(&waiter) = self.hold.waiters.first().filter(|_| may_be_gone) {
                    self.hold.tell_holder(waiter, false, site, out);
                }
                return;
            }
            Verdict::Replace(ousted) => deny(&self.hold.waiters.remove(ousted), Rule::Outranked, None, site, out),
            Verdict::Grant | Verdict::Queue => {}
        }
        if holder.is_some() {
            if claim.wants_receipt {
                tell_queued(claim, Rule::Occupied, site, out);
            }
            self.tell_rule(NodeEvent::Queued(claim), site, out);
        }
        self.hold.enqueue(*claim, site, out);
    }

    /// A waiter has asked again. The holder is pinged, in case a message to or from it was lost.
    fn on_reminder(&mut self, claim: &Claim, site: &Site, out: &mut Outbox) {
        if self.hold.holder_is_silent() {
            self.hold.take_waiter(claim.robot, claim.ticket);
            deny(claim, Rule::Blocked, None, site, out);
        } else {
            let rule = if self.hold.holder.is_some() { Rule::Occupied } else { Rule::NotItsTurn };
            tell_queued(claim, rule, site, out);
        }
        self.hold.tell_holder(*claim, true, site, out);
    }

    fn on_release(&mut self, robot: RobotId, ticket: Ticket, clearance: Clearance, site: &Site, out: &mut Outbox) {
        let held = self.hold.is_held_by(robot);
        self.hold.release(robot, ticket, clearance, site, out);
        if held && self.hold.holder.is_none() {
            self.obstruction.holder_is_halted = false;
            self.tell_rule(NodeEvent::Left(robot), site, out);
        }
    }

    fn tell_rule(&mut self, event: NodeEvent, site: &Site, out: &mut Outbox) {
        self.rule.on(event, &mut NodeView { site, marked_until: self.marked_until, hold: &mut self.hold, out });
    }

    /// Denies a claim if the node is closed or its holder is picking, and returns whether it did. The holder is not
    /// even asked.
    pub(super) fn deny_if_closed(&self, claim: &Claim, site: &Site, out: &mut Outbox) -> bool {
        if self.faults > 0 {
            deny(claim, Rule::Blocked, None, site, out);
        } else if self.marked_until > out.now {
            out.fired(Strategy::PickingPriority);
            deny(claim, Rule::Picking, Some(self.marked_until), site, out);
        } else {
            return false;
        }
        true
    }

    fn deny_waiters_if_closed(&mut self, site: &Site, out: &mut Outbox) {
        let mut waiters = std::mem::take(&mut self.hold.waiters);
        waiters.retain(|claim| !self.deny_if_closed(claim, site, out));
        self.hold.waiters = waiters;
    }
}

/// The clearance for a release that carries none: one gap after the robot `left`. Where robots state their clearances,
/// a release without one means that the robot is clear already.
#[inline]
fn unstated_clearance(left: Time, robot: RobotId, site: &Site) -> Clearance {
    let roads = site.roads(robot);
    Clearance::arriving_at(if roads.states_clearances { Time::ZERO } else { left + roads.gap })
}
