//! An attempt in canonical form.

use super::Attempt;
use crate::model::{Canonical, Form};

impl Canonical for Attempt {
    fn visit(&mut self, form: &mut Form) {
        let Attempt { chain, pusher, choices, done, may_widen, evicts, holds_back, is_at_a_loss, hopeless, setback } =
            self;
        chain.visit(form);
        pusher.visit(form);
        // It only says which way to face, and what to report.
        *setback = None;
        form.keep(&(choices, done, may_widen, evicts, holds_back, is_at_a_loss, hopeless));
    }
}
