//! Why a zone keeps a claim waiting.

use crate::protocol::Claim;

/// A claim has to wait for the holder of this place.
#[derive(Clone, Copy, Debug)]
pub struct Bar {
    pub place: usize,
    /// The claim as that holder is to see it.
    pub seen: Claim,
    /// Whether the holder has only to drive on. Then it is shown the lowest priority, which moves it only if it is idle.
    pub gentle: bool,
}
