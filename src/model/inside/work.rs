//! A robot's work in canonical form.

use super::Work;
use crate::model::{Canonical, Form};
use crate::time::Time;

impl Canonical for Work {
    fn visit(&mut self, form: &mut Form) {
        let Work {
            agenda,
            task,
            own,
            stages,
            booked,
            priority,
            load,
            stop_began,
            last_goal,
            fresh,
            link,
            closures: _,
            hindrance,
            lifts: _,
            // No robot has a battery, a parking place or a shelf.
            tops_up: _,
            parking: _,
            is_delayed: _,
        } = self;
        (*stop_began, last_goal.1) = (Time::ZERO, Time::ZERO);
        form.has_work = task.is_some();
        form.keep(&(task, own, booked, priority, load, last_goal, fresh));
        form.keep_text(&(agenda, stages, link, hindrance));
    }
}
