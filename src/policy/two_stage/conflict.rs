//! Head-on conflicts (section 3.3): the cheaper of waiting and replanning, and the step aside.

use std::sync::Arc;

use super::note::Plan;
use super::state::{Mode, Robot};
use crate::floor::NodeId;
use crate::passage::Controls;
use crate::policy::refuge;
use crate::protocol::{Chain, Claim, Priority, Strategy};
use crate::routing::{Search, Visit, Windows};
use crate::setup::OnConflict;
use crate::site::Pose;
use crate::time::Time;

/// Each replan may cause new clashes. Past this many in one instant, the order at the nodes has to do.
const MOST_REPLANS_AT_ONCE: u32 = 8;
/// Under `on_conflict = "replan"`, a second of waiting weighs as much as this many of driving.
const DISLIKE_OF_WAITING: u64 = 1000;

impl Robot {
    /// Cases 1 and 2a: a higher robot comes the other way, or waits to. It keeps its way.
    pub(super) fn on_clash(&mut self, plan: &Arc<Plan>, controls: &mut Controls) {
        let travels = matches!(self.mode, Mode::Travel) && !controls.mission().halted;
        let heeds = travels && plan.chain.outranks(&self.chain(controls)) && self.route.meets(plan);
        if !self.hearsay.learn_plan(plan, heeds, controls.now()) {
            return;
        }
        // Face to face there is nothing left to price: the claim that follows this message decides.
        let faces = self
            .route
            .next()
            .is_some_and(|next| plan.visits.iter().any(|it| it.node == next.node && it.enter <= controls.now()));
        if faces && self.wait.is_some() {
            return;
        }
        if !self.wait_or_replan(self.hearsay.windows(controls, |_| true), controls) {
            self.wait_or_replan(self.hearsay.windows(controls, |other| other.robot == plan.robot), controls);
        }
    }

    /// Case 3: a robot picks on the route. It keeps its node, whatever the priorities.
    pub(super) fn on_pick(&mut self, node: NodeId, until: Time, controls: &mut Controls) {
        let news = self.hearsay.learn_pick(node, until, controls.now());
        if !news || controls.mission().halted || self.route.ahead().iter().skip(1).all(|visit| visit.node != node) {
            return;
        }
        if let Mode::Aside { claim, .. } = self.mode {
            self.seek_other_refuge(claim, node, controls);
        } else if !self.wait_or_replan(self.hearsay.windows(controls, |_| true), controls) {
            self.wait_or_replan(self.hearsay.windows(controls, |_| false), controls);
        }
    }

    /// Prices both ways through the free windows, and takes the cheaper. Returns whether either exists.
    fn wait_or_replan(&mut self, windows: Windows, controls: &mut Controls) -> bool {
        let now = controls.now();
        self.replans = (now, if self.replans.0 == now { self.replans.1 + 1 } else { 1 });
        let Some(goal) = controls.mission().goal.filter(|_| self.replans.1 <= MOST_REPLANS_AT_ONCE) else {
            return true;
        };
        let steps = self.route.steps();
        let on_route = |from, to| steps.contains(&(from, to));
        let search = Search { windows: Some(&windows), counts_turns: true, ..self.hearsay.search(goal, controls) };
        let waiting = Search { allows: &on_route, ..search }.run(now);
        let waits = |visits: &[Visit]| visits.iter().any(|visit| visit.held_back);
        if waiting.as_ref().is_some_and(|visits| !waits(visits) && !waits(&self.route.ahead()[1..])) {
            // The node reported the clash because it allows for delays. As planned, the two robots just miss each
            // other.
            return true;
        }
        let replan = |wait_weight| {
            Search { allows: &|_, to| !controls.is_blocked(to), wait_weight, ..search }.run_if_affordable(now)
        };
        let end = |visits: &Vec<Visit>| visits.last().map(|visit| visit.leave);
        let chosen = match controls.site.traffic().on_conflict {
            OnConflict::Cheaper => [waiting, replan(1)].into_iter().flatten().min_by_key(end),
            OnConflict::Wait => waiting.or_else(|| replan(1)),
            OnConflict::Replan => replan(DISLIKE_OF_WAITING).or(waiting),
        };
        let Some(visits) = chosen else { return false };
        let keeps_route = visits.windows(2).all(|pair| on_route(pair[0].node, pair[1].node));
        if !keeps_route {
            controls.fired(Strategy::ConflictReplan);
        } else if waits(&visits) && !waits(&self.route.ahead()[1..]) {
            controls.fired(Strategy::ConflictWait);
        }
        self.wait = None;
        self.route.announce(visits, self.chain(controls), controls);
        true
    }

