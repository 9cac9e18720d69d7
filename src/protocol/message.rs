//! Every message.

use serde::Serialize;

/// Why a robot did not get a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    /// Another robot holds the node.
    Occupied,
    /// The node is free, but an oncoming robot is ahead in its order of passage.
    NotItsTurn,
    /// A robot is picking or charging there.
    Picking,
    /// A robot of higher priority waits for the node.
    Outranked,
    /// The holder will not move now.
    Refused,
    /// The holder cannot move at all, unless the asker does.
    NoWayOut,
    /// The node is closed, or its holder is broken or silent.
    Blocked,
    /// The node does not answer.
    Silent,
}

/// What one agent tells another.
#[derive(Clone, Debug)]
pub enum Message {
    Start,
}

impl Message {
    /// The names of all kinds, as logs and files show them.
    pub const KINDS: &[&str] = &["start"];

    /// This message's place in [`Message::KINDS`].
    pub fn kind_index(&self) -> usize {
        0
    }

    /// Whether it is an agent's own timer or a notice from the clock. These never count as messages sent.
    pub fn is_local(&self) -> bool {
        true
    }
}
