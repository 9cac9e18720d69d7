//! A robot in canonical form.

use super::{Helm, Robot};
use crate::model::{Canonical, Form};
use crate::protocol::Timer;

impl Canonical for Robot {
    fn visit(&mut self, form: &mut Form) {
        let Robot { id, drive, mission, alarm, range, at_stop, faults, flat, helm, work } = self;
        let Helm::Own(pilot) = helm else { panic!("outside the model: a central arbiter") };
        form.awaits.extend(at_stop.then_some(Timer::Stop));
        form.keep(&(id, mission, range.to_bits(), at_stop, faults, flat));
        form.alarm(Timer::Drive, alarm);
        drive.visit(form);
        pilot.visit(form);
        work.visit(form);
    }
}
