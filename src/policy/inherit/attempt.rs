//! One attempt to get a next node: which neighbours a robot considers, in which order, and how hard it asks.

#[cfg(test)]
#[path = "../../model/inside/attempt.rs"]
mod canonical;

use smallvec::{SmallVec, smallvec};

use super::aside::{Aside, Ranked, Resort, is_trap, leads_to};
use super::navigator::Navigator;
use super::nearest_exit;
use super::tight::{self, Exit, Tried};
use crate::floor::LaneId;
use crate::passage::Controls;
use crate::protocol::{Chain, Claim, Manner, Rule};
use crate::routing::{Cost, MOVE};
use crate::site::Pose;

/// A lane counts as the robot's own route if it costs at most this many moves more than the best: on a free floor, and
/// on a crowded one, where traffic makes up most of the costs.
const NEARLY_AS_GOOD: [f32; 2] = [1.0, 7.0];
/// A halt is brief for this many moves from the robot's last departure.
const BRIEF_HALT: u64 = 4;

/// The requests that a robot makes in turn, until one is granted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attempt {
    pub chain: Chain,
    /// The claim that the robot makes way for.
    pub pusher: Option<Claim>,
    choices: SmallVec<[Choice; 4]>,
    /// How many of the choices have been denied.
    done: u8,
    /// Whether it has yet to look beyond its own route.
    may_widen: bool,
    /// Whether its last option may evict.
    evicts: bool,
    /// Whether it has left out a way that it could take if it had to. Then it is not cornered.
    pub holds_back: bool,
    /// Whether nothing else has helped the pusher, so that it may go where it cannot back out.
    is_at_a_loss: bool,
    /// Whether every push so far has failed for a reason that asking again would not change.
    pub hopeless: bool,
    /// The first push that failed, and why.
    pub setback: Option<(LaneId, Rule)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Choice {
    lane: LaneId,
    pushes: bool,
    /// Whether it leads off the robot's own route.
    aside: bool,
    /// Whether a push evicts, whatever other options there are.
    insists: bool,
}

impl Attempt {
    /// An attempt that asks for just these lanes, in order.
    pub fn over(chain: Chain, lanes: &[LaneId]) -> Attempt {
        let mut attempt = Attempt {
            chain,
            pusher: None,
            choices: SmallVec::new(),
            done: 0,
            may_widen: false,
            // An escaping robot evicts only by its own choice, or two could corner each other for ever.
            evicts: !chain.priority.is_escape() && chain.priority.lifts() == 0,
            holds_back: false,
            is_at_a_loss: false,
            hopeless: true,
            setback: None,
        };
        attempt.add(lanes.iter().copied(), false);
        attempt
    }

    /// A robot that nobody pushes considers only neighbours on a route that is about the cheapest.
    pub fn own(chain: Chain, pose: Pose, navigator: &mut Navigator, controls: &mut Controls) -> Attempt {
        let mut attempt = Attempt::over(chain, &[]);
        attempt.add_own_route(pose, navigator, controls);
        attempt
    }

    /// A pushed robot considers every neighbour but the pusher's: its own route first, and then the rest.
    pub fn making_way(
        claim: Claim,
        tried: &Tried,
        is_at_a_loss: bool,
        pose: Pose,
        navigator: &mut Navigator,
        controls: &mut Controls,
    ) -> Attempt {
        // If this robot can escape back past its pusher, it does not evict those beyond it, who would then have to
        // escape too. They may not be in the way of the chain's root at all.
        let can_escape = || {
            let is_way_back = |exit: &Exit| controls.roads.is_one_place(exit.to, claim.from);
            controls.roads.rules.passes_at_forks
                && claim.chain.priority.lifts() == 0
                && tight::exits(pose.node, controls).iter().any(is_way_back)
        };
        let evicts = claim.manner == Manner::Evict && !can_escape();
        let mut attempt =
            Attempt { pusher: Some(claim), may_widen: true, evicts, is_at_a_loss, ..Attempt::over(claim.chain, &[]) };
        if let Some(zone) = controls.roads.floor.tight_place(pose.node) {
            let ways = match controls.roads.rules.knows_tight_places {
                true => tight::ways_out(&claim, tried, pose, navigator, controls),
                false => nearest_exit::ways_out(zone, &claim, pose, navigator, controls),
            };
            attempt.add(ways.own.into_iter(), false);
            attempt.add(ways.near.iter().copied(), true);
            attempt.add(ways.onward.into_iter(), true);
            return Attempt { may_widen: false, hopeless: ways.hopeless, ..attempt };
        }
        attempt.add_own_route(pose, navigator, controls);
        attempt
    }

