//! The tasks of a run. None may be lost or doubled.

use rustc_hash::FxHashMap;

use super::Summary;
use super::durations::Durations;
use super::figures::per_hour;
use crate::protocol::{Fact, TaskId, Unserved};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// What is known of one task.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub task: TaskId,
    pub released: Time,
    pub robot: Option<RobotId>,
    pub assigned: Option<Time>,
    pub finished: Option<Time>,
    pub unserved: Option<Unserved>,
    /// Only a transport has one.
    pub flow: Option<u32>,
}

impl Entry {
    fn new(task: TaskId, released: Time) -> Entry {
        Entry { task, released, robot: None, assigned: None, finished: None, unserved: None, flow: None }
    }
}

/// A set of task numbers, as a bit for each in words of 64. Tasks are released in roughly rising order, so the full
/// words at the start can be dropped, and the set stays small.
#[derive(Default)]
struct Released {
    /// All words below this one are full.
    full: u64,
    words: FxHashMap<u64, u64>,
}

impl Released {
    fn contains(&self, TaskId(task): TaskId) -> bool {
        task / 64 < self.full || self.words.get(&(task / 64)).is_some_and(|word| word >> (task % 64) & 1 == 1)
    }

    fn insert(&mut self, TaskId(task): TaskId) {
        *self.words.entry(task / 64).or_default() |= 1 << (task % 64);
        while self.words.get(&self.full) == Some(&u64::MAX) {
            self.words.remove(&self.full);
            self.full += 1;
        }
    }
}

/// Holds the open tasks, and only counts the finished ones.
pub struct Ledger {
    open: FxHashMap<TaskId, Entry>,
    released: Released,
    /// How many tasks the run has, unless its work is endless. It grows with each visit that the dispatcher plans.
    total: Option<u64>,
    done: u64,
    redrawn: u64,
    /// From release to finish.
    task_times: Durations,
}

impl Ledger {
    pub fn new(setup: &Setup) -> Ledger {
        Ledger {
            open: FxHashMap::default(),
            released: Released::default(),
            total: setup.task_count(),
            done: 0,
            redrawn: 0,
            task_times: Durations::new(),
        }
    }

    pub fn done(&self) -> u64 {
        self.done
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    pub fn all_done(&self) -> bool {
        self.total == Some(self.done)
    }

    /// Books a fact, and returns the task that it finishes, if any.
    pub fn fact(&mut self, now: Time, fact: Fact) -> Result<Option<Entry>, String> {
        match fact {
            Fact::Released { task, at } => {
                if self.released.contains(task) {
                    return Err(format!("task {} is released twice", task.0));
                }
                self.released.insert(task);
                self.open.insert(task, Entry::new(task, at));
            }
            Fact::Assigned { task, robot } => {
                let entry = self.entry(task)?;
                (entry.robot, entry.assigned, entry.unserved) = (Some(robot), Some(now), None);
            }
            Fact::Unserved { task, why } => self.entry(task)?.unserved = Some(why),
            Fact::Reopened { task } => {
                let entry = self.entry(task)?;
                *entry = Entry { flow: entry.flow, ..Entry::new(task, entry.released) };
            }
            Fact::Hauls { task, flow } => self.entry(task)?.flow = Some(flow),
            Fact::Fetches { .. } => self.total = self.total.map(|total| total + 1),
            Fact::Redrawn => self.redrawn += 1,
            Fact::Withdrawn { task } => {
                self.entry(task)?;
                self.open.remove(&task);
                self.total = self.total.map(|total| total - 1);
            }
            Fact::Finished { task, robot } => {
                let entry = *self.entry(task)?;
                if entry.robot != Some(robot) {
                    return Err(format!("task {} is finished by a robot that does not have it", task.0));
                }
                self.open.remove(&task);
                self.done += 1;
                self.task_times.add(now - entry.released);
                return Ok(Some(Entry { finished: Some(now), ..entry }));
            }
            _ => {}
        }
        Ok(None)
    }

    fn entry(&mut self, task: TaskId) -> Result<&mut Entry, String> {
        let state = if self.released.contains(task) { "is already finished" } else { "was never released" };
        self.open.get_mut(&task).ok_or_else(|| format!("task {} is worked on, but {state}", task.0))
    }

    /// The unfinished tasks by number, with the robots' own goals that were never taken up.
    pub fn open(&self, setup: &Setup) -> Vec<Entry> {
        let owners = setup.robots.iter().zip(0..).flat_map(|(robot, id)| robot.goals.iter().map(move |_| RobotId(id)));
        let untouched = owners.zip((0..).map(TaskId)).filter(|&(_, task)| !self.released.contains(task));
        let untouched = untouched.map(|(robot, task)| Entry { robot: Some(robot), ..Entry::new(task, Time::ZERO) });
        let mut open: Vec<Entry> = self.open.values().copied().chain(untouched).collect();
        open.sort_by_key(|entry| entry.task);
        open
    }

    /// Fills in the tasks' part of the summary.
    pub fn close(&self, end: Time, open: &[Entry], summary: &mut Summary) {
        summary.tasks_done = self.done;
        summary.tasks_open = open.len() as u64;
        summary.tasks_unserved = open.iter().filter(|entry| entry.unserved.is_some()).count() as u64;
        summary.redrawn = self.redrawn;
        summary.throughput = per_hour(self.done, end);
        [summary.task_time_p50, summary.task_time_p95, summary.task_time_p99] = self.task_times.percentiles();
    }
}

/// Adds a sentence to the summary's limit if closures have changed the work so much that its figures may mislead.
pub fn warn_of_other_work(summary: &mut Summary) {
    let (redrawn, is_other) = (summary.redrawn, summary.has_other_work());
    if let Some(reason) = summary.limit_reason.as_mut().filter(|_| is_other) {
        *reason += &format!(
            " Closures changed the work: in {redrawn} cases another task stood in for one that was cut off. \
             Those may be shorter, so a fault can seem to cost less than it does."
        );
    }
}
