//! A node has one holder and one waiter. All others are denied at once, since long queues at nodes spread jams.

use crate::policy::hold::{Hold, deny, tell_queued};
use crate::protocol::{Claim, Manner, Outbox, Rule};
use crate::routing::Site;

pub fn on_request(claim: &Claim, hold: &mut Hold, site: &Site, out: &mut Outbox) {
    match hold.waiters.first() {
        None if hold.holder.is_none() => hold.grant(claim, site, out),
        _ if claim.manner == Manner::Try => deny(claim, Rule::Occupied, None, site, out),
        Some(&waiter) if !claim.chain.outranks(&waiter.chain) => {
            // The waiter's own chain has come round to a node that it is already clearing.
            deny(claim, if waiter.chain == claim.chain { Rule::NoWayOut } else { Rule::Outranked }, None, site, out);
            // Holder and waiter may both be long gone, their releases lost. Then nobody else would find out.
            if site.lossy && !site.centralized {
                hold.tell_holder(waiter, false, site, out);
            }
        }
        _ => {
            if let Some(ousted) = hold.waiters.pop() {
                deny(&ousted, Rule::Outranked, None, site, out);
            }
            // Where messages get lost, the robot has to be able to tell waiting from silence.
            if site.lossy {
                tell_queued(claim, Rule::Occupied, site, out);
            }
            hold.enqueue(*claim, site, out);
        }
    }
}

/// The node is free, and somebody waits.
pub fn admit(hold: &mut Hold, site: &Site, out: &mut Outbox) {
    if let Some(waiter) = hold.waiters.pop() {
        hold.grant(&waiter, site, out);
    }
}
