//! Routing by expected flow: the paper's heat, made strong enough for a large fleet.
//!
//! Robots report their routes. From them the dispatcher works out what each lane costs the whole fleet, and a robot
//! steers by the cost to go under the table that it was last sent.

mod aisles;
mod corridor;
mod demand;
mod field;
mod graph;
mod landmarks;
mod sweep;

pub use demand::Demand;
pub use field::{Field, Trip};
pub use graph::{Cost, Graph, MOVE};
pub use landmarks::table;
