//! Head-on conflicts (section 3.3): the cheaper of waiting and replanning, and the step aside.

use std::sync::Arc;

use super::robot::{Mode, Traveller};
use crate::floor::NodeId;
use crate::policy::cab::Cab;
use crate::policy::refuge;
use crate::protocol::{Chain, Claim, Plan, Priority, Strategy, Visit};
use crate::routing::{Pose, Search, Windows};
use crate::setup::OnConflict;
use crate::time::Time;

/// Each replan may cause new clashes. Past this many in one instant, the order at the nodes has to do.
const MOST_REPLANS_AT_ONCE: u32 = 8;
/// Under `on_conflict = "replan"`, a second of waiting weighs as much as this many of driving.
const DISLIKE_OF_WAITING: u64 = 1000;

impl Traveller {
    /// Cases 1 and 2a: a higher robot comes the other way, or waits to. It keeps its way.
    pub(super) fn on_clash(&mut self, plan: &Arc<Plan>, cab: &mut Cab) {
        let travels = matches!(self.mode, Mode::Travel) && !cab.books.mission.halted;
        let heeds = travels && plan.chain.outranks(&self.chain(cab)) && self.route.meets(plan);
        if !self.hearsay.learn_plan(plan, heeds, cab.now()) {
            return;
        }
        // Face to face there is nothing left to price: the claim that follows this message decides.
        let faces = self
            .route
            .next()
            .is_some_and(|next| plan.visits.iter().any(|it| it.node == next.node && it.enter <= cab.now()));
        if faces && self.wait.is_some() {
            return;
        }
        if !self.wait_or_replan(self.hearsay.windows(cab, |_| true), cab) {
            self.wait_or_replan(self.hearsay.windows(cab, |other| other.robot == plan.robot), cab);
        }
    }

    /// Case 3: a robot picks on the route. It keeps its node, whatever the priorities.
    pub(super) fn on_pick(&mut self, node: NodeId, until: Time, cab: &mut Cab) {
        let news = self.hearsay.learn_pick(node, until, cab.now());
        if !news || cab.books.mission.halted || self.route.ahead().iter().skip(1).all(|visit| visit.node != node) {
            return;
        }
        if let Mode::Aside { claim, .. } = self.mode {
            self.seek_other_refuge(claim, node, cab);
        } else if !self.wait_or_replan(self.hearsay.windows(cab, |_| true), cab) {
            self.wait_or_replan(self.hearsay.windows(cab, |_| false), cab);
        }
    }

    /// Prices both ways through the free windows, and takes the cheaper. Returns whether either exists.
    fn wait_or_replan(&mut self, windows: Windows, cab: &mut Cab) -> bool {
        let now = cab.now();
        self.replans = (now, if self.replans.0 == now { self.replans.1 + 1 } else { 1 });
        let Some(goal) = cab.books.mission.goal.filter(|_| self.replans.1 <= MOST_REPLANS_AT_ONCE) else { return true };
        let steps = self.route.steps();
        let on_route = |from, to| steps.contains(&(from, to));
        let search = Search { windows: Some(&windows), counts_turns: true, ..self.hearsay.search(goal, cab) };
        let waiting = Search { allows: &on_route, ..search }.run(now);
        let waits = |visits: &[Visit]| visits.iter().any(|visit| visit.held_back);
        if waiting.as_ref().is_some_and(|visits| !waits(visits) && !waits(&self.route.ahead()[1..])) {
            // The node allowed for delays. As planned, the two just miss each other.
            return true;
        }
        let replan = |wait_weight| Search { allows: &|_, to| !cab.is_blocked(to), wait_weight, ..search }.run(now);
        let end = |visits: &Vec<Visit>| visits.last().map(|visit| visit.leave);
        let chosen = match cab.site.setup.traffic.on_conflict {
            OnConflict::Cheaper => [waiting, replan(1)].into_iter().flatten().min_by_key(end),
            OnConflict::Wait => waiting.or_else(|| replan(1)),
            OnConflict::Replan => replan(DISLIKE_OF_WAITING).or(waiting),
        };
        let Some(visits) = chosen else { return false };
        let keeps_route = visits.windows(2).all(|pair| on_route(pair[0].node, pair[1].node));
        if !keeps_route {
            cab.out.fired(Strategy::ConflictReplan);
        } else if waits(&visits) && !waits(&self.route.ahead()[1..]) {
            cab.out.fired(Strategy::ConflictWait);
        }
        self.wait = None;
        self.route.announce(visits, self.chain(cab), cab);
        true
    }

