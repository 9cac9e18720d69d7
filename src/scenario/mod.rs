//! From the user's files to a checked [`Setup`]: the scenario file, its checks, the generator and the importers.
//!
//! `source` holds what was typed, `settings` the keys, `import` other people's formats, `sheets` the user's CSV files.
//! `build` puts them together.
//! This module imports `time`, `chance`, `floor` and `setup`, and the lists of policies and dispatch rules.

mod access_points;
mod areas;
mod build;
mod differences;
mod error;
mod faults;
mod files;
mod generate;
mod ground;
mod import;
mod limits;
mod network;
mod parts;
mod plant;
mod reach;
mod risks;
mod robots;
mod settings;
mod sheets;
mod snapshot;
mod source;
mod survey;
#[cfg(test)]
mod tests;
mod types;
mod work;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

#[cfg(feature = "cli")]
pub(crate) use differences::differences;
pub use error::InputError;
use error::{Findings, Origin};
use files::{Files, Text, file_name};
use settings::{Count, Name, Settings};
pub(crate) use snapshot::{Snapshot, fingerprint, read_text};
use source::Source;
pub(crate) use survey::Survey;

use crate::plugin::Floor;
use crate::setup::{Answer, Setup};

const BUILT_IN: &str = include_str!("../../scenarios/warehouse.toml");

/// A floor, a fleet, its work and the traffic rules: read, checked and ready to run.
///
/// An override is `KEY=VALUE`, such as `fleet.count=200`. The value `none` removes a key.
#[derive(Clone, Debug)]
pub struct Scenario {
    given: Given,
    /// With every default filled in.
    used: Settings,
    name: String,
    setup: Arc<Setup>,
    warnings: Vec<String>,
}

/// What a scenario is made from.
#[derive(Clone, Debug)]
struct Given {
    name: String,
    source: Source,
    files: Files,
    /// What an imported instance holds that is not simulated.
    warnings: Vec<String>,
}

impl Scenario {
    /// Reads a scenario file, a League of Robot Runners instance, a MovingAI `.scen`, or a floor alone.
    pub fn load(path: &Path, overrides: &[String]) -> Result<Scenario, InputError> {
        let mut findings = Findings::default();
        let source = import::source(Text::read(path)?, &mut findings)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let files = Files::beside(path.parent().unwrap_or(Path::new("")));
        Given { name, source, files, warnings: findings.warnings }.build(overrides)
    }

    /// The built-in warehouse shift.
    pub fn built_in(overrides: &[String]) -> Result<Scenario, InputError> {
        Scenario::named("warehouse", BUILT_IN, Path::new(""), overrides)
    }

    /// Reads a scenario from TOML text, whose paths are relative to `base_dir`.
    pub fn from_text(toml: &str, base_dir: &Path, overrides: &[String]) -> Result<Scenario, InputError> {
        Scenario::named("scenario", toml, base_dir, overrides)
    }

    fn named(name: &str, toml: &str, base_dir: &Path, overrides: &[String]) -> Result<Scenario, InputError> {
        let source = Source::toml(Text::decode(Path::new(name), toml.as_bytes())?);
        Given { name: name.to_owned(), source, files: Files::beside(base_dir), warnings: Vec::new() }.build(overrides)
    }

    /// The same scenario with more overrides. No file is read again.
    pub fn with(&self, overrides: &[String]) -> Result<Scenario, InputError> {
        self.given.clone().build(overrides)
    }

    /// The same scenario with a weight from 0.1 to 100 for each lane, in the order of [`Floor::lanes`].
    ///
    /// To a route under any policy, a lane then costs its time multiplied by its weight. A run folder keeps the
    /// weights, so the plain command repeats it.
    ///
    /// ```
    /// let scenario = giveway::Scenario::built_in(&[])?;
    /// let floor = scenario.floor();
    /// let is_near_the_wall = |node| floor.position(node)[0] < 2.0;
    /// let weights: Vec<f64> = floor.lanes().map(|lane| if is_near_the_wall(lane.to) { 3.0 } else { 1.0 }).collect();
    /// let weighted = scenario.with_lane_weights(&weights)?;
    /// # Ok::<(), giveway::InputError>(())
    /// ```
    pub fn with_lane_weights(&self, weights: &[f64]) -> Result<Scenario, InputError> {
        let refuse = |cause| Origin::File(Path::new("lane weights").into()).error(cause);
        let text = sheets::weights::write(weights, &self.setup.floor).map_err(refuse)?;
        self.with_file("traffic.lane_weights_file", "lane-weights.csv", text, &[])
    }

    /// The same scenario, dispatched by what a function has answered.
    pub(crate) fn with_answers(&self, answers: &[Answer]) -> Result<Scenario, InputError> {
        self.with_file("dispatch.answers_file", "answers.csv", sheets::answers::write(answers), &["dispatch.rule"])
    }

    fn with_file(&self, key: &str, name: &str, text: String, replaced: &[&str]) -> Result<Scenario, InputError> {
        let mut given = self.given.clone();
        let name = given.files.add(name, text);
        given.source.name_file(key, &name, replaced);
        given.build(&[])
    }

    /// Its nodes and lanes.
    pub fn floor(&self) -> Floor<'_> {
        Floor(&self.setup.floor)
    }

    pub(crate) fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    /// The `name` key, or else the file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What does not prevent a run, but the user should know.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The scenario in figures, with its warnings and those that take a closer look at the floor.
    pub(crate) fn survey(&self) -> Survey {
        Survey::new(&self.name, &self.setup, &self.warnings)
    }

    /// The JSON Schema of scenario files, for editors.
    pub fn schema() -> String {
        format!("{:#}", settings::schema())
    }

    /// Writes `scenario.toml` with every setting as used, and the files that it names under `inputs`.
    pub fn save(&self, dir: &Path) -> io::Result<()> {
        let mut used =
            Settings { format: Some(Count(settings::FORMAT)), name: Name::new(&self.name), ..self.used.clone() };
        let mut taken = Vec::new();
        fs::create_dir_all(dir)?;
        for path in used.files() {
            let bytes = self.given.files.bytes(path).ok_or_else(|| io::Error::other("an input was never read"))?;
            let mut name = file_name(&path.to_string_lossy()).to_owned();
            while taken.contains(&name.to_lowercase()) {
                name.insert(0, '_');
            }
            taken.push(name.to_lowercase());
            *path = PathBuf::from(format!("inputs/{name}"));
            fs::create_dir_all(dir.join("inputs"))?;
            fs::write(dir.join(&path), bytes)?;
        }
        fs::write(dir.join("scenario.toml"), toml::to_string(&used).map_err(io::Error::other)?)
    }
}

impl Given {
    fn build(mut self, overrides: &[String]) -> Result<Scenario, InputError> {
        overrides.iter().try_for_each(|typed| self.source.set(typed))?;
        let mut findings = Findings::default();
        findings.warnings.clone_from(&self.warnings);
        let mut used = self.source.settings().map_err(|error| self.source.locate(error))?;
        let setup =
            build::setup(&mut used, &mut self.files, &mut findings).map_err(|error| self.source.locate(error))?;
        work::check_volume(&setup).map_err(|error| self.source.locate(error))?;
        let name = used.name.clone().map_or_else(|| self.name.clone(), |name| name.0);
        Ok(Scenario { given: self, used, name, setup: Arc::new(setup), warnings: findings.warnings })
    }
}
