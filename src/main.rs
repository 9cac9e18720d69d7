//! The `giveway` command.

use std::io::{IsTerminal, stderr};
use std::process::ExitCode;

use tracing_subscriber::EnvFilter;

/// A message between actors costs a third less with it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    if std::env::var_os(EnvFilter::DEFAULT_ENV).is_some() {
        // Events carry simulated time, and the wall clock's would only mislead.
        let log = tracing_subscriber::fmt().without_time().with_writer(stderr).with_ansi(stderr().is_terminal());
        log.with_env_filter(EnvFilter::from_default_env()).init();
    }
    giveway::command_line()
}
