//! The areas of a floor, each with a controller: cut automatically, or as the user lists them.

use std::collections::VecDeque;

use super::error::{InputError, Origin, did_you_mean, quoted, some_of};
use super::ground::Ground;
use super::network::corners;
use super::parts;
use super::settings::{AreaEntry, Count, CountOrList};
use crate::floor::{NodeId, NodeKind, Partition};
use crate::setup::Setup;

const KEY: &str = "traffic.areas";
/// By default there is an area for so many nodes.
const NODES_PER_AREA: usize = 400;
/// The fewest and the most areas that there are by default.
const BY_DEFAULT: [usize; 2] = [4, 64];
/// This share of a node's weight is its part of the expected traffic. The rest is the same for all nodes, since robots
/// leave the shortest ways when those are busy.
const BY_TRAFFIC: f64 = 0.5;

pub fn areas(
    given: &mut Option<CountOrList<AreaEntry>>,
    setup: &Setup,
    ground: &Ground,
) -> Result<Partition, InputError> {
    let floor = &ground.floor;
    let usual = (floor.node_count() / NODES_PER_AREA).clamp(BY_DEFAULT[0], BY_DEFAULT[1]).min(floor.owners().count());
    match given.get_or_insert(CountOrList::Count(Count(usual as u64))) {
        CountOrList::Count(count) => parts::cut(count.get(), &expected_load(setup, ground), floor, KEY),
        CountOrList::List(entries) => listed(entries, ground),
    }
}

/// Each node's share of the messages, as far as the floor and the kind of work tell.
fn expected_load(setup: &Setup, ground: &Ground) -> Vec<f64> {
    let floor = &ground.floor;
    let stations: Vec<NodeId> = floor.nodes_of(NodeKind::Station).collect();
    let visits = match setup.work.moves_shelves() && !stations.is_empty() {
        true => floor.share_of_visits(&stations, |node| ground.kind(node).is_storage()),
        false => floor.share_of_visits(&floor.node_ids().collect::<Vec<_>>(), |_| true),
    };
    visits.iter().map(|share| share * BY_TRAFFIC + (1.0 - BY_TRAFFIC) / floor.node_count() as f64).collect()
}

/// The areas as the user lists them. A node belongs to the first entry that names it, or any other node of its zone.
fn listed(entries: &[AreaEntry], ground: &Ground) -> Result<Partition, InputError> {
    let (floor, names) = (&ground.floor, parts::names(entries.iter().map(|it| it.name.as_ref()), KEY)?);
    let origin = |place: usize| Origin::key(format!("{KEY}.{place}"));
    let (mut area_of, mut rest, mut covered) = (vec![None; floor.node_count()], None, 0);
    for (place, entry) in entries.iter().enumerate() {
        let nodes = nodes(entry, ground, &origin(place))?;
        if nodes.is_empty() && rest.replace(place as u16).is_some() {
            return Err(origin(place).error("this area names no nodes, and only one can take the rest"));
        }
        let has_searched = entry.level.is_some() || (entry.from.is_some() && floor.grid_size().is_none());
        covered += if has_searched { floor.node_count() } else { nodes.len() };
        if covered > super::limits::AREA_NODES {
            return Err(origin(place).error("there are too many areas for a floor of this size"));
        }
        nodes.iter().for_each(|&node| _ = area_of[floor.owner(node).index()].get_or_insert(place as u16));
    }
    floor.node_ids().for_each(|it| area_of[it.index()] = area_of[floor.owner(it).index()]);
    let is_waypoint = |node: NodeId| ground.kind(node) == NodeKind::Waypoint;
    floor.node_ids().filter(|&it| !is_waypoint(it)).for_each(|it| area_of[it.index()] = area_of[it.index()].or(rest));
    spread_to_waypoints(&mut area_of, ground);
    let area_of = |node| area_of[floor.owner(node).index()];
    let Some(part_of) = floor.node_ids().map(area_of).collect() else {
        let left = floor.node_ids().filter(|&node| area_of(node).is_none() && !is_waypoint(node));
        let cause = format!("these nodes are in no area: {}", some_of(left.map(|node| ground.show(node))));
        return Err(InputError::at(KEY, cause).hint("An entry with only a name takes all that are left."));
    };
    let areas = Partition::new(names, part_of);
    match areas.parts.iter().position(|part| part.nodes.is_empty()) {
        Some(place) => Err(origin(place)
            .error("no node is left for this area, as others have taken them all")
            .hint("A tight place, a block or a lift goes whole to the first entry that takes a node of it.")),
        None => Ok(areas),
    }
}

/// Gives each waypoint that no entry covers to the area of the nearer end of its lane.
fn spread_to_waypoints(area_of: &mut [Option<u16>], ground: &Ground) {
    let floor = &ground.floor;
    let mut open: VecDeque<NodeId> = floor.node_ids().filter(|node| area_of[node.index()].is_some()).collect();
    while let Some(node) = open.pop_front() {
        for next in floor.joined_to(node) {
            if ground.kind(next) == NodeKind::Waypoint && area_of[next.index()].is_none() {
                area_of[next.index()] = area_of[node.index()];
                open.push_back(next);
            }
        }
    }
}

/// The nodes that an entry covers. There are none only if it names no rectangle, level or node.
fn nodes(entry: &AreaEntry, ground: &Ground, origin: &Origin) -> Result<Vec<NodeId>, InputError> {
    let (floor, levels) = (&ground.floor, &ground.floor.plant().levels);
    let mut nodes = corners([entry.from, entry.to], floor, origin)?;
    if let Some(level) = &entry.level {
        if !levels.contains(&level.0) {
            let hint = did_you_mean(&level.0, levels.iter().map(String::as_str));
            return Err(origin.part("level").error(format!("no level is named {}", quoted(&level.0))).hint_if(hint));
        }
        nodes.extend(floor.node_ids().filter(|_| entry.from.is_none()));
        nodes.retain(|&node| floor.level_name(node) == Some(&level.0));
        if nodes.is_empty() {
            return Err(origin.part("from").error("no node of that level lies within this rectangle"));
        }
    }
    for place in &entry.nodes {
        nodes.push(ground.node(place, &origin.part("nodes"))?);
    }
    Ok(nodes)
}
