//! Orders of several lines: which station gets an order, and which shelf is fetched for a line.
//!
//! An order waits in a `pool` until a station has room, and then lies open on that station's `desk`. Each of its lines
//! is promised to a visit whose shelf holds what it asks for. `storage` knows where the shelves are.

mod desk;
mod pool;
mod source;
mod storage;
mod stranded;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use self::desk::Desk;
use self::pool::{Line, Part, Pool};
use self::source::Source;
use self::storage::Storage;
use crate::floor::{Load, NodeId};
use crate::protocol::{Fact, LineId, Outbox, Stop, StopKind, TaskId};
use crate::setup::{Item, Lines, RobotId, ShelfId};
use crate::site::{Closures, Site};
use crate::time::Time;

/// A shelf is chosen among so many that hold the item, the nearest to the station.
const MOST_HOLDERS: usize = 32;
/// In choosing a shelf, a line of a waiting order that it could serve counts for this share of an open line.
const WAITING_LINE: f64 = 0.5;
/// At most this many such lines count.
const MOST_WAITING_LINES: usize = 24;
/// A visit costs the time of this many moves beyond its way there and back: the way to the shelf, lifting and queueing.
const MOVES_PER_VISIT: f64 = 60.0;

/// What the dispatcher knows besides its books.
#[derive(Clone, Copy)]
pub struct View<'a> {
    lines: &'a Lines,
    /// By type.
    closures: &'a [Arc<Closures>],
    site: &'a Site,
}

impl<'a> View<'a> {
    pub fn new(closures: &'a [Arc<Closures>], site: &'a Site) -> View<'a> {
        View { lines: site.work().lines().expect("only orders with lines are picked"), closures, site }
    }
}

/// A shelf's round trip.
#[derive(Clone, Copy, Debug)]
struct Trip {
    desk: usize,
    shelf: ShelfId,
    /// Since when the line that called for it has waited.
    since: Time,
}

/// All orders that are released and not yet picked.
#[derive(Clone, Debug)]
pub struct Picking {
    source: Source,
    /// The orders that name no station.
    shared: Pool,
    /// One for each station.
    desks: Vec<Desk>,
    /// The desks that have room for an order, and those that may have a line for which a shelf can be fetched.
    roomy: BTreeSet<usize>,
    needy: BTreeSet<usize>,
    storage: Storage,
    trips: BTreeMap<TaskId, Trip>,
    /// The lines for which no shelf can be brought.
    stranded: Vec<Line>,
    /// How many parts have been made, and how many of them wait in any pool.
    parts: u64,
    waiting: usize,
}

impl Picking {
    pub fn new(view: View) -> Picking {
        let mut picking = Picking {
            source: Source::new(view.site),
            shared: Pool::default(),
            desks: view.lines.stations.iter().map(|&node| Desk::new(node)).collect(),
            roomy: (0..view.lines.stations.len()).collect(),
            needy: BTreeSet::new(),
            storage: Storage::new(view.lines),
            trips: BTreeMap::new(),
            stranded: Vec::new(),
            parts: 0,
            waiting: 0,
        };
        picking.survey_desks(view);
        picking
    }

    /// Releases all orders whose time has come, and sets a timer for the next.
    pub fn release_due(&mut self, view: View, out: &mut Outbox) {
        for (order, lines) in self.source.due(view.lines, out) {
            self.release(order, lines, out.now, view, out);
        }
        self.refill(view, out);
    }

    /// Keeps the backlog full, if orders are drawn on demand.
    fn refill(&mut self, view: View, out: &mut Outbox) {
        while self.waiting < view.lines.backlog {
            let (storage, desks) = (&self.storage, &self.desks);
            let mut is_redrawn = false;
            let can_be_picked = |item| {
                let can = desks.iter().any(|desk| desk.is_served && storage.can_supply(item, desk.node, view));
                is_redrawn |= !can;
                can
            };
            let Some((order, lines)) = self.source.on_demand(view.lines, can_be_picked) else { break };
            if is_redrawn && view.closures[0].version > 0 {
                out.report(Fact::Redrawn);
            }
            // An order that is drawn on demand has not waited, so its lines get no age. A visit for one counts as
            // waiting from when it is planned.
            self.release(order, lines, Time::NEVER, view, out);
        }
    }

    /// Splits an order by the stations that its lines name.
    fn release(&mut self, order: u64, lines: Vec<(Item, Option<NodeId>)>, since: Time, view: View, out: &mut Outbox) {
        let mut parts: BTreeMap<Option<usize>, Vec<Line>> = BTreeMap::new();
        for (place, (item, station)) in (0..).zip(lines) {
            let (id, desk) =
                (LineId { order, place }, station.and_then(|it| view.lines.stations.binary_search(&it).ok()));
            out.report(Fact::Ordered { line: id, item });
            parts.entry(desk).or_default().push(Line { id, item, since, desk });
        }
        for (desk, lines) in parts {
            let desk = desk.or_else(|| self.best_desk(&lines, view));
            self.enter(lines, desk, view);
        }
    }

    /// Of the desks that have room, the one whose shelves serve most of these lines. Then the least busy, and the
    /// nearest.
    fn best_desk(&self, lines: &[Line], view: View) -> Option<usize> {
        let stock = &view.lines.stock;
        let shelf = self.storage.place(stock.holders(lines[0].item)[0]);
        let rank = |&place: &usize| {
            let desk = &self.desks[place];
            let served = lines.iter().filter(|line| desk.visit_for(line.item, view.lines).is_some()).count();
            (Reverse(served), desk.open_lines(), storage::remoteness(shelf, desk.node, view.site) as u64)
        };
        self.roomy.iter().copied().filter(|&place| self.desks[place].is_served).min_by_key(rank)
    }

