//! Where a robot that follows a whole route goes to get out of another's way.

use super::cab::Cab;
use crate::floor::NodeId;
use crate::protocol::Visit;
use crate::routing::{Search, Site, Target};
use crate::time::Time;

/// How long a robot stays in its refuge. The other is right behind, and needs about this long to get past.
pub fn passing_time(site: &Site) -> Time {
    site.move_time * 2 + site.setup.fleet.turn_time + site.radio_trip
}

/// When the robot could set off from its tip for this neighbour. From then on it is in others' way for nothing.
pub fn ready_for(node: NodeId, cab: &Cab) -> Time {
    let (site, pose) = (cab.site, cab.pose());
    let lane = site.floor.lane_between(pose.node, node);
    pose.ready + lane.map_or(Time::ZERO, |lane| site.turn(pose.heading, site.floor.lane(lane).bearing))
}

/// The way to the nearest node that the other robot does not need, by none of the `shunned` nodes.
pub fn nearest(cab: &Cab, needed: &dyn Fn(NodeId) -> bool, shunned: &[NodeId]) -> Option<Vec<Visit>> {
    let (site, from, mission) = (cab.site, cab.pose(), &cab.books.mission);
    let tight = |node| site.tight_place(node).map_or(&[][..], |zone| &site.floor.zone_by_id(zone).members);
    let is_needed = |node| needed(node) || tight(node).iter().any(|&member| needed(member));
    let clear = |node| !site.is_one_place(node, from.node) && !is_needed(node);
    let handy =
        |node| clear(node) && !site.floor.node(node).kind.is_service() && site.shape.can_return(from.node, node);
    let allows = &|_, to| !shunned.iter().any(|&node| site.is_one_place(node, to)) && !cab.is_blocked(to);
    let search = |accepts| {
        Search { allows, counts_turns: true, ..Search::new(site, from, Target::Any(accepts), mission.load) }
            .run(cab.now())
    };
    // A robot with a goal must not strand itself. An idle one may, if there is no other way.
    search(&handy).or_else(|| if mission.goal.is_none() { search(&clear) } else { None })
}

/// The way out of a dead end: to its mouth and one step more, which leaves the others room to turn off.
pub fn way_out(cab: &Cab) -> Option<Vec<Visit>> {
    let (site, from, load) = (cab.site, cab.pose(), cab.books.mission.load);
    let is_mouth = |node| !site.is_one_place(node, from.node) && site.shape.depth(node, load) == 0;
    let to_mouth = Search::new(site, from, Target::Any(&is_mouth), load).run(cab.now())?;
    let mouth = to_mouth.last()?.node;
    let is_one_place = |a, b| site.is_one_place(a, b);
    let adjoins =
        |node| site.floor.lanes_into(node).iter().any(|&lane| is_one_place(site.floor.lane(lane).from, mouth));
    let beyond = |node| adjoins(node) && !to_mouth.iter().any(|visit| is_one_place(visit.node, node));
    Search::new(site, from, Target::Any(&beyond), load).run(cab.now())
}
