//! A gate in canonical form.

use super::{Gate, Rules};
use crate::model::{Canonical, Form};

impl Canonical for Gate {
    fn visit(&mut self, form: &mut Form) {
        let Gate { hold, marked_until, closures, rules } = self;
        assert_eq!(*rules, Rules::Inherit, "outside the model");
        hold.visit(form);
        form.deadline(marked_until);
        form.keep(closures);
    }
}
