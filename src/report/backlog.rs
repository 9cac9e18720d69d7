//! How much work is open and how many robots queue, over the whole run.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::protocol::{Aim, Fact, TaskId};
use crate::setup::Setup;
use crate::time::Time;

const MOST_BINS: usize = 256;

/// What is counted. The last three are robots that wait for their turn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Count {
    Tasks,
    Orders,
    Loads,
    Station,
    Charger,
    Lift,
}

const NAMES: [&str; Count::Lift as usize + 1] = ["tasks", "orders", "loads", "station", "charger", "lift"];

/// The mean of each count that was ever above 0, in equal bins from the start. The last bin ends with the run.
#[derive(Serialize)]
pub struct Means {
    width: Time,
    counts: indexmap::IndexMap<&'static str, Vec<f32>>,
}

pub struct Backlog {
    counts: [u64; NAMES.len()],
    /// For each bin, the counts times the seconds for which they held. Bins double in width as the run goes on.
    sums: Vec<[f64; NAMES.len()]>,
    width: Time,
    /// The sums are complete up to here.
    settled: Time,
    /// How many goals the scenario lists for its robots. They have the first task ids, and count as open from the
    /// start, although their release is reported later.
    own_goals: u64,
    /// The open tasks that are transports.
    loads: FxHashSet<TaskId>,
    /// For each open order, how many of its lines are still to be picked.
    lines: FxHashMap<u64, u32>,
    /// For each robot, the queue that it is in.
    queues: Vec<Option<Count>>,
}

impl Backlog {
    pub fn new(setup: &Setup) -> Backlog {
        let own_goals = setup.robots.iter().map(|robot| robot.goals.len() as u64).sum();
        let mut counts = [0; NAMES.len()];
        counts[Count::Tasks as usize] = own_goals;
        Backlog {
            counts,
            sums: Vec::new(),
            width: Time::SECOND / 8,
            settled: Time::ZERO,
            own_goals,
            loads: FxHashSet::default(),
            lines: FxHashMap::default(),
            queues: vec![None; setup.robots.len()],
        }
    }

    #[inline]
    pub fn fact(&mut self, now: Time, fact: Fact) {
        match fact {
            Fact::Released { task, .. } if task.0 >= self.own_goals => self.change(now, Count::Tasks, 1),
            Fact::Hauls { task, .. } => {
                self.loads.insert(task);
                self.change(now, Count::Loads, 1);
            }
            Fact::Finished { task, .. } | Fact::Withdrawn { task } => {
                self.change(now, Count::Tasks, -1);
                if self.loads.remove(&task) {
                    self.change(now, Count::Loads, -1);
                }
            }
            Fact::Ordered { line, .. } => {
                *self.lines.entry(line.order).or_default() += 1;
                self.change(now, Count::Orders, i64::from(line.place == 0));
            }
            Fact::Picked { line, .. } => self.pick(now, line.order),
            Fact::Aims { robot, aim } => {
                let queue = match aim {
                    Aim::Admission { .. } => Some(Count::Station),
                    Aim::Charger => Some(Count::Charger),
                    Aim::Lift { .. } => Some(Count::Lift),
                    _ => None,
                };
                let left = std::mem::replace(&mut self.queues[robot.index()], queue);
                left.into_iter().for_each(|left| self.change(now, left, -1));
                queue.into_iter().for_each(|joined| self.change(now, joined, 1));
            }
            _ => {}
        }
    }

    fn pick(&mut self, now: Time, order: u64) {
        match self.lines.get_mut(&order) {
            Some(left) if *left > 1 => *left -= 1,
            Some(_) => {
                self.lines.remove(&order);
                self.change(now, Count::Orders, -1);
            }
            None => {}
        }
    }

    fn change(&mut self, now: Time, count: Count, by: i64) {
        self.settle(now);
        self.counts[count as usize] = self.counts[count as usize].saturating_add_signed(by);
    }

    /// Adds the present counts to the sums, for the time up to `now`.
    fn settle(&mut self, now: Time) {
        while now > self.width * MOST_BINS as u64 {
            let merged = |pair: &[[f64; NAMES.len()]]| std::array::from_fn(|at| pair.iter().map(|it| it[at]).sum());
            self.sums = self.sums.chunks(2).map(merged).collect();
            self.width = self.width * 2;
        }
        while self.settled < now {
            let bin = self.settled.micros() / self.width.micros();
            let until = now.min(self.width * (bin + 1));
            self.sums.resize(bin as usize + 1, Default::default());
            for (sum, count) in self.sums[bin as usize].iter_mut().zip(self.counts) {
                *sum += count as f64 * (until - self.settled).seconds();
            }
            self.settled = until;
        }
    }

    pub fn close(mut self, end: Time) -> Means {
        self.settle(end);
        let length = |bin: u64| (self.settled - self.width * bin).min(self.width).seconds();
        let means = |at: usize| self.sums.iter().zip(0..).map(|(sums, bin)| (sums[at] / length(bin)) as f32).collect();
        let counts = NAMES.into_iter().zip((0..).map(means));
        let was_above_0 = |(_, means): &(_, Vec<f32>)| means.iter().any(|&mean| mean > 0.0);
        Means { width: self.width, counts: counts.filter(was_above_0).collect() }
    }
}
