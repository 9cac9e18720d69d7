//! Where the dispatcher's tasks come from, and which of them may begin.

mod round_trips;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Bound;
use std::sync::Arc;

use self::round_trips::{MOST_DRAWS, any_type_can, draw, shelf_stops};
use super::arrivals::Arrivals;
use super::lines::{Picking, View};
use super::transports::{self, Schedule};
use crate::chance::{Chance, Purpose};
use crate::floor::NodeId;
use crate::protocol::{Fact, Outbox, Stop, StopKind, Task, TaskId, Timer, Unserved};
use crate::setup::{DrawnOrders, Errands, Orders, RobotId, TypeId, Work};
use crate::site::{Closures, Site};
use crate::time::Time;

/// Orders that are drawn on demand wait while their shelves are out. No more are drawn once the fleet's size plus this
/// many have no robot.
const SPARE_ORDERS: usize = 16;
/// Those that are set aside do not count towards that, but no more are drawn once there are this many.
const MOST_ASIDE: usize = 10_000;

/// A task's place in the queue: since when its work has waited, and its number.
pub type Turn = (Time, TaskId);

/// The tasks that are released and have no robot.
#[derive(Clone, Debug)]
pub struct OrderBook {
    /// The number of the next task.
    next_id: u64,
    /// These three count the orders that are one task each, or the tasks of a pool.
    released: u64,
    finished: u64,
    unassigned: usize,
    /// Those that could begin now.
    open: BTreeMap<Turn, Arc<Task>>,
    /// Those that no robot could do, with the closures as they are.
    aside: BTreeMap<TaskId, Arc<Task>>,
    /// How many of those are transports.
    transports_aside: usize,
    /// For each storage node, the unfinished tasks that take a shelf from it or bring one. They go in turn.
    by_storage: BTreeMap<NodeId, VecDeque<Arc<Task>>>,
    unserved: BTreeSet<TaskId>,
    chance: Chance,
    arrivals: Arrivals,
    transports: Schedule,
    /// Only if orders have lines. Then `unassigned` counts their visits.
    picking: Option<Box<Picking>>,
}

impl OrderBook {
    pub fn new(site: &Site) -> OrderBook {
        OrderBook {
            next_id: site.goals_before(site.robots().len()),
            released: 0,
            finished: 0,
            unassigned: 0,
            open: BTreeMap::new(),
            aside: BTreeMap::new(),
            transports_aside: 0,
            by_storage: BTreeMap::new(),
            unserved: BTreeSet::new(),
            chance: Chance::new(site.seed(), Purpose::Orders, 0),
            arrivals: Arrivals::new(site),
            transports: Schedule::new(site),
            picking: site.work().lines().map(|_| Box::new(Picking::new(View::new(&site.all_open, site)))),
        }
    }

    /// Releases all orders whose time has come, and sets a timer for the next.
    pub fn release_due(&mut self, closures: &[Arc<Closures>], site: &Site, out: &mut Outbox) {
        if let Some(picking) = &mut self.picking {
            return picking.release_due(View::new(closures, site), out);
        }
        match site.work() {
            Work::Orders(Orders { drawn: Some(drawn @ DrawnOrders { rate: Some(rate), .. }), .. }) => {
                if self.arrivals.has_begun {
                    let stops = draw(&mut self.chance, drawn, site);
                    self.release(stops, out);
                }
                if drawn.count.is_none_or(|count| self.released < count) {
                    self.arrivals.wake_at_next(*rate, out);
                }
            }
            Work::Orders(Orders { listed, .. }) => {
                while let Some(order) = listed.get(self.released as usize) {
                    if order.release > out.now {
                        return out.wake(order.release, Timer::Order);
                    }
                    self.release(shelf_stops(order.shelf, &order.stations, order.return_to, site), out);
                }
            }
            _ => self.refill_pool(site, out),
        }
    }

    /// The same for transports.
    pub fn release_transports(&mut self, site: &Site, out: &mut Outbox) {
        while let Some(transport) = self.transports.take_due(out.now, site.transports()) {
            let task = self.new_task(transports::stops(&transport), transport.only, out);
            out.report(Fact::Hauls { task: task.id, flow: transport.flow });
            self.open(task);
        }
        self.transports.next_at(site.transports()).into_iter().for_each(|at| out.wake(at, Timer::Transport));
    }

