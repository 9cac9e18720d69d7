//! What `sweep` and `compare` have in common: their options, the check, and running on this machine.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::{Error, output, progress};
use crate::debug::count;
use crate::engine::Engine;
use crate::experiment::{self, Axis, Grid, Kind, Limits, Part, Plan, Request, Store};
use crate::record::{Control, word};

const WARNINGS_SHOWN: usize = 10;
const LONGEST_NAME: usize = 100;

#[derive(clap::Args)]
pub struct Options {
    /// A scenario as for `run`, or an experiment file [default: the built-in warehouse]
    scenario: Option<PathBuf>,
    /// A key and its values or ranges, as in fleet.count=10,20,50..200:50
    #[arg(long, value_name = "KEY=A,B,...", value_parser = Axis::parse)]
    vary: Vec<Axis>,
    /// How many seeds, from the scenario's own on [default: 5 to compare, 3 to sweep]
    #[arg(long, value_name = "N")]
    seeds: Option<NonZeroUsize>,
    /// Override a key in every run
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Leave this much simulated time out of the figures
    #[arg(long, value_name = "SECONDS", value_parser = seconds, alias = "warmup")]
    warm_up: Option<f64>,
    /// The folder, which is resumed or extended if it exists [default: one under runs/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Check every combination and count the runs, but start none
    #[arg(long)]
    pub dry_run: bool,
    /// Print the result as JSON instead of a table
    #[arg(long)]
    pub json: bool,
    /// How many runs at a time [default: one for each core, or for each task under --slurm]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    bounds: Bounds,
}

/// What a Slurm task is told too.
#[derive(clap::Args)]
pub struct Bounds {
    /// What the runs in flight may take together, as in 8G [default: most of what is free]
    #[arg(long, value_name = "SIZE", value_parser = experiment::parse_bytes)]
    memory: Option<u64>,
    /// End a run after this long by the wall clock
    #[arg(long, value_name = "SECONDS", value_parser = time_limit)]
    time_limit: Option<f64>,
    /// Try again the runs that crashed or timed out
    #[arg(long)]
    retry: bool,
    /// What drives the agents. It never changes the result
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
}

fn seconds(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|it| (0.0..f64::INFINITY).contains(it)).ok_or("expected a number of seconds".to_owned())
}

fn time_limit(text: &str) -> Result<f64, String> {
    seconds(text).ok().filter(|&limit| limit > 0.0).ok_or("expected a number of seconds above 0".to_owned())
}

impl Bounds {
    pub fn limits(&self) -> Limits {
        let &Bounds { memory, time_limit, retry, engine } = self;
        Limits { jobs: None, memory, time_limit, retry, engine }
    }
}

impl Options {
    pub fn limits(&self) -> Limits {
        Limits { jobs: self.jobs.map(usize::from), ..self.bounds.limits() }
    }

    /// The experiment file, if there is one, with the command line on top.
    pub fn request(&self, kind: Kind, across: &[Axis]) -> Result<Request, Error> {
        let mut request = self.scenario.as_deref().map(experiment::read_request).transpose()?.unwrap_or_default();
        let is_kept = |old: &Axis| !self.vary.iter().chain(across).any(|new| new.key == old.key);
        for (axes, typed) in [(&mut request.vary, &self.vary[..]), (&mut request.across, across)] {
            axes.retain(is_kept);
            axes.extend_from_slice(typed);
        }
        request.set.extend_from_slice(&self.set);
        let (seeds, warm_up) = (self.seeds.map(usize::from).or(request.seeds), self.warm_up.or(request.warm_up));
        Ok(Request { kind, seeds, warm_up, ..request })
    }
}

/// Checks every combination, and prints the warnings.
pub fn check(request: Request) -> Result<Plan, Error> {
    let bar = progress::bar(1).with_message("checking");
    let plan = request.check(|done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    let plan = plan?;
    plan.warnings.iter().take(WARNINGS_SHOWN).for_each(|warning| output::note(format!("warning: {warning}")));
    if plan.warnings.len() > WARNINGS_SHOWN {
        output::note(format!("warning: and {} more", plan.warnings.len() - WARNINGS_SHOWN));
    }
    Ok(plan)
}

/// The plan, checked again under an older edition if this folder holds an experiment of one.
pub fn continued_in(folder: &Path, plan: Plan) -> Result<Plan, Error> {
    Ok(Store::continuation(folder, &plan.request).map_or(Ok(plan), |request| request.check(|_, _| ()))?)
}

/// A folder under `runs/`, named after the command, the scenario and the varied keys. So the same command finds the
/// same folder, and resumes.
pub fn default_folder(plan: &Plan) -> PathBuf {
    let mut keys: Vec<_> = plan.grid.axes.iter().map(|axis| axis.key.as_str()).collect();
    keys.sort_unstable();
    let name = [vec![&*word(plan.request.kind), &plan.name], keys].concat().join("-");
    let name = name.chars().map(|c| if c.is_ascii_alphanumeric() || "-.".contains(c) { c } else { '_' });
    Path::new("runs").join(name.take(LONGEST_NAME).collect::<String>())
}

/// Does what the store lacks of the grid, or of one part of it.
pub fn run_here(store: &Store, grid: &Grid, part: Part, limits: &Limits, control: &Control) -> Result<(), Error> {
    let _lock = store.lock_part(part)?;
    let runs = experiment::pending(store, grid, Some(part), limits)?;
    let all = grid.runs().filter(|run| run.2 == part).count();
    let mut done = all - runs.len();
    output::note(format!("{} in {}: {done} stored, {} to do", count(all, "run"), store.path.display(), runs.len()));
    let bar = progress::bar(runs.len() as u64).with_message(format!("{done} of {all} runs"));
    bar.tick();
    let ran = experiment::run_all(store, grid, runs, limits, control, || {
        done += 1;
        bar.set_message(format!("{done} of {all} runs"));
        bar.inc(1);
    });
    bar.finish_and_clear();
    Ok(ran?)
}
