//! The user's CSV files: orders, stock, transports and the names of places. `sheet` reads what they have in common.

pub mod orders;
pub mod places;
mod release;
mod sheet;
pub mod stock;
pub mod transports;

pub use release::{Start, Timeline, time_of_day};