    /// Puts lines in a desk's own pool, or else in the shared one. A desk with room opens them at once.
    fn enter(&mut self, lines: Vec<Line>, desk: Option<usize>, view: View) {
        let part = Part { number: self.parts, lines };
        (self.parts, self.waiting) = (self.parts + 1, self.waiting + 1);
        desk.map_or(&mut self.shared, |desk| &mut self.desks[desk].pool).push(part, view.lines.backlog);
        desk.into_iter().for_each(|desk| self.fill(desk, view));
    }

    /// Opens the orders that match a desk's shelves best, while it has room.
    fn fill(&mut self, place: usize, view: View) {
        let (desk, lines) = (&mut self.desks[place], view.lines);
        while desk.has_room(lines) && !desk.is_shut(view) {
            let shelves: Vec<ShelfId> = desk.shelves_to_count_on(lines).collect();
            let shared = self.shared.best(&shelves, lines).filter(|_| desk.is_served).map(|fit| (fit, true));
            let own = desk.pool.best(&shelves, lines).map(|fit| (fit, false));
            let Some((fit, is_shared)) = shared.max(own) else { break };
            let part = if is_shared { &mut self.shared } else { &mut desk.pool }.take(fit, lines.backlog);
            desk.open(part, lines);
            self.waiting -= 1;
            self.needy.insert(place);
        }
        _ = if desk.has_room(lines) { self.roomy.insert(place) } else { self.roomy.remove(&place) };
    }

    /// Plans a visit for the station that has the least work coming, and returns its stops.
    pub fn plan_visit(&mut self, task: TaskId, view: View, out: &mut Outbox) -> Option<Vec<Stop>> {
        loop {
            let place = *self.needy.iter().min_by_key(|&&place| self.desks[place].urgency())?;
            self.needy.remove(&place);
            // The oldest line comes first, so none waits for ever.
            for line in self.desks[place].unpromised() {
                if let Some(shelf) = self.best_shelf(line.item, place, view) {
                    self.needy.insert(place);
                    let trip = Trip { desk: place, shelf, since: line.since.min(out.now) };
                    return Some(self.begin_trip(task, trip, line.id, view));
                } else if !self.storage.await_holders(line.item, place, view) {
                    self.strand(line, place, view, out);
                }
            }
        }
    }

    /// Of the shelves that hold an item and stand in storage, the one that serves the most lines for its way.
    fn best_shelf(&self, item: Item, place: usize, view: View) -> Option<ShelfId> {
        let (desk, lines, roads) = (&self.desks[place], view.lines, view.site.typical_roads());
        let worth = |&(metres, shelf): &(f64, ShelfId)| {
            let waiting = [&self.shared, &desk.pool].map(|pool| pool.lines_for(shelf, lines)).iter().sum::<usize>();
            let served =
                desk.unpromised_on(shelf, lines) as f64 + WAITING_LINE * waiting.min(MOST_WAITING_LINES) as f64;
            let moves = 2.0 * metres / roads.fleet.speed / roads.move_time.seconds();
            (if lines.combine { served } else { 1.0 } / (moves + MOVES_PER_VISIT), shelf)
        };
        let near = self.storage.free_holders(item, desk.node, MOST_HOLDERS, view);
        near.iter().rev().map(worth).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    fn begin_trip(&mut self, task: TaskId, trip: Trip, line: LineId, view: View) -> Vec<Stop> {
        let desk = &mut self.desks[trip.desk];
        let promised = desk.expect(task, trip.shelf, line, view.lines);
        let [from, to] = self.storage.send_out(trip.shelf, desk.node, view);
        self.trips.insert(task, trip);
        let (duration, load_after) = (view.lines.pick_time * promised as u64, Load::Shelf { from: to, to });
        vec![
            Stop { load_after: Load::Shelf { from, to: from }, ..Stop::at(from, StopKind::Lift) },
            Stop { node: desk.node, kind: StopKind::Pick, duration, load_after },
            Stop::at(to, StopKind::Drop),
        ]
    }

    /// Since when the work of a task has waited, if it is a visit.
    pub fn since(&self, task: TaskId) -> Option<Time> {
        self.trips.get(&task).map(|trip| trip.since)
    }

    /// A visit's shelf is at its station, and any line that was begun is picked. Returns whether another begins.
    pub fn next_line(&mut self, (robot, task): (RobotId, TaskId), view: View, out: &mut Outbox) -> bool {
        let Some(&Trip { desk, shelf, .. }) = self.trips.get(&task) else { return false };
        self.set_late(task, false, view, out);
        self.storage.vacate(shelf);
        if let Some(line) = self.desks[desk].end_line(task) {
            out.report(Fact::Picked { line, robot, task });
            self.fill(desk, view);
            self.refill(view, out);
        }
        self.desks[desk].begin_line(task, view.lines)
    }

    /// The visit's shelf is back in storage.
    pub fn finish(&mut self, task: TaskId, view: View, out: &mut Outbox) {
        self.set_late(task, false, view, out);
        if let Some(trip) = self.trips.remove(&task) {
            self.needy.extend(self.storage.bring_back(trip.shelf));
        }
    }
}
