//! Warehouse robot traffic, negotiated by actors.
//!
//! Load a [`Scenario`], override what you like, [`Run`] it, and read the [`RunResult`]:
//!
//! ```
//! use giveway::{Outcome, Run, Scenario};
//!
//! let text = r#"
//!     floor.grid = "....."
//!     robot = [{ name = "a", at = [0, 0], goals = [[4, 0]] }]
//! "#;
//! let scenario = Scenario::from_text(text, ".".as_ref(), &[])?;
//! let faster = scenario.with(&["fleet.speed=2".to_owned()])?;
//! let result = Run::new().run(&faster)?;
//!
//! assert_eq!(result.summary.outcome, Outcome::Finished);
//! assert_eq!(result.robot("a").and_then(|robot| robot.finish_time), Some(2.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Run::out`] also writes a run folder, and a [`Control`] follows or interrupts a run from another thread.
//! A run that gets stuck is a result, not an error: see [`Outcome`]. Units are metres and seconds.
//!
//! [`plugin`] adds a traffic policy or a dispatch rule of your own.
//!
//! The default feature `cli` builds the `giveway` command. Without it, the crates that only the command needs are
//! left out.

#![warn(missing_docs)]
// `println!` and `eprintln!` panic once their reader has gone away. `cli::output` does not.
#![cfg_attr(not(test), warn(clippy::print_stdout, clippy::print_stderr))]
// Much of `debug` and `report` is called only by the command. The default build still finds what nothing calls.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// A module imports only from those above it in this list.

mod time;

mod chance;

mod floor;

mod setup;

mod site;

mod protocol;

mod radio;

mod routing;

mod motion;

mod passage;

mod policy;

mod dispatch;

pub mod plugin;

mod agents;

#[cfg(test)]
mod model;

mod scenario;

mod record;

mod engine;

mod debug;

mod report;

mod run;

#[cfg(feature = "cli")]
mod experiment;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod embedding;

#[cfg(feature = "cli")]
pub use cli::command_line;
pub use engine::Engine;
pub use record::{
    AccessPointFigures, Cause, Control, ControllerFigures, Detail, FaultCost, FleetFigures, FlowFigures, Host,
    LiftFigures, Limit, Outcome, RobotFigures, RobotState, RunResult, Summary, TooShort, TypeFigures, TypeTotals,
    WriteError,
};
pub use run::{Run, RunError};
pub use scenario::{InputError, Scenario};
