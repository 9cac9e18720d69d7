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
pub use matching::Matching;
pub use nearest::Nearest;
pub use ranking::MOST_TASKS;
pub use shortest::Shortest;
