//! Sends the log to standard error, if `RUST_LOG` asks for one.

use std::io::{IsTerminal, stderr};

use tracing_subscriber::EnvFilter;

use super::output;

pub fn start() {
    let Some(filter) = std::env::var_os(EnvFilter::DEFAULT_ENV) else { return };
    // Events carry simulated time, and the wall clock's would only mislead.
    let log = tracing_subscriber::fmt().without_time().with_writer(stderr).with_ansi(stderr().is_terminal());
    // The logger's own reports of a bad filter or a failed write would panic if standard error is closed.
    match EnvFilter::builder().parse(with_names_as_patterns(&filter.to_string_lossy())) {
        Ok(filter) => _ = log.log_internal_errors(false).with_env_filter(filter).try_init(),
        Err(cause) => output::note(format!("warning: RUST_LOG is ignored: {cause}")),
    }
}

/// Lets `{name=...}` hold any name. Left to itself, the filter would end at the comma of node `31,2`, and would take
/// robot `7` for a number, which no name equals.
fn with_names_as_patterns(filter: &str) -> String {
    let mut parts = filter.split("{name=");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |done, part| match part.split_once('}') {
        Some((name, rest)) => format!("{done}{{name=(?:{})}}{rest}", name.replace(',', r"\x2c")),
        None => format!("{done}{{name={part}"),
    })
}
