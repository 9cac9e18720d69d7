//! Central planning: each route is planned whole, through the free time windows that earlier routes left, and nodes
//! let robots through in the planned order, however late. `docs/reserve.md` tells why that cannot deadlock.
//!
//! The [`Planner`] sits in the arbiter. It has a robot's pilot ask for a node only once it is that robot's turn, so a
//! gate has nothing left to decide.

mod clearing;
mod planner;
mod robot;
mod schedule;
mod track;
mod view;

pub use planner::Planner;
