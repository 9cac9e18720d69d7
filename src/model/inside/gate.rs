//! A gate in canonical form.

use super::Gate;
use crate::model::{Canonical, Form};

impl Canonical for Gate {
    fn visit(&mut self, form: &mut Form) {
        // The rule of `inherit` has no state, but at a doorway.
        let Gate { hold, marked_until, faults, obstruction, has_device: _, rule: _ } = self;
        hold.visit(form);
        form.deadline(marked_until);
        form.keep(&(faults, obstruction));
    }
}
