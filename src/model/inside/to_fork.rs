//! An escape to a fork in canonical form.

use super::ToFork;
use crate::model::{Canonical, Form};

impl Canonical for ToFork {
    fn visit(&mut self, form: &mut Form) {
        let ToFork {
            priority,
            phase,
            failures_left,
            steps_left,
            extra_forks,
            shuffle,
            insists,
            takes_bays,
            exits_failed,
        } = self;
        // Any failure may be the last.
        *failures_left = if form.moment.runs_out { 0 } else { u8::MAX };
        form.can_run_out = true;
        // It only rotates the ways on from a node.
        // No case has more than three, and six is a multiple of any such count.
        *exits_failed %= 6;
        form.priority(priority);
        form.keep(&(phase, steps_left, extra_forks, shuffle, insists, takes_bays, exits_failed));
    }
}
