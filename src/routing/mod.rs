//! How a robot finds its way, and what lanes cost. Nothing here sends or receives a message.
//!
//! This module imports `floor`, `setup` and `site`.

mod flow;
mod heat;
mod timed;
mod windows;

pub use flow::{Cost, Demand, Field, FlowCosts, MOVE, Pressure, Trip};
pub use heat::Heat;
pub use timed::{Search, Target};
pub use windows::{Timetable, Visit, Window, Windows};
