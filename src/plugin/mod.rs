//! Your own traffic policy or dispatch rule, from your own crate.
//!
//! Add it by name with [`add_policy`] or [`add_dispatch_rule`], before any scenario is read. A scenario then chooses it
//! with `traffic.policy` or `dispatch.rule`, and [`command_line`](crate::command_line) offers every command with it.
//!
//! A policy only makes choices. giveway grants the nodes, resends what the radio loses, keeps the safety distance and
//! brakes, so no answer of a policy can cause a collision. The same code runs on the robots, in area controllers or in
//! the central arbiter.
//!
//! ```
//! use giveway::plugin::{self, Ask, ByArrival, Controls, Node, Policy, RobotRule};
//! use giveway::{Outcome, Run, Scenario};
//!
//! /// Drives the quickest route, and waits wherever another robot is in the way.
//! #[derive(Clone)]
//! struct Stubborn;
//!
//! impl RobotRule for Stubborn {
//!     fn steer(&mut self, controls: &mut Controls) {
//!         if controls.asked().is_none()
//!             && let Some(&next) = controls.route(&[]).as_ref().and_then(|route| route.first())
//!         {
//!             controls.ask(Ask::to(next));
//!         }
//!     }
//! }
//!
//! impl Policy for Stubborn {
//!     type Node = ByArrival;
//!     type Robot = Stubborn;
//!
//!     fn node(&self, _: Node) -> ByArrival {
//!         ByArrival
//!     }
//!
//!     fn robot(&self, _: u32) -> Stubborn {
//!         Stubborn
//!     }
//! }
//!
//! plugin::add_policy("stubborn", |_floor| Stubborn)?;
//! let text = r#"
//!     floor.grid = "....."
//!     robot = [{ at = [0, 0], goals = [[4, 0]] }]
//!     traffic.policy = "stubborn"
//! "#;
//! let result = Run::new().run(&Scenario::from_text(text, ".".as_ref(), &[])?)?;
//! assert_eq!(result.summary.outcome, Outcome::Finished);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A run is repeated whenever it is traced, so a rule must give the same answers to the same questions. It should keep
//! no state outside itself, read no clock, and draw only from [`Controls::random`].
//!
//! Lane weights need no code: see [`Scenario::with_lane_weights`](crate::Scenario::with_lane_weights).

// The public types here wrap those of `passage`, `policy` and `dispatch`, which are then free to change.

mod answers;
mod choosing;
mod controls;
mod dispatch;
mod failure;
mod floor;
mod hosting;
mod policy;
#[cfg(test)]
mod random;
mod registry;
mod request;

pub(crate) use self::answers::{Function, Recording};
pub use self::controls::{Ask, Controls};
pub(crate) use self::dispatch::check_answer;
pub use self::dispatch::{DispatchRule, IdleRobot, OpenTask};
pub(crate) use self::failure::{cause_in, panic_message};
pub use self::floor::{Floor, Lane, Node};
pub use self::policy::{ByArrival, Event, NodeRule, Policy, Queue, RobotRule, Verdict};
#[cfg(test)]
pub(crate) use self::random::random_policy;
pub use self::registry::{NameError, add_dispatch_rule, add_policy};
pub(crate) use self::registry::{dispatch_rule, dispatch_rules, program};
pub use self::request::{Priority, Request};
pub use crate::floor::NodeKind;
pub use crate::protocol::Rule as Reason;
