//! `giveway sweep`

use std::num::NonZeroUsize;

use super::sweep_options::{self, Options};
use super::{Error, output, progress, sweep_text};
use crate::debug::{self, count};
use crate::experiment::{self, Cluster, Grid, Job, Kind, Limits, Part, Store, Target};
use crate::record::Control;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    options: Options,
    /// Name the smallest fleet.count that meets this, as in 'task_time_p95<300'. Several must all be met
    #[arg(long, value_name = "FIGURE<VALUE")]
    target: Vec<Target>,
    /// Run only this part, counted from 1. `giveway merge` puts the parts together
    #[arg(long, value_name = "I/N")]
    shard: Option<Part>,
    /// Submit the runs as a Slurm job array, and follow it
    #[arg(long, conflicts_with = "shard")]
    slurm: bool,
    /// How many tasks the array has [default: one for every 10 runs, up to 100]
    #[arg(long, value_name = "N", requires = "slurm")]
    shards: Option<NonZeroUsize>,
    /// Options for sbatch, as in -- --partition=short --time=2:00:00
    #[arg(last = true, requires = "slurm", value_name = "SBATCH OPTIONS")]
    sbatch: Vec<String>,
}

pub fn main(Arguments { options, target, shard, slurm, shards, sbatch }: Arguments) -> Result<u8, Error> {
    let mut request = options.request(Kind::Sweep, &[])?;
    request.vary.splice(..0, std::mem::take(&mut request.across));
    request.targets = if target.is_empty() { request.targets } else { target };
    let plan = sweep_options::check(request)?;
    let folder = options.out.clone().unwrap_or_else(|| sweep_options::default_folder(&plan));
    let mut plan = sweep_options::continued_in(&folder, plan)?;
    let (part, limits) = (shard.unwrap_or(Part::WHOLE), options.limits());
    plan.grid.parts = part.of;
    if options.dry_run {
        return sweep_text::dry_run(&plan, &folder, part, &limits, options.json);
    }
    let cluster = slurm.then(|| Cluster::new(shards.map(usize::from), sbatch));
    if let Some(cluster) = &cluster {
        cluster.note().into_iter().for_each(output::note);
        plan.grid.parts = cluster.parts(plan.grid.run_count())?;
    }
    let (store, grid) = (Store::begin(&folder, &plan)?, plan.into_grid());
    let control = progress::interrupted_by_ctrl_c();
    match &cluster {
        Some(cluster) => on_cluster(cluster, &store, &grid, &limits, &control)?,
        None => sweep_options::run_here(&store, &grid, part, &limits, &control)?,
    }
    let concluded = sweep_text::conclude(&store, options.json);
    if control.is_interrupted() {
        return Err(Error::Other("interrupted. The same command goes on from here.".to_owned()));
    }
    if slurm {
        let logs = folder.join("slurm");
        let advice = format!("The same command submits the rest. The tasks' logs are in {}.", logs.display());
        sweep_text::demand_whole(&store, &advice)?;
    } else if part != Part::WHOLE {
        let merge = debug::command(&["merge", &folder.to_string_lossy()]);
        output::note(format!(
            "Part {part} is done. Once all are, put them together: {merge} [OTHER FOLDERS --out DIR]"
        ));
    }
    concluded.map(|()| 0)
}

/// Sees an earlier job of this folder to its end, and then submits whatever is left.
fn on_cluster(cluster: &Cluster, store: &Store, grid: &Grid, limits: &Limits, control: &Control) -> Result<(), Error> {
    let _lock = store.lock_part(Part::WHOLE)?;
    if let Some(job) = Job::left_in(store) {
        output::note(format!("Following Slurm job {}, which was submitted before", job.id));
        follow(&job, store, grid, control)?;
    }
    let runs = experiment::pending(store, grid, None, limits)?;
    if runs.is_empty() || control.is_interrupted() {
        return Ok(());
    }
    let job = cluster.submit(store, grid, &runs, limits)?;
    output::note(format!("Submitted Slurm job {} with {} of {}", job.id, runs.len(), count(grid.run_count(), "run")));
    follow(&job, store, grid, control)
}

fn follow(job: &Job, store: &Store, grid: &Grid, control: &Control) -> Result<(), Error> {
    let bar = progress::bar(grid.run_count() as u64);
    let followed = job.follow(store, grid, control, |done, states| {
        let is_first = bar.message().is_empty();
        let waiting = states.iter().filter(|&&state| state == "PENDING").count();
        bar.set_message(format!("{done} runs stored, {} tasks running, {waiting} waiting", states.len() - waiting));
        bar.set_position(done as u64);
        if is_first {
            // Runs that were stored before must not count towards the estimate of the time left.
            bar.reset_eta();
        }
    });
    bar.finish_and_clear();
    if control.is_interrupted() {
        output::note(format!("Slurm job {} goes on. To end it: {}", job.id, job.cancel_command()));
    }
    Ok(followed?)
}
