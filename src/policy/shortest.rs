//! The quickest route to a robot's goal, as if it were alone on the floor.

use crate::floor::NodeId;
use crate::passage::Controls;
use crate::routing::{Search, Target, Visit};

/// The route by none of the `shunned` nodes, if the robot has a goal and its battery allows such a route.
pub fn to_goal(controls: &Controls, shunned: &[NodeId]) -> Option<Vec<Visit>> {
    let mission = controls.mission();
    let plain = Search::new(controls.roads, controls.pose(), Target::Node(mission.goal?), mission.load);
    let search = Search { counts_turns: true, most_metres: controls.most_metres(), ..plain };
    let (now, tip) = (controls.now(), controls.tip());
    let free = Search { allows: &|_, to| !shunned.contains(&to) && !controls.is_blocked(to), ..search };
    // With no way round what it has found blocked, it drives up to that and waits.
    let open = || Search { allows: &|_, to| controls.closures.lets_pass(tip, to), ..search }.run(now);
    free.run_if_affordable(now).or_else(|| if shunned.is_empty() { open().or_else(|| search.run(now)) } else { None })
}
