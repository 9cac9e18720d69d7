//! Keeps as many runs going as the cores and the memory allow, and stores each as it ends.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossbeam_channel::{Sender, unbounded};

use super::grid::{Grid, Part, Point};
use super::row::Row;
use super::worker::{Answer, Worker, WorkerArguments};
use super::{ExperimentError, Result, Store, memory};
use crate::engine::Engine;
use crate::record::{Control, Folder};

/// How often the time and the memory of the running processes are looked at.
const WATCH: Duration = Duration::from_millis(50);
/// A crash is stored only after this long. A signal that ends the whole experiment may reach a run's process first, and
/// that must not be recorded as a crash.
const GRACE: Duration = Duration::from_secs(1);

/// How to run. Nothing here changes a finished run's figures.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub jobs: Option<usize>,
    /// Bytes for all running processes together.
    pub memory: Option<u64>,
    /// Seconds by the wall clock for one run.
    pub time_limit: Option<f64>,
    pub engine: Engine,
    /// Whether runs that crashed or timed out are tried again.
    pub retry: bool,
}

/// A run that is still to be done.
#[derive(Clone, Copy, Debug)]
pub struct Pending {
    point: usize,
    seed: u64,
    pub part: Part,
}

/// The runs of a grid, or of one part of it, that the store lacks.
pub fn pending(store: &Store, grid: &Grid, only: Option<Part>, limits: &Limits) -> Result<Vec<Pending>> {
    let (points, mut pending) = (grid.points(), Vec::new());
    for (point, seed, part) in grid.runs().filter(|run| only.is_none_or(|only| run.2 == only)) {
        let is_due = match store.row(&points[point], seed)? {
            None => true,
            Some(Row::Crashed { .. }) => limits.retry,
            Some(Row::TimedOut { limit }) => limits.retry || limits.time_limit.is_none_or(|now| now > limit),
            Some(Row::Ran { .. }) => store
                .run_folder(grid, &points[point], seed)
                .is_some_and(|folder| !folder.join(Folder::SUMMARY).is_file()),
        };
        if is_due {
            pending.push(Pending { point, seed, part });
        }
    }
    Ok(pending)
}

/// A run whose process is at work.
struct Running {
    run: Pending,
    worker: Worker,
    began: Instant,
    /// The bytes that it had when last looked at.
    memory: u64,
}

struct Pool<'a> {
    store: &'a Store,
    grid: &'a Grid,
    points: Vec<Point>,
    limits: &'a Limits,
    jobs: usize,
    budget: u64,
    /// For each point, the most bytes that one of its runs was seen to need.
    seen: Vec<Option<u64>>,
    queue: VecDeque<Pending>,
    /// The oldest first.
    running: Vec<Running>,
    /// Runs that are over and not yet stored, each with the time from which it may be.
    to_store: Vec<(Pending, Row, Instant)>,
}

/// Does the runs, and calls `stored` after each. An interrupt drops those that are still running.
pub fn run_all(
    store: &Store,
    grid: &Grid,
    runs: Vec<Pending>,
    limits: &Limits,
    control: &Control,
    mut stored: impl FnMut(),
) -> Result<()> {
    let mut pool = Pool {
        store,
        grid,
        points: grid.points(),
        limits,
        jobs: limits.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)),
        budget: limits.memory.unwrap_or_else(memory::default_budget),
        seen: vec![None; grid.point_count()],
        queue: runs.into(),
        running: Vec::new(),
        to_store: Vec::new(),
    };
    let (ends, ended) = unbounded();
    let mut next_watch = Instant::now();
    loop {
        // The next run starts before the last is stored, so that no core waits for the disk.
        let started = if control.is_interrupted() { Ok(()) } else { pool.start_what_fits(&ends) };
        for (run, row, _) in pool.to_store.extract_if(.., |(.., from)| *from <= Instant::now()) {
            store.put(&pool.points[run.point], run.seed, &row)?;
            stored();
        }
        started?;
        if control.is_interrupted() || (pool.running.is_empty() && pool.to_store.is_empty()) {
            return Ok(());
        }
        for (id, written) in ended.recv_deadline(next_watch).into_iter().chain(ended.try_iter()) {
            pool.collect_answer(id, &written)?;
        }
        if Instant::now() >= next_watch {
            pool.watch();
            next_watch = Instant::now() + WATCH;
        }
    }
}

