//! Nodes that are too near each other, or whose lanes cross, admit one robot at a time.

use super::Bar;
use crate::policy::Gate;
use crate::protocol::Claim;

/// Any other robot in the zone is in the way. It decides at the last node that it was granted.
pub fn bar(claim: &Claim, gates: &[Gate]) -> Option<Bar> {
    let holders = gates.iter().enumerate().filter_map(|(place, gate)| Some((place, gate.hold.holder?)));
    let (place, _) = holders.filter(|(_, held)| held.0 != claim.robot).max_by_key(|(_, held)| held.1)?;
    Some(Bar { place, seen: *claim, gentle: false })
}

/// Once the zone is empty, the next robot keeps the safety distance wherever it enters.
pub fn share_gap(gates: &mut [Gate]) {
    if gates.iter().all(|gate| gate.hold.holder.is_none()) {
        let clear_at = gates.iter().map(|gate| gate.hold.clear_at).max().unwrap_or_default();
        gates.iter_mut().for_each(|gate| gate.hold.clear_at = clear_at);
    }
}
