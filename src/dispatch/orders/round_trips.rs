//! The stops of an order that is one shelf's round trip, and how such orders are drawn from the seed.

use std::sync::Arc;

use crate::chance::Chance;
use crate::floor::{Load, NodeId};
use crate::protocol::{Stop, StopKind};
use crate::setup::DrawnOrders;
use crate::site::{Closures, Site};

/// With endless orders, one is drawn up to this many times to find one that is not cut off.
pub const MOST_DRAWS: usize = 64;

/// Draws an order that some type of robot could serve with nothing closed. If many draws find none, it returns the
/// last.
pub fn draw(chance: &mut Chance, drawn: &DrawnOrders, site: &Site) -> Vec<Stop> {
    let mut stops = draw_any(chance, drawn, site);
    for _ in 0..MOST_DRAWS * MOST_DRAWS {
        if any_type_can(&stops, &site.all_open) {
            break;
        }
        stops = draw_any(chance, drawn, site);
    }
    stops
}

fn draw_any(chance: &mut Chance, drawn: &DrawnOrders, site: &Site) -> Vec<Stop> {
    let shelf = match drawn.skew.is_even() {
        true => chance.pick(&drawn.shelves),
        false => drawn.shelves[drawn.skew.rank(chance.share(), drawn.shelves.len())],
    };
    let count = drawn.stations.len();
    let first = chance.below(count);
    let second = (first + 1 + chance.below(count - 1)) % count;
    let stations = [drawn.stations[first], drawn.stations[second]];
    let visits = if chance.share() < drawn.two_stations && count > 1 { 2 } else { 1 };
    shelf_stops(shelf, &stations[..visits], shelf, site)
}

/// Whether closures leave some type of robot a way through these stops.
pub fn any_type_can(stops: &[Stop], closures: &[Arc<Closures>]) -> bool {
    closures.iter().any(|of_type| !Stop::are_cut_off(stops, of_type))
}

/// A shelf's round trip: lift it, show it at each station, and set it down.
pub fn shelf_stops(shelf: NodeId, stations: &[NodeId], return_to: NodeId, site: &Site) -> Vec<Stop> {
    let load_after = Load::Shelf { from: shelf, to: return_to };
    let lift = Stop { load_after, ..Stop::at(shelf, StopKind::Lift) };
    let picks =
        stations.iter().map(|&node| Stop { node, kind: StopKind::Pick, duration: site.pick_time(), load_after });
    [lift].into_iter().chain(picks).chain([Stop::at(return_to, StopKind::Drop)]).collect()
}
