//! A sweep as a Slurm job array: one task for each shard. Slurm decides where and when they run.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde::{Deserialize, Serialize};

use super::grid::{Grid, Part};
use super::pool::{Limits, Pending, pending, run_all};
use super::{ExperimentError, Result, Store, refuse, sbatch};
use crate::record::atomic;
use crate::record::{Control, WriteError, word};

/// Nothing of the user's is part of the script. It all comes as arguments, which the shell leaves as they are.
const SCRIPT: &str = "#!/bin/sh\nexec \"$@\" --number \"$SLURM_ARRAY_TASK_ID\"\n";
/// By default a shard holds at least this many runs, as starting an array task takes a second or so.
const RUNS_PER_SHARD: usize = 10;
const USUAL_MOST_SHARDS: usize = 100;
/// Slurm's manual asks that `squeue` not be called in a tight loop, so the pause grows from the first to the second.
const PAUSE: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(60)];
/// The controller may be away for this long before the sweep stops following its job.
const PATIENCE: Duration = Duration::from_secs(600);

/// How to use the cluster.
pub struct Cluster {
    shards: Option<usize>,
    options: sbatch::Options,
}

/// A job array that has been submitted.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub id: u64,
    cluster: Option<String>,
}

impl Cluster {
    pub fn new(shards: Option<usize>, options: Vec<String>) -> Cluster {
        Cluster { shards, options: sbatch::Options::read(options) }
    }

    /// What is left out of the user's options, if anything is.
    pub fn note(&self) -> Option<String> {
        self.options.warning()
    }

    /// Into how many shards these runs are cut.
    pub fn parts(&self, runs: usize) -> Result<usize> {
        // Slurm may choose any of several clusters, and `scontrol` takes one at a time.
        let named = self.options.clusters.clone().or(env::var("SBATCH_CLUSTERS").ok()).unwrap_or_default();
        let limits = named.split(',').map(|name| {
            let option = (!name.is_empty()).then(|| format!("--clusters={name}"));
            sbatch::most_tasks(&ask(Command::new("scontrol").args(option).args(["show", "config"])).unwrap_or_default())
        });
        let most = limits.min().expect("a split gives at least one part");
        match self.shards {
            Some(shards) if shards > most => {
                refuse(format!("--shards {shards}: this cluster's job arrays end at {most}"))
            }
            Some(shards) => Ok(shards.min(runs)),
            None => Ok((runs / RUNS_PER_SHARD).min(USUAL_MOST_SHARDS).min(most).max(1)),
        }
    }

    /// Submits the shards that hold these runs.
    pub fn submit(&self, store: &Store, grid: &Grid, runs: &[Pending], limits: &Limits) -> Result<Job> {
        let folder = std::path::absolute(&store.path).map_err(WriteError::at(&store.path))?;
        let (script, launcher) =
            (folder.join("slurm/task.sh"), super::program::launcher().map_err(WriteError::at(&folder))?);
        atomic::write(&script, |file| file.write_all(SCRIPT.as_bytes()))?;
        // The tasks keep to this grid even if the folder is extended while they wait.
        atomic::write(&grid_file(&folder), |file| Ok(serde_json::to_writer(file, grid)?))?;
        let parts: BTreeSet<_> = runs.iter().map(|run| run.part.number).collect();
        let parts: Vec<_> = parts.iter().map(usize::to_string).collect();

        // Of two options the later counts, so the user's can replace all but the array.
        let mut sbatch = Command::new("sbatch");
        sbatch.arg("--job-name=giveway").arg(format!("--cpus-per-task={}", limits.jobs.unwrap_or(1)));
        sbatch.arg(log_option(&folder)).args(&self.options.passed);
        sbatch.args(["--parsable".to_owned(), format!("--array={}{}", parts.join(","), self.options.throttle())]);
        sbatch
            .arg(script)
            .args(launcher)
            .args(["inner", "task", "--engine", &word(limits.engine), "--folder"])
            .arg(&folder);
        sbatch.args(limits.memory.map(|bytes| format!("--memory={}K", bytes.div_ceil(1024))));
        sbatch
            .args(limits.time_limit.map(|limit| format!("--time-limit={limit}")))
            .args(limits.retry.then_some("--retry"));
        let said = ask(&mut sbatch).map_err(ExperimentError::Other)?;
        let line = said.lines().last().unwrap_or_default().trim();
        let (id, cluster) = line.split_once(';').map_or((line, None), |(id, cluster)| (id, Some(cluster.to_owned())));
        let id = id.parse().map_err(|_| {
            ExperimentError::Other(format!(
                "sbatch named no job, so look in squeue before you try again. It said: {said}"
            ))
        })?;
        let job = Job { id, cluster };
        atomic::write(&job_file(&folder), |file| Ok(serde_json::to_writer(file, &job)?))?;
        Ok(job)
    }
}

