//! A tight place admits one robot at a time. Its nodes are too near each other, lanes into them cross, or they are
//! a lift's stops or a block.

use super::bar::Bar;
use crate::floor::NodeId;
use crate::passage::gate::Gate;
use crate::protocol::{Claim, Clearance};
use crate::site::Site;

/// Bars a claim while any other robot is in the zone. That robot is told so at its tip.
pub fn bar(wanted: usize, claim: &Claim, nodes: &[NodeId], gates: &[Gate], site: &Site) -> Option<Bar> {
    let holders = gates.iter().enumerate().filter_map(|(place, gate)| Some((place, gate.hold.holder?)));
    let (place, _) = holders.filter(|(_, held)| held.0 != claim.robot).max_by_key(|(_, held)| held.1)?;
    // A holder that looks for an exit by itself has to know which one the asker stands at. Any other is told that the
    // asker stands beside it, on the way between them.
    let seeks_exit = site.rules.knows_tight_places || gates[place].rule.holders_find_exits();
    let from = if seeks_exit { None } else { last_step(wanted, place, nodes, site) }.unwrap_or(claim.from);
    Some(Bar { place, seen: Claim { from, ..*claim }, gentle: false })
}

/// The node before `end` on the way there from `start`, if one leads through the zone.
pub fn last_step(start: usize, end: usize, nodes: &[NodeId], site: &Site) -> Option<NodeId> {
    let (mut reached, mut seen, mut done) = (vec![start], vec![false; nodes.len()], 0);
    seen[start] = true;
    while let Some(&place) = reached.get(done).filter(|_| start != end) {
        done += 1;
        for lane in site.floor.lanes_from(nodes[place]) {
            match nodes.binary_search(&site.floor.lane(lane).to) {
                Ok(next) if next == end => return Some(nodes[place]),
                Ok(next) if !std::mem::replace(&mut seen[next], true) => reached.push(next),
                _ => {}
            }
        }
    }
    None
}

/// Once the zone is empty, the next robot keeps the safety distance wherever it enters.
pub fn share_gap(gates: &mut [Gate]) {
    if gates.iter().all(|gate| gate.hold.holder.is_none()) {
        let clearance = gates.iter().map(|gate| gate.hold.clearance).fold(Clearance::default(), Clearance::and);
        gates.iter_mut().for_each(|gate| gate.hold.clearance = clearance);
    }
}
