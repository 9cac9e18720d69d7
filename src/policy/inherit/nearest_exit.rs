//! Making way in a tight place where the rule `knows_tight_places` is off.
//!
//! A robot makes for the nearest exit alone, and can get stuck where [`super::tight`] gets it out.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::navigator::Navigator;
use super::tight::Ways;
use crate::floor::{LaneId, NodeId, ZoneId};
use crate::passage::Controls;
use crate::protocol::Claim;
use crate::site::{Pose, Roads};

/// What a pushed robot asks for.
pub fn ways_out(zone: ZoneId, pusher: &Claim, pose: Pose, navigator: &mut Navigator, controls: &Controls) -> Ways {
    let (floor, own) = (&controls.roads.floor, own_way(zone, pusher, pose, navigator, controls.roads));
    let mut near = other_ways(zone, pusher, controls);
    // Back within the zone from an exit that is taken, its own route would only lead it there again.
    near.retain(|&mut lane| own.is_none_or(|own| own != lane && floor.zone(floor.lane(lane).to) != Some(zone)));
    Ways { own, near, onward: None, hopeless: true }
}

/// The first lane of the robot's own route, unless that leaves the zone towards the pusher.
fn own_way(zone: ZoneId, pusher: &Claim, pose: Pose, navigator: &mut Navigator, roads: &Roads) -> Option<LaneId> {
    let field = navigator.field.as_mut()?;
    let first = field.best_from(pose.node, pose.heading)?;
    let mut lane = roads.floor.lane(first);
    for _ in &roads.floor.zone_by_id(zone).members {
        if roads.floor.zone(lane.to) != Some(zone) || lane.to == field.trip.goal {
            return (!is_pushers(lane.to, pusher, roads)).then_some(first);
        }
        lane = roads.floor.lane(field.best_from(lane.to, Some(lane.bearing))?);
    }
    None
}

/// The first lane towards the nearest exit, or else all that are exits themselves. Dead ends come last.
///
/// With no exit but the pusher's, the robot drives up to that. There it is cornered, and escapes.
fn other_ways(zone: ZoneId, pusher: &Claim, controls: &Controls) -> SmallVec<[LaneId; 4]> {
    let (roads, load, tip) = (controls.roads, controls.mission().load, controls.tip());
    let (mut reached, mut seen, mut done) = (vec![(tip, None)], FxHashSet::from_iter([tip]), 0);
    let (mut exits, mut to_pusher) = (Vec::new(), None);
    while let Some(&(node, first)) = reached.get(done) {
        done += 1;
        for lane in roads.floor.lanes_from(node) {
            let to = roads.floor.lane(lane).to;
            if !controls.admits(to) || controls.is_blocked(to) {
                continue;
            }
            if roads.floor.zone(to) == Some(zone) {
                reached.extend(seen.insert(to).then_some((to, first.or(Some(lane)))));
            } else if to == pusher.from {
                to_pusher.get_or_insert(first);
            } else if !is_pushers(to, pusher, roads) && roads.shape.can_return(node, to) {
                let is_deeper = roads.shape.depth(to, load) > roads.shape.depth(node, load);
                exits.push((is_deeper, first, lane));
            }
        }
    }
    exits.sort_by_key(|&(is_deeper, ..)| is_deeper);
    match exits.first() {
        Some(&(_, None, _)) => exits.iter().filter(|exit| exit.1.is_none()).map(|exit| exit.2).collect(),
        Some(&(_, first, _)) => first.into_iter().collect(),
        None => to_pusher.flatten().into_iter().collect(),
    }
}

/// Whether the pusher stands on this node, or keeps others off it.
fn is_pushers(node: NodeId, pusher: &Claim, roads: &Roads) -> bool {
    let zone = roads.floor.tight_place(node);
    node == pusher.from || (zone.is_some() && zone == roads.floor.tight_place(pusher.from))
}
