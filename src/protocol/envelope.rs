//! Who sends what to whom, and why.

use serde::Serialize;

use super::message::Message;
use crate::site::Address;
use crate::time::Time;

/// Messages are numbered from 1, in the order in which they are sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct MessageId(pub u64);

impl MessageId {
    /// The cause of what the clock sends.
    pub const NONE: MessageId = MessageId(0);
}

/// A message on its way.
#[derive(Clone, Debug)]
pub struct Envelope {
    pub id: MessageId,
    /// The message that the sender was handling.
    pub cause: MessageId,
    pub sent: Time,
    pub from: Address,
    pub to: Address,
    pub message: Message,
}

impl Envelope {
    /// Whether it goes over the air, rather than by wire or within one agent.
    #[inline]
    pub fn is_radio(&self) -> bool {
        !self.message.is_local() && (matches!(self.from, Address::Robot(_)) || matches!(self.to, Address::Robot(_)))
    }
}
