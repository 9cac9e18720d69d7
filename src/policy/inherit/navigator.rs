//! Keeps a robot's field up to date, and its route reported.

#[cfg(test)]
#[path = "../../model/inside/navigator.rs"]
mod canonical;

use std::sync::Arc;

use super::delays::Delays;
use super::note::Note;
use crate::floor::{LaneId, NodeId};
use crate::passage::Controls;
use crate::protocol::Address;
use crate::routing::{Cost, Field, FlowCosts, MOVE, Trip};
use crate::time::Time;

/// A robot replaces its first route within this many moves.
const FIRST_REPLAN: usize = 30;
/// In a fleet that loses more than this share of its time, few routes are driven to their end. So less of each field is
/// worked out.
const OFTEN_REPLANS: f32 = 0.1;
/// A table shows a jam ahead if the next so many lanes of the route have become this much dearer.
const LANES_AHEAD: usize = 15;
const RISE_TO_REPLAN: Cost = 10 * MOVE;

/// A robot's way to its goal.
#[derive(Clone, Debug)]
pub struct Navigator {
    pub field: Option<Field>,
    /// The newest table that it has been sent, or else the one with no traffic.
    pub costs: Arc<FlowCosts>,
    was_sent_costs: bool,
    /// When the first of the field's detours ends.
    expires: Option<Time>,
    /// When to ask for a newer table, and plan again by it.
    refresh_at: Option<Time>,
    /// Whether it means to plan again by the table that it has asked for.
    refreshing: bool,
    /// Whether it is too soon to plan again by the table that it has asked for, unless that shows a jam ahead.
    only_looks: bool,
    delays: Delays,
}

impl Navigator {
    pub fn new(plain: &Arc<FlowCosts>) -> Navigator {
        let costs = Arc::clone(plain);
        Navigator {
            field: None,
            costs,
            was_sent_costs: false,
            expires: None,
            refresh_at: None,
            refreshing: false,
            only_looks: false,
            delays: Delays::default(),
        }
    }

    pub fn on_mission(&mut self, controls: &mut Controls) {
        (self.field, self.refresh_at, self.refreshing) = (None, None, false);
        self.delays.on_mission(controls);
        if !controls.has_arrived()
            && let Some(lanes) = self.plan(controls)
        {
            report(lanes, false, controls);
            // A whole fleet sets off at once, with nothing yet reported. Its robots plan again, one after another.
            if !self.was_sent_costs {
                let moves = controls.chance().below(FIRST_REPLAN);
                self.refresh_at = Some(controls.now() + controls.roads.move_time * moves as u64);
            }
        }
    }

    pub fn on_costs(&mut self, costs: &Arc<FlowCosts>, controls: &mut Controls) {
        (self.costs, self.was_sent_costs) = (Arc::clone(costs), true);
        let differs = self.field.as_ref().is_some_and(|field| field.trip.costs.number != costs.number);
        let only_looks = std::mem::take(&mut self.only_looks);
        let has_risen = |field: &mut Field| field.rise_ahead(controls.pose(), LANES_AHEAD, costs) > RISE_TO_REPLAN;
        if std::mem::take(&mut self.refreshing)
            && differs
            && (!only_looks || self.field.as_mut().is_some_and(has_risen))
            && !controls.has_arrived()
            && let Some(lanes) = self.plan(controls)
        {
            report(lanes, true, controls);
        }
    }

    /// Any time that the robot has lost counts against the node granted, or else the doorway that it `waited_for`.
    pub fn on_grant(&mut self, waited_for: Option<NodeId>, controls: &mut Controls) {
        if self.counts_delays(controls) {
            self.delays.on_grant(waited_for, controls);
        }
        let refreshes = self.refresh_at.take_if(|at| *at <= controls.now()).is_some() || self.is_held_up(controls);
        // The table for the next trip is asked for on the last lane of this one, so that nobody waits for it.
        if refreshes || controls.has_arrived() {
            self.ask_for_costs(refreshes, controls);
        } else if self.expires.is_some_and(|at| at <= controls.now()) {
            self.plan(controls);
        }
    }