    /// Plans visits for open lines until so many have no robot. Returns whether it has planned any.
    ///
    /// A visit is planned only when a robot is free, as the choice of shelf is the better the later it is made.
    pub fn plan_visits(&mut self, most: usize, closures: &[Arc<Closures>], site: &Site, out: &mut Outbox) -> bool {
        let before = self.unassigned;
        while self.unassigned < most
            && let Some(picking) = &mut self.picking
            && let Some(stops) = picking.plan_visit(TaskId(self.next_id), View::new(closures, site), out)
        {
            let task = self.new_task(stops, None, out);
            out.report(Fact::Fetches { task: task.id });
            self.unassigned += 1;
            self.open(task);
        }
        self.unassigned > before
    }

    /// A station asks for the next line of a visit. Returns whether there is one.
    pub fn next_line(
        &mut self,
        visit: (RobotId, TaskId),
        closures: &[Arc<Closures>],
        site: &Site,
        out: &mut Outbox,
    ) -> bool {
        self.picking.as_mut().is_some_and(|picking| picking.next_line(visit, View::new(closures, site), out))
    }

    /// Notes whether the robot of a visit is held up for so long that its lines should not wait for it.
    pub fn set_late(&mut self, task: TaskId, is_late: bool, closures: &[Arc<Closures>], site: &Site, out: &mut Outbox) {
        self.picking.iter_mut().for_each(|picking| picking.set_late(task, is_late, View::new(closures, site), out));
    }

    /// The earliest task after this turn that could begin. With orders on demand, it draws one if need be.
    pub fn next_open(
        &mut self,
        after: Option<Turn>,
        closures: &[Arc<Closures>],
        site: &Site,
        out: &mut Outbox,
    ) -> Option<(Turn, Arc<Task>)> {
        loop {
            let from = after.map_or(Bound::Unbounded, Bound::Excluded);
            if let Some((&turn, task)) = self.open.range((from, Bound::Unbounded)).next() {
                return Some((turn, Arc::clone(task)));
            }
            let Work::Orders(Orders { drawn: Some(drawn), .. }) = site.work() else { return None };
            let more = drawn.rate.is_none() && drawn.count.is_none_or(|count| self.released < count);
            let aside = self.aside.len() - self.transports_aside;
            if !more || self.unassigned - aside >= site.robots().len() + SPARE_ORDERS || aside >= MOST_ASIDE {
                return None;
            }
            // An endless supply stands for a backlog without end, from which the dispatcher takes what can be done.
            let will_do = |stops: &Vec<Stop>| drawn.count.is_some() || any_type_can(stops, closures);
            let draws = std::iter::repeat_with(|| draw(&mut self.chance, drawn, site));
            let (earlier, stops) = draws.take(MOST_DRAWS).enumerate().find(|it| will_do(&it.1))?;
            if earlier > 0 && closures[0].version > 0 {
                out.report(Fact::Redrawn);
            }
            self.release(stops, out);
        }
    }

    /// The tasks that could begin, the earliest first.
    pub fn all_open(&self) -> impl ExactSizeIterator<Item = (Turn, &Arc<Task>)> {
        self.open.iter().map(|(&turn, task)| (turn, task))
    }

    pub fn is_open(&self, task: &Task) -> bool {
        self.open.contains_key(&self.turn(task))
    }

    pub fn give(&mut self, task: &Task) {
        self.open.remove(&self.turn(task));
        self.unserved.remove(&task.id);
        self.unassigned -= usize::from(!is_transport(task));
    }

    pub fn reopen(&mut self, task: Arc<Task>) {
        self.unassigned += usize::from(!is_transport(&task));
        self.open(task);
    }

    pub fn finish(&mut self, task: &Task, closures: &[Arc<Closures>], site: &Site, out: &mut Outbox) {
        if let Some(picking) = &mut self.picking {
            return picking.finish(task.id, View::new(closures, site), out);
        }
        self.finished += u64::from(!is_transport(task));
        for place in places(task) {
            let Some(queue) = self.by_storage.get_mut(&place) else { continue };
            queue.pop_front();
            match queue.front().cloned() {
                Some(next) if self.aside.contains_key(&next.id) => self.overtake(place),
                Some(next) => self.open_if_first(next),
                None => _ = self.by_storage.remove(&place),
            }
        }
        self.refill_pool(site, out);
    }

