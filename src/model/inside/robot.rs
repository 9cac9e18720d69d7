//! A robot in canonical form.

use super::{Robot, Steering};
use crate::model::{Canonical, Form};
use crate::protocol::Timer;

impl Canonical for Robot {
    fn visit(&mut self, form: &mut Form) {
        // No robot has a battery, or accelerates.
        let Robot {
            id,
            motion,
            profile: _,
            mission,
            alarm,
            range,
            drained_until: _,
            spare: _,
            at_stop,
            faults,
            flat,
            stopped_short_until: _,
            pace,
            steering,
            work,
        } = self;
        let Steering::OnBoard(pilot) = steering else { panic!("outside the model: a central arbiter") };
        // No robot docks at a station.
        *pace = Default::default();
        form.awaits.extend(at_stop.then_some(Timer::Stop));
        form.keep(&(id, mission, range.to_bits(), at_stop, faults, flat));
        form.alarm(Timer::Drive, alarm);
        motion.visit(form);
        pilot.visit(form);
        work.visit(form);
    }
}
