//! Why a command gives up, and with which exit status.

use super::output;
use crate::debug::DebugError;
use crate::experiment::ExperimentError;
use crate::report::ReportError;
use crate::run::RunError;
use crate::scenario::InputError;

pub enum Error {
    /// The user can mend it by changing a file or an argument.
    Input(String),
    Other(String),
}

impl Error {
    /// Prints the error, and returns the exit status.
    pub fn report(self) -> u8 {
        let (message, status) = match self {
            Error::Input(message) => (message, 2),
            Error::Other(message) => (message, 1),
        };
        output::note(format!("error: {message}"));
        status
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Error {
        Error::Input(error.to_string())
    }
}

impl From<RunError> for Error {
    fn from(error: RunError) -> Error {
        match error {
            RunError::HoldsRun(_) => {
                Error::Input(format!("{error}. Choose another --out, or replace it with --force."))
            }
            RunError::Occupied(_) => Error::Input(format!("{error}. Choose another --out.")),
            RunError::Write(_) => Error::Other(error.to_string()),
        }
    }
}

impl From<DebugError> for Error {
    fn from(error: DebugError) -> Error {
        match error {
            DebugError::Input(_) | DebugError::Scenario(_) => Error::Input(error.to_string()),
            _ => Error::Other(error.to_string()),
        }
    }
}

impl From<ReportError> for Error {
    fn from(error: ReportError) -> Error {
        match error {
            ReportError::Repeat(error) => error.into(),
            ReportError::Write(error) => Error::Other(error.to_string()),
        }
    }
}

impl From<ExperimentError> for Error {
    fn from(error: ExperimentError) -> Error {
        match error {
            ExperimentError::Input(_) | ExperimentError::Scenario(_) => Error::Input(error.to_string()),
            ExperimentError::Differs(_) => Error::Input(format!("{error}\nChoose another --out.")),
            ExperimentError::Write(_) | ExperimentError::Other(_) => Error::Other(format!(
                "{error}\nEvery run that was stored is kept, and the same command goes on from there."
            )),
        }
    }
}
