//! Scenarios as users write them, and what they become.

mod delays;
mod fuzz;
mod instances;
mod keys;
mod layouts;
mod misread;
mod order_files;
mod plants;
mod samples;
mod warehouses;
mod work;

use std::path::Path;

use tempfile::TempDir;

use super::{InputError, Scenario};
use crate::floor::NodeId;

fn typed(overrides: &str) -> Vec<String> {
    overrides.split_whitespace().map(String::from).collect()
}

fn read(toml: &str, overrides: &str) -> Result<Scenario, InputError> {
    Scenario::from_text(toml, Path::new(""), &typed(overrides))
}

/// A scenario on a grid whose rows are separated by spaces.
fn on_grid(rows: &str, rest: &str) -> Result<Scenario, InputError> {
    read(&format!("floor.grid = \"{}\"\n{rest}", rows.replace(' ', "\\n")), "")
}

fn folder<Content: AsRef<[u8]>>(files: &[(&str, Content)]) -> TempDir {
    let dir = TempDir::new().unwrap();
    for (name, content) in files {
        let path = dir.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    dir
}

/// Loads the first of some files.
fn load<Content: AsRef<[u8]>>(files: &[(&str, Content)], overrides: &str) -> Result<Scenario, InputError> {
    Scenario::load(&folder(files).path().join(files[0].0), &typed(overrides))
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "expected {parts:?} in: {text}");
}

#[track_caller]
fn assert_refused(result: Result<Scenario, InputError>, parts: &[&str]) {
    assert_says(&result.map(drop).expect_err("the scenario was accepted").to_string(), parts);
}

impl Scenario {
    fn names(&self, nodes: impl IntoIterator<Item = NodeId>) -> String {
        nodes.into_iter().map(|node| self.setup.floor.name(node)).collect::<Vec<_>>().join(" ")
    }

    fn starts(&self) -> String {
        self.names(self.setup.robots.iter().map(|robot| robot.start))
    }
}
