//! Why a zone keeps a claim waiting.

use crate::protocol::Claim;

/// A claim has to wait for the holder of this place, which is an index into the zone's nodes.
#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub place: usize,
    /// The claim as that holder is to see it.
    pub seen: Claim,
    /// Whether the holder is only to drive on, and not to make way. The claim is then shown with the lowest priority,
    /// which moves the holder only if it is idle.
    pub gentle: bool,
}
