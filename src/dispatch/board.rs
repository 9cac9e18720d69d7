//! What a dispatch rule sees and does.

use std::fmt::Debug;
use std::sync::Arc;

use dyn_clone::DynClone;

use super::budget::{Budget, metres_through};
use super::chargers::Chargers;
use super::idlers::{Idle, Idlers};
use super::orders::{OrderBook, Turn};
use super::parking::Parking;
use super::top_ups::TopUps;
use crate::floor::{Load, NodeId, NodeKind};
use crate::protocol::{Fact, Outbox, Task, Unserved};
use crate::setup::RobotId;
use crate::site::{Closures, Site};
use crate::time::Time;

/// Chooses which idle robot takes which open task. It is asked whenever there are new ones of either.
pub trait Dispatch: Debug + DynClone + Send {
    fn assign(&mut self, board: &mut Board);
}

dyn_clone::clone_trait_object!(Dispatch);

/// All that the dispatcher knows of tasks, idle robots, chargers and parking places.
#[derive(Clone, Debug)]
pub struct Books {
    pub orders: OrderBook,
    pub idle: Idlers,
    pub chargers: Chargers,
    pub top_ups: TopUps,
    pub parking: Parking,
}

impl Books {
    pub fn new(site: &Site) -> Books {
        let (orders, chargers, parking) = (OrderBook::new(site), Chargers::new(site), Parking::new(site));
        Books { orders, idle: Idlers::default(), chargers, top_ups: TopUps::default(), parking }
    }

    /// A robot is no longer idle.
    pub fn strike(&mut self, robot: RobotId) {
        self.idle.remove(robot);
        self.top_ups.forget(robot);
        self.parking.leave(robot);
    }
}

/// An idle robot, as a rule sees it.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub robot: RobotId,
    pub at: NodeId,
    pub closures: &'a Closures,
}

/// The open tasks and the idle robots, one task at a time. A rule reads only as far as it needs, as there may be a
/// million tasks.
pub struct Board<'a> {
    site: &'a Site,
    /// By type.
    closures: &'a [Arc<Closures>],
    books: &'a mut Books,
    out: &'a mut Outbox,
    /// Whether any robot has a task, and so may be able to take another later.
    others_are_busy: bool,
    /// The types that could do the task at hand, each with the way through its stops if a battery makes that matter.
    able: Vec<(&'a Closures, Option<f64>)>,
    /// The robots that have turned down the task at hand. They are idle again for the next.
    passed: Vec<(RobotId, Idle)>,
    /// Whether one has gone to charge for the task at hand.
    charges: bool,
    assigned: Vec<(RobotId, Arc<Task>)>,
}

impl<'a> Board<'a> {
    pub fn new(
        books: &'a mut Books,
        others_are_busy: bool,
        closures: &'a [Arc<Closures>],
        site: &'a Site,
        out: &'a mut Outbox,
    ) -> Self {
        let (passed, assigned) = Default::default();
        Board { site, closures, books, out, others_are_busy, able: Vec::new(), passed, charges: false, assigned }
    }

    /// The earliest open task after this turn, as long as any robot is idle. It becomes the task at hand.
    pub fn next_task(&mut self, mut after: Option<Turn>) -> Option<(Turn, Arc<Task>)> {
        self.restore_passed();
        while !self.books.idle.is_empty() {
            let (turn, task) = self.books.orders.next_open(after, self.closures, self.site, self.out)?;
            if self.take_up(&task) {
                return Some((turn, task));
            }
            after = Some(turn);
        }
        None
    }

    /// Up to so many open tasks, the earliest first. Orders on demand are drawn until each idle robot could have one.
    pub fn open_tasks(&mut self, most: usize) -> Vec<(Turn, Arc<Task>)> {
        let Books { orders, idle, .. } = &mut *self.books;
        let mut last = None;
        while orders.all_open().len() < idle.len()
            && let Some((turn, _)) = orders.next_open(last, self.closures, self.site, self.out)
        {
            last = Some(turn);
        }
        orders.all_open().take(most).map(|(turn, task)| (turn, Arc::clone(task))).collect()
    }

    /// Whether there is an idle robot and an open task, or one might be drawn.
    pub fn has_choice(&mut self) -> bool {
        !self.books.idle.is_empty() && self.books.orders.next_open(None, self.closures, self.site, self.out).is_some()
    }

