//! An escape to the core in canonical form.

use super::ToCore;
use crate::model::{Canonical, Form};

impl Canonical for ToCore {
    fn visit(&mut self, form: &mut Form) {
        let ToCore { priority, phase, extra_steps, failures_left } = self;
        // Any failure may be the last.
        *failures_left = if form.moment.runs_out { 0 } else { u8::MAX };
        form.can_run_out = true;
        form.priority(priority);
        form.keep(&(phase, extra_steps));
    }
}
