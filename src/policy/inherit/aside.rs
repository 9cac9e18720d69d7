//! Where a pushed robot goes when its own route has failed: which neighbours it takes, and which only as a last resort.

use smallvec::SmallVec;

use crate::floor::{LaneId, NodeId};
use crate::passage::Controls;
use crate::protocol::{Claim, Manner};
use crate::routing::{Cost, MOVE, Pressure};

/// A pushed robot that steps onto the pusher's next node will be pushed again. So that node costs this many moves more:
/// on a free floor, and on a crowded one.
const STILL_IN_THE_WAY: [f32; 2] = [2.25, 1.9];

/// Lanes with what each costs.
pub type Ranked = SmallVec<[(Cost, LaneId); 4]>;

/// The lanes off a robot's own route, the best first.
pub struct Aside {
    lanes: SmallVec<[(Resort, LaneId); 4]>,
    /// Whether an open way has been left out for the pusher's sake.
    pub holds_back: bool,
}

/// How unwelcome a lane is. A robot tries and pushes all lanes of one resort before those of the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resort {
    First,
    Last,
    /// The lane leads into a bay, or to where no way leads back.
    NoReturn,
}

impl Resort {
    pub const ALL: [Resort; 3] = [Resort::First, Resort::Last, Resort::NoReturn];
}

impl Aside {
    /// Sorts the lanes that are still open. A robot `is_at_a_loss` if nothing else has helped this pusher.
    pub fn new(mut open: Ranked, pusher: &Claim, is_at_a_loss: bool, pressure: Pressure, controls: &Controls) -> Aside {
        let (roads, tip, mission) = (controls.roads, controls.tip(), controls.mission());
        let end = |lane| roads.floor.lane(lane).to;
        let is_in_the_way = |lane| leads_to(lane, pusher.next, controls);
        let is_bay = |lane| roads.shuns_bay(tip, end(lane), mission.load);
        let can_return = |lane| roads.shape.can_return(tip, end(lane));
        let strands =
            |lane| roads.rules.keeps_out_of_bays && !can_return(lane) && roads.floor.lanes_from(tip).any(can_return);
        if !is_at_a_loss {
            open.retain(|&mut (_, lane)| !(strands(lane) && is_in_the_way(lane)));
        }
        // A pusher that only follows would be held up by the same robots as this one, so a bay would not help it.
        let follows = || {
            let goes_on = |lane| is_in_the_way(lane) && !is_bay(lane);
            pusher.robot != pusher.chain.root || roads.floor.lanes_from(tip).any(goes_on)
        };
        open.retain(|&mut (_, lane)| !is_bay(lane) || is_at_a_loss && !follows());

        // An escaping robot that evicts wants this one to turn off here.
        let is_escape_route = |lane| pusher.chain.priority.lifts() > 0 && is_in_the_way(lane);
        let holds_back =
            pusher.manner == Manner::Evict && open.len() > 1 && open.iter().any(|it| is_escape_route(it.1));
        open.retain(|it| !(holds_back && is_escape_route(it.1)));

        let again = (pressure.between(STILL_IN_THE_WAY) * MOVE as f32) as Cost;
        open.sort_by_key(|&(cost, lane)| cost + if is_in_the_way(lane) { again } else { 0 });
        // On a station that is not its goal it would shut out whoever is due there, and be pushed off again.
        let shuts_out = |lane| roads.floor.node(end(lane)).kind.is_service() && mission.goal != Some(end(lane));
        let resort = |lane| match lane {
            _ if is_bay(lane) || strands(lane) => Resort::NoReturn,
            _ if is_trap(lane, pusher, controls) || is_escape_route(lane) || shuts_out(lane) => Resort::Last,
            _ => Resort::First,
        };
        Aside { lanes: open.iter().map(|&(_, lane)| (resort(lane), lane)).collect(), holds_back }
    }

    pub fn lanes(&self, resort: Resort) -> impl Iterator<Item = LaneId> + Clone {
        self.lanes.iter().filter(move |it| it.0 == resort).map(|it| it.1)
    }
}

/// Whether a pushed robot that took this lane would be pushed on, deeper into a dead end.
pub fn is_trap(lane: LaneId, pusher: &Claim, controls: &Controls) -> bool {
    let (ends, depth) =
        (controls.roads.floor.lane(lane), |node| controls.roads.shape.depth(node, controls.mission().load));
    leads_to(lane, pusher.next, controls) && depth(ends.to) > depth(ends.from)
}

/// Whether a lane ends on this node, or in one tight place with it.
pub fn leads_to(lane: LaneId, node: NodeId, controls: &Controls) -> bool {
    controls.roads.is_one_place(controls.roads.floor.lane(lane).to, node)
}
