//! Where the dispatcher's tasks come from, and which of them may begin.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Bound;
use std::sync::Arc;

use crate::chance::{Chance, Purpose};
use crate::floor::{Load, NodeId};
use crate::protocol::{Fact, Outbox, Stop, StopKind, Task, TaskId, Timer, Unserved};
use crate::setup::{DrawnOrders, Errands, Orders, Work};
use crate::site::{Closures, Site};
use crate::time::Time;

/// Orders drawn on demand may pile up to the fleet's size plus this, if their shelves are out.
const SPARE_ORDERS: usize = 16;
/// Those that are set aside do not count towards that, but no more are drawn once there are this many.
const MOST_ASIDE: usize = 10_000;
/// An endless supply is drawn from up to this many times for an order that is not cut off.
const MOST_DRAWS: usize = 64;

/// The tasks that are released and have no robot.
#[derive(Clone, Debug)]
pub struct OrderBook {
    released: u64,
    finished: u64,
    unassigned: usize,
    /// Those that could begin now.
    open: BTreeMap<TaskId, Arc<Task>>,
    /// Those that no robot could do, with the closures as they are.
    aside: BTreeMap<TaskId, Arc<Task>>,
    /// For each storage node, the unfinished tasks that take a shelf from it or bring one. They go in turn.
    turns: BTreeMap<NodeId, VecDeque<Arc<Task>>>,
    unserved: BTreeSet<TaskId>,
    orders: Chance,
    arrivals: Chance,
    next_arrival: Option<Time>,
}

impl OrderBook {
    pub fn new(site: &Site) -> OrderBook {
        OrderBook {
            released: 0,
            finished: 0,
            unassigned: 0,
            open: BTreeMap::new(),
            aside: BTreeMap::new(),
            turns: BTreeMap::new(),
            unserved: BTreeSet::new(),
            orders: Chance::new(site.seed(), Purpose::Orders, 0),
            arrivals: Chance::new(site.seed(), Purpose::Arrivals, 0),
            next_arrival: None,
        }
    }

    /// Releases all whose time has come, and sets a timer for the next.
    pub fn release_due(&mut self, site: &Site, out: &mut Outbox) {
        match site.work() {
            Work::Orders(Orders { drawn: Some(drawn @ DrawnOrders { rate: Some(rate), .. }), .. }) => {
                if self.next_arrival.is_some() {
                    let stops = self.draw(drawn, site);
                    self.release(stops, site, out);
                }
                if drawn.count.is_none_or(|count| self.released < count) {
                    let at = out.now + Time::from_seconds(self.arrivals.exponential(*rate));
                    self.next_arrival = Some(at);
                    out.wake(at, Timer::Order);
                }
            }
            Work::Orders(Orders { listed, .. }) => {
                while let Some(order) = listed.get(self.released as usize) {
                    if order.release > out.now {
                        return out.wake(order.release, Timer::Order);
                    }
                    self.release(shelf_stops(order.shelf, &order.stations, order.return_to, site), site, out);
                }
            }
            _ => self.refill_pool(site, out),
        }
    }

    /// The earliest task after this one that could begin. With orders on demand, it draws one if need be.
    pub fn next_open(
        &mut self,
        after: Option<TaskId>,
        closures: &[Arc<Closures>],
        site: &Site,
        out: &mut Outbox,
    ) -> Option<Arc<Task>> {
        loop {
            let from = after.map_or(Bound::Unbounded, Bound::Excluded);
            if let Some((_, task)) = self.open.range((from, Bound::Unbounded)).next() {
                return Some(Arc::clone(task));
            }
            let Work::Orders(Orders { drawn: Some(drawn), .. }) = site.work() else { return None };
            let more = drawn.rate.is_none() && drawn.count.is_none_or(|count| self.released < count);
            let is_full = self.unassigned - self.aside.len() >= site.robots().len() + SPARE_ORDERS;
            if !more || is_full || self.aside.len() >= MOST_ASIDE {
                return None;
            }
            // An endless supply stands for a backlog without end, from which the dispatcher takes what can be done.
            let will_do = |stops: &Vec<Stop>| drawn.count.is_some() || any_type_can(stops, closures);
            let stops = std::iter::repeat_with(|| self.draw(drawn, site)).take(MOST_DRAWS).find(will_do)?;
            self.release(stops, site, out);
        }
    }

    pub fn give(&mut self, task: TaskId) {
        self.open.remove(&task);
        self.unserved.remove(&task);
        self.unassigned -= 1;
    }

    pub fn reopen(&mut self, task: Arc<Task>) {
        self.open.insert(task.id, task);
        self.unassigned += 1;
    }