    /// The robot has failed to get a node, and rests.
    pub fn on_failure(&mut self, node: NodeId, controls: &mut Controls) {
        if self.counts_delays(controls) {
            self.delays.on_failure(node, controls);
        }
        if self.is_held_up(controls) {
            self.ask_for_costs(true, controls);
        }
    }

    /// A lone robot is held up by nobody, and an idle one loses no time.
    fn counts_delays(&self, controls: &Controls) -> bool {
        controls.roads.rules.prices_jams && self.field.is_some() && controls.site.robots().len() > 1
    }

    /// Whether the robot knows only its route, and the ways beside it.
    pub fn is_narrow(&self) -> bool {
        self.field.as_ref().is_some_and(Field::is_narrow)
    }

    fn is_held_up(&self, controls: &Controls) -> bool {
        self.counts_delays(controls) && self.delays.calls_for_table(self.costs.lost_share, controls)
    }

    fn ask_for_costs(&mut self, plans_again: bool, controls: &mut Controls) {
        self.refreshing = plans_again;
        self.only_looks = self.was_sent_costs && self.delays.is_too_soon_to_plan(controls);
        let radio_trip = if self.counts_delays(controls) { controls.radio_trip() } else { Time::ZERO };
        let report = self.delays.report(controls.now(), radio_trip);
        controls.mail().send(Address::Dispatcher, report);
    }

    /// Plans again if the news bears on the route, and returns whether it did.
    pub fn on_closures(&mut self, controls: &mut Controls) -> bool {
        let Some(field) = self.field.as_mut().filter(|_| !controls.has_arrived()) else { return false };
        let route = field.route_from(controls.pose());
        let nodes = route.iter().map(|&lane| controls.roads.floor.lane(lane).to);
        let is_outdated = controls.is_outdated(nodes, &field.trip.closures);
        if is_outdated && let Some(lanes) = self.plan(controls) {
            report(lanes, true, controls);
        }
        is_outdated
    }

    /// The robot has found a node blocked.
    pub fn on_blocked(&mut self, node: NodeId, controls: &Controls) {
        let is_news = self.field.as_ref().is_some_and(|Field { trip, .. }| {
            !trip.shunned.contains(&node) && !trip.closures.contains(node) && trip.goal != node
        });
        if is_news || self.expires.is_some_and(|at| at <= controls.now()) {
            self.plan(controls);
        }
    }

    /// Where the robot would go after this lane.
    pub fn after(&mut self, lane: LaneId, controls: &Controls) -> NodeId {
        self.field.as_mut().map_or(controls.roads.floor.lane(lane).to, |field| field.after(lane))
    }

    /// Returns the new route, if the robot has a goal.
    fn plan(&mut self, controls: &Controls) -> Option<Arc<[LaneId]>> {
        let goal = controls.mission().goal?;
        let detours = || controls.detours().filter(|&(node, _)| node != goal);
        let costs = Arc::clone(&self.costs);
        let (shunned, closures) = (detours().map(|it| it.0).collect(), Arc::clone(controls.closures));
        let trip = Trip { goal, load: controls.mission().load, costs, shunned, closures };
        self.expires = detours().map(|it| it.1).min();
        let is_interim = self.costs.lost_share > OFTEN_REPLANS;
        let (field, lanes) = Field::new(trip, controls.pose(), controls.most_metres(), is_interim);
        self.delays.on_plan(field.is_narrow(), controls.now());
        self.field = Some(field);
        Some(lanes)
    }
}

fn report(lanes: Arc<[LaneId]>, replaces: bool, controls: &mut Controls) {
    // A lone robot meets no traffic but its own.
    if controls.site.robots().len() > 1 {
        controls.mail().send(Address::Dispatcher, Note::Route { lanes, replaces });
    }
}