    /// Case 2b: a lower robot that waits in a higher one's way steps to the next free node. So does an idle one.
    pub(super) fn give_way(&mut self, controls: &mut Controls) {
        let own = self.chain(controls);
        // In a tight place, what counts is where the robot leaves it.
        let next =
            self.route.ahead().iter().skip(1).find(|visit| !controls.roads.is_one_place(visit.node, controls.tip()));
        let next = next.or(self.route.next());
        // A robot that still waits asks again at each timeout.
        let stale = controls.now() - controls.site.traffic().wait_for_node.max(controls.roads.move_time * 2);
        self.wanted.retain(|&(_, at)| at >= stale);
        let in_the_way = |claim: &Claim| match next {
            Some(next) => controls.roads.is_one_place(next.node, claim.from) && claim.chain.outranks(&own),
            None => controls.mission().goal.is_none() || (self.route.plan.is_some() && claim.chain.outranks(&own)),
        };
        let Some(index) = self.wanted.iter().position(|(claim, _)| in_the_way(claim)) else { return };
        let (claim, came) = self.wanted.remove(index);
        let aside = self.refuge(&claim, &[claim.from], controls);
        if let Some(visits) = self.cheaper_way_round(&claim, aside.as_deref(), controls) {
            controls.fired(Strategy::ConflictReplan);
            // The claim is kept, in case the way round is barred too.
            self.wanted.push((claim, came));
            self.wait = None;
            self.route.announce(visits, own, controls);
        } else if let Some(visits) = aside {
            self.step_aside(visits, claim.chain, claim, controls);
        } else if !claim.chain.priority.is_escape() {
            self.break_out(claim, controls);
        }
    }

    /// Case 2a, face to face: a lower robot that was not waiting may replan, since waiting now means going `aside`.
    fn cheaper_way_round(&self, claim: &Claim, aside: Option<&[Visit]>, controls: &Controls) -> Option<Vec<Visit>> {
        let (roads, mission) = (controls.roads, controls.mission());
        let moves = matches!(self.mode, Mode::Travel) && self.wait.is_none_or(|wait| !wait.stands);
        let goal = mission
            .goal
            .filter(|_| moves && self.wanted.is_empty() && controls.site.traffic().on_conflict != OnConflict::Wait)?;
        let round = self.hearsay.way_round(claim.from, controls)?;
        let Some([.., before, refuge]) = aside.filter(|_| controls.site.traffic().on_conflict == OnConflict::Cheaper)
        else {
            return Some(round);
        };
        let heading = roads.floor.lane_between(before.node, refuge.node).map(|lane| roads.floor.lane(lane).bearing);
        let from = Pose { node: refuge.node, heading, ready: refuge.arrive + refuge::passing_time(controls) };
        let onward = Search { from, ..self.hearsay.search(goal, controls) }.run(controls.now());
        let end = |visits: &[Visit]| visits.last().map(|visit| visit.leave);
        onward.is_none_or(|onward| end(&round) < end(&onward)).then_some(round)
    }

    /// The way to the refuge is barred at this node.
    pub(super) fn seek_other_refuge(&mut self, claim: Claim, barred: NodeId, controls: &mut Controls) {
        let chain = self.chain(controls);
        // Chance decides how long a knot of robots goes on trying, or they could repeat the same steps for ever.
        let tries_on = controls.chance().below(3) > 0;
        match self.refuge(&claim, &[claim.from, barred], controls).filter(|_| tries_on) {
            Some(visits) => self.step_aside(visits, chain, claim, controls),
            None => {
                self.route.abandon(controls);
                (self.mode, self.wait) = (Mode::Travel, None);
                self.break_out(claim, controls);
            }
        }
    }

    fn refuge(&self, claim: &Claim, shunned: &[NodeId], controls: &Controls) -> Option<Vec<Visit>> {
        let visits = self.hearsay.plan_of(claim.robot).map_or(&[][..], |plan| &plan.visits);
        let ahead = &visits[visits.iter().position(|visit| visit.node == claim.from).unwrap_or(0)..];
        refuge::nearest(controls, &|node| node == claim.next || ahead.iter().any(|visit| visit.node == node), shunned)
    }

    /// Sets out for a refuge. Any robot that stands in the way there has to make way for the same chain.
    fn step_aside(&mut self, visits: Vec<Visit>, chain: Chain, claim: Claim, controls: &mut Controls) {
        controls.fired(Strategy::StepAside);
        (self.mode, self.wait) = (Mode::Aside { chain, claim }, None);
        self.route.announce(visits, chain, controls);
    }

    /// The paper leaves open what happens if there is no free node. Then the higher robot has to make way instead.
    fn break_out(&mut self, claim: Claim, controls: &mut Controls) {
        let chain =
            Chain { priority: Priority::escaping(controls.now(), claim.chain.priority), ..controls.own_chain() };
        let mission = controls.mission();
        let depth = controls.roads.shape.depth(controls.tip(), mission.load);
        // One that is making way has no route to its goal to keep to, so it leaves as an idle one does.
        let is_aside = matches!(self.mode, Mode::Aside { .. }) && controls.roads.rules.breaks_out_while_aside;
        if mission.goal.is_some() && !is_aside {
            controls.fired(Strategy::Escape);
            self.mode = Mode::BreakOut { chain, moves: depth.max(2) };
            if self.route.next().is_some() { self.retime(controls) } else { self.set_out(controls) }
        } else if let Some(visits) = refuge::way_out(controls) {
            controls.fired(Strategy::Escape);
            self.step_aside(visits, chain, claim, controls);
        }
    }
}
