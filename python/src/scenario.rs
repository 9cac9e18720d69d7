//! A checked scenario, and the way from Python's values to TOML.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use giveway::embedding;
use pyo3::prelude::*;

use crate::{Error, InputError};

#[pyclass(frozen, module = "giveway._native")]
pub struct Scenario(pub Arc<giveway::Scenario>);

/// A lane's ends by name, their positions, and its length.
type LaneRow = (String, String, f64, f64, f64, f64, f64);

impl Scenario {
    /// A large floor takes seconds to read, so other threads go on meanwhile.
    fn from(
        py: Python,
        read: impl Send + FnOnce() -> Result<giveway::Scenario, giveway::InputError>,
    ) -> PyResult<Scenario> {
        let scenario = py.detach(read).map_err(|error| InputError::new_err(error.to_string()))?;
        Ok(Scenario(Arc::new(scenario)))
    }
}

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn load(py: Python, path: Option<PathBuf>, overrides: Vec<String>) -> PyResult<Scenario> {
        Scenario::from(py, || match path {
            Some(path) => giveway::Scenario::load(&path, &overrides),
            None => giveway::Scenario::built_in(&overrides),
        })
    }

    #[staticmethod]
    fn from_text(py: Python, text: &str, overrides: Vec<String>) -> PyResult<Scenario> {
        Scenario::from(py, || giveway::Scenario::from_text(text, Path::new(""), &overrides))
    }

    fn with_lane_weights(&self, py: Python, weights: Vec<f64>) -> PyResult<Scenario> {
        Scenario::from(py, || self.0.with_lane_weights(&weights))
    }

    fn for_function(&self, py: Python) -> PyResult<Scenario> {
        Scenario::from(py, || embedding::for_function(&self.0))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn survey(&self, py: Python) -> PyResult<String> {
        py.detach(|| embedding::survey(&self.0)).map_err(|error| Error::new_err(error.to_string()))
    }

    fn lanes(&self) -> Vec<LaneRow> {
        let floor = self.0.floor();
        let row = |lane: giveway::plugin::Lane| {
            let ([x0, y0], [x1, y1]) = (floor.position(lane.from), floor.position(lane.to));
            (floor.name(lane.from), floor.name(lane.to), x0, y0, x1, y1, lane.length)
        };
        floor.lanes().map(row).collect()
    }
}

/// A JSON object as a TOML file.
#[pyfunction]
pub fn toml_document(json: &str) -> PyResult<String> {
    serde_json::from_str::<toml::Table>(json).map(|table| table.to_string()).map_err(no_toml)
}

/// A JSON value as `--set` reads it.
#[pyfunction]
pub fn toml_value(json: &str) -> PyResult<String> {
    serde_json::from_str::<toml::Value>(json).map(|value| value.to_string()).map_err(no_toml)
}

fn no_toml(error: serde_json::Error) -> PyErr {
    InputError::new_err(format!("a scenario cannot hold this value: {error}"))
}
