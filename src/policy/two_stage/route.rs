//! A robot's plan: making it, announcing it, and what it knows of others' plans (section 3.1).

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::note::{Note, Plan};
use crate::floor::NodeId;
use crate::passage::Controls;
use crate::protocol::{Address, Chain};
use crate::routing::{Search, Target, Visit, Windows};
use crate::setup::{RobotId, Routing};
use crate::time::Time;

/// The plan that a robot follows.
#[derive(Clone, Debug, Default)]
pub struct Route {
    pub plan: Option<Arc<Plan>>,
    /// The tip's place in the plan.
    pub at: usize,
    announced: u32,
}

impl Route {
    /// The visits from the tip on.
    pub fn ahead(&self) -> &[Visit] {
        self.plan.as_ref().map_or(&[], |plan| &plan.visits[self.at..])
    }

    pub fn next(&self) -> Option<&Visit> {
        self.ahead().get(1)
    }

    pub fn steps(&self) -> FxHashSet<(NodeId, NodeId)> {
        self.ahead().windows(2).map(|pair| (pair[0].node, pair[1].node)).collect()
    }

    /// Whether the other plan drives one of the lanes ahead the other way.
    pub fn meets(&self, other: &Plan) -> bool {
        let steps = self.steps();
        other.visits.windows(2).any(|pair| steps.contains(&(pair[1].node, pair[0].node)))
    }

    /// Tells each node of the new route when the robot comes, and each other node of the old one that it does not.
    pub fn announce(&mut self, visits: Vec<Visit>, chain: Chain, controls: &mut Controls) {
        self.announced += 1;
        let plan = Arc::new(Plan { robot: controls.robot(), number: self.announced, chain, visits });
        let kept: FxHashSet<NodeId> = plan.visits.iter().map(|visit| visit.node).collect();
        for visit in self.ahead().iter().filter(|visit| !kept.contains(&visit.node)) {
            controls.mail().send(Address::Node(visit.node), Note::Withdraw { before_plan: plan.number });
        }
        for (index, visit) in plan.visits.iter().enumerate() {
            controls.mail().send(Address::Node(visit.node), Note::Announce { plan: Arc::clone(&plan), index });
        }
        controls.withdraw();
        (self.plan, self.at) = (Some(plan), 0);
    }

    /// The robot stays where it is.
    pub fn abandon(&mut self, controls: &mut Controls) {
        if self.next().is_some() {
            self.announce(Vec::new(), controls.own_chain(), controls);
        }
        (self.plan, self.at) = (None, 0);
    }
}

/// All that nodes and the pricing service have told a robot.
#[derive(Clone, Debug, Default)]
pub struct Hearsay {
    pub heat: Option<Arc<[f32]>>,
    /// Others' plans, and whether the robot has to keep out of their windows.
    plans: Vec<(Arc<Plan>, bool)>,
    picks: Vec<(NodeId, Time)>,
}

impl Hearsay {
    /// Notes a plan. Returns whether the robot now has to heed something that it did not before.
    pub fn learn_plan(&mut self, plan: &Arc<Plan>, heeds: bool, now: Time) -> bool {
        let known = self.plans.iter().find(|known| known.0.robot == plan.robot);
        if known.is_some_and(|(known, heeded)| (known.number, *heeded) >= (plan.number, heeds)) {
            return false;
        }
        self.plans.retain(|(known, _)| known.robot != plan.robot && known.end() >= now);
        self.plans.push((Arc::clone(plan), heeds));
        heeds
    }

    /// Notes a pick. Returns whether it is news.
    pub fn learn_pick(&mut self, node: NodeId, until: Time, now: Time) -> bool {
        let news = self.pick_ends(node) < until;
        if news {
            self.picks.retain(|pick| pick.0 != node && pick.1 > now);
            self.picks.push((node, until));
        }
        news
    }

    pub fn pick_ends(&self, node: NodeId) -> Time {
        self.picks.iter().find(|pick| pick.0 == node).map_or(Time::ZERO, |pick| pick.1)
    }

    pub fn plan_of(&self, robot: RobotId) -> Option<&Arc<Plan>> {
        self.plans.iter().map(|known| &known.0).find(|plan| plan.robot == robot)
    }

    /// The windows of all picks, and of the heeded plans that `counts` accepts.
    pub fn windows(&self, controls: &Controls, counts: impl Fn(&Plan) -> bool) -> Windows {
        let mut windows = Windows::default();
        for (plan, _) in self.plans.iter().filter(|(plan, heeds)| *heeds && counts(plan)) {
            windows.take_plan(&plan.visits, controls.now(), controls.roads.gap / 2);
        }
        for &(node, until) in self.picks.iter().filter(|pick| pick.1 > controls.now()) {
            windows.take(node, Time::ZERO, until);
        }
        windows
    }

    /// The search for the robot's goal, by the routing that the scenario asks for.
    pub fn search<'a>(&'a self, goal: NodeId, controls: &Controls<'a>) -> Search<'a> {
        let mission = controls.mission();
        Search {
            stay: mission.stay,
            counts_turns: controls.site.traffic().routing == Routing::Heat,
            most_metres: controls.most_metres(),
            weights: self.heat.as_deref(),
            ..Search::new(controls.roads, controls.pose(), Target::Node(goal), mission.load)
        }
    }

    /// The best route that does without this node.
    pub fn way_round(&self, node: NodeId, controls: &Controls) -> Option<Vec<Visit>> {
        // Whoever holds a node of another tight place keeps the robot out of all of it.
        let is_within = controls.roads.is_one_place(controls.tip(), node);
        let is_barred = |to| to == node || !is_within && controls.roads.is_one_place(to, node);
        let open = |_, to| !is_barred(to) && !controls.is_blocked(to);
        if controls.mission().goal == Some(node) { None } else { self.detour(controls, &open) }
    }

    /// The best route by these steps, unless it is longer than the battery allows.
    pub fn detour(&self, controls: &Controls, allows: &dyn Fn(NodeId, NodeId) -> bool) -> Option<Vec<Visit>> {
        let search = self.search(controls.mission().goal?, controls);
        self.best(controls, allows).filter(|visits| search.is_affordable(visits))
    }

    /// The best route by the steps that `allows` accepts: through free windows, or failing that regardless.
    pub fn best(&self, controls: &Controls, allows: &dyn Fn(NodeId, NodeId) -> bool) -> Option<Vec<Visit>> {
        let search = Search { allows, ..self.search(controls.mission().goal?, controls) };
        let through = |windows: Windows| Search { windows: Some(&windows), ..search }.run(controls.now());
        let heeds_any = self.plans.iter().any(|(plan, heeds)| *heeds && plan.end() > controls.now());
        let heedful = if heeds_any { through(self.windows(controls, |_| true)) } else { None };
        heedful.or_else(|| through(self.windows(controls, |_| false)))
    }
}
