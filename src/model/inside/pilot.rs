//! A pilot and its books in canonical form.

use super::{Pilot, Rules};
use crate::model::{Canonical, Form, NOW};
use crate::policy::RoundTrip;
use crate::policy::advance::Advance;
use crate::policy::cab::{Ask, Books};
use crate::protocol::Timer;
use crate::setup::RobotId;
use crate::time::Time;

impl Canonical for Pilot {
    fn visit(&mut self, form: &mut Form) {
        let Pilot { books, rules } = self;
        let Rules::Inherit(negotiator) = rules else { panic!("outside the model: {rules:?}") };
        books.visit(form);
        negotiator.visit(form);
    }
}

impl Canonical for Books {
    fn visit(&mut self, form: &mut Form) {
        let Books { robot, mission, ticket, ask, advances, held, alarm, round_trip, detours, chance } = self;
        *round_trip = RoundTrip::default();
        detours.retain(|&(_, until)| until > NOW);
        form.keep(&(*robot, mission, advances.len(), held.len(), detours.len()));
        form.ticket(*robot, ticket);
        ask.visit(form);
        advances.iter_mut().for_each(|advance| visit_advance(advance, *robot, form));
        for (node, ticket) in held {
            form.keep(node);
            form.ticket(*robot, ticket);
        }
        form.alarm(Timer::Steer, alarm);
        for (node, until) in detours {
            form.keep(node);
            form.deadline(until);
        }
        form.chance = form.moment.chance.take().map(|chosen| std::mem::replace(chance, chosen));
    }
}

impl Canonical for Ask {
    fn visit(&mut self, form: &mut Form) {
        let Ask { lane, claim, sent, resends, unanswered, heard, resend_at, wanted, advance } = self;
        // These set the timeout. Too few messages are lost for a node to be given up as silent.
        (*sent, *resends, *unanswered, *heard) = (Time::ZERO, 0, 0, false);
        form.keep(lane);
        claim.visit(form);
        form.alarm(Timer::Resend, resend_at);
        wanted.visit(form);
        form.keep(&advance.is_some());
        advance.iter_mut().for_each(|advance| visit_advance(advance, claim.robot, form));
    }
}

fn visit_advance(Advance { lane, ticket, sent, clear_at }: &mut Advance, robot: RobotId, form: &mut Form) {
    // The timer for resending counts from `sent`, and has to lie ahead.
    (*sent, *clear_at) = (NOW, clear_at.and(Some(Time::ZERO)));
    form.ticket(robot, ticket);
    form.keep(&(lane, clear_at));
}
