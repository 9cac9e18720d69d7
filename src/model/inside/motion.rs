//! A robot's motion in canonical form.

use super::Motion;
use crate::model::{Canonical, Form, NOW, SOON};
use crate::protocol::{Clearance, Leg, Promise, Timer};
use crate::time::Time;

impl Canonical for Motion {
    fn visit(&mut self, form: &mut Form) {
        let Motion { node, ready, course, arrives_for, facing, moves, odometer, promise, loaded: _, heading, turned } =
            self;
        // Turning costs nothing here. Instead a robot with a course or a goal to stop at waits for its timer.
        (*facing, *heading, *turned, *moves) = (None, None, Time::ZERO, 0);
        *odometer = 0;
        let stands = form.moment.stands && course.is_empty() && arrives_for.is_none();
        *ready = if stands || form.moment.rings == Some(Timer::Drive) { NOW } else { SOON };
        *promise = Promise { departs: if form.moment.stands { Time::ZERO } else { NOW }, ..Promise::default() };
        form.ground.push(*node);
        form.keep(&(node, arrives_for, course.len()));
        for Leg { lane, clearance } in course {
            *clearance = Clearance::default();
            form.ground.push(form.site.floor.lane(*lane).to);
            form.keep(lane);
        }
    }
}
