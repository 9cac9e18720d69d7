//! The method of Wang (2019): routes by heat before a robot sets off, and an order of passage at each node after.
//!
//! There is no shared table. A robot announces its time windows to the nodes of its route, and a node that sees two
//! robots meet head-on tells the lower one. `docs/paper.md` maps each rule to its code.

mod conflict;
mod node;
mod robot;
mod route;
mod wait;

pub use node::Passage;
pub use robot::Traveller;
