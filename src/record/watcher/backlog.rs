//! What the watcher knows of the dispatcher's tasks: which have been given out before, and how many are to come.

use rustc_hash::FxHashMap;

use crate::protocol::{Fact, TaskId};
use crate::setup::{LineOrders, RobotId, Setup, Work};
use crate::time::Time;

/// A Poisson process is silent for this many mean gaps less than once in 10¹⁷.
const LONGEST_GAP: f64 = 40.0;

/// The dispatcher's tasks. A robot's own goals and errands are never given out twice, and are left out.
pub struct Backlog {
    /// The numbers from this one on are the dispatcher's.
    first: u64,
    /// How many there are in all, or `u64::MAX` if the work is endless.
    count: u64,
    /// The orders that have been released, and how many of their lines are open.
    released: u64,
    open_lines: u64,
    /// How many orders with lines there are in all.
    line_orders: u64,
    finished: u64,
    last_release: Time,
    /// For each unfinished one that has been given out: to whom last, and whether more than once.
    given: FxHashMap<TaskId, (RobotId, bool)>,
}

impl Backlog {
    pub fn new(setup: &Setup) -> Backlog {
        let own: u64 = setup.robots.iter().map(|robot| robot.goals.len() as u64).sum();
        let all = setup.task_count().map_or(u64::MAX, |all| all - own);
        let (first, count) = if setup.dispatches() { (own, all) } else { (u64::MAX, 0) };
        let line_orders = setup.work.lines().map_or(0, |lines| lines.order_count().unwrap_or(u64::MAX));
        let given = FxHashMap::default();
        Backlog { first, count, released: 0, open_lines: 0, line_orders, finished: 0, last_release: Time::ZERO, given }
    }

    /// Counts orders as they are released. Each released task counts as one at first, and is taken off again if the
    /// next fact says that it is a transport or a visit.
    pub fn fact(&mut self, now: Time, fact: Fact) {
        match fact {
            Fact::Released { task, .. } if task.0 >= self.first => {
                (self.released, self.last_release) = (self.released + 1, now);
            }
            Fact::Hauls { .. } => self.released -= 1,
            Fact::Fetches { .. } => (self.released, self.count) = (self.released - 1, self.count.saturating_add(1)),
            Fact::Withdrawn { task } => {
                self.given.remove(&task);
                self.finished += 1;
            }
            Fact::Ordered { line, .. } => {
                (self.released, self.last_release) = (line.order + 1, now);
                self.open_lines += 1;
            }
            Fact::Picked { .. } => self.open_lines = self.open_lines.saturating_sub(1),
            _ => {}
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
        self.finished + (in_hand as u64) < self.count || self.open_lines > 0 || self.released < self.line_orders
    }

    /// Until when orders or transports may still be released.
    pub fn releases_until(&self, setup: &Setup) -> Time {
        let drawn_until = |rate: Option<f64>, count: Option<u64>| match rate {
            Some(rate) if count.is_none_or(|count| self.released < count) => {
                self.last_release + Time::from_seconds(LONGEST_GAP / rate)
            }
            Some(_) => self.last_release,
            None => Time::ZERO,
        };
        let orders = match &setup.work {
            Work::Orders(orders) => match &orders.drawn {
                Some(drawn) => drawn_until(drawn.rate, drawn.count),
                None => orders.listed.last().map_or(Time::ZERO, |order| order.release),
            },
            Work::Lines(lines) => match &lines.orders {
                LineOrders::Drawn(drawn) => drawn_until(drawn.rate, drawn.count),
                LineOrders::Listed(listed) => listed.last().map_or(Time::ZERO, |order| order.release),
            },
            _ => Time::ZERO,
        };
        let flows = drawn_until(setup.transports.drawn.iter().map(|flow| flow.0).reduce(f64::max), None);
        orders.max(flows).max(setup.transports.listed.last().map_or(Time::ZERO, |transport| transport.0))
    }
}
