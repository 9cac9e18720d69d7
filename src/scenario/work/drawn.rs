//! Which shelves and stations orders are drawn from.

use std::collections::BTreeMap;

use crate::chance::{Chance, Purpose};
use crate::floor::{Load, NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, some_of};
use crate::scenario::ground::Ground;
use crate::scenario::reach::Reach;
use crate::scenario::settings::OrderSettings;
use crate::setup::{DrawnOrders, Skew};

/// A shelf that is not beside the stations' region may still have a way to them. That is searched for only while
/// shelves × nodes is at most this.
const SEARCH_BUDGET: usize = 4_000_000;

/// Each of these shelves can be carried to each of these stations and back. Both lists are in rising order.
pub struct Served {
    pub shelves: Vec<NodeId>,
    pub stations: Vec<NodeId>,
}

pub fn orders(
    settings: &OrderSettings,
    seed: u64,
    ground: &Ground,
    reach: &Reach,
    findings: &mut Findings,
) -> Result<DrawnOrders, InputError> {
    let (Served { mut shelves, stations }, skew) = (served(ground, reach, findings)?, skew(settings)?);
    let two_stations = if stations.len() > 1 { settings.two_stations.0 } else { 0.0 };
    if two_stations < settings.two_stations.0 {
        findings.warn("orders.two_stations has no effect, as there is only one station to use.");
    }
    if !skew.is_even() {
        Chance::new(seed, Purpose::Stock, 1).shuffle(&mut shelves);
    }
    let (count, rate) = (settings.count.map(|count| count.0), settings.rate.map(|rate| rate.0));
    Ok(DrawnOrders { count, rate, two_stations, shelves: shelves.into(), stations: stations.into(), skew })
}

pub fn skew(settings: &OrderSettings) -> Result<Skew, InputError> {
    let [goods, demand] = settings.skew.map_or([0.5; 2], |shares| shares.map(|share| share.0));
    if goods > 0.0 && goods <= demand && demand < 1.0 {
        return Ok(Skew::through(goods, demand));
    }
    let cause = "expected a share of the goods above 0, and then a share of the demand that is no less and below 1";
    Err(InputError::at("orders.skew", cause)
        .hint("With [0.2, 0.8], a fifth of the goods gets four fifths of the demand."))
}

/// Whether a storage node lies beside the region of a station, so that a shelf can be carried there and back.
pub fn is_beside(slot: NodeId, station: NodeId, reach: &Reach) -> bool {
    let load = Load::Shelf { from: slot, to: slot };
    reach.share_a_region(slot, station, load) && reach.share_a_region(station, slot, load)
}

/// The shelves and stations that orders can be drawn for. It warns of all others.
pub fn served(ground: &Ground, reach: &Reach, findings: &mut Findings) -> Result<Served, InputError> {
    let [all_shelves, all_stations] =
        [NodeKind::Shelf, NodeKind::Station].map(|kind| ground.floor.nodes_of(kind).collect::<Vec<_>>());
    for (nodes, what, how) in
        [(&all_shelves, "shelf", "S, or list floor.shelves"), (&all_stations, "station", "P, or list floor.stations")]
    {
        if nodes.is_empty() {
            let cause = format!("orders need a {what}, and the floor has none");
            return Err(InputError::at("orders", cause).hint(format!("Draw one in the grid as {how}.")));
        }
    }
    let stations = busiest_stations(&all_stations, &all_shelves, ground, reach);
    let searching = all_shelves.len().saturating_mul(ground.floor.node_count()) <= SEARCH_BUDGET;
    let (shelves, walled_in): (Vec<NodeId>, Vec<NodeId>) = all_shelves.iter().partition(|&&shelf| {
        let load = Load::Shelf { from: shelf, to: shelf };
        let leads =
            |from, to| if searching { reach.leads(from, to, load) } else { reach.share_a_region(from, to, load) };
        leads(shelf, stations[0]) && leads(stations[0], shelf)
    });
    let list = |nodes: &[NodeId]| some_of(nodes.iter().map(|&node| ground.show(node)));
    if shelves.is_empty() {
        let cause = format!("no shelf can be carried to the station at {} and back", ground.show(stations[0]));
        return Err(
            InputError::at("orders", cause).hint("A loaded robot cannot pass under other shelves or through slots.")
        );
    }
    if !walled_in.is_empty() {
        findings.warn(format!(
            "No order is drawn for these shelves, which cannot be carried to the stations and back: {}.",
            list(&walled_in)
        ));
    }
    let cut_off: Vec<NodeId> =
        all_stations.into_iter().filter(|station| stations.binary_search(station).is_err()).collect();
    if !cut_off.is_empty() {
        findings.warn(format!(
            "No order is drawn for these stations, which loaded robots cannot reach or leave: {}.",
            list(&cut_off)
        ));
    }
    Ok(Served { shelves, stations })
}

/// The stations of the one region of loaded robots in which most pairs of a shelf and a station lie.
fn busiest_stations(stations: &[NodeId], shelves: &[NodeId], ground: &Ground, reach: &Reach) -> Vec<NodeId> {
    let mut regions: BTreeMap<Option<usize>, (Vec<NodeId>, usize)> = BTreeMap::new();
    for &station in stations {
        regions.entry(reach.loaded().of(station)).or_default().0.push(station);
    }
    for &shelf in shelves {
        for lane in ground.floor.lanes_from(shelf) {
            if let Some((stations, served)) = regions.get_mut(&reach.loaded().of(ground.floor.lane(lane).to)) {
                *served +=
                    usize::from(reach.share_a_region(stations[0], shelf, Load::Shelf { from: shelf, to: shelf }));
            }
        }
    }
    regions.into_values().max_by_key(|(stations, served)| stations.len() * served).unwrap_or_default().0
}
