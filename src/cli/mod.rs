//! The command line. Results go to standard output, all else to standard error.
//!
//! Most commands have a file of their own name. `merge` is in `sweep_merge`, and `schema` and `completions` are in
//! `editing`. The other files hold what commands share. This module may import any above it in the list in `lib.rs`.

mod check;
mod compare;
mod editing;
mod error;
mod explain;
mod export;
mod init;
mod log;
mod output;
mod progress;
mod report;
mod run;
mod shrink;
mod summary;
mod sweep;
mod sweep_inner;
mod sweep_merge;
mod sweep_options;
mod sweep_text;
mod trace;
mod values;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::error::Error;
pub use self::run::share_done;

const AFTER_HELP: &str = "\
Examples:
  giveway run                                   a shift in the built-in warehouse
  giveway init site.toml                        a commented scenario to edit
  giveway run plant.xml --set fleet.count=12    errands on a plant of your own

Exit status: 0 done, 2 bad input, 3 stuck, 1 anything else.";

/// Warehouse robot traffic, negotiated by actors
#[derive(Parser)]
#[command(name = "giveway", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a scenario and write its run folder
    Run(run::Arguments),
    /// Run variants on the same seeds, by default distributed and centralized arbitration, and say how they differ
    Compare(compare::Arguments),
    /// Run every combination of some settings, on all cores or on a Slurm cluster
    Sweep(sweep::Arguments),
    /// Put the shards of a sweep together
    Merge(sweep_merge::Arguments),
    #[command(hide = true, subcommand)]
    Inner(sweep_inner::Command),
    /// Say why a run is stuck, or why a robot stood at some moment
    Explain(explain::Arguments),
    /// Show a run's messages
    Trace(trace::Arguments),
    /// Write a folder's report.html again, for another stretch of time or with messages
    Report(report::Arguments),
    /// Cut a stuck run down to a small scenario that gets stuck the same way
    Shrink(shrink::Arguments),
    /// Write a run on a grid as a plan of the League of Robot Runners, which PlanViz opens
    Export(export::Arguments),
    /// Read a scenario without running it, and report what is wrong or risky
    Check(check::Arguments),
    /// Write a commented scenario to start from
    Init(init::Arguments),
    /// Print the JSON Schema of scenario files, for editors
    Schema,
    /// Print completions for a shell
    Completions(editing::Arguments),
}

/// Runs the `giveway` command with this process's arguments.
///
/// Call it from `main`, after [`add_policy`](crate::plugin::add_policy), and your program has every command.
/// Comparisons and sweeps start the program again for each run, so `main` has to add the same policies whatever
/// its arguments are.
pub fn command_line() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os()))
}

/// Returns the exit status. The first argument is the program's name.
pub fn run_command(arguments: impl Iterator<Item = OsString>) -> u8 {
    log::start();
    let status = match Arguments::parse_from(arguments).command {
        Command::Run(arguments) => run::main(arguments),
        Command::Compare(arguments) => compare::main(arguments),
        Command::Sweep(arguments) => sweep::main(arguments),
        Command::Merge(arguments) => sweep_merge::main(arguments),
        Command::Inner(command) => sweep_inner::main(command),
        Command::Explain(arguments) => explain::main(arguments),
        Command::Trace(arguments) => trace::main(arguments),
        Command::Report(arguments) => report::main(arguments),
        Command::Shrink(arguments) => shrink::main(arguments),
        Command::Export(arguments) => export::main(arguments),
        Command::Check(arguments) => check::main(arguments),
        Command::Init(arguments) => init::main(arguments),
        Command::Schema => editing::schema(),
        Command::Completions(arguments) => editing::completions(arguments),
    };
    status.unwrap_or_else(Error::report)
}
