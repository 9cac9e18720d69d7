//! What a robot remembers of being cornered, in canonical form.

use super::Cornering;
use crate::model::{Canonical, Form};

impl Canonical for Cornering {
    fn visit(&mut self, form: &mut Form) {
        let Cornering { cause, escapes, fork_behind, times_here } = self;
        // A bound: every escape is as plain as a first one. The counter would multiply the states by six a robot.
        *escapes = 0;
        // No case has a bay.
        *times_here = 0;
        form.keep(&(fork_behind, cause.is_some()));
        cause.iter_mut().for_each(|cause| form.priority(cause));
    }
}
