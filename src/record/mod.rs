//! What a run leaves behind: its figures, its folder, the safety monitor's verdict and who is stuck.
//!
//! All of it comes from facts and the setup. This module imports no policy and no agent, and no agent hears from it.

pub mod atomic;
mod causes;
mod control;
mod durations;
mod figures;
mod flows;
mod folder;
mod grant_delays;
mod host;
mod ledger;
mod loads;
mod messages;
mod meter;
mod orders;
mod recorder;
mod safety;
mod spool;
mod standing;
mod summary;
mod tables;
mod trajectory;
mod watcher;

#[cfg(test)]
mod script;
#[cfg(test)]
mod tests;

pub use causes::{Cause, Jam, Limit, Stand, Stretch, Waits, diagnose};
pub use control::Control;
pub use folder::{Detail, Folder, WriteError, spreadsheet_text};
pub use host::Host;
pub use loads::{AccessPointFigures, ControllerFigures};
pub use messages::{Logged, read_messages};
pub use meter::Measured;
pub use recorder::{Recorder, RunResult};
#[cfg(test)]
pub use safety::Monitor;
pub use standing::Standing;
pub use summary::{
    FaultCost, FleetFigures, FlowFigures, LiftFigures, Outcome, RobotFigures, RobotState, Summary, TooShort,
    TypeFigures, TypeTotals,
};
pub use trajectory::Trajectory;
pub use watcher::{Evidence, Halt, Place, StuckRobot, UnservedTask};

/// The name that files give to a variant of an enum.
pub fn word(variant: impl serde::Serialize) -> String {
    match serde_json::to_value(variant) {
        Ok(serde_json::Value::String(word)) => word,
        other => unreachable!("{other:?} is no plain variant"),
    }
}
