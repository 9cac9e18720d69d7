//! What a dispatch rule sees and does.

use std::fmt::Debug;
use std::sync::Arc;

use dyn_clone::DynClone;

use super::chargers::Chargers;
use super::idlers::{Idle, Idlers};
use super::orders::OrderBook;
use crate::floor::NodeId;
use crate::protocol::{Fact, Outbox, Task, TaskId, Unserved};
use crate::setup::RobotId;
use crate::site::Site;

/// Chooses which idle robot takes which open task. It is asked whenever there are new ones of either.
pub trait Dispatch: Debug + DynClone + Send {
    fn assign(&mut self, board: &mut Board);
}

dyn_clone::clone_trait_object!(Dispatch);

/// The open tasks and the idle robots. A rule reads only as far as it needs, as there may be a million tasks.
pub struct Board<'a> {
    site: &'a Site,
    book: &'a mut OrderBook,
    idle: &'a mut Idlers,
    chargers: &'a mut Chargers,
    out: &'a mut Outbox,
    /// The robots that have turned down the task at hand. They are idle again for the next.
    passed: Vec<(RobotId, Idle)>,
    /// Whether one has gone to charge for the task at hand.
    charges: bool,
    assigned: Vec<(RobotId, Arc<Task>)>,
}

impl<'a> Board<'a> {
    pub fn new(
        site: &'a Site,
        book: &'a mut OrderBook,
        idle: &'a mut Idlers,
        chargers: &'a mut Chargers,
        out: &'a mut Outbox,
    ) -> Board<'a> {
        Board { site, book, idle, chargers, out, passed: Vec::new(), charges: false, assigned: Vec::new() }
    }

    /// The earliest open task after this one, as long as any robot is idle.
    pub fn next_task(&mut self, after: Option<TaskId>) -> Option<Arc<Task>> {
        self.restore_passed();
        (!self.idle.is_empty()).then(|| self.book.next_open(after, self.site, self.out))?
    }

    /// The idle robot with the shortest way to a node, of those that have not turned down the task at hand.
    pub fn nearest_robot(&self, to: NodeId) -> Option<RobotId> {
        self.idle.nearest(to, self.site)
    }

    /// Gives the task to the robot if its charge can finish it, and returns whether it did. If not, the robot goes to
    /// charge where that would help.
    pub fn offer(&mut self, task: &Arc<Task>, robot: RobotId) -> bool {
        let Some(idle) = self.idle.remove(robot) else { return false };
        let budget = idle.budget(self.site);
        if budget.covers(task) {
            self.book.give(task.id);
            self.out.report(Fact::Assigned { task: task.id, robot });
            self.assigned.push((robot, Arc::clone(task)));
            return true;
        }
        if budget.can_gain() {
            self.chargers.enqueue(robot, idle.at, idle.range);
            self.charges = true;
        } else {
            self.passed.push((robot, idle));
        }
        false
    }

    /// No idle robot takes the task. Unless one has gone to charge for it, the record is told why.
    pub fn leave_open(&mut self, task: TaskId) {
        if !self.charges {
            let why = if self.passed.is_empty() { Unserved::Unreachable } else { Unserved::OutOfRange };
            self.book.note_unserved(task, why, self.out);
        }
    }

    /// The tasks that have been given out, in order.
    pub fn close(mut self) -> Vec<(RobotId, Arc<Task>)> {
        self.restore_passed();
        self.assigned
    }

    fn restore_passed(&mut self) {
        self.charges = false;
        self.passed.drain(..).for_each(|(robot, idle)| self.idle.insert(robot, idle));
    }
}