    /// No robot could do this task, so none is offered it until the closures change. A visit is withdrawn instead.
    pub fn set_aside(
        &mut self,
        task: &Arc<Task>,
        why: Unserved,
        closures: &[Arc<Closures>],
        site: &Site,
        out: &mut Outbox,
    ) {
        self.open.remove(&self.turn(task));
        if let Some(picking) = self.picking.as_mut().filter(|_| !is_transport(task)) {
            self.unassigned -= 1;
            self.unserved.remove(&task.id);
            out.report(Fact::Withdrawn { task: task.id });
            return picking.withdraw(task.id, View::new(closures, site), out);
        }
        self.aside.insert(task.id, Arc::clone(task));
        self.transports_aside += usize::from(is_transport(task));
        places(task).into_iter().for_each(|place| self.overtake(place));
        self.note_unserved(task.id, why, out);
    }

    /// Opens again what was set aside, unless it is still cut off.
    pub fn on_closures(&mut self, closures: &[Arc<Closures>], site: &Site, out: &mut Outbox) {
        self.picking.iter_mut().for_each(|picking| picking.on_closures(View::new(closures, site), out));
        let can_be_done = |task: &&Arc<Task>| closures.iter().any(|of_type| task.suits(of_type));
        for task in self.aside.values().filter(can_be_done).cloned().collect::<Vec<_>>() {
            self.aside.remove(&task.id);
            self.transports_aside -= usize::from(is_transport(&task));
            self.unserved.remove(&task.id);
            out.report(Fact::Reopened { task: task.id });
            self.take_turn(task);
        }
    }

    pub fn note_unserved(&mut self, task: TaskId, why: Unserved, out: &mut Outbox) {
        if self.unserved.insert(task) {
            out.report(Fact::Unserved { task, why });
        }
    }

    fn refill_pool(&mut self, site: &Site, out: &mut Outbox) {
        let Work::Errands(Errands::Pool { tasks, open, endless }) = site.work() else { return };
        let count = tasks.len() as u64;
        while self.released - self.finished < *open as u64 && (self.released < count || (*endless && count > 0)) {
            let goals = &tasks[(self.released % count) as usize];
            self.release(goals.iter().map(|&goal| Stop::at(goal, StopKind::Goal)).collect(), out);
        }
    }

    fn new_task(&mut self, stops: Vec<Stop>, only: Option<TypeId>, out: &mut Outbox) -> Arc<Task> {
        let id = TaskId(self.next_id);
        self.next_id += 1;
        out.report(Fact::Released { task: id, at: out.now });
        Arc::new(Task { id, released: out.now, stops, only })
    }

    /// A visit has waited for as long as the line that called for it, so transports do not overtake orders.
    fn turn(&self, task: &Task) -> Turn {
        (self.picking.as_ref().and_then(|picking| picking.since(task.id)).unwrap_or(task.released), task.id)
    }

    fn open(&mut self, task: Arc<Task>) {
        self.open.insert(self.turn(&task), task);
    }

    fn release(&mut self, stops: Vec<Stop>, out: &mut Outbox) {
        let task = self.new_task(stops, None, out);
        (self.released, self.unassigned) = (self.released + 1, self.unassigned + 1);
        for place in places(&task) {
            self.by_storage.entry(place).or_default().push_back(Arc::clone(&task));
        }
        self.take_turn(task);
    }

    /// Opens a task unless it has to wait for an earlier one.
    fn take_turn(&mut self, task: Arc<Task>) {
        places(&task).into_iter().for_each(|place| self.overtake(place));
        self.open_if_first(task);
    }

    /// Lets the next order for a shelf go before those that are set aside. That is sound only if all of them bring
    /// the shelf back to where it stands.
    fn overtake(&mut self, place: NodeId) {
        let Some(queue) = self.by_storage.get_mut(&place) else { return };
        let Some(next @ 1..) = queue.iter().position(|task| !self.aside.contains_key(&task.id)) else { return };
        if queue.range(..=next).all(|task| places(task).len() == 1)
            && let Some(task) = queue.remove(next)
        {
            queue.push_front(Arc::clone(&task));
            self.open(task);
        }
    }

    fn open_if_first(&mut self, task: Arc<Task>) {
        if places(&task).iter().all(|place| self.by_storage[place][0].id == task.id) {
            self.open(task);
        }
    }
}

fn is_transport(task: &Task) -> bool {
    task.stops[0].kind == StopKind::Load
}

/// The storage nodes that a task touches.
fn places(task: &Task) -> Vec<NodeId> {
    let stores = |stop: &&Stop| matches!(stop.kind, StopKind::Lift | StopKind::Drop);
    let mut places: Vec<_> = task.stops.iter().filter(stores).map(|stop| stop.node).collect();
    places.dedup();
    places
}
