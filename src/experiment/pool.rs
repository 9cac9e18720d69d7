//! Keeps as many runs going as the cores and the memory allow, and stores each as it ends.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossbeam_channel::{Sender, unbounded};

use super::grid::{Grid, Part, Point};
use super::row::Row;
use super::worker::{Answer, Order, Worker};
use super::{ExperimentError, Result, Store, memory};
use crate::engine::Engine;
use crate::record::{Control, Folder};

/// How often the time and the memory of the runs in flight are looked at.
const WATCH: Duration = Duration::from_millis(50);
/// A signal that ends the whole experiment may reach a run first. A crash counts once it has been outlived this long.
const GRACE: Duration = Duration::from_secs(1);

/// How to run. Nothing here changes a finished run's figures.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub jobs: Option<usize>,
    /// Bytes for all runs in flight together.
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
            Some(Row::Ran { .. }) => {
                store.kept(grid, &points[point], seed).is_some_and(|folder| !folder.join(Folder::SUMMARY).is_file())
            }
        };
        if is_due {
            pending.push(Pending { point, seed, part });
        }
    }
    Ok(pending)
}

struct Flight {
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
    flights: Vec<Flight>,
    /// Runs that are over and not yet stored, each with the time from which it may be.
    landed: Vec<(Pending, Row, Instant)>,
}

/// Does the runs, and calls `stored` after each. An interrupt drops those in flight.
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
        flights: Vec::new(),
        landed: Vec::new(),
    };
    let (ends, ended) = unbounded();
    let mut next_watch = Instant::now();
    loop {
        // The next run starts before the last is stored, so that no core waits for the disk.
        let started = if control.is_interrupted() { Ok(()) } else { pool.start_what_fits(&ends) };
        for (run, row, _) in pool.landed.extract_if(.., |(.., from)| *from <= Instant::now()) {
            store.put(&pool.points[run.point], run.seed, &row)?;
            stored();
        }
        started?;
        if control.is_interrupted() || (pool.flights.is_empty() && pool.landed.is_empty()) {
            return Ok(());
        }
        for (id, written) in ended.recv_deadline(next_watch).into_iter().chain(ended.try_iter()) {
            pool.land(id, &written)?;
        }
        if Instant::now() >= next_watch {
            pool.watch();
            next_watch = Instant::now() + WATCH;
        }
    }
}

impl Pool<'_> {
    fn need(&self, run: Pending) -> u64 {
        self.seen[run.point].map_or(self.grid.needs[run.point], |seen| seen + seen / 8)
    }

    fn note(&mut self, run: Pending, bytes: Option<u64>) {
        self.seen[run.point] = self.seen[run.point].max(bytes);
    }

    /// A run that is larger than the whole budget runs alone.
    fn start_what_fits(&mut self, ends: &Sender<(u32, Vec<u8>)>) -> Result<()> {
        while let Some(&run) = self.queue.front().filter(|_| self.flights.len() < self.jobs) {
            let booked: u64 = self.flights.iter().map(|flight| self.need(flight.run).max(flight.memory)).sum();
            if !self.flights.is_empty() && booked + self.need(run) > self.budget {
                break;
            }
            let point = &self.points[run.point];
            let order = Order {
                scenario: self.store.scenario(&point.id),
                seed: run.seed,
                warm_up: self.store.manifest.warm_up,
                engine: self.limits.engine,
                keep: self.store.kept(self.grid, point, run.seed),
            };
            match order.start(ends.clone()) {
                Ok(worker) => self.flights.push(Flight { run, worker, began: Instant::now(), memory: 0 }),
                Err(cause) if self.flights.is_empty() => {
                    return Err(ExperimentError::Other(format!("cannot start a process for a run: {cause}")));
                }
                // The system is out of processes or files. The next run to end frees some.
                Err(_) => break,
            }
            self.queue.pop_front();
        }
        Ok(())
    }

    fn land(&mut self, id: u32, written: &[u8]) -> Result<()> {
        let Some(place) = self.flights.iter().position(|flight| flight.worker.id() == id) else { return Ok(()) };
        let Flight { run, worker, .. } = self.flights.remove(place);
        match worker.answer(written) {
            Ok(Answer::Row(row)) => {
                if let Some(summary) = row.summary() {
                    self.store.refuse_other_release(&summary.version)?;
                    self.note(run, summary.host.peak_memory);
                }
                self.landed.push((run, row, Instant::now()));
            }
            Ok(Answer::CannotGoOn(cause)) => return Err(ExperimentError::Other(cause)),
            Err(cause) => self.landed.push((run, Row::Crashed { cause }, Instant::now() + GRACE)),
        }
        Ok(())
    }

    /// Ends runs that are past their time. If the rest have outgrown the budget, the youngest waits and starts again.
    fn watch(&mut self) {
        if let Some(limit) = self.limits.time_limit {
            let late = self.flights.extract_if(.., |flight| flight.began.elapsed().as_secs_f64() > limit);
            self.landed.extend(late.map(|flight| (flight.run, Row::TimedOut { limit }, Instant::now())));
        }
        for flight in &mut self.flights {
            flight.memory = memory::in_use(flight.worker.id()).unwrap_or(0);
        }
        while self.flights.len() > 1 && self.flights.iter().map(|flight| flight.memory).sum::<u64>() > self.budget {
            let Flight { run, memory, .. } = self.flights.remove(self.flights.len() - 1);
            // It had not stopped growing.
            self.note(run, Some(self.need(run).max(memory * 2)));
            self.queue.push_front(run);
        }
    }
}
