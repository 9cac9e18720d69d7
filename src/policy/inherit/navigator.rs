//! Keeps a robot's field up to date, and its route reported.

#[cfg(test)]
#[path = "../../model/inside/navigator.rs"]
mod canonical;

use std::sync::Arc;

use crate::floor::{LaneId, NodeId};
use crate::policy::cab::Cab;
use crate::protocol::{Address, FlowCosts, Message};
use crate::routing::{Field, Trip};
use crate::time::Time;

/// A robot replaces its first route within this many moves.
const FIRST_REPLAN: usize = 30;

/// A robot's way to its goal.
#[derive(Clone, Debug, Default)]
pub struct Navigator {
    pub field: Option<Field>,
    /// The newest table from the dispatcher.
    costs: Option<Arc<FlowCosts>>,
    /// When the first of the field's detours ends.
    expires: Option<Time>,
    /// When to ask for a newer table, and plan again by it.
    refresh_at: Option<Time>,
    refreshing: bool,
}

impl Navigator {
    pub fn on_mission(&mut self, cab: &mut Cab) {
        (self.field, self.refresh_at, self.refreshing) = (None, None, false);
        if !cab.has_arrived()
            && let Some(lanes) = self.plan(cab)
        {
            report(lanes, false, cab);
            // A whole fleet sets off at once, with nothing yet reported. Its robots plan again, one after another.
            if self.costs.is_none() {
                let moves = cab.books.chance.below(FIRST_REPLAN);
                self.refresh_at = Some(cab.now() + cab.site.move_time * moves as u64);
            }
        }
    }

    pub fn on_costs(&mut self, costs: &Arc<FlowCosts>, cab: &mut Cab) {
        self.costs = Some(Arc::clone(costs));
        let differs = self.field.as_ref().is_some_and(|field| !Arc::ptr_eq(&field.trip.costs, costs));
        if std::mem::take(&mut self.refreshing)
            && differs
            && !cab.has_arrived()
            && let Some(lanes) = self.plan(cab)
        {
            report(lanes, true, cab);
        }
    }

    pub fn on_grant(&mut self, cab: &mut Cab) {
        let refreshes = self.refresh_at.take_if(|at| *at <= cab.now()).is_some();
        // The table for the next trip is asked for on the last lane of this one, so that nobody waits for it.
        if refreshes || cab.has_arrived() {
            self.refreshing = refreshes;
            cab.out.send(Address::Dispatcher, Message::AskCosts);
        } else if self.expires.is_some_and(|at| at <= cab.now()) {
            self.plan(cab);
        }
    }

    /// The robot has found a node blocked.
    pub fn on_blocked(&mut self, node: NodeId, cab: &Cab) {
        let is_news =
            self.field.as_ref().is_some_and(|field| !field.trip.shunned.contains(&node) && field.trip.goal != node);
        if is_news || self.expires.is_some_and(|at| at <= cab.now()) {
            self.plan(cab);
        }
    }

    /// Where the robot would go after this lane.
    pub fn after(&mut self, lane: LaneId, cab: &Cab) -> NodeId {
        self.field.as_mut().map_or(cab.site.floor.lane(lane).to, |field| field.after(lane, cab.site))
    }

    /// Returns the new route, if the robot has a goal.
    fn plan(&mut self, cab: &Cab) -> Option<Arc<[LaneId]>> {
        let goal = cab.books.mission.goal?;
        let detours = || cab.books.detours.iter().filter(|&&(node, until)| until > cab.now() && node != goal);
        let costs = Arc::clone(self.costs.as_ref().unwrap_or_else(|| cab.site.plain_costs()));
        let trip = Trip { goal, load: cab.books.mission.load, costs, shunned: detours().map(|it| it.0).collect() };
        self.expires = detours().map(|it| it.1).min();
        let (field, lanes) = Field::new(cab.site, trip, cab.pose());
        self.field = Some(field);
        Some(lanes)
    }
}

fn report(lanes: Arc<[LaneId]>, replaces: bool, cab: &mut Cab) {
    // A lone robot meets no traffic but its own.
    if cab.site.setup.robots.len() > 1 {
        cab.out.send(Address::Dispatcher, Message::Route { lanes, replaces });
    }
}
