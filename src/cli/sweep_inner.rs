//! What an experiment asks of the processes that it starts. This is no part of the interface.

use std::path::PathBuf;

use super::sweep_options::Bounds;
use super::{Error, output};
use crate::experiment::{self, WorkerArguments};

#[derive(clap::Subcommand)]
pub enum Command {
    /// One run
    Run(WorkerArguments),
    /// One task of a Slurm job array
    Task {
        #[arg(long)]
        folder: PathBuf,
        #[arg(long)]
        number: usize,
        #[command(flatten)]
        bounds: Bounds,
    },
}

pub fn main(command: Command) -> Result<u8, Error> {
    match command {
        Command::Run(arguments) => output::unless_closed(arguments.run())?,
        Command::Task { folder, number, bounds } => experiment::run_task(&folder, number, bounds.limits())?,
    }
    Ok(0)
}
