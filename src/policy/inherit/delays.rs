//! The time that a robot has lost since it last told the pricing service, and whether that calls for a new route.

use super::note::Note;
use crate::floor::{Bearing, NodeId};
use crate::passage::Controls;
use crate::time::Time;

/// How readily a robot reports a wait and plans again. Times are in moves.
#[derive(Debug)]
struct Thresholds {
    /// Only the part of a wait that is longer than this is reported against a node.
    usual_wait: f64,
    /// It plans again once it has lost this much, and this share of its time.
    least_loss: u64,
    lost_share: f64,
    /// It plans at most once in `least_period` moves. As searches grow with the floor, that period is no less than the
    /// number of nodes divided by `nodes_per_move`.
    least_period: u64,
    nodes_per_move: u64,
}

/// For a robot with a field over the whole floor.
const WHOLE: Thresholds =
    Thresholds { usual_wait: 0.75, least_loss: 4, lost_share: 0.1, least_period: 10, nodes_per_move: 60 };
/// For one that knows only its route. It loses a move at many a crossing, and to price those would only be noise.
const NARROW: Thresholds =
    Thresholds { usual_wait: 1.1, least_loss: 6, lost_share: 0.15, least_period: 30, nodes_per_move: 1000 };

/// Every robot plans again while the fleet is losing more than this share of its time.
const FLEET_LOSES: f32 = 0.17;
/// A robot that still stands counts its wait so far after this many moves.
const LONG_WAIT: u64 = 8;
/// Once a round trip lasts this share of a move, a jam grows faster than robots plan again.
const SLOW_RADIO: f64 = 0.25;
/// They then ask for the table every this many moves, to see a jam ahead in time.
const MOVES_BETWEEN_LOOKS: u64 = 6;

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
    planned_at: Time,
    is_narrow: bool,
}

impl Delays {
    pub fn on_mission(&mut self, controls: &Controls) {
        let pose = controls.pose();
        (self.due, self.heading, self.asked_at) = (pose.ready, pose.heading, controls.now());
    }

    /// The robot has a new field, which may cover only its route.
    pub fn on_plan(&mut self, is_narrow: bool, now: Time) {
        (self.is_narrow, self.planned_at) = (is_narrow, now);
    }

    pub fn on_grant(&mut self, waited_for: Option<NodeId>, controls: &Controls) {
        let (roads, pose) = (controls.roads, controls.pose());
        let Some(leg) = controls.motion().course.last() else { return };
        let lane = roads.floor.lane(leg.lane);
        let needed = roads.corner(self.heading, lane.bearing)
            + roads.door_time(lane)
            + roads.travel(leg.lane, controls.motion().loaded);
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

    /// Whether it has lost enough time, or the fleet has, for a new table to be worth asking for.
    pub fn calls_for_table(&self, fleet_loses: f32, controls: &Controls) -> bool {
        let (move_time, since) = (controls.roads.move_time, controls.now() - self.asked_at);
        let period = if self.looks_often(controls) { move_time * MOVES_BETWEEN_LOOKS } else { self.period(controls) };
        // Its moves are slower on a full radio, and its reports must not take the place of requests.
        let period = period.scaled(controls.pace().seconds() / move_time.seconds());
        let Thresholds { least_loss, lost_share, .. } = *self.thresholds();
        let has_lost = || !self.waits.is_empty() && self.lost >= (move_time * least_loss).max(since.scaled(lost_share));
        since >= period && (has_lost() || fleet_loses > FLEET_LOSES)
    }

    /// Whether it has planned so lately that only a jam just ahead is worth another search.
    pub fn is_too_soon_to_plan(&self, controls: &Controls) -> bool {
        self.looks_often(controls) && controls.now() < self.planned_at + self.period(controls)
    }

    /// A request for the newest costs, with all that it has not reported yet.
    pub fn report(&mut self, now: Time, radio_trip: Time) -> Note {
        self.asked_at = now;
        Note::AskCosts { radio_trip, lost: std::mem::take(&mut self.lost), waits: std::mem::take(&mut self.waits) }
    }

    fn note(&mut self, node: NodeId, wait: Time, controls: &Controls) {
        let excess = wait - controls.roads.move_time.scaled(self.thresholds().usual_wait);
        self.lost += wait;
        self.waits.extend((excess > Time::ZERO).then_some((node, excess)));
    }

    fn thresholds(&self) -> &'static Thresholds {
        if self.is_narrow { &NARROW } else { &WHOLE }
    }

    /// The least time between two plans.
    fn period(&self, controls: &Controls) -> Time {
        let (roads, thresholds) = (controls.roads, self.thresholds());
        roads.move_time * thresholds.least_period.max(roads.floor.node_count() as u64 / thresholds.nodes_per_move)
    }

    /// Whether it asks for the table more often than it plans. The fleet of a large floor would fill the radio with
    /// that.
    fn looks_often(&self, controls: &Controls) -> bool {
        let is_slow = || controls.radio_trip() > controls.roads.move_time.scaled(SLOW_RADIO);
        controls.roads.rules.prices_jams && !self.is_narrow && is_slow()
    }
}
