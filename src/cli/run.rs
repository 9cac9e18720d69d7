//! `giveway run`

use std::fs;
use std::io::ErrorKind;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use super::{Error, output, progress, summary};
use crate::debug::{self, Wording};
use crate::engine::Engine;
use crate::record::{Control, Detail, Outcome};
use crate::run::Run;
use crate::scenario::Scenario;
use crate::setup::Setup;

const BAR_STEPS: f64 = 10_000.0;
const LONGEST_NAME: usize = 60;
const MOST_THREADS: usize = 1024;

#[derive(clap::Args)]
pub struct Arguments {
    /// A scenario file, a League of Robot Runners instance or a MovingAI .scen [default: the built-in warehouse]
    scenario: Option<PathBuf>,
    /// Override a key of the scenario, as in --set fleet.count=200
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The run folder [default: a new one under runs/, named after the scenario]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace an earlier run in that folder
    #[arg(long, requires = "out")]
    force: bool,
    /// How much the folder holds
    #[arg(long, value_enum, default_value = "moves")]
    record: Detail,
    /// Write no report.html. `giveway report` can write it later
    #[arg(long)]
    no_report: bool,
    /// Print summary.json instead of the readable summary
    #[arg(long)]
    json: bool,
    /// What drives the agents. It never changes the result
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
    /// How many threads run the agents. It never changes the result [default: by the size of the fleet]
    #[arg(long, value_name = "N", value_parser = threads)]
    threads: Option<usize>,
}

fn threads(text: &str) -> Result<usize, String> {
    let threads = text.parse().ok().map(NonZeroUsize::get).filter(|&threads| threads <= MOST_THREADS);
    threads.ok_or(format!("expected a whole number from 1 to {MOST_THREADS}"))
}

/// Loads a scenario, or the built-in one, and prints its warnings.
pub fn load(path: Option<&Path>, overrides: &[String]) -> Result<Scenario, Error> {
    let scenario = match path {
        Some(path) => Scenario::load(path, overrides)?,
        None => Scenario::built_in(overrides)?,
    };
    scenario.warnings().iter().for_each(|warning| output::note(format!("warning: {warning}")));
    Ok(scenario)
}

/// Makes `runs/NAME`, or if that exists `runs/NAME-2` and so on.
pub fn new_folder(name: &str) -> Result<PathBuf, Error> {
    let fail = |path: &Path, cause| Error::Other(format!("cannot make {}: {cause}. Use --out.", path.display()));
    let runs = Path::new("runs");
    fs::create_dir_all(runs).map_err(|cause| fail(runs, cause))?;
    let name = name.trim_start_matches('.').replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
    let name: String = if name.is_empty() { "run".to_owned() } else { name.chars().take(LONGEST_NAME).collect() };
    let (mut path, mut number) = (runs.join(&name), 1);
    loop {
        match fs::create_dir(&path) {
            Ok(()) => return Ok(path),
            Err(cause) if cause.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(cause) => return Err(fail(&path, cause)),
        }
        path = runs.join(format!("{name}-{number}"));
    }
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    let scenario = load(arguments.scenario.as_deref(), &arguments.set)?;
    let setup = scenario.setup();
    let control = progress::interrupted_by_ctrl_c();
    let out = arguments.out.map_or_else(|| new_folder(scenario.name()), Ok)?;
    let run = Run::new().engine(arguments.engine).threads(arguments.threads).control(&control);
    let run = run.out(&out).overwrite(arguments.force).record(arguments.record).report(!arguments.no_report);
    let bar = progress::bar(BAR_STEPS as u64);
    let result = progress::show(&bar, |bar| update(bar, &control, setup), || run.run(&scenario))?;

    let last_lines = result.evidence.as_ref().map(|evidence| {
        let next = debug::command(&["explain", &out.to_string_lossy()]);
        format!("{}\nTo see why: {next}", Wording::new(setup).headline(evidence))
    });
    if arguments.json {
        output::print_json(&result.summary)?;
        output::note(format!("Run folder: {}", out.display()));
        last_lines.iter().for_each(output::note);
    } else {
        let text = summary::readable(scenario.name(), setup, &result.summary, &out);
        output::print(&format!("{text}\n{}", last_lines.unwrap_or_default()))?;
    }
    match result.summary.outcome {
        Outcome::Failed => Err(Error::Other(result.summary.failure.unwrap_or_default())),
        outcome => Ok(outcome.exit_status()),
    }
}

fn update(bar: &ProgressBar, control: &Control, setup: &Setup) {
    let (share, words) = share_done(control, setup);
    bar.set_position((share * BAR_STEPS) as u64);
    bar.set_message(words);
}

/// How far a run has got, from 0 to 1 and in words. It ends with its duration or its work, whichever is further on.
pub fn share_done(control: &Control, setup: &Setup) -> (f64, String) {
    let (time, tasks) = (control.sim_time(), control.tasks_done());
    let of_time = setup.duration.map_or(0.0, |duration| time / duration.seconds());
    let of_work = setup.task_count().map_or(0.0, |count| tasks as f64 / count as f64);
    (of_time.max(of_work).min(1.0), format!("{time:.0} s simulated, {tasks} tasks done"))
}
