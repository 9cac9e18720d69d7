//! A node in canonical form.

use super::Node;
use crate::model::{Canonical, Form};

impl Canonical for Node {
    fn visit(&mut self, form: &mut Form) {
        let Node(gate) = self;
        gate.visit(form);
    }
}
