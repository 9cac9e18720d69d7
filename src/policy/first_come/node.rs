//! A node serves robots in the order in which they asked.

use crate::policy::hold::{Hold, tell_queued};
use crate::protocol::{Claim, Outbox, Rule};
use crate::routing::Site;

pub fn on_request(claim: &Claim, hold: &mut Hold, site: &Site, out: &mut Outbox) {
    if hold.holder.is_some() || !hold.waiters.is_empty() {
        tell_queued(claim, Rule::Occupied, site, out);
    }
    hold.enqueue(*claim, site, out);
}

/// The node is free, and somebody waits.
pub fn admit(hold: &mut Hold, site: &Site, out: &mut Outbox) {
    let first = hold.waiters.remove(0);
    hold.grant(&first, site, out);
}