    /// A robot that waits for its turn at a doorway makes way wherever it can, but onto the mouth only if it must.
    pub fn standing_back(claim: Claim, pose: Pose, navigator: &mut Navigator, controls: &mut Controls) -> Attempt {
        let mut attempt =
            Attempt { pusher: Some(claim), evicts: claim.manner == Manner::Evict, ..Attempt::over(claim.chain, &[]) };
        let mut ranked = rank(pose, navigator, controls);
        ranked.retain(|&mut (_, lane)| !leads_to(lane, claim.from, controls));
        // Its route does not count, or all who wait would drift towards the doorway.
        for (cost, lane) in &mut ranked {
            *cost = navigator.costs.graph.steering(pose.heading, controls.roads.floor.lane(*lane).bearing) / 3;
        }
        let aside = Aside::new(ranked, &claim, false, navigator.costs.pressure, controls);
        let shuts = |lane: &LaneId| controls.site.doorways.is_in_the_way(controls.roads.floor.lane(*lane).to);
        for resort in Resort::ALL {
            attempt.add(aside.lanes(resort).filter(|lane| !shuts(lane)), true);
            attempt.add(aside.lanes(resort).filter(shuts), true);
        }
        attempt
    }

    fn add_own_route(&mut self, pose: Pose, navigator: &mut Navigator, controls: &mut Controls) {
        let Some(field) = &mut navigator.field else { return };
        let only = field.only_way(pose);
        let mut ranked = only.map_or_else(|| rank(pose, navigator, controls), |lane| smallvec![(0, lane)]);
        let least = ranked.first().map_or(0, |it| it.0);
        let margin = (navigator.costs.pressure.between(NEARLY_AS_GOOD) * MOVE as f32) as Cost;
        let barred = |lane| {
            self.pusher.is_some_and(|claim| leads_to(lane, claim.from, controls) || is_trap(lane, &claim, controls))
        };
        // A node of its own tight place is always free. If that were a second choice, the robot would drive to and fro
        // there and never push.
        let dithers = |cost, lane| cost > least && leads_to(lane, pose.node, controls);
        ranked.retain(|&mut (cost, lane)| cost <= least + margin && !barred(lane) && !dithers(cost, lane));
        // Beside a long lane, a short one that leads away is nearly as good. The robot would shuttle there and never
        // push.
        let (roads, load) = (controls.roads, controls.mission().load);
        let mut misleads = |lane| {
            roads.shuns_bay(pose.node, roads.floor.lane(lane).to, load)
                || roads.rules.only_draws_nearer && cost_after(lane, navigator, controls) >= least
        };
        ranked.retain(|&mut (cost, lane)| cost == least || !misleads(lane));
        self.add(ranked.iter().map(|it| it.1), false);
    }

    /// Once its own route has failed, a pushed robot looks at the other neighbours.
    ///
    /// If its route is only busy, it does not leave it unless it `stands` already.
    pub fn widen(&mut self, stands: bool, navigator: &mut Navigator, controls: &mut Controls) {
        let Some(claim) = self.pusher.filter(|_| self.may_widen) else { return };
        let own_route_failed = usize::from(self.done) == self.choices.len()
            && (self.hopeless || stands && !self.stays_in_line(&claim, navigator, controls));
        // Only a last option evicts, so in a dead end the robot has to know at once whether it has another.
        let may_corner =
            || claim.manner == Manner::Evict && controls.roads.shape.depth(controls.tip(), controls.mission().load) > 0;
        if !own_route_failed && !may_corner() {
            return;
        }
        self.may_widen = false;
        let mut ranked = rank(controls.pose(), navigator, controls);
        ranked.retain(|&mut (_, lane)| {
            !leads_to(lane, claim.from, controls)
                && !self.choices.iter().any(|choice| choice.lane == lane && choice.pushes)
        });
        let aside = Aside::new(ranked, &claim, self.is_at_a_loss, navigator.costs.pressure, controls);
        self.holds_back = aside.holds_back;
        for resort in Resort::ALL {
            self.add(aside.lanes(resort), true);
        }
    }

    /// Whether the robot keeps to its route, although it is pushed. A pusher that only follows gains nothing by a step
    /// aside, unless the queue stands for long. On a large floor the robot would also have to search for a way back,
    /// and those ways start jams. On a crowded one it would push others.
    fn stays_in_line(&self, pusher: &Claim, navigator: &Navigator, controls: &Controls) -> bool {
        let follows = self.setback.is_some_and(|(lane, _)| controls.roads.floor.lane(lane).to == pusher.next);
        let is_brief = controls.now() < controls.motion().promise.departs + controls.roads.move_time * BRIEF_HALT;
        follows
            && is_brief
            && (navigator.costs.pressure.is_high() || navigator.is_narrow())
            && controls.roads.rules.stays_in_line
    }

