//! A node's holder and waiters in canonical form.

use super::Hold;
use crate::model::{Canonical, Form};
use crate::protocol::Clearance;

impl Canonical for Hold {
    fn visit(&mut self, form: &mut Form) {
        let Hold { holder, waiters, clearance, misses } = self;
        *clearance = Clearance::default();
        form.keep(&(holder.map(|held| held.0), waiters.len(), misses));
        if let Some((robot, ticket)) = holder {
            form.ticket(*robot, ticket);
        }
        waiters.iter_mut().for_each(|claim| claim.visit(form));
    }
}
