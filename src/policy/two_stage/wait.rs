//! Waiting at the next node: T_w1, T_w2, the replan that follows them, and the fault state (section 3.2).

use super::state::{Mode, Robot, Wait};
use crate::floor::NodeId;
use crate::passage::Controls;
use crate::policy::refuge;
use crate::protocol::{Rule, Strategy};
use crate::time::Time;

impl Robot {
    /// T_w1 runs at a free node, T_w2 at an occupied one.
    pub(super) fn on_queued(&mut self, node: NodeId, rule: Rule, controls: &mut Controls) {
        controls.report_wait(node, rule);
        let same = self.wait.filter(|wait| (wait.node, wait.rule) == (node, rule));
        if same.is_some_and(|wait| wait.times_out < Time::NEVER) {
            return;
        }
        let traffic = controls.site.traffic();
        let patience = if rule == Rule::NotItsTurn { traffic.wait_for_turn } else { traffic.wait_for_node };
        // Whoever is ahead needs time to turn round and leave, however short the setting.
        let least = controls.roads.move_time + controls.roads.fleet.turn_time * 2 + controls.radio_trip();
        self.wait = Some(Wait {
            node,
            rule,
            since: refuge::ready_for(node, controls),
            times_out: controls.pose().ready + patience.max(least),
            stands: same.is_some_and(|wait| wait.stands),
            faulted: same.is_some_and(|wait| wait.faulted),
        });
    }

    /// A wait counts once the robot has stood for it.
    pub(super) fn count_wait(&mut self, controls: &mut Controls) {
        if let Some(wait) = self.wait.as_mut().filter(|wait| !wait.stands && wait.since < controls.now()) {
            wait.stands = true;
            controls.fired(if wait.rule == Rule::NotItsTurn { Strategy::WaitForTurn } else { Strategy::WaitForNode });
        }
    }

    /// The robot replans. With no other route it goes on waiting, and at an occupied node it shows a fault.
    pub(super) fn on_timeout(&mut self, wait: Wait, controls: &mut Controls) {
        if let Mode::Aside { claim, .. } = self.mode {
            return self.seek_other_refuge(claim, wait.node, controls);
        }
        // An escape that gets nowhere ends, as the robot ahead may be cornered too, and need its own.
        if let Mode::BreakOut { .. } = self.mode {
            self.mode = Mode::Travel;
        }
        if self.go_round(wait.node, controls) {
            return controls.fired(Strategy::TimeoutReplan);
        }
        // A station's queue stands for as long as each pick takes, and nothing is wrong with that.
        let behind_pick = self.route.ahead().iter().any(|visit| self.hearsay.pick_ends(visit.node) > wait.since);
        let faults = wait.rule == Rule::Occupied && !behind_pick;
        if faults && !wait.faulted {
            controls.fired(Strategy::Fault);
        }
        // The robot asks again, and the answer starts the next period.
        self.wait = Some(Wait { faulted: wait.faulted || faults, times_out: Time::NEVER, ..wait });
        controls.withdraw();
        self.retime(controls);
    }

    pub(super) fn on_blocked(&mut self, node: NodeId, controls: &mut Controls) {
        if matches!(self.mode, Mode::Aside { .. }) || !self.go_round(node, controls) {
            self.rest(controls.now() + controls.roads.move_time * 2, controls);
        }
    }

    fn go_round(&mut self, node: NodeId, controls: &mut Controls) -> bool {
        let Some(visits) = self.hearsay.way_round(node, controls) else { return false };
        self.wait = None;
        self.route.announce(visits, self.chain(controls), controls);
        true
    }
}
