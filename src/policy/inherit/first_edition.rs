//! Making way in a tight place under edition 1, which repeats the runs that were stored under it.
//!
//! A robot makes for the nearest exit alone, and can get stuck where [`super::tight`] gets it out.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::navigator::Navigator;
use super::tight::Ways;
use crate::floor::{LaneId, NodeId, ZoneId};
use crate::policy::cab::Cab;
use crate::protocol::Claim;
use crate::routing::{Pose, Site};

/// What a pushed robot asks for.
pub fn ways_out(zone: ZoneId, pusher: &Claim, pose: Pose, navigator: &mut Navigator, cab: &Cab) -> Ways {
    let (floor, own) = (&cab.site.floor, own_way(zone, pusher, pose, navigator, cab.site));
    let mut near = other_ways(zone, pusher, cab);
    // Back within the zone from an exit that is taken, its own route would only lead it there again.
    near.retain(|&mut lane| own.is_none_or(|own| own != lane && floor.zone(floor.lane(lane).to) != Some(zone)));
    Ways { own, near, onward: None, hopeless: true }
}

/// The first lane of the robot's own route, unless that leaves the zone towards the pusher.
fn own_way(zone: ZoneId, pusher: &Claim, pose: Pose, navigator: &mut Navigator, site: &Site) -> Option<LaneId> {
    let field = navigator.field.as_mut()?;
    let first = field.best_from(pose.node, pose.heading, site)?;
    let mut lane = site.floor.lane(first);
    for _ in &site.floor.zone_by_id(zone).members {
        if site.floor.zone(lane.to) != Some(zone) || lane.to == field.trip.goal {
            return (!is_pushers(lane.to, pusher, site)).then_some(first);
        }
        lane = site.floor.lane(field.best_from(lane.to, Some(lane.bearing), site)?);
    }
    None
}

/// The first lane towards the nearest exit, or else all that are exits themselves. Dead ends come last.
///
/// With no exit but the pusher's, the robot drives up to that. There it is cornered, and escapes.
fn other_ways(zone: ZoneId, pusher: &Claim, cab: &Cab) -> SmallVec<[LaneId; 4]> {
    let (site, load, tip) = (cab.site, cab.books.mission.load, cab.tip());
    let (mut reached, mut seen, mut done) = (vec![(tip, None)], FxHashSet::from_iter([tip]), 0);
    let (mut exits, mut to_pusher) = (Vec::new(), None);
    while let Some(&(node, first)) = reached.get(done) {
        done += 1;
        for lane in site.floor.lanes_from(node) {
            let to = site.floor.lane(lane).to;
            if !site.floor.admits(to, load) || cab.is_blocked(to) {
                continue;
            }
            if site.floor.zone(to) == Some(zone) {
                reached.extend(seen.insert(to).then_some((to, first.or(Some(lane)))));
            } else if to == pusher.from {
                to_pusher.get_or_insert(first);
            } else if !is_pushers(to, pusher, site) && site.shape.can_return(node, to) {
                let is_deeper = site.shape.depth(to, load) > site.shape.depth(node, load);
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
fn is_pushers(node: NodeId, pusher: &Claim, site: &Site) -> bool {
    let zone = site.floor.exclusive_zone(node);
    node == pusher.from || (zone.is_some() && zone == site.floor.exclusive_zone(pusher.from))
}
