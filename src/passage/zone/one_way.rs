//! A one-way block admits any number of robots that enter at the same node, and its entrances take turns.
//!
//! The rule covers only entering: a robot within may turn round, as it may have to.

use super::bar::Bar;
use super::tight_place::last_step;
use crate::floor::NodeId;
use crate::passage::gate::Gate;
use crate::protocol::Claim;
use crate::site::Site;
use crate::time::Time;

/// A robot that was barred counts as waiting for this many moves, as it may have been pushed off the way out.
const WAITING_MOVES: u64 = 6;
/// However small the block, this many may enter in one turn.
const LEAST_TURN: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct OneWay {
    /// The place at which the robots within have entered. There is none for those that started within.
    entrance: Option<usize>,
    /// When a robot was last barred at another entrance.
    barred: Option<Time>,
    /// How many have entered while one waited.
    entered: usize,
}

impl OneWay {
    /// Whether a claim is that of a robot outside.
    fn enters(claim: &Claim, nodes: &[NodeId]) -> bool {
        nodes.binary_search(&claim.from).is_err()
    }

    /// Bars a robot that would enter at another entrance than those within. The nearest of those is in its way, and is
    /// told so at its tip.
    pub fn bar(&self, wanted: usize, claim: &Claim, nodes: &[NodeId], gates: &[Gate], site: &Site) -> Option<Bar> {
        let is_granted = gates[wanted].hold.holder == Some((claim.robot, claim.ticket));
        if is_granted || !OneWay::enters(claim, nodes) || self.entrance == Some(wanted) {
            return None;
        }
        let others = || {
            let holders = gates.iter().enumerate().filter_map(|(place, gate)| Some((place, gate.hold.holder?)));
            holders.filter(|(_, held)| held.0 != claim.robot)
        };
        let away = |place: usize| site.floor.node(nodes[wanted]).distance_to(site.floor.node(nodes[place]));
        let (_, (nearest, _)) = others().min_by(|a, b| away(a.0).total_cmp(&away(b.0)))?;
        let (place, _) = others().filter(|(_, held)| held.0 == nearest).max_by_key(|(_, held)| held.1)?;
        let from = last_step(wanted, place, nodes, site).unwrap_or(claim.from);
        Some(Bar { place, seen: Claim { from, next: nodes[place], ..*claim }, gentle: false })
    }

    /// While a robot waits at another entrance, as many may enter as the block holds.
    pub fn turn_is_over(&self, place: usize, claim: &Claim, nodes: &[NodeId], site: &Site, now: Time) -> bool {
        OneWay::enters(claim, nodes)
            && self.entrance == Some(place)
            && self.entered >= nodes.len().max(LEAST_TURN)
            && self.is_awaited(site, now)
    }

    pub fn on_barred(&mut self, now: Time) {
        self.barred = Some(now);
    }

    pub fn on_grant(&mut self, place: usize, claim: &Claim, nodes: &[NodeId], site: &Site, now: Time) {
        if !OneWay::enters(claim, nodes) {
            return;
        } else if self.entrance.replace(place) != Some(place) {
            self.barred = None;
        }
        self.entered = if self.is_awaited(site, now) { self.entered + 1 } else { 0 };
    }

    fn is_awaited(&self, site: &Site, now: Time) -> bool {
        self.barred.is_some_and(|at| now <= at + (site.move_time + site.typical_roads().stop_time) * WAITING_MOVES)
    }
}