    pub fn finish(&mut self, task: &Task, site: &Site, out: &mut Outbox) {
        self.finished += 1;
        for place in places(task) {
            let Some(turns) = self.turns.get_mut(&place) else { continue };
            turns.pop_front();
            match turns.front().cloned() {
                Some(next) if self.aside.contains_key(&next.id) => self.overtake(place),
                Some(next) => self.open_if_first(next),
                None => _ = self.turns.remove(&place),
            }
        }
        self.refill_pool(site, out);
    }

    /// No robot could do this task, so none is offered it until the closures change.
    pub fn set_aside(&mut self, task: TaskId, why: Unserved, out: &mut Outbox) {
        if let Some(task) = self.open.remove(&task) {
            self.aside.insert(task.id, Arc::clone(&task));
            places(&task).into_iter().for_each(|place| self.overtake(place));
        }
        self.note_unserved(task, why, out);
    }

    /// Opens again what was set aside, unless it is still cut off.
    pub fn on_closures(&mut self, closures: &[Arc<Closures>], out: &mut Outbox) {
        let can_be_done = |task: &&Arc<Task>| any_type_can(&task.stops, closures);
        for task in self.aside.values().filter(can_be_done).cloned().collect::<Vec<_>>() {
            self.aside.remove(&task.id);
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
            self.release(goals.iter().map(|&goal| Stop::at(goal, StopKind::Goal)).collect(), site, out);
        }
    }

    /// An order that some type of robot could serve on an open floor, if so many draws find one.
    fn draw(&mut self, drawn: &DrawnOrders, site: &Site) -> Vec<Stop> {
        let mut stops = self.draw_any(drawn, site);
        for _ in 0..MOST_DRAWS * MOST_DRAWS {
            if any_type_can(&stops, &site.all_open) {
                break;
            }
            stops = self.draw_any(drawn, site);
        }
        stops
    }

    fn draw_any(&mut self, drawn: &DrawnOrders, site: &Site) -> Vec<Stop> {
        let (shelf, count) = (self.orders.pick(&drawn.shelves), drawn.stations.len());
        let first = self.orders.below(count);
        let second = (first + 1 + self.orders.below(count - 1)) % count;
        let stations = [drawn.stations[first], drawn.stations[second]];
        let visits = if self.orders.share() < drawn.two_stations && count > 1 { 2 } else { 1 };
        shelf_stops(shelf, &stations[..visits], shelf, site)
    }

    fn release(&mut self, stops: Vec<Stop>, site: &Site, out: &mut Outbox) {
        let id = TaskId(site.goals_before(site.robots().len()) + self.released);
        let task = Arc::new(Task { id, released: out.now, stops });
        (self.released, self.unassigned) = (self.released + 1, self.unassigned + 1);
        out.report(Fact::Released { task: id, at: out.now });
        for place in places(&task) {
            self.turns.entry(place).or_default().push_back(Arc::clone(&task));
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
        let Some(turns) = self.turns.get_mut(&place) else { return };
        let Some(next @ 1..) = turns.iter().position(|task| !self.aside.contains_key(&task.id)) else { return };
        if turns.range(..=next).all(|task| places(task).len() == 1)
            && let Some(task) = turns.remove(next)
        {
            turns.push_front(Arc::clone(&task));
            self.open.insert(task.id, task);
        }
    }

    fn open_if_first(&mut self, task: Arc<Task>) {
        if places(&task).iter().all(|place| self.turns[place][0].id == task.id) {
            self.open.insert(task.id, task);
        }
    }
}

fn any_type_can(stops: &[Stop], closures: &[Arc<Closures>]) -> bool {
    closures.iter().any(|of_type| !Stop::are_cut_off(stops, of_type))
}

/// A shelf's round trip: lift it, show it at each station, and set it down.
fn shelf_stops(shelf: NodeId, stations: &[NodeId], return_to: NodeId, site: &Site) -> Vec<Stop> {
    let load_after = Load::Shelf { from: shelf, to: return_to };
    let lift = Stop { load_after, ..Stop::at(shelf, StopKind::Lift) };
    let picks =
        stations.iter().map(|&node| Stop { node, kind: StopKind::Pick, duration: site.pick_time(), load_after });
    [lift].into_iter().chain(picks).chain([Stop::at(return_to, StopKind::Drop)]).collect()
}

/// The storage nodes that a task touches.
fn places(task: &Task) -> Vec<NodeId> {
    let stores = |stop: &&Stop| matches!(stop.kind, StopKind::Lift | StopKind::Drop);
    let mut places: Vec<_> = task.stops.iter().filter(stores).map(|stop| stop.node).collect();
    places.dedup();
    places
}
