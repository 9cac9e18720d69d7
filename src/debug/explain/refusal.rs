//! Why a node was refused, in words.

use crate::floor::NodeId;
use crate::setup::{AreaId, FaultKind, RobotId, Setup};
use crate::time::Time;

/// A node's refusal of a robot that is still waiting for it.
pub struct Refusal<'a> {
    pub rule: &'a str,
    pub node: NodeId,
    /// When it was refused, and the time that is being explained. A fault in between can be the reason.
    pub between: [Time; 2],
    /// The robot in the way, and whether its battery is flat.
    pub holder: Option<(RobotId, bool)>,
    /// Whether a standby is still finding the robots of its area.
    pub awaits_standby: bool,
}

impl<'a> Refusal<'a> {
    pub fn in_words(&self, setup: &Setup) -> &'a str {
        match self.rule {
            "occupied" => "another robot holds it",
            "not-its-turn" => "it is not this robot's turn",
            "picking" => "a robot is picking or charging there",
            "outranked" => "a robot of higher priority waits for it",
            "refused" => "its holder will not move",
            "no-way-out" => "its holder has no way out",
            "blocked" => self.why_blocked(setup),
            "silent" => "it does not answer",
            other => other,
        }
    }

    /// The rule `blocked` covers several causes that a node cannot tell apart. The run's faults show which it was.
    fn why_blocked(&self, setup: &Setup) -> &'static str {
        let [first, last] = self.between;
        let faults = setup.faults.iter().filter(|it| it.at <= last && it.until.is_none_or(|end| end >= first));
        let has = |kind: FaultKind| faults.clone().any(|fault| fault.kind == kind);
        let mut zone = setup.floor.keeper(self.node).into_iter().flat_map(|it| setup.floor.zone_by_id(it).nodes());
        match self.holder {
            _ if has(FaultKind::NodeBlocked(self.node)) => "it is closed",
            _ if self.awaits_standby || has(FaultKind::AreaDown(AreaId(setup.areas.part_of(self.node)))) => {
                "it counts as closed, since its controller has not answered"
            }
            Some((holder, _)) if has(FaultKind::RobotStops(holder)) => "its holder is broken",
            Some((_, true)) => "its holder has a flat battery",
            _ if zone.any(|node| has(FaultKind::NodeBlocked(node))) => "the way on from it is closed",
            Some(_) => "its holder is silent",
            None => "it is still held for a robot that is broken or silent, and that stands elsewhere",
        }
    }
}

/// The nodes that a fault has closed at this time.
pub fn closed_nodes(setup: &Setup, time: Time) -> Vec<NodeId> {
    let on = setup.faults.iter().filter(|fault| fault.is_on(time));
    on.filter_map(|fault| if let FaultKind::NodeBlocked(node) = fault.kind { Some(node) } else { None }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;

    #[test]
    fn the_replay_words_the_rules_the_same_way() {
        let scenario = Scenario::from_text("floor.grid = '..'\nrobot = [{ at = [0, 0] }]", "".as_ref(), &[]).unwrap();
        let replay = include_str!("../../report/page/replay.js");
        // The replay does not tell the causes of `blocked` apart.
        for rule in ["occupied", "not-its-turn", "picking", "outranked", "refused", "no-way-out", "silent"] {
            let refusal =
                Refusal { rule, node: NodeId(0), between: [Time::ZERO; 2], holder: None, awaits_standby: false };
            let entry = format!("[{rule:?}, {:?}]", refusal.in_words(scenario.setup()));
            assert!(replay.contains(&entry), "{entry}");
        }
    }
}