/// In the name of a log, `%` begins a pattern. A backslash turns patterns off and is dropped, so no log can be there.
fn log_option(folder: &Path) -> OsString {
    match folder.to_str().filter(|path| !path.contains('\\')) {
        Some(path) => format!("--output={}/slurm/%A_%a.log", path.replace('%', "%%")).into(),
        None => "--output=/dev/null".into(),
    }
}

fn grid_file(folder: &Path) -> PathBuf {
    folder.join("slurm/grid.json")
}

fn job_file(folder: &Path) -> PathBuf {
    folder.join("slurm/job.json")
}

/// What a command of Slurm prints, or why it failed.
fn ask(command: &mut Command) -> std::result::Result<String, String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output =
        command.stdin(Stdio::null()).output().map_err(|cause| format!("cannot start Slurm's {name}: {cause}"))?;
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).trim().to_owned());
    if output.status.success() { Ok(out) } else { Err(format!("{name} failed: {err}")) }
}

impl Job {
    pub fn cancel_command(&self) -> String {
        format!(
            "scancel {}{}",
            self.cluster.as_ref().map(|it| format!("--clusters={it} ")).unwrap_or_default(),
            self.id
        )
    }

    /// The job that was submitted for this folder and not followed to its end.
    pub fn left_in(store: &Store) -> Option<Job> {
        serde_json::from_slice(&fs::read(job_file(&store.path)).ok()?).ok()
    }

    /// Waits for the job's end or an interrupt. Now and then it tells `progress` how many of the grid's runs are
    /// stored, and the state of each task that Slurm still has.
    pub fn follow(
        &self,
        store: &Store,
        grid: &Grid,
        control: &Control,
        progress: impl Fn(usize, &[&str]),
    ) -> Result<()> {
        let (points, mut awaited) = (grid.points(), grid.runs().collect::<Vec<_>>());
        let (began, mut answered) = (Instant::now(), Instant::now());
        while !control.is_interrupted() {
            match self.states() {
                Ok(states) if states.is_empty() => {
                    let path = job_file(&store.path);
                    return Ok(fs::remove_file(&path).map_err(WriteError::at(&path))?);
                }
                Ok(states) => {
                    answered = Instant::now();
                    awaited.retain(|&(point, seed, _)| !store.row_path(&points[point], seed).exists());
                    progress(grid.run_count() - awaited.len(), &states.lines().collect::<Vec<_>>());
                }
                Err(cause) if answered.elapsed() > PATIENCE || cause.starts_with("cannot start") => {
                    return Err(ExperimentError::Other(format!("lost sight of Slurm job {}: {cause}", self.id)));
                }
                Err(_) => {}
            }
            let until = Instant::now() + (began.elapsed() / 10).clamp(PAUSE[0], PAUSE[1]);
            while Instant::now() < until && !control.is_interrupted() {
                thread::sleep(PAUSE[0] / 10);
            }
        }
        Ok(())
    }

    /// A line for each task that waits or runs.
    fn states(&self) -> std::result::Result<String, String> {
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--array", "--format=%T", &format!("--jobs={}", self.id)]);
        squeue.args(self.cluster.iter().map(|cluster| format!("--clusters={cluster}")));
        // The user's defaults for squeue could hide the job, or show it after its end.
        for (name, _) in env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_")) {
            squeue.env_remove(name);
        }
        match ask(&mut squeue) {
            Ok(said) => Ok(said.lines().filter(|line| !line.starts_with("CLUSTER:")).collect::<Vec<_>>().join("\n")),
            // Slurm forgets a job some minutes after its end.
            Err(cause) if cause.contains("Invalid job id") => Ok(String::new()),
            Err(cause) => Err(cause),
        }
    }
}

/// Does one shard, as a task of the array.
pub fn run_task(folder: &Path, number: usize, mut limits: Limits) -> Result<()> {
    let store = Store::open(folder)?;
    store.refuse_other_release(env!("CARGO_PKG_VERSION"))?;
    let grid = fs::read(grid_file(folder)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let Some(grid) = grid.filter(Grid::is_sound) else {
        return refuse(format!("{} is missing or damaged", grid_file(folder).display()));
    };
    let part = Part { number, of: grid.parts };
    limits.jobs = Some(env::var("SLURM_CPUS_PER_TASK").ok().and_then(|cpus| cpus.parse().ok()).unwrap_or(1).max(1));
    let runs = pending(&store, &grid, Some(part), &limits)?;
    _ = writeln!(std::io::stderr(), "part {part}: {} to do", crate::debug::count(runs.len(), "run"));
    run_all(&store, &grid, runs, &limits, &Control::default(), || {})
}
