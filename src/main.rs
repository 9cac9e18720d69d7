//! The `giveway` command.

use std::io::{IsTerminal, Write, stderr};
use std::process::ExitCode;

use tracing_subscriber::EnvFilter;

/// A message between actors costs a third less with it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    if std::env::var_os(EnvFilter::DEFAULT_ENV).is_some() {
        // Events carry simulated time, and the wall clock's would only mislead.
        let log = tracing_subscriber::fmt().without_time().with_writer(stderr).with_ansi(stderr().is_terminal());
        // The logger's own reports of a bad filter or a failed write would panic if standard error is closed.
        match EnvFilter::try_from_default_env() {
            Ok(filter) => log.log_internal_errors(false).with_env_filter(filter).init(),
            Err(cause) => _ = writeln!(stderr(), "warning: RUST_LOG is ignored: {cause}"),
        }
    }
    giveway::command_line()
}
