//! A robot's plan: making it, announcing it, and what it knows of others' plans (section 3.1).

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::floor::NodeId;
use crate::policy::cab::Cab;
use crate::protocol::{Address, Chain, Message, Plan, Visit};
use crate::routing::{Search, Target, Windows};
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
    pub fn announce(&mut self, visits: Vec<Visit>, chain: Chain, cab: &mut Cab) {
        self.announced += 1;
        let plan = Arc::new(Plan { robot: cab.books.robot, number: self.announced, chain, visits });
        let kept: FxHashSet<NodeId> = plan.visits.iter().map(|visit| visit.node).collect();
        for visit in self.ahead().iter().filter(|visit| !kept.contains(&visit.node)) {
            cab.out.send(Address::Node(visit.node), Message::Withdraw { number: plan.number });
        }
        for (index, visit) in (0..).zip(&plan.visits) {
            cab.out.send(Address::Node(visit.node), Message::Announce { plan: Arc::clone(&plan), index });
        }
        cab.withdraw();
        (self.plan, self.at) = (Some(plan), 0);
    }

    /// The robot stays where it is.
    pub fn abandon(&mut self, cab: &mut Cab) {
        if self.next().is_some() {
            self.announce(Vec::new(), cab.own_chain(), cab);
        }
        (self.plan, self.at) = (None, 0);
    }
}

/// All that nodes and the dispatcher have told a robot.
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
    pub fn windows(&self, cab: &Cab, counts: impl Fn(&Plan) -> bool) -> Windows {
        let mut windows = Windows::default();
        for (plan, _) in self.plans.iter().filter(|(plan, heeds)| *heeds && counts(plan)) {
            windows.take_plan(plan, cab.now(), cab.site.gap / 2);
        }
        for &(node, until) in self.picks.iter().filter(|pick| pick.1 > cab.now()) {
            windows.take(node, Time::ZERO, until);
        }
        windows
    }

    /// The search for the robot's goal, by the routing that the scenario asks for.
    pub fn search<'a>(&'a self, goal: NodeId, cab: &Cab<'a>) -> Search<'a> {
        let mission = &cab.books.mission;
        Search {
            stay: mission.stay,
            counts_turns: cab.site.setup.traffic.routing == Routing::Heat,
            weights: self.heat.as_deref(),
            ..Search::new(cab.site, cab.pose(), Target::Node(goal), mission.load)
        }
    }

    /// The best route that does without this node.
    pub fn way_round(&self, node: NodeId, cab: &Cab) -> Option<Vec<Visit>> {
        // Whoever holds a node of another tight place keeps the robot out of all of it.
        let is_within = cab.site.is_one_place(cab.tip(), node);
        let is_barred = |to| to == node || !is_within && cab.site.is_one_place(to, node);
        let open = |_, to| !is_barred(to) && !cab.is_blocked(to);
        if cab.books.mission.goal == Some(node) { None } else { self.best(cab, &open) }
    }

    /// The best route by the steps that `allows` accepts: through free windows, or failing that regardless.
    pub fn best(&self, cab: &Cab, allows: &dyn Fn(NodeId, NodeId) -> bool) -> Option<Vec<Visit>> {
        let search = Search { allows, ..self.search(cab.books.mission.goal?, cab) };
        let through = |windows: Windows| Search { windows: Some(&windows), ..search }.run(cab.now());
        let heeds_any = self.plans.iter().any(|(plan, heeds)| *heeds && plan.end() > cab.now());
        let heedful = if heeds_any { through(self.windows(cab, |_| true)) } else { None };
        heedful.or_else(|| through(self.windows(cab, |_| false)))
    }
}
