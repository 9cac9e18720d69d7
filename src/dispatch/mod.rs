//! Which robot gets which task, and who charges where. The dispatcher agent holds this state and sends the messages.
//!
//! A [`Dispatch`] rule makes offers on a [`Board`], which keeps the books. This module imports `protocol` and `site`.

mod board;
mod budget;
mod chargers;
mod idlers;
mod nearest;
mod orders;

pub use board::{Board, Books, Dispatch};
pub use budget::{Budget, WayToStop, metres_through};
pub use chargers::Chargers;
pub use idlers::{Idle, Idlers};
pub use nearest::Nearest;
pub use orders::OrderBook;