    /// Adds a try for each lane, and then a push for each. A single lane gets only the push, which is granted too if
    /// the node is free.
    fn add(&mut self, lanes: impl Iterator<Item = LaneId> + Clone, aside: bool) {
        if lanes.clone().nth(1).is_some() {
            self.choices.extend(lanes.clone().map(|lane| Choice { lane, pushes: false, aside, insists: false }));
        }
        self.choices.extend(lanes.map(|lane| Choice { lane, pushes: true, aside, insists: false }));
    }

    /// Has the pushes along some lanes evict.
    pub fn insist_on(&mut self, mut lanes: impl FnMut(LaneId) -> bool) {
        self.choices.iter_mut().for_each(|choice| choice.insists = choice.pushes && lanes(choice.lane));
    }

    /// The next request, unless the attempt has failed.
    pub fn next(&self) -> Option<(LaneId, Manner)> {
        let choice = self.choices.get(usize::from(self.done))?;

        let is_last = usize::from(self.done) + 1 == self.choices.len() && !self.may_widen;
        let push = if choice.insists || is_last && self.hopeless && self.evicts { Manner::Evict } else { Manner::Push };
        Some((choice.lane, if choice.pushes { push } else { Manner::Try }))
    }

    /// Whether the present request leads off the robot's own route.
    pub fn steps_aside(&self) -> bool {
        self.choices[usize::from(self.done)].aside
    }

    pub fn is_on_first_choice(&self) -> bool {
        self.done == 0 && self.choices.first().is_some_and(|choice| !choice.aside)
    }

    pub fn denied(&mut self, rule: Rule) {
        let choice = self.choices[usize::from(self.done)];
        self.done += 1;
        if choice.pushes {
            self.hopeless &= matches!(rule, Rule::NoWayOut | Rule::Blocked | Rule::Silent);
            self.setback.get_or_insert((choice.lane, rule));
        }
    }
}

/// What the rest of the route costs at the end of this lane.
fn cost_after(lane: LaneId, navigator: &mut Navigator, controls: &Controls) -> Cost {
    let (floor, lane) = (&controls.roads.floor, controls.roads.floor.lane(lane));
    let Some(field) = navigator.field.as_mut().filter(|field| field.trip.goal != lane.to) else { return 0 };
    let turning = |next| navigator.costs.graph.steering(Some(lane.bearing), floor.lane(next).bearing);
    floor.lanes_from(lane.to).filter_map(|next| Some(field.cost_via(next)? + turning(next))).min().unwrap_or(Cost::MAX)
}

/// The lanes from the tip that the robot may take, the cheapest first. Ties go to chance.
pub fn rank(pose: Pose, navigator: &mut Navigator, controls: &mut Controls) -> Ranked {
    let (roads, mut ranked) = (controls.roads, Ranked::new());
    for id in roads.floor.lanes_from(pose.node) {
        let lane = roads.floor.lane(id);
        let onward = match &mut navigator.field {
            _ if !controls.admits(lane.to) => None,
            Some(field) => field.cost_via(id),
            None => idle_cost(id, controls),
        };
        let turning = navigator.costs.graph.steering(pose.heading, lane.bearing);
        ranked.extend(onward.map(|cost| (cost + turning, id)));
    }
    if ranked.len() > 1 {
        let first = controls.chance().below(ranked.len());
        ranked.rotate_left(first);
        ranked.sort_by_key(|it| it.0);
    }
    ranked
}

/// An idle robot likes to stand under a shelf, and keeps out of stations and of lanes that it cannot back out of.
fn idle_cost(lane: LaneId, controls: &Controls) -> Option<Cost> {
    let (roads, lane) = (controls.roads, controls.roads.floor.lane(lane));
    if !roads.shape.can_return(lane.from, lane.to) {
        // A lift may be the way back.
        return (!controls.site.dispatches() || !roads.floor.plant().lifts.is_empty()).then_some(50 * MOVE);
    }
    let one_way = roads.floor.lanes_from(lane.to).len() == 1 && roads.floor.lane_between(lane.to, lane.from).is_none();
    Some(match roads.floor.node(lane.to).kind {
        _ if controls.is_blocked(lane.to) => 16 * MOVE,
        kind if kind.is_service() => 8 * MOVE,
        _ if one_way => 8 * MOVE,
        kind if kind.is_storage() => 0,
        _ => 4 * MOVE,
    })
}
