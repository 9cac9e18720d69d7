//! An escape in canonical form.

use super::Escape;
use crate::model::{Canonical, Form};

impl Canonical for Escape {
    fn visit(&mut self, form: &mut Form) {
        // The rules allow only one kind, so the kind need not be kept.
        match self {
            Escape::ToFork(escape) => escape.visit(form),
            Escape::ToCore(escape) => escape.visit(form),
        }
    }
}
