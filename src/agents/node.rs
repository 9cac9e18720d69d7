//! A floor node: it owns its holder, who waits, and the planned order.

use smallvec::SmallVec;

use crate::floor::NodeId;
use crate::policy::Gate;
use crate::protocol::{Envelope, Message, Outbox};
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

/// Requests that arrive together are served by priority, and after all else, such as a release.
#[inline]
pub fn in_turn<'a>(batch: impl Iterator<Item = &'a Envelope>, mut handle: impl FnMut(&Envelope)) {
    let mut requests: SmallVec<[_; 4]> = SmallVec::new();
    for envelope in batch {
        match &envelope.message {
            Message::Request(claim) => requests.push((claim.chain.rank(), envelope)),
            _ => handle(envelope),
        }
    }
    if requests.len() > 1 {
        requests.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
    }
    requests.iter().for_each(|(_, envelope)| handle(envelope));
}
