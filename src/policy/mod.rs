//! What a node and a robot decide about passage.
//!
//! A [`Gate`] is a node's side and a [`Pilot`] a robot's. Both keep the rules that make every policy safe, and
//! leave the choices to one of the policy folders, each of which has a `node` file and a `robot` file.
//!
//! This module imports `floor`, `setup`, `protocol` and `routing`.

mod advance;
mod cab;
mod drive;
mod first_come;
mod gate;
mod hold;
mod inherit;
mod pilot;
mod refuge;
mod reserve;
mod round_trip;
mod two_stage;
mod zone;

pub use drive::Drive;
pub use gate::Gate;
pub use pilot::Pilot;
pub use reserve::Planner;
pub use round_trip::RoundTrip;
pub use zone::Warden;
