//! What the watcher knows of the dispatcher's tasks: which have been given out before, and how many are to come.

use rustc_hash::FxHashMap;

use crate::protocol::TaskId;
use crate::setup::{Errands, RobotId, Setup, Work};
use crate::time::Time;

/// A Poisson process is silent for this many mean gaps less than once in 10¹⁷.
const LONGEST_GAP: f64 = 40.0;

/// The dispatcher's tasks. A robot's own goals and errands are never given out twice, and are left out.
pub struct Backlog {
    /// The numbers from this one on are the dispatcher's.
    first: u64,
    /// How many there are in all. Endless work has the greatest number.
    count: u64,
    released: u64,
    finished: u64,
    last_release: Time,
    /// For each unfinished one that has been given out: to whom last, and whether more than once.
    given: FxHashMap<TaskId, (RobotId, bool)>,
}

impl Backlog {
    pub fn new(setup: &Setup) -> Backlog {
        let own: u64 = setup.robots.iter().map(|robot| robot.goals.len() as u64).sum();
        let (first, count) = match setup.work {
            Work::Orders(_) | Work::Errands(Errands::Pool { .. }) => {
                (own, setup.task_count().map_or(u64::MAX, |all| all - own))
            }
            _ => (u64::MAX, 0),
        };
        Backlog { first, count, released: 0, finished: 0, last_release: Time::ZERO, given: FxHashMap::default() }
    }

    pub fn release(&mut self, task: TaskId, now: Time) {
        if task.0 >= self.first {
            (self.released, self.last_release) = (self.released + 1, now);
        }
    }

    /// Notes who has the task, and returns who had it before, if anyone did.
    pub fn give(&mut self, task: TaskId, robot: RobotId) -> Option<RobotId> {
        if task.0 < self.first {
            return None;
        }
        let before = self.given.get(&task).map(|&(before, _)| before);
        self.given.insert(task, (robot, before.is_some()));
        before
    }

    pub fn finish(&mut self, task: TaskId) {
        self.finished += u64::from(self.given.remove(&task).is_some());
    }

    pub fn was_given_again(&self, task: TaskId) -> bool {
        self.given.get(&task).is_some_and(|&(_, again)| again)
    }

    /// Whether any task, released or not, is left that no robot works on.
    pub fn has_more(&self, works: impl Fn(RobotId) -> bool) -> bool {
        let in_hand = self.given.values().filter(|&&(robot, _)| works(robot)).count();
        self.finished + (in_hand as u64) < self.count
    }

    /// Until when orders may still be released.
    pub fn releases_until(&self, setup: &Setup) -> Time {
        let Work::Orders(orders) = &setup.work else { return Time::ZERO };
        match orders.drawn.as_ref().and_then(|drawn| drawn.rate) {
            Some(rate) if self.released < self.count => self.last_release + Time::from_seconds(LONGEST_GAP / rate),
            Some(_) => self.last_release,
            None => orders.listed.last().map_or(Time::ZERO, |order| order.release),
        }
    }
}
