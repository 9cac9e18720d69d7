//! Many runs of one scenario: `compare` and `sweep`.
//!
//! A `Request` is checked into a `Plan`, which a `Store` holds with every finished run. The `pool` runs each in a
//! process of its own, here or under `slurm`. `Results` reads the store into curves or a comparison.
//! A `Comparison` has a `Group` of variants at each point that it goes across, and `standing` says who is ahead in one.
//! This module imports `run` and what that takes and gives, and no policy or agent.

mod axis;
mod changes;
mod comparison;
mod curves;
mod figure;
mod file;
mod grid;
mod group;
mod headline;
mod interval;
mod manifest;
mod memory;
mod merge;
mod page;
mod plan;
mod pool;
mod program;
mod results;
mod row;
mod saturation;
mod sbatch;
mod sheets;
mod sizing;
mod slurm;
mod standing;
mod store;
mod tables;
mod target;
mod variant;
mod winners;
mod winners_text;
mod worker;

pub use axis::Axis;
pub use comparison::Comparison;
pub use curves::Curves;
pub use figure::Table;
pub use file::read_request;
pub use grid::{Grid, Part, SCENARIO};
pub use memory::parse_bytes;
pub use merge::{merge, missing};
pub use page::MAP;
pub use plan::{Kind, Plan, Request};
pub use pool::{Limits, pending, run_all};
pub use program::{EMBEDDED, Embedded};
pub use results::{Results, Trouble};
pub use slurm::{Cluster, Job, run_task};
pub use store::Store;
pub use target::Target;
pub use worker::WorkerArguments;

use crate::record::WriteError;
use crate::scenario::InputError;

/// Why an experiment cannot go on. A run that is stuck, fails or crashes is a row instead.
#[derive(Debug, thiserror::Error)]
pub enum ExperimentError {
    /// The user can mend it by changing a file or an argument.
    #[error("{0}")]
    Input(String),
    /// The folder holds the results of something else.
    #[error("{0}")]
    Differs(String),
    #[error(transparent)]
    Scenario(#[from] InputError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("{0}")]
    Other(String),
}

type Result<T> = std::result::Result<T, ExperimentError>;

fn refuse<T>(cause: impl Into<String>) -> Result<T> {
    Err(ExperimentError::Input(cause.into()))
}
