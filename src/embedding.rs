//! What the Python package needs beyond the public API. It changes together with that package, and is for nobody else.

use std::ffi::OsString;
use std::io::{Write, stdout};
use std::path::PathBuf;
use std::sync::Arc;

use crate::experiment::{EMBEDDED, Embedded};
use crate::plugin::{self, IdleRobot, OpenTask, Recording};
use crate::{Control, InputError, Run, RunError, RunResult, Scenario, cli};

/// Runs the command, and returns its exit status. `launcher` starts another copy of it, and `file` holds its code.
pub fn command_line(arguments: Vec<OsString>, launcher: Vec<OsString>, file: PathBuf) -> u8 {
    _ = EMBEDDED.set(Embedded { launcher, file });
    let status = cli::run_command(["giveway".into()].into_iter().chain(arguments));
    // Only a Rust `main` does this by itself.
    _ = stdout().flush();
    status
}

/// The scenario as [`run_with_function`] needs it.
pub fn for_function(scenario: &Scenario) -> Result<Scenario, InputError> {
    scenario.with_answers(&[])
}

/// Runs with a function that dispatches. The run folder keeps its answers.
pub fn run_with_function(
    run: &Run,
    scenario: &Scenario,
    function: impl Fn(f64, Vec<OpenTask>, Vec<IdleRobot>) -> Result<Vec<(u64, u32)>, String> + Send + Sync + 'static,
) -> Result<RunResult, RunError> {
    let function: Arc<plugin::Function> = Arc::new(function);
    run.run_with(scenario, Some(Recording::new(function)))
}

/// Says why a function's answer is illegal, if it is.
pub fn check_answer(pairs: &[(u64, u32)], tasks: &[OpenTask], robots: &[IdleRobot]) -> Result<(), String> {
    plugin::check_answer(pairs, tasks, robots).map(drop)
}

/// How far a run has got, from 0 to 1 and in words.
pub fn share_done(control: &Control, scenario: &Scenario) -> (f64, String) {
    cli::share_done(control, scenario.setup())
}

/// What `giveway check --json` prints.
pub fn survey(scenario: &Scenario) -> serde_json::Result<String> {
    serde_json::to_string(&scenario.survey())
}

/// The name of a robot, and that of its type.
pub fn robot_names(scenario: &Scenario, robot: u32) -> (&str, &str) {
    let setup = scenario.setup();
    (&setup.robots[robot as usize].name, &setup.type_of(crate::setup::RobotId(robot)).name)
}
