//! A floor node: it owns its holder, who waits, and the planned order.

#[cfg(test)]
#[path = "../model/inside/node.rs"]
mod canonical;

use crate::floor::NodeId;
use crate::policy::Gate;
use crate::protocol::{Envelope, Outbox};
use crate::routing::Site;

/// The controller of one node.
#[derive(Clone, Debug)]
pub struct Node(Gate);

impl Node {
    pub fn new(node: NodeId, site: &Site) -> Node {
        Node(Gate::new(site.first_on(node), site))
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        out.reply_to(envelope);
        self.0.handle(envelope, site, out);
    }
}
