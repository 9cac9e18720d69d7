//! Each rule of `inherit` in `docs/policies.md`, on one node or one robot that is driven by hand.

mod bench;
mod node;
mod robot;
