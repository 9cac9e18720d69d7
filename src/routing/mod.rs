//! How a robot finds its way. Nothing here sends or receives a message.
//!
//! This module imports `floor`, `setup` and `protocol`.

mod budget;
mod flow;
mod heat;
mod rooms;
mod shape;
mod site;
mod timed;
mod windows;

pub use budget::Budget;
pub use flow::{Cost, Demand, Field, MOVE, Trip};
pub use heat::Heat;
pub use site::Site;
pub use timed::{Pose, Search, Target};
pub use windows::{Timetable, Window, Windows};
