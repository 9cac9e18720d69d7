//! A robot's state under `inherit` in canonical form.

use super::Robot;
use crate::model::{Canonical, Form};
use crate::protocol::Timer;

impl Canonical for Robot {
    fn visit(&mut self, form: &mut Form) {
        // No case has a tight place, so no exit is ever tried. Without lane costs, no doorway is contested.
        let Robot {
            attempt,
            waiter,
            rests_until,
            escape,
            cornering,
            navigator,
            approach: _,
            beat: _,
            served,
            tried: _,
        } = self;
        cornering.visit(form);
        attempt.visit(form);
        waiter.visit(form);
        form.alarm(Timer::Steer, rests_until);
        escape.visit(form);
        navigator.visit(form);
        for place in served {
            form.keep(&place.is_some());
            place.take_if(|(chain, _)| !form.remember(chain));
            form.keep(&place.map(|(_, rule)| rule));
        }
    }
}
