//! Waiting at the next node: T_w1, T_w2, the replan that follows them, and the fault state (section 3.2).

use super::robot::{Mode, Traveller};
use crate::floor::NodeId;
use crate::policy::cab::Cab;
use crate::policy::refuge;
use crate::protocol::{Rule, Strategy};
use crate::time::Time;

/// A wait at the next node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    node: NodeId,
    rule: Rule,
    /// When the present period begins. A robot asks early, and may get the node before it has to stand.
    since: Time,
    pub times_out: Time,
    pub stands: bool,
    faulted: bool,
}

impl Traveller {
    /// T_w1 runs at a free node, T_w2 at an occupied one.
    pub(super) fn on_queued(&mut self, node: NodeId, rule: Rule, cab: &mut Cab) {
        cab.report_wait(node, rule);
        let same = self.wait.filter(|wait| (wait.node, wait.rule) == (node, rule));
        if same.is_some_and(|wait| wait.times_out < Time::NEVER) {
            return;
        }
        let traffic = &cab.site.setup.traffic;
        let patience = if rule == Rule::NotItsTurn { traffic.wait_for_turn } else { traffic.wait_for_node };
        // Whoever is ahead needs time to turn round and leave, however short the setting.
        let least = cab.site.move_time + cab.site.setup.fleet.turn_time * 2 + cab.site.radio_trip;
        self.wait = Some(Wait {
            node,
            rule,
            since: refuge::ready_for(node, cab),
            times_out: cab.pose().ready + patience.max(least),
            stands: same.is_some_and(|wait| wait.stands),
            faulted: same.is_some_and(|wait| wait.faulted),
        });
    }

    /// A wait counts once the robot has stood for it.
    pub(super) fn count_wait(&mut self, cab: &mut Cab) {
        if let Some(wait) = self.wait.as_mut().filter(|wait| !wait.stands && wait.since < cab.now()) {
            wait.stands = true;
            cab.out.fired(if wait.rule == Rule::NotItsTurn { Strategy::WaitForTurn } else { Strategy::WaitForNode });
        }
    }

    /// The robot replans. With no other route it goes on waiting, and at an occupied node it shows a fault.
    pub(super) fn on_timeout(&mut self, wait: Wait, cab: &mut Cab) {
        if let Mode::Aside { claim, .. } = self.mode {
            return self.seek_other_refuge(claim, wait.node, cab);
        }
        // An escape that gets nowhere ends, as the robot ahead may be cornered too, and need its own.
        if let Mode::BreakOut { .. } = self.mode {
            self.mode = Mode::Travel;
        }
        if self.go_round(wait.node, cab) {
            return cab.out.fired(Strategy::TimeoutReplan);
        }
        // A station's queue stands for as long as each pick takes, and nothing is wrong with that.
        let behind_pick = self.route.ahead().iter().any(|visit| self.hearsay.pick_ends(visit.node) > wait.since);
        let faults = wait.rule == Rule::Occupied && !behind_pick;
        if faults && !wait.faulted {
            cab.out.fired(Strategy::Fault);
        }
        // The robot asks again, and the answer starts the next period.
        self.wait = Some(Wait { faulted: wait.faulted || faults, times_out: Time::NEVER, ..wait });
        cab.withdraw();
        self.retime(cab);
    }

    pub(super) fn on_blocked(&mut self, node: NodeId, cab: &mut Cab) {
        if matches!(self.mode, Mode::Aside { .. }) || !self.go_round(node, cab) {
            self.rest(cab.now() + cab.site.move_time * 2, cab);
        }
    }

    fn go_round(&mut self, node: NodeId, cab: &mut Cab) -> bool {
        let Some(visits) = self.hearsay.way_round(node, cab) else { return false };
        self.wait = None;
        self.route.announce(visits, self.chain(cab), cab);
        true
    }
}
