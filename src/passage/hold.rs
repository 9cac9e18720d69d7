//! Who holds a node and who waits for it. This is what keeps two robots apart, under every policy.

#[cfg(test)]
#[path = "../model/inside/hold.rs"]
mod canonical;

use smallvec::SmallVec;

use crate::floor::DeviceId;
use crate::protocol::{Address, Claim, Clearance, Message, Outbox, Rule, Ticket};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A holder that has missed this many pings counts as silent. It keeps the node all the same.
const MOST_MISSES: u8 = 4;

/// One node's holder and waiters.
#[derive(Clone, Debug, Default)]
pub struct Hold {
    pub holder: Option<(RobotId, Ticket)>,
    pub waiters: SmallVec<[Claim; 1]>,
    /// What the next robot has to keep to.
    pub clearance: Clearance,
    /// The pings and probes that the holder has not answered.
    misses: u8,
}

impl Hold {
    pub fn is_held_by(&self, robot: RobotId) -> bool {
        self.holder.is_some_and(|(holder, _)| holder == robot)
    }

    /// Gives the node to a robot, or tells its holder so again. At a lift or a door, that device is asked first, and
    /// the grant follows its answer.
    pub fn grant(&mut self, claim: &Claim, site: &Site, out: &mut Outbox) {
        assert!(self.holder.is_none_or(|(holder, _)| holder == claim.robot), "a held node was given away");
        self.holder = Some((claim.robot, claim.ticket));
        self.misses = 0;
        let &Claim { robot, ticket, .. } = claim;
        match device(site, out) {
            Some(device) => out.send(Address::Device(device), Message::MayEnter { robot, ticket }),
            None => out.send(site.topology.pilot(robot), Message::Grant { ticket, clearance: self.clearance }),
        }
    }

    /// The node's lift or door is open for its holder from this time. With none, that robot may not enter.
    pub fn on_opening(&mut self, robot: RobotId, ticket: Ticket, at: Option<Time>, site: &Site, out: &mut Outbox) {
        let answer = match at {
            _ if self.holder != Some((robot, ticket)) => return,
            Some(at) => Message::Grant { ticket, clearance: self.clearance.and(at.into()) },
            None => {
                self.holder = None;
                Message::Deny { ticket, rule: Rule::Blocked, until: None }
            }
        };
        out.send(site.topology.pilot(robot), answer);
    }

    /// Frees the node, if this robot holds it by this ticket or an older one.
    pub fn release(&mut self, robot: RobotId, ticket: Ticket, clearance: Clearance, site: &Site, out: &mut Outbox) {
        if self.holder.is_some_and(|held| held.0 == robot && held.1 <= ticket) {
            (self.holder, self.clearance) = (None, self.clearance.and(clearance));
            if let Some(device) = device(site, out) {
                out.send(Address::Device(device), Message::Vacated { clear_at: clearance.clear_at });
            }
        }
        self.waiters.retain(|waiter| waiter.robot != robot || waiter.ticket > ticket);
    }

    /// Lets a robot wait, and tells the holder.
    pub fn enqueue(&mut self, claim: Claim, site: &Site, out: &mut Outbox) {
        self.waiters.push(claim);
        self.tell_holder(claim, false, site, out);
    }

    /// With `ping`, the holder has to answer. That also finds a holder whose release was lost.
    pub fn tell_holder(&mut self, by: Claim, ping: bool, site: &Site, out: &mut Outbox) {
        if let Some((holder, ticket)) = self.holder {
            self.misses = self.misses.saturating_add(u8::from(ping));
            out.send(site.topology.pilot(holder), Message::Wanted { ticket, by, ping });
        }
    }

    pub fn heard_from(&mut self, robot: RobotId) {
        if self.is_held_by(robot) {
            self.misses = 0;
        }
    }

    pub fn holder_is_silent(&self) -> bool {
        self.has_missed(MOST_MISSES)
    }

    pub fn has_missed(&self, pings: u8) -> bool {
        self.holder.is_some() && self.misses >= pings
    }

    /// Asks the holder for a sign of life, though nobody waits.
    pub fn probe_holder(&mut self, site: &Site, out: &mut Outbox) {
        if let Some((holder, ticket)) = self.holder {
            self.misses = self.misses.saturating_add(1);
            out.send(site.topology.pilot(holder), Message::Probe { ticket });
        }
    }

    pub fn take_waiter(&mut self, robot: RobotId, ticket: Ticket) -> Option<Claim> {
        let index = self.waiters.iter().position(|waiter| (waiter.robot, waiter.ticket) == (robot, ticket))?;
        Some(self.waiters.remove(index))
    }
}

/// The lift or door at the node that is speaking.
#[inline]
fn device(site: &Site, out: &Outbox) -> Option<DeviceId> {
    if let Address::Node(node) = out.speaker() { site.floor.device_at(node) } else { None }
}

pub fn deny(claim: &Claim, rule: Rule, until: Option<Time>, site: &Site, out: &mut Outbox) {
    out.send(site.topology.pilot(claim.robot), Message::Deny { ticket: claim.ticket, rule, until });
}

pub fn tell_queued(claim: &Claim, rule: Rule, site: &Site, out: &mut Outbox) {
    out.send(site.topology.pilot(claim.robot), Message::Queued { ticket: claim.ticket, rule });
}
