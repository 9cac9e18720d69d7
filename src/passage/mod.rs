//! Who holds a node, a tight place or a two-way lane. Only this module grants, so no policy can cause a collision.
//!
//! A [`Gate`] is a node's side of the exchange and a [`Pilot`] a robot's. They keep the tickets, the resends and the
//! safety distance, and leave each choice to a [`NodeRule`] or a [`RobotRule`], which `policy` supplies.
//!
//! This module imports `protocol`, `site`, `radio` and `motion`.

mod advance;
mod answers;
mod claims;
mod controls;
mod gate;
mod hold;
mod mail;
mod node_rule;
mod obstruction;
mod pilot;
mod resend;
mod robot_rule;
mod succession;
mod zone;

pub use controls::Controls;
pub use gate::Gate;
pub use mail::Mail;
pub use node_rule::{NodeEvent, NodeRule, NodeView, Verdict};
pub use pilot::Pilot;
pub use robot_rule::{Event, RobotRule};
pub use succession::Remains;
pub use zone::ZoneGate;
