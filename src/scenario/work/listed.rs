//! Orders that the user lists: follows the shelves through them, and checks each trip.

use rustc_hash::FxHashMap;

use crate::floor::{Load, NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, Origin};
use crate::scenario::ground::Ground;
use crate::scenario::reach::Reach;
use crate::scenario::settings::OrderEntry;
use crate::setup::Order;
use crate::time::Time;

/// An order as it was written, before it is known where its shelf will stand.
pub struct WrittenOrder {
    pub origin: Origin,
    pub release: Time,
    pub shelf: NodeId,
    pub stations: Vec<NodeId>,
    pub return_to: Option<NodeId>,
}

pub fn written(entries: &[OrderEntry], ground: &Ground) -> Result<Vec<WrittenOrder>, InputError> {
    let order = |(index, entry): (usize, &OrderEntry)| {
        let origin = Origin::key(format!("order.{index}"));
        let stations = entry.stations.iter().map(|station| ground.node(station, &origin.part("stations")));
        Ok(WrittenOrder {
            release: entry.release.time(),
            shelf: ground.node(&entry.shelf, &origin.part("shelf"))?,
            stations: stations.collect::<Result<_, _>>()?,
            return_to: entry.return_to.as_ref().map(|slot| ground.node(slot, &origin.part("return_to"))).transpose()?,
            origin,
        })
    };
    entries.iter().enumerate().map(order).collect()
}

/// Where shelves stand after the orders so far. A shelf is known by the node on which it first stood.
struct Storage {
    shelf_at: FxHashMap<NodeId, NodeId>,
    place_of: FxHashMap<NodeId, NodeId>,
}

/// The first `count` orders by release, and where each was written.
pub fn resolve(
    mut written: Vec<WrittenOrder>,
    count: usize,
    ground: &Ground,
    reach: &Reach,
    findings: &mut Findings,
) -> Result<(Vec<Order>, Vec<Origin>), InputError> {
    let (mut orders, mut origins) = (Vec::new(), Vec::new());
    if written.is_empty() {
        return Ok((orders, origins));
    }
    written.sort_by_key(|order| order.release);
    if count < written.len() {
        findings.warn(format!("orders.count keeps the first {count} of {} listed orders.", written.len()));
        written.truncate(count);
    }
    let shelf_at: FxHashMap<NodeId, NodeId> = ground.floor.nodes_of(NodeKind::Shelf).map(|node| (node, node)).collect();
    let mut storage = Storage { place_of: shelf_at.clone(), shelf_at };
    for entry in written {
        match storage.serve(&entry, ground).and_then(|order| check_trip(order, &entry.origin, ground, reach)) {
            Ok(order) => {
                orders.push(order);
                origins.push(entry.origin);
            }
            Err(error) => findings.refuse(error)?,
        }
    }
    findings.verdict()?;
    Ok((orders, origins))
}

impl Storage {
    fn serve(&mut self, order: &WrittenOrder, ground: &Ground) -> Result<Order, InputError> {
        let named = order.shelf;
        let shelf = self.shelf_at.get(&named).copied().unwrap_or(named);
        let Some(&from) = self.place_of.get(&shelf) else {
            let error = order.origin.part("shelf").error(format!("no shelf stands at {}", ground.show(named)));
            return Err(error.hint_if(ground.swapped(named, |kind| kind == NodeKind::Shelf)));
        };
        let to = order.return_to.unwrap_or(from);
        if !ground.kind(to).is_storage() {
            let error = order.origin.part("return_to").error(format!("{} is not a slot for a shelf", ground.show(to)));
            return Err(error.hint_if(ground.swapped(to, NodeKind::is_storage)));
        }
        if to != from && self.shelf_at.contains_key(&to) {
            let cause = format!("{} will not be empty: another shelf stands there", ground.show(to));
            return Err(order
                .origin
                .part("return_to")
                .error(cause)
                .hint("Orders take effect in the order of release."));
        }
        self.shelf_at.remove(&from);
        self.shelf_at.insert(to, shelf);
        self.place_of.insert(shelf, to);
        Ok(Order { release: order.release, shelf: from, stations: order.stations.clone(), return_to: to })
    }
}

fn check_trip(order: Order, origin: &Origin, ground: &Ground, reach: &Reach) -> Result<Order, InputError> {
    if order.stations.is_empty() {
        return Err(origin.part("stations").error("an order needs a station"));
    }
    if let Some(&node) = order.stations.iter().find(|&&node| ground.kind(node) != NodeKind::Station) {
        let error = origin.part("stations").error(format!("{} is not a station", ground.show(node)));
        return Err(error.hint_if(ground.swapped(node, |kind| kind == NodeKind::Station)));
    }
    let load = Load::Shelf { from: order.shelf, to: order.return_to };
    let mut from = order.shelf;
    for &to in order.stations.iter().chain([&order.return_to]) {
        if !reach.leads(from, to, load) {
            let hint = if reach.leads(from, to, Load::Empty) {
                "An empty robot could, but a loaded one cannot pass under other shelves or through slots."
            } else {
                "No way leads there. Look for walls and one-way lanes."
            };
            let cause = format!("a loaded robot cannot get from {} to {}", ground.show(from), ground.show(to));
            return Err(origin.error(cause).hint(hint));
        }
        from = to;
    }
    Ok(order)
}
