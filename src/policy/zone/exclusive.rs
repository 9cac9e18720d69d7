//! Nodes that are too near each other, or whose lanes cross, admit one robot at a time.

use super::Bar;
use crate::floor::NodeId;
use crate::policy::Gate;
use crate::protocol::Claim;
use crate::routing::Site;
use crate::setup::Policy;

/// Any other robot in the zone is in the way. It decides at the last node that it was granted.
pub fn bar(wanted: usize, claim: &Claim, nodes: &[NodeId], gates: &[Gate], site: &Site) -> Option<Bar> {
    let holders = gates.iter().enumerate().filter_map(|(place, gate)| Some((place, gate.hold.holder?)));
    let (place, _) = holders.filter(|(_, held)| held.0 != claim.robot).max_by_key(|(_, held)| held.1)?;
    // The holder looks for an exit by itself, and has to know which one the asker stands at. In edition 1 only
    // `inherit` does, and the others are shown the asker beside them.
    let seeks_exit = site.setup.traffic.policy == Policy::Inherit || !site.is_first_edition();
    let from = if seeks_exit { None } else { last_step(wanted, place, nodes, site) }.unwrap_or(claim.from);
    Some(Bar { place, seen: Claim { from, ..*claim }, gentle: false })
}

/// The node before `end` on the way there from `start`, if one leads through the zone.
fn last_step(start: usize, end: usize, nodes: &[NodeId], site: &Site) -> Option<NodeId> {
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
        let clear_at = gates.iter().map(|gate| gate.hold.clear_at).max().unwrap_or_default();
        gates.iter_mut().for_each(|gate| gate.hold.clear_at = clear_at);
    }
}