    /// Case 2b: a lower robot that waits in a higher one's way steps to the next free node. So does an idle one.
    pub(super) fn give_way(&mut self, cab: &mut Cab) {
        let own = self.chain(cab);
        // In a tight place, what counts is where the robot leaves it.
        let next = self.route.ahead().iter().skip(1).find(|visit| !cab.site.is_one_place(visit.node, cab.tip()));
        let next = next.or(self.route.next());
        // A robot that still waits asks again at each timeout.
        let stale = cab.now() - cab.site.setup.traffic.wait_for_node.max(cab.site.move_time * 2);
        self.wanted.retain(|&(_, at)| at >= stale);
        let in_the_way = |claim: &Claim| match next {
            Some(next) => cab.site.is_one_place(next.node, claim.from) && claim.chain.outranks(&own),
            None => cab.books.mission.goal.is_none() || (self.route.plan.is_some() && claim.chain.outranks(&own)),
        };
        let Some(index) = self.wanted.iter().position(|(claim, _)| in_the_way(claim)) else { return };
        let (claim, came) = self.wanted.remove(index);
        let aside = self.refuge(&claim, &[claim.from], cab);
        if let Some(visits) = self.cheaper_way_round(&claim, aside.as_deref(), cab) {
            cab.out.fired(Strategy::ConflictReplan);
            // The claim keeps, in case the way round is barred too.
            self.wanted.push((claim, came));
            self.wait = None;
            self.route.announce(visits, own, cab);
        } else if let Some(visits) = aside {
            self.step_aside(visits, claim.chain, claim, cab);
        } else if !claim.chain.priority.is_escape() {
            self.break_out(claim, cab);
        }
    }

    /// Case 2a, face to face: a lower robot that was not waiting may replan, since waiting now means going `aside`.
    fn cheaper_way_round(&self, claim: &Claim, aside: Option<&[Visit]>, cab: &Cab) -> Option<Vec<Visit>> {
        let (site, mission) = (cab.site, cab.books.mission);
        let moves = matches!(self.mode, Mode::Travel) && self.wait.is_none_or(|wait| !wait.stands);
        let goal = mission
            .goal
            .filter(|_| moves && self.wanted.is_empty() && site.setup.traffic.on_conflict != OnConflict::Wait)?;
        let round = self.hearsay.way_round(claim.from, cab)?;
        let Some([.., before, refuge]) = aside.filter(|_| site.setup.traffic.on_conflict == OnConflict::Cheaper) else {
            return Some(round);
        };
        let heading = site.floor.lane_between(before.node, refuge.node).map(|lane| site.floor.lane(lane).bearing);
        let from = Pose { node: refuge.node, heading, ready: refuge.arrive + refuge::passing_time(site) };
        let onward = Search { from, ..self.hearsay.search(goal, cab) }.run(cab.now());
        let end = |visits: &[Visit]| visits.last().map(|visit| visit.leave);
        onward.is_none_or(|onward| end(&round) < end(&onward)).then_some(round)
    }

    /// The way to the refuge is barred at this node.
    pub(super) fn seek_other_refuge(&mut self, claim: Claim, barred: NodeId, cab: &mut Cab) {
        let chain = self.chain(cab);
        // Chance decides how long a knot of robots goes on trying, or they could repeat the same steps for ever.
        let tries_on = cab.books.chance.below(3) > 0;
        match self.refuge(&claim, &[claim.from, barred], cab).filter(|_| tries_on) {
            Some(visits) => self.step_aside(visits, chain, claim, cab),
            None => {
                self.route.abandon(cab);
                (self.mode, self.wait) = (Mode::Travel, None);
                self.break_out(claim, cab);
            }
        }
    }

    fn refuge(&self, claim: &Claim, shunned: &[NodeId], cab: &Cab) -> Option<Vec<Visit>> {
        let visits = self.hearsay.plan_of(claim.robot).map_or(&[][..], |plan| &plan.visits);
        let ahead = &visits[visits.iter().position(|visit| visit.node == claim.from).unwrap_or(0)..];
        refuge::nearest(cab, &|node| node == claim.next || ahead.iter().any(|visit| visit.node == node), shunned)
    }

    /// Whoever stands in its way in turn makes way for the same chain.
    fn step_aside(&mut self, visits: Vec<Visit>, chain: Chain, claim: Claim, cab: &mut Cab) {
        cab.out.fired(Strategy::StepAside);
        (self.mode, self.wait) = (Mode::Aside { chain, claim }, None);
        self.route.announce(visits, chain, cab);
    }

    /// The paper leaves open what happens if there is no free node. Then the higher robot has to make way instead.
    fn break_out(&mut self, claim: Claim, cab: &mut Cab) {
        let chain = Chain { priority: Priority::escaping(cab.now(), claim.chain.priority), ..cab.own_chain() };
        let mission = cab.books.mission;
        let depth = cab.site.shape.depth(cab.tip(), mission.load);
        // One that is making way has no route to its goal to keep to, so it leaves as an idle one does.
        let is_aside = matches!(self.mode, Mode::Aside { .. }) && !cab.site.is_first_edition();
        if mission.goal.is_some() && !is_aside {
            cab.out.fired(Strategy::Escape);
            self.mode = Mode::BreakOut { chain, moves: depth.max(2) };
            if self.route.next().is_some() { self.retime(cab) } else { self.set_out(cab) }
        } else if let Some(visits) = refuge::way_out(cab) {
            cab.out.fired(Strategy::Escape);
            self.step_aside(visits, chain, claim, cab);
        }
    }
}
