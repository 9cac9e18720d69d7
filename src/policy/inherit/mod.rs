//! The default policy. It carries the paper's "step aside for the higher priority" through whole chains of robots,
//! as PIBT (Okumura et al.) does centrally.
//!
//! A robot that is pushed by a higher one takes on its priority, and may push a third in turn. `docs/policies.md`
//! states the rules.

mod attempt;
mod escape;
mod first_edition;
mod navigator;
mod node;
mod robot;
mod tight;

pub use node::{admit, on_request};
pub use robot::Negotiator;
