//! Which robot gets which task, which station an order, and who charges and parks where. The dispatcher agent holds
//! this state and sends the messages.
//!
//! A [`Dispatch`] rule makes offers on a [`Board`], which keeps the books. This module imports `protocol` and `site`.

mod arrivals;
mod board;
mod budget;
mod chargers;
mod idlers;
mod lines;
mod matching;
mod nearest;
mod orders;
mod parking;
mod ranking;
mod shortest;
mod top_ups;
mod transports;

pub use board::{Board, Books, Dispatch};
pub use budget::{Budget, WayToStop, metres_through};
pub use idlers::Idle;

use crate::setup::DispatchRule;

pub fn rule(rule: DispatchRule) -> Box<dyn Dispatch> {
    match rule {
        DispatchRule::Nearest => Box::new(nearest::Nearest),
        DispatchRule::Matching => Box::new(matching::Matching),
        DispatchRule::Shortest => Box::new(shortest::Shortest::default()),
    }
}
