//! A navigator in canonical form.

use super::Navigator;
use crate::model::{Canonical, Form};
use crate::routing::Trip;

impl Canonical for Navigator {
    fn visit(&mut self, form: &mut Form) {
        let Navigator { field, costs: _, was_sent_costs: _, expires, refresh_at, refreshing, only_looks, delays } =
            self;
        // No dispatcher publishes costs, so on a small floor a field follows from the rest of its trip.
        (*refresh_at, *refreshing, *delays) = (None, false, Default::default());
        *only_looks = false;
        form.keep(&(field.is_some(), expires.is_some()));
        if let Some(field) = field {
            let Trip { goal, load, costs: _, shunned, closures: _ } = &field.trip;
            form.keep(&(goal, load, shunned));
        }
        if let Some(at) = expires {
            form.deadline(at);
        }
    }
}
