//! The command line: one file for each command. Results go to standard output, all else to standard error.

mod check;
mod editing;
mod error;
mod explain;
mod init;
mod output;
mod progress;
mod run;
mod shrink;
mod summary;
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::error::Error;

/// Warehouse robot traffic, negotiated by actors
#[derive(Parser)]
#[command(name = "giveway", version, after_help = "Exit status: 0 done, 2 bad input, 3 stuck, 1 anything else.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a scenario and write its run folder
    Run(run::Arguments),
    /// Say why a run is stuck, or why a robot stood at some moment
    Explain(explain::Arguments),
    /// Show a run's messages
    Trace(trace::Arguments),
    /// Cut a stuck run down to a small scenario that gets stuck the same way
    Shrink(shrink::Arguments),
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
pub fn command_line() -> ExitCode {
    let status = match Arguments::parse().command {
        Command::Run(arguments) => run::main(arguments),
        Command::Explain(arguments) => explain::main(arguments),
        Command::Trace(arguments) => trace::main(arguments),
        Command::Shrink(arguments) => shrink::main(arguments),
        Command::Check(arguments) => check::main(arguments),
        Command::Init(arguments) => init::main(arguments),
        Command::Schema => editing::schema(),
        Command::Completions(arguments) => editing::completions(arguments),
    };
    ExitCode::from(status.unwrap_or_else(Error::report))
}