impl Pool<'_> {
    /// The bytes to set aside for a run: an eighth more than its point was seen to need, or else the plan's guess.
    fn memory_needed(&self, run: Pending) -> u64 {
        self.seen[run.point].map_or(self.grid.needs[run.point], |seen| seen + seen / 8)
    }

    fn note_memory(&mut self, run: Pending, bytes: Option<u64>) {
        self.seen[run.point] = self.seen[run.point].max(bytes);
    }

    /// Starts queued runs while there are cores and memory for them. A run that is larger than the whole budget runs
    /// alone.
    fn start_what_fits(&mut self, ends: &Sender<(u32, Vec<u8>)>) -> Result<()> {
        while let Some(&run) = self.queue.front().filter(|_| self.running.len() < self.jobs) {
            let booked: u64 = self.running.iter().map(|it| self.memory_needed(it.run).max(it.memory)).sum();
            if !self.running.is_empty() && booked + self.memory_needed(run) > self.budget {
                break;
            }
            let point = &self.points[run.point];
            let arguments = WorkerArguments {
                scenario: self.store.scenario(&point.id),
                seed: run.seed,
                warm_up: self.store.manifest.warm_up,
                engine: self.limits.engine,
                keep: self.store.run_folder(self.grid, point, run.seed),
            };
            match arguments.start(ends.clone()) {
                Ok(worker) => self.running.push(Running { run, worker, began: Instant::now(), memory: 0 }),
                Err(cause) if self.running.is_empty() => {
                    return Err(ExperimentError::Other(format!("cannot start a process for a run: {cause}")));
                }
                // The system is out of processes or files. The next run to end frees some.
                Err(_) => break,
            }
            self.queue.pop_front();
        }
        Ok(())
    }

    fn collect_answer(&mut self, id: u32, written: &[u8]) -> Result<()> {
        let Some(place) = self.running.iter().position(|it| it.worker.id() == id) else { return Ok(()) };
        let Running { run, worker, .. } = self.running.remove(place);
        match worker.answer(written) {
            Ok(Answer::Row(row)) => {
                if let Some(summary) = row.summary() {
                    self.store.refuse_other_release(&summary.version)?;
                    self.note_memory(run, summary.host.peak_memory);
                }
                self.to_store.push((run, row, Instant::now()));
            }
            Ok(Answer::CannotGoOn(cause)) => return Err(ExperimentError::Other(cause)),
            Err(cause) => self.to_store.push((run, Row::Crashed { cause }, Instant::now() + GRACE)),
        }
        Ok(())
    }

    /// Ends runs that are past their time limit. While the rest take more memory than the budget, it ends the youngest
    /// and puts it back at the head of the queue.
    fn watch(&mut self) {
        if let Some(limit) = self.limits.time_limit {
            let late = self.running.extract_if(.., |it| it.began.elapsed().as_secs_f64() > limit);
            self.to_store.extend(late.map(|it| (it.run, Row::TimedOut { limit }, Instant::now())));
        }
        for it in &mut self.running {
            it.memory = memory::in_use(it.worker.id()).unwrap_or(0);
        }
        while self.running.len() > 1 && self.running.iter().map(|it| it.memory).sum::<u64>() > self.budget {
            let Running { run, memory, .. } = self.running.remove(self.running.len() - 1);
            // It was ended before its peak, so expect it to need twice what it had.
            self.note_memory(run, Some(self.memory_needed(run).max(memory * 2)));
            self.queue.push_front(run);
        }
    }
}
