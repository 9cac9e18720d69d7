//! Routing by expected flow: the paper's heat, made strong enough for a large fleet.
//!
//! Robots report their routes. From them a service works out what each lane costs the whole fleet, and a robot
//! steers by the cost to go under the table that it was last sent.

mod aisles;
mod corridor;
mod costs;
mod demand;
mod field;
mod graph;
mod jams;
mod landmarks;
mod lane_sweep;
mod leaps;
mod lines;
mod pressure;
mod queue;
mod route;
mod sweep;
mod swept_route;
mod tables;
#[cfg(test)]
mod tests;
mod trip;

pub use costs::FlowCosts;
pub use demand::Demand;
pub use field::Field;
pub use graph::Cost;
pub use pressure::Pressure;
pub use trip::Trip;

/// What a typical move costs in a [`Field`].
pub const MOVE: Cost = graph::MOVE * graph::FINE;
