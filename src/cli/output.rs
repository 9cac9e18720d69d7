//! Standard output and standard error, whose readers may go away at any time.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

use super::Error;

/// A closed pipe is no error: `| head` has seen all that it wanted.
pub fn unless_closed(written: io::Result<()>) -> Result<(), Error> {
    match written {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Other(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn print(text: &str) -> Result<(), Error> {
    unless_closed(writeln!(io::stdout(), "{}", text.trim_end()))
}

pub fn print_json(value: &impl Serialize) -> Result<(), Error> {
    print(&serde_json::to_string_pretty(value).map_err(|cause| Error::Other(cause.to_string()))?)
}

/// Writes a line to standard error. If that fails there is nowhere left to say so, and the command goes on.
pub fn note(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}
