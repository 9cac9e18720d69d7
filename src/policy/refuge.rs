//! Where a robot that follows a whole route goes to get out of another's way.

use crate::floor::NodeId;
use crate::passage::Controls;
use crate::routing::{Search, Target, Visit};
use crate::time::Time;

/// How long a robot stays in its refuge. The other is right behind, and needs about this long to get past.
pub fn passing_time(controls: &Controls) -> Time {
    controls.roads.move_time * 2 + controls.roads.fleet.turn_time + controls.roads.stop_time + controls.radio_trip()
}

/// When the robot could set off from its tip for this neighbour. From then on it is in others' way for nothing.
pub fn ready_for(node: NodeId, controls: &Controls) -> Time {
    let (roads, pose) = (controls.roads, controls.pose());
    let lane = roads.floor.lane_between(pose.node, node);
    pose.ready + lane.map_or(Time::ZERO, |lane| roads.turn(pose.heading, roads.floor.lane(lane).bearing))
}

/// The way to the nearest node that the other robot does not need, by none of the `shunned` nodes. The first of those
/// is where the other robot stands.
///
/// It leads into a bay only if the floor has no other refuge, and not because the way to one is barred for now.
pub fn nearest(controls: &Controls, needed: &dyn Fn(NodeId) -> bool, shunned: &[NodeId]) -> Option<Vec<Visit>> {
    let (roads, from, mission) = (controls.roads, controls.pose(), controls.mission());
    let tight = |node| roads.tight_place(node).map_or(&[][..], |zone| &roads.floor.zone_by_id(zone).members);
    let is_needed = |node| needed(node) || tight(node).iter().any(|&member| needed(member));
    let clear = |node| !roads.is_one_place(node, from.node) && !is_needed(node);
    let handy =
        |node| clear(node) && !roads.floor.node(node).kind.is_service() && roads.shape.can_return(from.node, node);
    let is_open = |to| !shunned.iter().any(|&node| roads.is_one_place(node, to)) && !controls.is_blocked(to);
    let search = |accepts: &dyn Fn(NodeId) -> bool, allows: &dyn Fn(NodeId, NodeId) -> bool| {
        Search { allows, counts_turns: true, ..Search::new(roads, from, Target::Any(accepts), mission.load) }
            .run(controls.now())
    };
    if roads.rules.keeps_out_of_bays {
        let no_bay = |from, to| !roads.shuns_bay(from, to, mission.load);
        let not_past_other = |to| shunned.first().is_none_or(|&other| !roads.is_one_place(other, to));
        let way = search(&handy, &|from, to| is_open(to) && no_bay(from, to));
        if way.is_some() || search(&handy, &|from, to| not_past_other(to) && no_bay(from, to)).is_some() {
            return way;
        }
    }
    let search = |accepts| search(accepts, &|_, to| is_open(to));
    // A robot with a goal must not strand itself. An idle one may, if there is no other way.
    search(&handy).or_else(|| if mission.goal.is_none() { search(&clear) } else { None })
}

/// The way out of a dead end: to its mouth and one step more, which leaves the others room to turn off.
pub fn way_out(controls: &Controls) -> Option<Vec<Visit>> {
    let (roads, from, load) = (controls.roads, controls.pose(), controls.mission().load);
    let is_mouth = |node| !roads.is_one_place(node, from.node) && roads.shape.depth(node, load) == 0;
    let to_mouth = Search::new(roads, from, Target::Any(&is_mouth), load).run(controls.now())?;
    let mouth = to_mouth.last()?.node;
    let is_one_place = |a, b| roads.is_one_place(a, b);
    let adjoins =
        |node| roads.floor.lanes_into(node).iter().any(|&lane| is_one_place(roads.floor.lane(lane).from, mouth));
    let beyond = |node| adjoins(node) && !to_mouth.iter().any(|visit| is_one_place(visit.node, node));
    let search = Search::new(roads, from, Target::Any(&beyond), load);
    let outside_bays = Search { allows: &|from, to| !roads.shuns_bay(from, to, load), ..search }.run(controls.now());
    outside_bays.or_else(|| search.run(controls.now()))
}
