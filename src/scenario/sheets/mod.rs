//! The user's CSV files: orders, stock, transports, the names of places, lane weights and stored answers.
//!
//! `sheet` reads what they have in common.

pub mod answers;
pub mod orders;
pub mod places;
mod release;
mod sheet;
pub mod stock;
pub mod transports;
pub mod weights;

pub use release::{Start, Timeline, time_of_day};
