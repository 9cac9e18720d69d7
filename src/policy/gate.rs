//! A node's side of the negotiation: what holds under every policy, and where each policy takes over.

#[cfg(test)]
#[path = "../model/inside/gate.rs"]
mod canonical;

use super::hold::{Hold, deny, tell_queued};
use super::{first_come, inherit, two_stage};
use crate::protocol::{Address, Claim, Envelope, Manner, Message, Outbox, Rule, Strategy, Ticket};
use crate::routing::Site;
use crate::setup::{Policy, RobotId};
use crate::time::Time;

/// Decides who passes one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gate {
    pub(super) hold: Hold,
    /// The holder picks or charges until then, by its station's word.
    marked_until: Time,
    /// How many faults close the node.
    closures: u16,
    rules: Rules,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Rules {
    Inherit,
    TwoStage(Box<two_stage::Passage>),
    FirstCome,
}

impl Gate {
    /// `first` is the robot that starts on the node.
    pub fn new(first: Option<RobotId>, site: &Site) -> Gate {
        let rules = match site.setup.traffic.policy {
            Policy::Inherit => Rules::Inherit,
            Policy::TwoStage => Rules::TwoStage(Box::default()),
            // Under `reserve` a robot asks only when it is its turn.
            Policy::FirstCome | Policy::Reserve => Rules::FirstCome,
        };
        let mut hold = Hold::default();
        hold.holder = first.map(|robot| (robot, Ticket::default()));
        Gate { hold, marked_until: Time::ZERO, closures: 0, rules }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        let sender = match envelope.from {
            Address::Robot(robot) | Address::Pilot(robot) => Some(robot),
            _ => None,
        };
        if let Some(robot) = sender {
            self.hold.heard_from(robot);
        }
        match (&envelope.message, sender) {
            (Message::Request(claim), _) => self.on_request(claim, site, out),
            (&Message::Release { ticket, left }, Some(robot)) => self.on_release(robot, ticket, left, site, out),
            (&Message::Refuse { robot, ticket, rule }, Some(holder)) if self.hold.is_held_by(holder) => {
                if let Some(claim) = self.hold.take_waiter(robot, ticket) {
                    deny(&claim, rule, None, site, out);
                }
            }
            (Message::Halted, Some(holder)) if self.hold.is_held_by(holder) => {
                self.hold.waiters.drain(..).for_each(|claim| deny(&claim, Rule::Blocked, None, site, out));
            }
            (&Message::Mark { until }, _) => {
                self.marked_until = until;
                self.turn_waiters_away(site, out);
            }
            (&Message::Fault { begins }, _) => {
                self.closures = if begins { self.closures + 1 } else { self.closures - 1 };
                self.turn_waiters_away(site, out);
            }
            _ => {}
        }
        if let Rules::TwoStage(passage) = &mut self.rules {
            passage.handle(envelope, &self.hold, self.marked_until, site, out);
        }
        self.admit(site, out);
    }

    fn admit(&mut self, site: &Site, out: &mut Outbox) {
        if self.hold.holder.is_none() && !self.hold.waiters.is_empty() {
            match &mut self.rules {
                Rules::TwoStage(passage) => passage.admit(&mut self.hold, site, out),
                Rules::Inherit => inherit::admit(&mut self.hold, site, out),
                Rules::FirstCome => first_come::admit(&mut self.hold, site, out),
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
                self.on_release(claim.robot, ticket, out.now, site, out);
                self.admit(site, out);
            }
            (None, None) => {}
        }
        if self.turns_away(claim, site, out) {
            return;
        }
        if self.hold.holder_is_silent() && claim.manner != Manner::Try {
            self.hold.tell_holder(*claim, true, site, out);
            return deny(claim, Rule::Blocked, None, site, out);
        }
        match &mut self.rules {
            Rules::TwoStage(passage) => passage.on_request(claim, &mut self.hold, site, out),
            Rules::Inherit => inherit::on_request(claim, &mut self.hold, site, out),
            Rules::FirstCome => first_come::on_request(claim, &mut self.hold, site, out),
        }
    }

    /// A waiter has asked again. Whatever was lost between here and the holder is made up for by a ping.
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

    fn on_release(&mut self, robot: RobotId, ticket: Ticket, left: Time, site: &Site, out: &Outbox) {
        let held = self.hold.is_held_by(robot);
        self.hold.release(robot, ticket, left, site);
        if let Rules::TwoStage(passage) = &mut self.rules
            && held
            && self.hold.holder.is_none()
        {
            passage.on_left(robot, out.now + site.move_time);
        }
    }

    /// Denies a claim if the node is closed or its holder is picking. The holder is not even asked.
    pub(super) fn turns_away(&self, claim: &Claim, site: &Site, out: &mut Outbox) -> bool {
        if self.closures > 0 {
            deny(claim, Rule::Blocked, None, site, out);
        } else if self.marked_until > out.now {
            out.fired(Strategy::PickingPriority);
            deny(claim, Rule::Picking, Some(self.marked_until), site, out);
        } else {
            return false;
        }
        true
    }

    fn turn_waiters_away(&mut self, site: &Site, out: &mut Outbox) {
        let mut waiters = std::mem::take(&mut self.hold.waiters);
        waiters.retain(|claim| !self.turns_away(claim, site, out));
        self.hold.waiters = waiters;
    }
}
