//! A door: it opens for each robot that one of its nodes is about to grant, and closes once the last is through.

use smallvec::SmallVec;

use crate::floor::{self, NodeId};
use crate::protocol::{Address, Envelope, Message, Outbox};
use crate::site::Site;
use crate::time::Time;

/// One door. It needs no timer: whenever it is asked, it works out whether it has closed meanwhile.
#[derive(Clone, Debug)]
pub struct Door {
    open_time: Time,
    stays_open: Time,
    /// Those of its nodes that have a holder.
    held: SmallVec<[NodeId; 2]>,
    /// When it was last open, or will be.
    opens_at: Time,
    /// When it closes, once no node has a holder. It is closed at the start.
    closes_at: Option<Time>,
}

impl Door {
    pub fn new(door: &floor::Door, site: &Site) -> Door {
        let held = door.nodes.iter().copied().filter(|&node| site.first_on(node).is_some()).collect();
        Door { open_time: door.open_time, stays_open: door.stays_open, held, opens_at: Time::ZERO, closes_at: None }
    }

    pub fn handle(&mut self, envelope: &Envelope, out: &mut Outbox) {
        let Address::Node(node) = envelope.from else { return };
        match envelope.message {
            Message::MayEnter { robot, ticket } => {
                if self.held.is_empty() && self.closes_at.is_none_or(|at| at < out.now) {
                    self.opens_at = out.now + self.open_time;
                }
                self.held.extend((!self.held.contains(&node)).then_some(node));
                out.send(envelope.from, Message::Opens { robot, ticket, at: Some(self.opens_at) });
            }
            Message::Vacated { clear_at } => {
                self.held.retain(|held| *held != node);
                self.closes_at = self.closes_at.max(Some(clear_at.max(self.opens_at).max(out.now) + self.stays_open));
            }
            _ => {}
        }
    }
}
