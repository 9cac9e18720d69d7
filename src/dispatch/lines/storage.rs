//! Where each shelf stands, which are out, and which slots are empty.

use std::collections::BTreeSet;

use super::View;
use crate::dispatch::ranking::least_few;
use crate::floor::{Load, NodeId};
use crate::setup::{Item, Lines, ShelfId};
use crate::site::Site;

/// A node on another level counts as this many metres farther.
const OTHER_LEVEL: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct Storage {
    shelves: Vec<Shelf>,
    /// The slots that no shelf stands in or is bound for.
    empty: BTreeSet<NodeId>,
    /// The shelves that no robot could bring to a station, with the closures as they are.
    barred: BTreeSet<(ShelfId, NodeId)>,
}

#[derive(Clone, Debug)]
struct Shelf {
    /// Where it stands. Once it has been seen at a station, that is where it goes.
    at: NodeId,
    /// Where it goes, if it is out.
    bound_for: Option<NodeId>,
    is_late: bool,
    /// The desks that have a line for it, and wait for it to be back.
    awaited_by: Vec<usize>,
}

/// The metres between two nodes, about.
pub fn remoteness(a: NodeId, b: NodeId, site: &Site) -> f64 {
    site.floor.least_distance(a, b)
        + if site.floor.node(a).level == site.floor.node(b).level { 0.0 } else { OTHER_LEVEL }
}

/// Whether one type of robot can carry a shelf from each of these places to a station and back.
fn can_carry(places: &[NodeId], station: NodeId, view: View) -> bool {
    view.closures.iter().any(|closures| {
        places.iter().all(|&place| {
            let load = Load::Shelf { from: place, to: place };
            !closures.contains(place)
                && closures.reaches(place, station, load)
                && closures.reaches(station, place, load)
        })
    })
}

impl Storage {
    pub fn new(lines: &Lines) -> Storage {
        let shelf = |&at: &NodeId| Shelf { at, bound_for: None, is_late: false, awaited_by: Vec::new() };
        let empty = lines.slots.iter().flat_map(|slots| slots.iter().copied()).collect();
        Storage { shelves: lines.stock.shelves.iter().map(shelf).collect(), empty, barred: BTreeSet::new() }
    }

    pub fn place(&self, shelf: ShelfId) -> NodeId {
        self.shelves[shelf.index()].at
    }

    /// Whether a shelf can be brought to a station, now or once it is back.
    fn can_bring(&self, id: ShelfId, station: NodeId, view: View) -> bool {
        let shelf = &self.shelves[id.index()];
        // One that is out may be what closes its own slot.
        !shelf.is_late
            && (shelf.bound_for.is_some()
                || (!self.barred.contains(&(id, station)) && can_carry(&[shelf.at], station, view)))
    }

    pub fn can_supply(&self, item: Item, station: NodeId, view: View) -> bool {
        !view.closures[0].contains(station)
            && view.lines.stock.holders(item).iter().any(|&it| self.can_bring(it, station, view))
    }

    /// Whether any shelf at all can be carried to a station and back.
    pub fn can_serve(&self, station: NodeId, view: View) -> bool {
        !view.closures[0].contains(station) && self.shelves.iter().any(|shelf| can_carry(&[shelf.at], station, view))
    }

    /// Up to so many shelves that hold an item and could set off for a station now, with their distances, the nearest
    /// first.
    pub fn free_holders(&self, item: Item, station: NodeId, most: usize, view: View) -> Vec<(f64, ShelfId)> {
        let holders = view.lines.stock.holders(item);
        let is_free = |&id: &ShelfId| self.shelves[id.index()].bound_for.is_none() && self.can_bring(id, station, view);
        let ways = holders.iter().map(|id| is_free(id).then(|| remoteness(self.place(*id), station, view.site)));
        least_few(ways, most).into_iter().map(|(metres, place)| (metres, holders[place])).collect()
    }

    /// Has a desk wait for those holders of an item that are out. Returns whether there are any to wait for.
    pub fn await_holders(&mut self, item: Item, desk: usize, view: View) -> bool {
        let mut waits = false;
        for id in
            view.lines.stock.holders(item).iter().filter(|_| !view.closures[0].contains(view.lines.stations[desk]))
        {
            let shelf = &mut self.shelves[id.index()];
            if shelf.bound_for.is_some() && !shelf.is_late {
                waits = true;
                shelf.awaited_by.extend((!shelf.awaited_by.contains(&desk)).then_some(desk));
            }
        }
        waits
    }

    /// A shelf is to go to a station. Returns where it stands, and the slot that is kept for it.
    pub fn send_out(&mut self, id: ShelfId, station: NodeId, view: View) -> [NodeId; 2] {
        let (from, way) = (self.place(id), |slot| remoteness(slot, station, view.site));
        let mut nearest = (way(from), from);
        for &slot in &self.empty {
            if way(slot) < nearest.0 && can_carry(&[from, slot], station, view) {
                nearest = (way(slot), slot);
            }
        }
        self.empty.remove(&nearest.1);
        self.shelves[id.index()].bound_for = Some(nearest.1);
        [from, nearest.1]
    }

    /// The shelf has been seen at its station, so it will not be put back where it stood.
    pub fn vacate(&mut self, id: ShelfId) {
        let shelf = &mut self.shelves[id.index()];
        if let Some(to) = shelf.bound_for.filter(|&to| to != shelf.at) {
            self.empty.insert(std::mem::replace(&mut shelf.at, to));
        }
    }

    /// The shelf stands in storage again. Returns the desks that have waited for it.
    pub fn bring_back(&mut self, id: ShelfId) -> Vec<usize> {
        let shelf = &mut self.shelves[id.index()];
        self.empty.extend(shelf.bound_for.take().filter(|&to| to != shelf.at));
        std::mem::take(&mut shelf.awaited_by)
    }

    /// The same for a shelf that has not left, as no robot can take it to this station.
    pub fn bar(&mut self, id: ShelfId, station: NodeId) -> Vec<usize> {
        self.barred.insert((id, station));
        self.bring_back(id)
    }

    pub fn lift_bars(&mut self) {
        self.barred.clear();
    }

    /// Notes whether a shelf's visit is late. If that is a change, returns the desks that have waited for the shelf.
    pub fn set_late(&mut self, id: ShelfId, is_late: bool) -> Option<Vec<usize>> {
        let shelf = &mut self.shelves[id.index()];
        (std::mem::replace(&mut shelf.is_late, is_late) != is_late).then(|| std::mem::take(&mut shelf.awaited_by))
    }
}
