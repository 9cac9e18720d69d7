//! From a stuck or slow run to its cause: `explain`, `trace` and `shrink`.
//!
//! A run is deterministic, so whatever its folder does not hold is got by repeating it and checking the digest.
//! This module imports `scenario`, `record` and `engine`, and the list of policies, but no agent.

mod explain;
mod incidents;
mod knots;
mod picture;
mod planviz;
mod saved;
mod shrink;
mod takeovers;
mod trace;
mod wording;

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub use explain::{Explanation, Moment, Slowdown};
pub use incidents::{Incident, incidents};
pub use knots::knots;
pub use planviz::LeaguePlan;
pub use saved::{Repeat, SavedRun};
pub use shrink::{Size, shrink};
pub use takeovers::{Takeover, Takeovers};
pub use trace::{Filter, Format, Selection, trace};
pub use wording::{
    Wording, block_title, capital, command, controller_title, count, device_title, list, milliseconds, seconds,
    too_short, whole,
};

use crate::record::WriteError;
use crate::scenario::InputError;

/// Why a question about a run has no answer.
#[derive(Debug, thiserror::Error)]
pub enum DebugError {
    /// The folder, or the question, is at fault.
    #[error("{0}")]
    Input(String),
    #[error(transparent)]
    Scenario(#[from] InputError),
    #[error(
        "the repeat differs from the run in {}: its digest is {found}, not {stored}. \
         So what it shows is not what happened. {cause}",
        folder.display()
    )]
    Differs { folder: PathBuf, stored: String, found: String, cause: String },
    #[error("no scenario cut from this run gets stuck or stands the same way")]
    NotReproduced,
    #[error("interrupted")]
    Interrupted,
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("cannot remove {}: {cause}", path.display())]
    Remove { path: PathBuf, cause: io::Error },
    /// The stream that a trace goes to has failed.
    #[error("cannot write the output: {0}")]
    Output(#[source] io::Error),
}

impl DebugError {
    /// A file of the run could not be read.
    fn unreadable(path: &Path, cause: impl fmt::Display) -> DebugError {
        DebugError::Input(format!("cannot read {}: {cause}", path.display()))
    }
}
