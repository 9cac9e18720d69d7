//! One attempt to get a next node: which neighbours a robot considers, in which order, and how hard it asks.

use smallvec::SmallVec;

use super::navigator::Navigator;
use crate::floor::{LaneId, NodeKind};
use crate::policy::cab::Cab;
use crate::protocol::{Chain, Claim, Manner, Rule};
use crate::routing::{Cost, MOVE, Pose};
use crate::tune;

/// What a pushed robot adds for a step from which it would be pushed deeper into a dead end.
const INTO_DEAD_END: Cost = 100 * MOVE;

/// The requests that a robot makes in turn, until one is granted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Attempt {
    pub chain: Chain,
    /// The claim that the robot makes way for.
    pub pusher: Option<Claim>,
    steps: SmallVec<[Step; 8]>,
    done: u8,
    /// Whether every push so far has failed for good.
    pub hopeless: bool,
    /// The first push that failed, and why.
    pub setback: Option<(LaneId, Rule)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Step {
    lane: LaneId,
    pushes: bool,
    /// Whether it leads off the robot's own route.
    aside: bool,
}

type Ranked = SmallVec<[(Cost, LaneId); 4]>;

impl Attempt {
    pub fn over(chain: Chain, lanes: &[LaneId]) -> Attempt {
        let mut attempt =
            Attempt { chain, pusher: None, steps: SmallVec::new(), done: 0, hopeless: true, setback: None };
        attempt.add(lanes.iter().copied(), false);
        attempt
    }

    /// A robot that nobody pushes considers only neighbours on a cheapest route.
    pub fn own(chain: Chain, pose: Pose, navigator: &mut Navigator, cab: &mut Cab) -> Attempt {
        let mut attempt = Attempt::over(chain, &[]);
        if let Some(lane) = navigator.field.as_mut().and_then(|field| field.only_way(pose, cab.site)) {
            attempt.add([lane].into_iter(), false);
            return attempt;
        }
        let ranked = rank(pose, navigator, cab);
        let stood = (cab.now() - cab.drive.departed).seconds() - 1.0;
        let slack =
            ((tune!("TOL", 0.0) + tune!("TOLGROW", 0.0) * stood.clamp(0.0, tune!("TOLMAX", 3.0))) * 16.0) as Cost;
        let near = ranked.iter().take_while(|it| it.0 <= ranked[0].0 + slack).map(|it| it.1);
        if tune!("TOLTRY", 1) == 1.0 {
            attempt.steps.extend(near.clone().take(if near.clone().count() > 1 { 9 } else { 0 }).map(|lane| Step {
                lane,
                pushes: false,
                aside: false,
            }));
            attempt.steps.extend(ranked.iter().take_while(|it| it.0 <= ranked[0].0).map(|it| Step {
                lane: it.1,
                pushes: true,
                aside: false,
            }));
        } else if tune!("TOLTRY", 1) == 2.0 {
            attempt.steps.extend(near.clone().take(1).map(|lane| Step { lane, pushes: true, aside: false }));
            attempt.steps.extend(near.skip(1).map(|lane| Step { lane, pushes: false, aside: false }));
        } else {
            attempt.add(near, false);
        }
        attempt
    }

    /// A pushed robot considers every neighbour but the pusher's: its own route first, and then the rest.
    pub fn making_way(claim: Claim, pose: Pose, navigator: &mut Navigator, cab: &mut Cab) -> Attempt {
        let (site, load) = (cab.site, cab.books.mission.load);
        let mut ranked = rank(pose, navigator, cab);
        let least = ranked.first().filter(|_| navigator.field.is_some()).map(|it| it.0);
        ranked.retain(|it| site.floor.lane(it.1).to != claim.from);
        let is_trap = |lane| {
            site.floor.lane(lane).to == claim.next
                && site.shape.depth(claim.next, load) > site.shape.depth(pose.node, load)
        };
        let slack = (tune!("PTOL", 0.0) * 16.0) as Cost;
        let on_route = |it: &(Cost, LaneId)| least.is_some_and(|least| it.0 <= least + slack) && !is_trap(it.1);
        let mut attempt = Attempt { pusher: Some(claim), ..Attempt::over(claim.chain, &[]) };
        attempt.add(ranked.iter().filter(|it| on_route(it)).map(|it| it.1), false);
        ranked.retain(|it| !on_route(it));
        let in_the_way =
            |lane| if site.floor.lane(lane).to == claim.next { (tune!("INWAY", 2.25) * 16.0) as Cost } else { 0 };
        ranked.sort_by_key(|&(cost, lane)| cost + if is_trap(lane) { INTO_DEAD_END } else { in_the_way(lane) });
        let good = ranked.iter().take_while(|it| !is_trap(it.1)).count();
        if tune!("PUSHEACH", 0) == 1.0 {
            for it in &ranked {
                attempt.add([it.1].into_iter(), true);
            }
            return attempt;
        }
        attempt.add(ranked[..good].iter().map(|it| it.1), true);
        attempt.add(ranked[good..].iter().map(|it| it.1), true);
        attempt
    }

