//! A pilot and its claims in canonical form.

use super::Pilot;
use crate::model::{Canonical, Form, NOW};
use crate::passage::claims::{Advance, Claims, Request};
use crate::policy::AnyRobotRule;
use crate::protocol::{Clearance, Timer};
use crate::radio::RoundTrip;
use crate::setup::RobotId;
use crate::time::Time;

impl Canonical for Pilot<AnyRobotRule> {
    fn visit(&mut self, form: &mut Form) {
        // Nothing is ever closed.
        let Pilot { claims, closures: _, rule } = self;
        let AnyRobotRule::Inherit(inherit) = rule else { panic!("outside the model: {rule:?}") };
        claims.visit(form);
        inherit.visit(form);
    }
}

impl Canonical for Claims {
    fn visit(&mut self, form: &mut Form) {
        let Claims {
            robot,
            mission,
            ticket,
            request,
            advances,
            held,
            last_left,
            // No robot states its clearances, and no floor has a block.
            trail: _,
            right_of_way: _,
            not_before,
            alarm,
            resend_alarm,
            wary_for,
            needs_receipts: _,
            round_trip,
            delay: _,
            detours,
            chance,
        } = self;
        *round_trip = RoundTrip::default();
        // These bear only on times.
        (*last_left, *not_before) = (held[0].0, Time::ZERO);
        // No case has so many requests that a robot would stop expecting losses.
        *wary_for = if *wary_for > 0 || form.moment.met_loss { u16::MAX } else { 0 };
        form.keep(wary_for);
        // With no request to watch over, this timer does nothing, so it may as well have rung.
        if request.is_none() || *wary_for > 0 {
            *resend_alarm = Time::ZERO;
        }
        form.alarm(Timer::Resend, resend_alarm);
        // A resend tells of a loss only to a robot that has met none yet.
        request.iter_mut().filter(|_| *wary_for > 0).for_each(|request| request.unanswered = 0);
        detours.retain(|&(_, until)| until > NOW);
        form.keep(&(*robot, mission, advances.len(), held.len(), detours.len()));
        form.ticket(*robot, ticket);
        request.visit(form);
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

impl Canonical for Request {
    fn visit(&mut self, form: &mut Form) {
        let Request { lane, claim, sent, resends, unanswered, heard, resend_at, wanted, advance } = self;
        // These set the timeout. Too few messages are lost for a node to be given up as silent.
        (*sent, *resends, *unanswered, *heard) = (Time::ZERO, 0, (*unanswered).min(1), false);
        form.keep(&(lane, unanswered));
        claim.visit(form);
        form.alarm(Timer::Resend, resend_at);
        wanted.visit(form);
        form.keep(&advance.is_some());
        advance.iter_mut().for_each(|advance| visit_advance(advance, claim.robot, form));
    }
}

fn visit_advance(Advance { lane, ticket, sent, clearance }: &mut Advance, robot: RobotId, form: &mut Form) {
    // The timer for resending counts from `sent`, and has to lie ahead.
    (*sent, *clearance) = (NOW, clearance.and(Some(Clearance::default())));
    form.ticket(robot, ticket);
    form.keep(&(lane, clearance));
}
