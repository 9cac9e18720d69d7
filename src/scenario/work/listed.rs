//! Listed orders that are one shelf's round trip each: follows the shelves through them, and checks each trip.

use rustc_hash::FxHashMap;

use super::written::{Wanted, WrittenOrder};
use crate::floor::{Load, NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, Origin};
use crate::scenario::ground::Ground;
use crate::scenario::reach::Reach;
use crate::setup::Order;

/// Where shelves stand after the orders so far. A shelf is known by the node on which it first stood.
struct Storage {
    shelf_at: FxHashMap<NodeId, NodeId>,
    place_of: FxHashMap<NodeId, NodeId>,
}

/// The orders, and where each was written. They are sorted by release, and each is [plain](WrittenOrder::is_plain).
pub fn resolve(
    written: Vec<WrittenOrder>,
    ground: &Ground,
    reach: &Reach,
    findings: &mut Findings,
) -> Result<(Vec<Order>, Vec<Origin>), InputError> {
    let (mut orders, mut origins) = (Vec::new(), Vec::new());
    if written.is_empty() {
        return Ok((orders, origins));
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
        let Wanted::Shelf(named) = order.lines[0].wanted else { unreachable!("a plain order is for a shelf") };
        let shelf = self.shelf_at.get(&named).copied().unwrap_or(named);
        let Some(&from) = self.place_of.get(&shelf) else {
            return Err(ground.no_shelf(named, &order.origin.part("shelf")));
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
        Ok(Order {
            release: order.release,
            shelf: from,
            stations: order.lines.iter().filter_map(|line| line.station).collect(),
            return_to: to,
        })
    }
}

fn check_trip(order: Order, origin: &Origin, ground: &Ground, reach: &Reach) -> Result<Order, InputError> {
    order.stations.iter().try_for_each(|&node| ground.station(node, &origin.part("stations")).map(drop))?;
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
