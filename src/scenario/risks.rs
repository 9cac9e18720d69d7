//! What in a floor is out of the fleet's reach or invites a jam. It is found without a run.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::error::{quoted, some_of};
use super::ground::show;
use super::reach::Reach;
use crate::floor::{Floor, Load, NodeId, NodeKind, ZoneKind};
use crate::setup::{Setup, TypeId, Work};

/// The search for loops ends after this many steps.
const LOOP_STEPS: usize = 5_000_000;

/// A sentence for each risk that the setup has.
pub fn warnings(setup: &Setup) -> Vec<String> {
    let floor = &*setup.floor;
    let found = [cut_off(setup), closed_to_types(setup), dead_ends(floor), tight_places(floor)];
    found.into_iter().flatten().chain(full_loop(setup)).collect()
}

fn listing(floor: &Floor, claim: &str, nodes: impl Iterator<Item = NodeId>) -> Option<String> {
    let list = some_of(nodes.map(|node| show(floor, node)));
    (!list.is_empty()).then(|| format!("{claim}: {list}."))
}

/// Marked nodes outside the fleet's part of the floor, whether or not this scenario's work needs them.
fn cut_off(setup: &Setup) -> Vec<String> {
    let (floor, reach) = (&*setup.floor, Reach::new(&setup.floor));
    let home = reach.home(None).first().copied();
    let starts = || setup.robots.iter().map(|robot| robot.start).chain(home.filter(|_| setup.robots.is_empty()));
    let reached = reach.downstream(starts());
    let leads_back = reach.upstream(starts().chain(home));
    let mut found = Vec::new();
    for (kind, what) in [
        (NodeKind::Station, "stations"),
        (NodeKind::Charger, "chargers"),
        (NodeKind::Shelf, "shelves"),
        (NodeKind::Slot, "slots"),
    ] {
        // With batteries, loading has said so already.
        let said = kind == NodeKind::Charger && setup.has_batteries();
        let unreached = floor.nodes_of(kind).filter(|node| !said && !reached[node.index()]);
        found.extend(listing(floor, &format!("No robot can reach these {what}"), unreached));
        let traps = floor.nodes_of(kind).filter(|node| reached[node.index()] && !leads_back[node.index()]);
        found.extend(listing(floor, &format!("No way leads back from these {what}"), traps));
    }
    if !matches!(&setup.work, Work::Orders(orders) if orders.drawn.is_some()) && setup.work.lines().is_none() {
        let by_region: FxHashMap<_, NodeId> =
            floor.nodes_of(NodeKind::Station).map(|node| (reach.loaded().of(node), node)).collect();
        let served = |shelf: NodeId| {
            let load = Load::Shelf { from: shelf, to: shelf };
            let mut stations =
                floor.lanes_from(shelf).filter_map(|lane| by_region.get(&reach.loaded().of(floor.lane(lane).to)));
            stations.any(|&station| reach.share_a_region(station, shelf, load))
        };
        let walled_in = floor
            .nodes_of(NodeKind::Shelf)
            .filter(|&shelf| !by_region.is_empty() && reached[shelf.index()] && !served(shelf));
        found.extend(listing(
            floor,
            "No aisle leads a loaded robot from these shelves to a station and back",
            walled_in,
        ));
    }
    found
}

/// Stations and chargers that the lanes of one type keep all its robots from.
fn closed_to_types(setup: &Setup) -> Vec<String> {
    let mut found = Vec::new();
    for (id, kind) in (0..).map(TypeId).zip(&setup.types).filter(|(_, kind)| kind.floor.is_restricted()) {
        let starts = || setup.robots.iter().filter(|robot| robot.kind == id).map(|robot| robot.start);
        let [own, any] = [&kind.floor, &setup.floor].map(|floor| Reach::new(floor).downstream(starts()));
        let who = if kind.name.is_empty() {
            "without a type".to_owned()
        } else {
            format!("of the type {}", quoted(&kind.name))
        };
        for (place, what) in [(NodeKind::Station, "stations"), (NodeKind::Charger, "chargers")] {
            let closed = setup.floor.nodes_of(place).filter(|node| any[node.index()] && !own[node.index()]);
            found.extend(listing(&setup.floor, &format!("No robot {who} can reach these {what}"), closed));
        }
    }
    found
}

fn dead_ends(floor: &Floor) -> Vec<String> {
    let is_dead_end = |&node: &NodeId| match floor.lanes_into(node) {
        &[only] => floor.lanes_from(node).len() == 1 && floor.opposite(floor.lane(only)).is_some(),
        _ => false,
    };
    let found = [(NodeKind::Station, "stations"), (NodeKind::Charger, "chargers")].map(|(kind, what)| {
        let claim = format!("These {what} are dead ends, where a robot that waits blocks the one that leaves");
        listing(floor, &claim, floor.nodes_of(kind).filter(is_dead_end))
    });
    found.into_iter().flatten().collect()
}

fn tight_places(floor: &Floor) -> Vec<String> {
    let zones = floor.zones().iter().filter(|zone| zone.kind == ZoneKind::TightPlace);
    // A lift, or a block that the user has named, is no news, unless it has grown by nodes near it.
    let zones = zones.filter(|zone| !zone.members.iter().all(|&node| floor.is_in_block(node)));
    let list = some_of(zones.map(|zone| format!("({})", some_of(zone.members.iter().map(|&node| show(floor, node))))));
    let claim = "Each of these groups admits one robot at a time, as its nodes are near or their lanes cross";
    Vec::from_iter((!list.is_empty()).then(|| format!("{claim}: {list}.")))
}

/// The shortest loop of one-way lanes, if the fleet has a robot for each place on it.
fn full_loop(setup: &Setup) -> Option<String> {
    let floor = &*setup.floor;
    let one_way =
        |node| floor.lanes_from(node).map(|lane| floor.lane(lane)).filter(|lane| floor.opposite(lane).is_none());
    let (mut shortest, mut steps): (Option<Vec<NodeId>>, usize) = (None, 0);
    // For each node, the first node of the last search that reached it, and the node by which it did.
    let (mut before, mut open) = (vec![None::<(NodeId, NodeId)>; floor.node_count()], VecDeque::new());
    for first in floor.node_ids().filter(|&node| one_way(node).next().is_some()) {
        let most = shortest.as_ref().map_or(setup.robots.len(), |nodes| nodes.len() - 1);
        open.clear();
        open.push_back((first, 1));
        while let Some((node, length)) = open.pop_front().filter(|&(_, length)| length <= most && steps < LOOP_STEPS) {
            steps += 1;
            if one_way(node).any(|lane| lane.to == first) {
                let back = |node: &NodeId| before[node.index()].filter(|_| *node != first).map(|(_, by)| by);
                let mut nodes: Vec<NodeId> = std::iter::successors(Some(node), back).collect();
                nodes.reverse();
                shortest = Some(nodes);
                break;
            }
            // Each loop is found from its lowest node.
            for next in one_way(node).map(|lane| lane.to).filter(|&next| next > first) {
                if before[next.index()].is_none_or(|(search, _)| search != first) {
                    before[next.index()] = Some((first, node));
                    open.push_back((next, length + 1));
                }
            }
        }
    }
    let nodes = shortest?;
    let claim = format!(
        "{} robots can fill a one-way loop, which jams if none turns off, and the fleet has {}. The shortest runs through",
        nodes.len(),
        setup.robots.len()
    );
    listing(floor, &claim, nodes.into_iter())
}