    /// It tries each lane, and then pushes each. With one lane, the push is try enough.
    fn add(&mut self, lanes: impl Iterator<Item = LaneId> + Clone, aside: bool) {
        if lanes.clone().nth(1).is_some() {
            self.steps.extend(lanes.clone().map(|lane| Step { lane, pushes: false, aside }));
        }
        self.steps.extend(lanes.map(|lane| Step { lane, pushes: true, aside }));
    }

    /// The next request, unless the attempt has failed.
    ///
    /// A robot whose own route is only busy does not leave it for a pusher, unless it `has_stood` too long.
    pub fn next(&self, has_stood: bool) -> Option<(LaneId, Manner)> {
        let step = self.steps.get(usize::from(self.done))?;
        if step.aside && !has_stood && !self.hopeless && !self.steps[usize::from(self.done) - 1].aside {
            return None;
        }
        let is_last = usize::from(self.done) + 1 == self.steps.len();
        // An escaping robot never evicts, or two could corner each other for ever.
        let may_evict = self.pusher.map_or(!self.chain.priority.is_escape(), |claim| claim.manner == Manner::Evict);
        let push = if is_last && self.hopeless && may_evict { Manner::Evict } else { Manner::Push };
        Some((step.lane, if step.pushes { push } else { Manner::Try }))
    }

    /// Whether the present request leads off the robot's own route.
    pub fn steps_aside(&self) -> bool {
        self.steps[usize::from(self.done)].aside
    }

    pub fn denied(&mut self, rule: Rule) {
        let step = self.steps[usize::from(self.done)];
        self.done += 1;
        if step.pushes {
            self.hopeless &= matches!(rule, Rule::NoWayOut | Rule::Blocked | Rule::Silent);
            self.setback.get_or_insert((step.lane, rule));
        }
    }
}

/// The lanes from the tip that the robot may take, the cheapest first. Ties go to chance.
pub fn rank(pose: Pose, navigator: &mut Navigator, cab: &mut Cab) -> Ranked {
    let (site, load) = (cab.site, cab.books.mission.load);
    let mut ranked = Ranked::new();
    for id in site.floor.lanes_from(pose.node) {
        let lane = site.floor.lane(id);
        let onward = match &mut navigator.field {
            _ if !site.floor.admits(lane.to, load) => None,
            Some(field) => field.cost_via(id, site),
            None => idle_cost(id, cab),
        };
        let turning = (f64::from(site.graph().steering(pose.heading, lane.bearing)) * tune!("TURN1", 1.0)) as Cost;
        ranked.extend(onward.map(|cost| (cost + turning, id)));
    }
    if ranked.len() > 1 {
        let first = cab.books.chance.below(ranked.len());
        ranked.rotate_left(first);
        ranked.sort_by_key(|it| it.0);
    }
    ranked
}

/// An idle robot likes to stand under a shelf, and keeps out of stations and of lanes that it cannot back out of.
fn idle_cost(lane: LaneId, cab: &Cab) -> Option<Cost> {
    let (site, lane) = (cab.site, cab.site.floor.lane(lane));
    if !site.shape.can_return(lane.from, lane.to) {
        return (!site.dispatches()).then_some(INTO_DEAD_END / 2);
    }
    let one_way = site.floor.lanes_from(lane.to).len() == 1 && site.floor.lane_between(lane.to, lane.from).is_none();
    Some(match site.floor.node(lane.to).kind {
        _ if cab.is_blocked(lane.to) => 16 * MOVE,
        NodeKind::Station | NodeKind::Charger => 8 * MOVE,
        _ if one_way => 8 * MOVE,
        kind if kind.is_storage() => 0,
        _ => 4 * MOVE,
    })
}
