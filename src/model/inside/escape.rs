//! An escape in canonical form.

use super::Escape;
use crate::model::{Canonical, Form};

impl Canonical for Escape {
    fn visit(&mut self, form: &mut Form) {
        let Escape { priority, phase, extra_steps, failures_left } = self;
        // Any failure may be the last.
        *failures_left = if form.moment.runs_out { 0 } else { u8::MAX };
        form.can_run_out = true;
        form.priority(priority);
        form.keep(&(phase, extra_steps));
    }
}