    /// Each idle robot, where it is, and the open ways of its type.
    pub fn idle_robots(&self) -> Vec<Candidate<'a>> {
        let candidate = |(robot, idle): (RobotId, &Idle)| Candidate {
            robot,
            at: idle.at,
            closures: &self.closures[idle.kind.index()],
        };
        self.books.idle.iter().map(candidate).collect()
    }

    /// The same, with all that the robots have said of themselves.
    pub fn idlers(&self) -> impl Iterator<Item = (RobotId, Idle, &Arc<Closures>)> {
        self.books.idle.iter().map(|(robot, &idle)| (robot, idle, &self.closures[idle.kind.index()]))
    }

    /// Those of so many open tasks that some type could do. The others are set aside.
    pub fn feasible_tasks(&mut self, most: usize) -> Vec<Arc<Task>> {
        self.open_tasks(most).into_iter().map(|(_, task)| task).filter(|task| self.take_up(task)).collect()
    }

    pub fn now(&self) -> Time {
        self.out.now
    }

    /// Makes a task the one at hand and offers it, unless it has gone already.
    pub fn pair(&mut self, task: &Arc<Task>, robot: RobotId) -> bool {
        let is_given = self.books.orders.is_open(task) && self.take_up(task) && self.offer(task, robot);
        self.restore_passed();
        is_given
    }

    /// Finds the types that could do a task. If there are none, it is set aside until the closures change.
    fn take_up(&mut self, task: &Arc<Task>) -> bool {
        let mut why = Unserved::Unreachable;
        self.able.clear();
        for closures in self.closures.iter().filter(|it| task.suits(it)) {
            let through = closures.roads.battery.and_then(|_| metres_through(task, closures));
            why = Unserved::OutOfRange;
            if !self.is_beyond_any_charge(task, closures, through) {
                self.able.push((closures, through));
            }
        }
        if self.able.is_empty() {
            self.books.orders.set_aside(task, why, self.closures, self.site, self.out);
        }
        !self.able.is_empty()
    }

    /// The idle robot with the shortest way to a task's first stop, of those that have not turned it down.
    pub fn nearest_robot(&self, task: &Task) -> Option<RobotId> {
        let idle = &self.books.idle;
        let of_type = |&(closures, through): &(&Closures, Option<f64>)| {
            // Robots that have run down for good would each cost a search, for every open task.
            let might_cover = |metres| !self.site.rules.guards_battery || idle.might_cover(metres, closures);
            through.is_none_or(might_cover).then(|| idle.nearest(task.stops[0].node, closures, self.site))?
        };
        self.able.iter().filter_map(of_type).min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// Gives the task at hand to the robot if its type and its charge can finish it, and returns whether it did. A
    /// robot that is too low goes to charge where that would help.
    pub fn offer(&mut self, task: &Arc<Task>, robot: RobotId) -> bool {
        let kind = self.site.roads(robot).kind;
        let Some(&(_, through)) = self.able.iter().find(|it| it.0.roads.kind == kind) else { return false };
        let Some(idle) = self.books.idle.remove(robot) else { return false };
        let budget = idle.budget(self.closures, self.site);
        if budget.covers(task, through) {
            self.books.orders.give(task);
            self.out.report(Fact::Assigned { task: task.id, robot });
            self.assigned.push((robot, Arc::clone(task)));
            return true;
        }
        if budget.can_gain() {
            self.books.chargers.send_for(robot, idle);
            self.charges = true;
        } else {
            self.passed.push((robot, idle));
        }
        false
    }

    /// No idle robot takes the task at hand. The record is told why, unless another robot may yet take it.
    pub fn leave_open(&mut self, task: &Task) {
        let others_may =
            self.others_are_busy || !self.assigned.is_empty() || self.books.chargers.holders().next().is_some();
        if self.charges || (others_may && self.site.rules.guards_battery) {
            return;
        }
        let is_reached = !self.passed.is_empty()
            || (self.site.rules.guards_battery
                && self.able.iter().any(|it| self.books.idle.nearest(task.stops[0].node, it.0, self.site).is_some()));
        let why = if is_reached { Unserved::OutOfRange } else { Unserved::Unreachable };
        self.books.orders.note_unserved(task.id, why, self.out);
    }

    /// A user's rule has no more to assign. As with [`Board::leave_open`], the record is told why each of so many tasks
    /// stays open, unless a robot that has a task may yet take it.
    pub fn leave_all_open(&mut self, most: usize) {
        let is_at_rest =
            !self.others_are_busy && self.assigned.is_empty() && self.books.chargers.holders().next().is_none();
        for task in if is_at_rest && self.has_choice() { self.feasible_tasks(most) } else { Vec::new() } {
            self.take_up(&task);
            let mut why = Unserved::Unreachable;
            for (_, idle) in self.books.idle.iter() {
                let Some(&(closures, through)) = self.able.iter().find(|it| it.0.roads.kind == idle.kind) else {
                    continue;
                };
                if why != Unserved::Unassigned && closures.reaches(idle.at, task.stops[0].node, Load::Empty) {
                    let budget = idle.budget(self.closures, self.site);
                    let could = budget.covers(&task, through) || budget.can_gain();
                    why = if could { Unserved::Unassigned } else { Unserved::OutOfRange };
                }
            }
            self.books.orders.note_unserved(task.id, why, self.out);
        }
    }

    /// The tasks that have been given out, in order.
    pub fn close(mut self) -> Vec<(RobotId, Arc<Task>)> {
        self.restore_passed();
        self.assigned
    }

    /// Whether no robot of a type could do a task, wherever it stood and however full it were.
    fn is_beyond_any_charge(&self, task: &Task, closures: &Closures, through: Option<f64>) -> bool {
        let (site, roads, at) = (self.site, &closures.roads, task.stops[0].node);
        let Some((battery, through)) = roads.battery.filter(|_| site.rules.guards_battery).zip(through) else {
            return false;
        };
        let full = Budget { site, closures, at, load: Load::Empty, range: battery.charged(), fresh: true };
        if full.is_ample_for(through * 2.0) {
            return false;
        }
        // The most that a robot can have at the first stop is what is left of a full charge from the nearest charger,
        // unless one that has not worked yet stands nearer.
        let is_start =
            |node| site.floor.node(node).kind == NodeKind::Charger || self.books.idle.on(node, roads.kind).is_some();
        let way = roads.floor.inwards_to([at], |node| !closures.contains(node)).find(|it| is_start(it.0));
        let best = Budget { range: full.range - way.filter(|_| site.has_chargers).map_or(0.0, |it| it.1), ..full };
        !best.can_relay(task)
    }

    fn restore_passed(&mut self) {
        self.charges = false;
        self.passed.drain(..).for_each(|(robot, idle)| self.books.idle.insert(robot, idle));
    }
}
