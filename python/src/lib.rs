//! `giveway._native`: what the Python package does within its own process. It reads scenarios, does single runs,
//! and is the command. `_native.pyi` states the types.

mod dispatch;
mod run;
mod scenario;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pyo3::import_exception!(giveway._errors, Error);
pyo3::import_exception!(giveway._errors, InputError);
pyo3::import_exception!(giveway._errors, AssignmentError);

#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>, launcher: Vec<OsString>, file: PathBuf) -> u8 {
    py.detach(|| giveway::embedding::command_line(arguments, launcher, file))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command_line;
    #[pymodule_export]
    use super::dispatch::{Robot, Task};
    #[pymodule_export]
    use super::run::run;
    #[pymodule_export]
    use super::scenario::{Scenario, toml_document, toml_value};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
