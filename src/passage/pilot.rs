//! A robot's side of the exchange. It passes each message through the common rules, and then to the policy.

#[cfg(test)]
#[path = "../model/inside/pilot.rs"]
mod canonical;

use std::sync::Arc;

use super::answers::{on_denial, on_grant, on_probe, on_queued, on_wanted};
use super::claims::Claims;
use super::controls::Controls;
use super::resend::on_silence;
use super::robot_rule::{Event, RobotRule};
use crate::floor::Load;
use crate::motion::Motion;
use crate::protocol::{Address, Envelope, Message, Mission, Outbox, Timer};
use crate::setup::RobotId;
use crate::site::{Closures, Site};
use crate::time::Time;

/// Wins a robot its course, node by node. It rides on the robot, or sits in the central arbiter or an area's
/// controller.
#[derive(Clone, Debug)]
pub struct Pilot<R> {
    pub(super) claims: Claims,
    closures: Arc<Closures>,
    rule: R,
}

impl<R: RobotRule> Pilot<R> {
    pub fn new(robot: RobotId, rule: R, site: &Site) -> Pilot<R> {
        Pilot {
            claims: Claims::new(robot, rule.needs_receipts(), site),
            closures: Arc::clone(site.open_floor(robot)),
            rule,
        }
    }

    /// The controls, for a policy that steers all robots from one place.
    pub fn controls<'a>(&'a mut self, motion: &'a mut Motion, site: &'a Site, out: &'a mut Outbox) -> Controls<'a> {
        Controls::new(&mut self.claims, &self.closures, motion, site, out)
    }

    /// Learns how slow the radio is from a message that has come to the robot, or from it.
    #[inline]
    pub fn measure(&mut self, envelope: &Envelope, now: Time) {
        self.claims.delay.measure(envelope, now);
    }

    /// The time to allow for a question and its answer over the radio.
    pub fn radio_trip(&self, site: &Site) -> Time {
        self.claims.delay.round_trip(site)
    }

    pub fn set_mission(&mut self, mission: Mission, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        let controls = &mut Controls::new(&mut self.claims, &self.closures, motion, site, out);
        controls.withdraw();
        let before = std::mem::replace(&mut controls.claims.mission, mission);
        controls.motion.loaded = mission.load != Load::Empty;
        let broke_down = before.breakdowns != mission.breakdowns;
        if broke_down {
            controls.motion.halt(controls.roads, controls.out.now);
            while controls.claims.held.len() > 1
                && let Some((node, ticket)) = controls.claims.held.pop()
            {
                controls.release(node, ticket);
            }
        }
        controls.motion.face(controls.roads, controls.out.now, None);
        if mission.halted || broke_down {
            for &(node, _) in &controls.claims.held {
                controls.out.send(Address::Node(node), Message::Halted);
            }
        }
        if !mission.halted && (before.halted || broke_down) && site.rules.shares_closures {
            for &(node, _) in &controls.claims.held {
                controls.out.send(Address::Node(node), Message::Here);
            }
        }
        act(&mut self.rule, Some(Event::Mission), controls);
    }

    /// The robot has set off, or has promised to, so the node behind it is free from then on.
    pub fn on_departure(&mut self, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        let controls = &mut Controls::new(&mut self.claims, &self.closures, motion, site, out);
        let (node, ticket) = controls.claims.held.remove(0);
        controls.claims.last_left = node;
        if controls.roads.states_clearances {
            controls.claims.trail.retain(|it| it.1.clear_at > controls.out.now);
            controls.claims.trail.push((node, controls.motion.promise.clearance));
        }
        controls.release(node, ticket);
        act(&mut self.rule, None, controls);
    }

    pub fn handle(&mut self, envelope: &Envelope, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        if let Message::Closures(closures) = &envelope.message {
            return self.on_closures(closures, motion, site, out);
        }
        let (rule, controls) =
            (&mut self.rule, &mut Controls::new(&mut self.claims, &self.closures, motion, site, out));
        let event = match (&envelope.message, envelope.from) {
            (Message::Timer(Timer::Steer), _) if controls.now() >= controls.claims.alarm => {
                return act(rule, None, controls);
            }
            (Message::Timer(Timer::Resend), _) => on_silence(controls),
            (&Message::Grant { ticket, clearance }, Address::Node(node)) => {
                let Some(request) = on_grant(node, ticket, clearance, controls) else { return };
                act(rule, Some(Event::Granted), controls);
                request.wanted.map(Event::Wanted)
            }
            (&Message::Deny { ticket, rule, until }, Address::Node(node)) => {
                on_denial(node, ticket, rule, until, controls)
            }
            (&Message::Queued { ticket, rule }, Address::Node(node)) => on_queued(node, ticket, rule, controls),
            (&Message::Wanted { ticket, by, ping }, Address::Node(node)) => {
                on_wanted((node, ticket), by, ping, rule, controls)
            }
            (&Message::Probe { ticket }, Address::Node(node)) => return on_probe(node, ticket, controls),
            (Message::Note(note), from) => Some(Event::Note { from, note: &**note }),
            _ => None,
        };
        if event.is_some() {
            act(rule, event, controls);
        }
    }

    /// An older list than its own changes nothing.
    pub fn on_closures(&mut self, closures: &Arc<Closures>, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        if closures.version > self.closures.version {
            let before = std::mem::replace(&mut self.closures, Arc::clone(closures));
            // The list says more about these nodes than the robot's own guess at when to try them again.
            self.claims.detours.retain(|&(node, _)| !before.contains(node) && !closures.contains(node));
            let controls = &mut Controls::new(&mut self.claims, &self.closures, motion, site, out);
            act(&mut self.rule, Some(Event::Closures { before: &before }), controls);
        }
    }
}

/// Tells the policy of an event, and lets it steer.
fn act(rule: &mut impl RobotRule, event: Option<Event>, controls: &mut Controls) {
    let mission = &controls.claims.mission;
    if mission.goal == Some(controls.tip()) && !mission.halted {
        controls.motion.arrives_for = Some(mission.number);
    }
    if let Some(event) = event {
        rule.on(event, controls);
    }
    if !controls.claims.mission.halted {
        rule.steer(controls);
    }
    // The node that it has just asked for may be its own already.
    if let Some(advance) = controls.claims.request.as_ref().and_then(|request| request.advance)
        && let Some(clearance) = advance.clearance
    {
        on_grant(controls.roads.floor.lane(advance.lane).to, advance.ticket, clearance, controls);
        act(rule, Some(Event::Granted), controls);
    }
}
