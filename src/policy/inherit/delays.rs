//! The time that a robot has lost since it last told the pricing service.

use super::note::Note;
use crate::floor::{Bearing, NodeId};
use crate::passage::Controls;
use crate::time::Time;

/// A wait of up to this share of a move is usual, and only what is beyond that is held against a node.
const USUAL_WAIT: f64 = 0.75;
/// A robot that still stands counts its wait so far after this many moves.
const LONG_WAIT: u64 = 8;
/// It plans again at most once in the first number of moves, or in one for each so many nodes, as searches grow with the
/// floor. The first pair is for a field over the whole floor, and the second for a narrow one.
const PERIODS: [[u64; 2]; 2] = [[10, 60], [30, 1000]];
/// From a round trip of this share of a move, a jam grows faster than that. The robot then looks at the table more often.
const SLOW_RADIO: f64 = 0.25;
const MOVES_BETWEEN_LOOKS: u64 = 6;
/// It plans again if it has lost this many moves and this share of its time, or if the fleet is losing the second share.
const LEAST_LOSS: u64 = 4;
const LOST_SHARES: [f64; 2] = [0.1, 0.17];

/// What a robot has to report, and what decides whether it plans again.
#[derive(Clone, Debug, Default)]
pub struct Delays {
    /// When it was due at its tip, or was last counted as standing there, and how it was turned.
    due: Time,
    heading: Option<Bearing>,
    lost: Time,
    /// The nodes that it has waited for longer than is usual, and by how much.
    waits: Vec<(NodeId, Time)>,
    asked_at: Time,
}

impl Delays {
    pub fn on_mission(&mut self, controls: &Controls) {
        let pose = controls.pose();
        (self.due, self.heading, self.asked_at) = (pose.ready, pose.heading, controls.now());
    }

    pub fn on_grant(&mut self, waited_for: Option<NodeId>, controls: &Controls) {
        let (roads, pose) = (controls.roads, controls.pose());
        let Some(leg) = controls.motion().course.last() else { return };
        let needed = roads.turn(self.heading, roads.floor.lane(leg.lane).bearing) + roads.travel(leg.lane);
        self.note(waited_for.unwrap_or(pose.node), pose.ready - self.due - needed, controls);
        (self.due, self.heading) = (pose.ready, pose.heading);
    }

    /// The robot has failed to get a node. In a jam it may not get one for long, so it counts its wait so far.
    pub fn on_failure(&mut self, node: NodeId, controls: &Controls) {
        let wait = controls.now() - self.due;
        if wait >= controls.roads.move_time * LONG_WAIT {
            self.note(node, wait, controls);
            self.due = controls.now();
        }
    }

    /// Whether it has lost enough time, or the fleet has, for a new route to be worth its search.
    pub fn calls_for_replan(&self, fleet_loses: f32, is_narrow: bool, controls: &Controls) -> bool {
        let (roads, since) = (controls.roads, controls.now() - self.asked_at);
        let period = match looks_between_plans(is_narrow, controls) {
            true => roads.move_time * MOVES_BETWEEN_LOOKS,
            false => planning_period(is_narrow, controls),
        };
        let has_lost =
            || !self.waits.is_empty() && self.lost >= (roads.move_time * LEAST_LOSS).max(since.scaled(LOST_SHARES[0]));
        since >= period && (has_lost() || f64::from(fleet_loses) > LOST_SHARES[1])
    }

    /// A request for the newest costs, with all that it has not reported yet.
    pub fn report(&mut self, now: Time, radio_trip: Time) -> Note {
        self.asked_at = now;
        Note::AskCosts { radio_trip, lost: std::mem::take(&mut self.lost), waits: std::mem::take(&mut self.waits) }
    }

    fn note(&mut self, node: NodeId, wait: Time, controls: &Controls) {
        let excess = wait - controls.roads.move_time.scaled(USUAL_WAIT);
        self.lost += wait;
        self.waits.extend((excess > Time::ZERO).then_some((node, excess)));
    }
}

/// The least time between two plans, unless a jam shows ahead.
pub fn planning_period(is_narrow: bool, controls: &Controls) -> Time {
    let [least, nodes_per_move] = PERIODS[usize::from(is_narrow)];
    controls.roads.move_time * least.max(controls.roads.floor.node_count() as u64 / nodes_per_move)
}

/// Whether the robot asks for the table more often than it plans. A large fleet would fill the radio with that.
pub fn looks_between_plans(is_narrow: bool, controls: &Controls) -> bool {
    controls.roads.rules.prices_jams
        && !is_narrow
        && controls.radio_trip() > controls.roads.move_time.scaled(SLOW_RADIO)
}
