//! What lies beyond an exit, as far as a robot has to know to get past another. A tight place counts as one node.

use smallvec::SmallVec;

use super::tight::{self, Exit};
use crate::floor::{LaneId, NodeId};
use crate::passage::Controls;

/// A branch with this many places counts as endless.
const ENDLESS: usize = 32;

/// The part of the floor that a robot reaches by one exit, without coming back through the place that it left.
#[derive(Clone, Copy)]
pub struct Branch {
    /// How many robots it can hold.
    pub room: usize,
    /// Whether the way forks in it or leads round a loop, so that two robots can change their order there.
    pub forks: bool,
}

impl Branch {
    pub fn beyond(from: NodeId, first: NodeId, controls: &Controls) -> Branch {
        let (mut reached, mut done, mut forks) = (vec![(first, from)], 0, false);
        while let Some(&(node, behind)) = reached.get(done) {
            done += 1;
            let ways = ways_on(node, behind, controls);
            forks |= ways.len() > 1 || (!ways.is_empty() && has_way_for_others(node, behind, controls));
            forks |= ways.iter().any(|way| is_one_way(way.first, controls));
            if forks && reached.len() >= ENDLESS {
                break;
            }
            for Exit { to, .. } in ways {
                // A way that has not forked yet can meet only itself, so a long corridor needs no long look back.
                let mut known = reached.iter().rev().take(ENDLESS).map(|it| it.0).chain([from]);
                if known.any(|other| controls.roads.is_one_place(other, to))
                    || reached.len() > controls.roads.floor.node_count()
                {
                    forks = true;
                } else {
                    reached.push((to, node));
                }
            }
        }
        Branch { room: reached.len().min(ENDLESS), forks }
    }
}

/// Whether a lane that is only for other types leads on from this node. Such a robot may turn off there.
pub fn has_way_for_others(node: NodeId, behind: NodeId, controls: &Controls) -> bool {
    let (whole, own) = (&controls.site.floor, &controls.roads.floor);
    let mut ends = whole.lanes_from(node).map(|lane| whole.lane(lane).to);
    own.is_restricted() && ends.any(|to| to != behind && own.lane_between(node, to).is_none())
}

/// A robot that is pushed along such a lane comes back by another way.
fn is_one_way(lane: LaneId, controls: &Controls) -> bool {
    let floor = &controls.roads.floor;
    floor.opposite(floor.lane(lane)).is_none()
}

/// One exit to each neighbouring place but the one `behind`, and those that are blocked or allow no return.
pub fn ways_on(from: NodeId, behind: NodeId, controls: &Controls) -> SmallVec<[Exit; 4]> {
    let (roads, mut ways) = (controls.roads, SmallVec::<[Exit; 4]>::new());
    for exit in tight::exits(from, controls) {
        let is_new = !ways.iter().map(|way| way.to).chain([behind]).any(|other| roads.is_one_place(other, exit.to));
        if is_new && roads.shape.can_return(from, exit.to) && !controls.is_blocked(exit.to) {
            ways.push(exit);
        }
    }
    ways
}
