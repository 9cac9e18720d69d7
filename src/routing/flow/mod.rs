//! Routing by expected flow: the paper's heat, made strong enough for a large fleet.
//!
//! Robots report their routes. From them the dispatcher works out what each lane costs the whole fleet, and a robot
//! steers by the cost to go under the table that it was last sent.

mod aisles;
mod corridor;
mod demand;
mod field;
mod first_edition;
mod graph;
mod landmarks;
mod leaps;
mod lines;
mod queue;
mod route;
mod sweep;
#[cfg(test)]
mod tests;
mod trip;

pub use demand::Demand;
pub use field::Field;
pub use graph::{Cost, Graph, MOVE};
pub use landmarks::table;
pub use trip::Trip;
