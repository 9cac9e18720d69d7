//! A long two-way lane admits one direction at a time, and the directions take turns.
//!
//! Its places run from one end to the other. The rule covers only entering: a robot within may turn round, as it may
//! have to. Where the lane owns an end, a robot waits before that end, and so leaves the way out free.

use super::bar::Bar;
use crate::floor::NodeId;
use crate::passage::gate::Gate;
use crate::protocol::{Chain, Claim, Priority};
use crate::radio::Delay;
use crate::site::Site;
use crate::time::Time;

/// A robot that was barred counts as waiting for this many moves, as it may be about to ask again.
const WAITING_MOVES: u64 = 4;
/// However short the lane, this many may enter in one turn.
const LEAST_TURN: usize = 4;

/// One of the two ends: 0 or 1.
type Side = usize;

#[derive(Clone, Debug)]
pub struct TwoWay {
    /// For each place, the side that its holder drives away from. None, if it does not drive along the lane.
    origins: Vec<Option<Side>>,
    /// Whether the lane is an end's only way out.
    dead_end: [bool; 2],
    /// Whether another actor owns an end, so that claims on it are not seen here.
    foreign: [bool; 2],
    /// When a robot was last barred at each side, unless one has entered there since.
    barred: [Option<Time>; 2],
    /// How many have entered at each side while the other waited.
    entered: [usize; 2],
    pub delay: Delay,
}

impl TwoWay {
    pub fn new(nodes: &[NodeId], site: &Site) -> TwoWay {
        let ends = [nodes[0], nodes[nodes.len() - 1]];
        let dead_end = ends.map(|end| site.floor.lanes_from(end).len() == 1);
        let foreign = ends.map(|end| site.floor.keeper(end) != site.floor.keeper(nodes[1]));
        TwoWay {
            origins: vec![None; nodes.len()],
            dead_end,
            foreign,
            barred: [None; 2],
            entered: [0; 2],
            delay: Delay::default(),
        }
    }

    /// The place that is this many steps from an end.
    fn place(&self, side: Side, steps: usize) -> usize {
        if side == 0 { steps } else { self.origins.len() - 1 - steps }
    }

    /// The side from which a claim enters, and whether its robot has yet to reach that end.
    fn entry(&self, place: usize, claim: &Claim, nodes: &[NodeId]) -> Option<(Side, bool)> {
        (0..2).find_map(|side| {
            let (end, first) = (self.place(side, 0), self.place(side, 1));
            let outside = place == end && claim.next == nodes[first] && claim.from != nodes[first];
            (outside || (place == first && claim.from == nodes[end])).then_some((side, outside))
        })
    }

    /// Nobody enters while the nearest robot comes the other way, or stands in a dead end and so is bound to.
    pub fn bar(&self, wanted: usize, claim: &Claim, nodes: &[NodeId], gates: &[Gate], site: &Site) -> Option<Bar> {
        let (side, outside) = self.entry(wanted, claim, nodes)?;
        // A robot that escapes needs the end in any case, and may yet turn off there.
        if outside && claim.chain.priority.lifts() > 0 {
            return None;
        }
        let is_taken = |steps| gates[self.place(side, steps)].hold.holder.is_some_and(|held| held.0 != claim.robot);
        let far = nodes.len() - 1;
        let steps = (1..=far).find(|&steps| is_taken(steps))?;
        let place = self.place(side, steps);
        // A robot that only steps into the lane to make way will be out again before it holds anybody up.
        let steps_in = site.rules.makes_way_into_lanes && !outside && claim.next != nodes[self.place(side, 2)];
        if self.origins[place] != Some(1 - side) && !(steps == far && self.dead_end[1 - side] && !steps_in) {
            return None;
        }
        if outside && is_taken(0) {
            return Some(Bar { place: wanted, seen: *claim, gentle: false });
        }
        // With look-ahead the robot may hold several nodes. It decides only at the one that it was granted last.
        let holder = |steps| gates[self.place(side, steps)].hold.holder;
        let is_its = |&other: &usize| holder(other).map(|held| held.0) == holder(steps).map(|held| held.0);
        let steps = (steps..=far).filter(is_its).max_by_key(|&other| holder(other))?;
        let place = self.place(side, steps);
        let [from, next] = [steps - 1, far.min(steps + 1)].map(|steps| nodes[self.place(side, steps)]);
        // The priority of a robot that waits outside must not turn a platoon back. But one that may have turned round
        // by itself could be waiting, by way of others, for that very robot.
        let waits_behind =
            |steps| gates[self.place(side, steps)].hold.waiters.iter().any(|waiter| waiter.from == nodes[place]);
        let may_have_turned = steps < far && (waits_behind(steps + 1) || steps + 1 == far && self.foreign[1 - side]);
        let gentle = outside && (!may_have_turned || !site.rules.heeds_turned_robots);
        let chain = if gentle { Chain { priority: Priority::IDLE, ..claim.chain } } else { claim.chain };
        Some(Bar { place, seen: Claim { from, next, chain, ..*claim }, gentle })
    }

    /// While the other side waits, as many may enter as the lane holds. One that stands on the end has to go on.
    pub fn turn_is_over(&self, place: usize, claim: &Claim, nodes: &[NodeId], site: &Site, now: Time) -> bool {
        self.entry(place, claim, nodes).is_some_and(|(side, outside)| {
            outside && self.entered[side] >= (nodes.len() - 2).max(LEAST_TURN) && self.is_waiting(1 - side, site, now)
        })
    }

    pub fn on_barred(&mut self, place: usize, claim: &Claim, nodes: &[NodeId], now: Time) {
        if let Some((side, _)) = self.entry(place, claim, nodes) {
            self.barred[side] = Some(now);
        }
    }

    pub fn on_grant(&mut self, place: usize, claim: &Claim, nodes: &[NodeId], site: &Site, now: Time) {
        let entry = self.entry(place, claim, nodes);
        let is_waypoint = (1..nodes.len() - 1).contains(&place);
        self.origins[place] =
            if is_waypoint { Some(usize::from(claim.from != nodes[place - 1])) } else { entry.map(|it| it.0) };
        if let Some((side, false)) = entry {
            self.entered[side] = if self.is_waiting(1 - side, site, now) { self.entered[side] + 1 } else { 0 };
            (self.barred[side], self.entered[1 - side]) = (None, 0);
        }
    }

    pub fn forget(&mut self, gates: &[Gate]) {
        (self.barred, self.entered) = ([None; 2], [0; 2]);
        self.origins.iter_mut().zip(gates).filter(|it| it.1.hold.holder.is_none()).for_each(|it| *it.0 = None);
    }

    /// The holder of this place drives away from that node.
    pub fn restore(&mut self, place: usize, from: NodeId, nodes: &[NodeId]) {
        self.origins[place] = (1..nodes.len() - 1).contains(&place).then(|| usize::from(from != nodes[place - 1]));
    }

    fn is_waiting(&self, side: Side, site: &Site, now: Time) -> bool {
        self.barred[side].is_some_and(|at| now <= at + site.move_time * WAITING_MOVES + self.delay.round_trip(site))
    }
}
