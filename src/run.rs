//! From a scenario to its result, with or without a run folder.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::debug::SavedRun;
use crate::engine::{self, Engine};
use crate::plugin::{self, Recording};
use crate::policy;
use crate::record::{Control, Detail, Folder, Recorder, RunResult, WriteError, word};
use crate::report::{self, Beside, Gatherer};
use crate::scenario::Scenario;
use crate::time::Time;

/// Why a run left no result. A run that is stuck or breaks a rule has one: see [`crate::Outcome`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The folder holds an earlier run, and [`Run::overwrite`] was not asked for.
    #[error("{} already holds a run", .0.display())]
    HoldsRun(PathBuf),
    /// The path is a file, or a folder with other things in it. It is never overwritten.
    #[error("{} exists, and is neither an empty folder nor a run folder", .0.display())]
    Occupied(PathBuf),
    /// The run folder could not be written.
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// How to run a scenario. None of these choices changes the result.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Run {
    engine: Engine,
    threads: Option<usize>,
    out: Option<PathBuf>,
    overwrite: bool,
    detail: Detail,
    no_report: bool,
    control: Control,
    warm_up: Option<Time>,
}

impl Run {
    /// A run on actors that writes nothing.
    pub fn new() -> Run {
        Run::default()
    }

    /// Chooses what drives the agents.
    pub fn engine(self, engine: Engine) -> Run {
        Run { engine, ..self }
    }

    /// Sets the number of threads. By default the engine chooses.
    pub fn threads(self, threads: impl Into<Option<usize>>) -> Run {
        Run { threads: threads.into(), ..self }
    }

    /// Writes a run folder here. It must be new or empty.
    pub fn out(self, folder: impl Into<PathBuf>) -> Run {
        Run { out: Some(folder.into()), ..self }
    }

    /// Lets the run replace an earlier run in its folder. Other files in that folder are kept.
    pub fn overwrite(self, overwrite: bool) -> Run {
        Run { overwrite, ..self }
    }

    /// Chooses how much the run folder holds.
    pub fn record(self, detail: Detail) -> Run {
        Run { detail, ..self }
    }

    /// Whether the run folder gets its `report.html`, as it does by default.
    pub fn report(self, report: bool) -> Run {
        Run { no_report: !report, ..self }
    }

    /// Lets another thread follow and interrupt the run.
    pub fn control(self, control: &Control) -> Run {
        Run { control: control.clone(), ..self }
    }

    /// Also takes the figures that experiments compare, from this time on.
    pub(crate) fn measure_after(self, warm_up: Time) -> Run {
        Run { warm_up: Some(warm_up), ..self }
    }

    /// Runs the scenario to its end.
    pub fn run(&self, scenario: &Scenario) -> Result<RunResult, RunError> {
        self.run_with(scenario, None)
    }

    /// The same, with a function that dispatches. The scenario has stored answers, and the folder gets the function's
    /// in their place.
    pub(crate) fn run_with(&self, scenario: &Scenario, function: Option<Recording>) -> Result<RunResult, RunError> {
        let setup = scenario.setup();
        let mut recorder = Recorder::new(setup, self.control.clone()).measuring_after(self.warm_up);
        let folder = self.out.as_deref().map(|path| self.prepare(path, scenario)).transpose()?;
        if let Some(folder) = &folder {
            recorder = recorder.writing_to(folder)?;
        }
        let options = engine::Options { engine: self.engine, threads: self.threads };
        let gatherer = (folder.is_some() && !self.no_report).then(|| Gatherer::new(setup, self.detail.into()));
        engine::log_start(setup);
        let (Beside(mut recorder, gatherer), ended) =
            engine::run_with(setup, options, function.clone(), Beside(recorder, gatherer));
        if let Err(failure) = ended {
            recorder.fail(failure);
        }
        let mut result = recorder.finish()?;
        engine::log_end(setup, &result);
        (result.summary.host.engine, result.summary.host.threads) = (word(self.engine), options.threads_for(setup));
        let needs_program =
            policy::named(setup.traffic.policy).is_some_and(|it| it.is_added) || setup.dispatch.is_added();
        result.summary.host.program = plugin::program().filter(|_| needs_program);
        if let Some(folder) = &folder {
            let answered = function.map(|function| store_answers(scenario, &function, folder.path())).transpose()?;
            folder.write_result(&result)?;
            if let Some(gatherer) = gatherer {
                let (summary, evidence) = (result.summary.clone(), result.evidence.clone());
                let (scenario, waits) = (answered.unwrap_or_else(|| scenario.clone()), Some(result.waits.clone()));
                let run =
                    SavedRun { folder: folder.path().to_owned(), scenario, summary, evidence, waits, lacks: None };
                report::write(&run, gatherer)?;
            }
        }
        Ok(result)
    }

    fn prepare(&self, path: &Path, scenario: &Scenario) -> Result<Folder, RunError> {
        let folder = Folder::new(path, self.detail);
        match fs::read_dir(path).map(|mut entries| entries.next().is_none()) {
            Ok(true) => {}
            Ok(false) if !folder.holds_run() => return Err(RunError::Occupied(path.to_owned())),
            Ok(false) if !self.overwrite => return Err(RunError::HoldsRun(path.to_owned())),
            Ok(false) => folder.clear()?,
            Err(_) if path.is_file() => return Err(RunError::Occupied(path.to_owned())),
            Err(_) => fs::create_dir_all(path).map_err(WriteError::at(path))?,
        }
        scenario.save(path).map_err(|cause| WriteError::at(path)(io::Error::other(cause)))?;
        Ok(folder)
    }
}

/// Saves the scenario again, now that the function has given all its answers.
fn store_answers(scenario: &Scenario, function: &Recording, folder: &Path) -> Result<Scenario, WriteError> {
    let answered = scenario.with_answers(&function.answers()).map_err(io::Error::other);
    answered.and_then(|answered| answered.save(folder).map(|()| answered)).map_err(WriteError::at(folder))
}
