//! The agents: state machines that take messages and fill an outbox. None holds a runtime, a clock or another agent.
//!
//! An agent knows its own state, the static [`Site`] and its messages.
//! This module imports all that are above it in the list in `lib.rs`.

mod arbiter;
mod dispatcher;
mod door;
mod lift;
mod robot;
mod station;

use std::cmp::Reverse;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::floor::Device;
use crate::passage::{Gate, ZoneGate};
use crate::plugin::{self, Recording};
use crate::policy::{self, AnyPolicy};
use crate::protocol::{Address, Envelope, Message, Outbox};
use crate::setup::{RobotId, Setup};
use crate::site::Site;

/// All that the agents of one run are made from.
pub struct Blueprint {
    pub site: Site,
    policy: Arc<dyn AnyPolicy>,
    /// A user's function that dispatches in place of the site's rule.
    pub function: Option<Recording>,
}

impl Blueprint {
    pub fn new(setup: &Arc<Setup>) -> Blueprint {
        let site = Site::new(setup);
        let listing = policy::named(setup.traffic.policy).expect("a scenario names only listed policies");
        Blueprint { policy: (listing.start)(&site).into(), site, function: None }
    }
}

/// Any agent. Both engines drive these, and nothing else.
#[derive(Clone, Debug)]
pub enum Agent {
    Robot(Box<robot::Robot>),
    Node(Gate),
    /// Nodes that share an owner.
    Zone(Box<ZoneGate>),
    Station(Box<station::Station>),
    Lift(Box<lift::Lift>),
    Door(Box<door::Door>),
    Dispatcher(Box<dispatcher::Dispatcher>),
    Arbiter(Box<arbiter::Arbiter>),
}

impl Agent {
    /// The agent at an address, as it is at the start.
    pub fn new(address: Address, blueprint: &Blueprint) -> Agent {
        let (site, policy) = (&blueprint.site, &*blueprint.policy);
        match address {
            Address::Robot(robot) => Agent::Robot(Box::new(robot::Robot::new(robot, policy, site))),
            Address::Node(node) => match site.floor.keeper(node) {
                Some(zone) => Agent::Zone(Box::new(ZoneGate::new(zone, |node| policy.node(node), site))),
                None => Agent::Node(Gate::new(node, site.first_on(node), policy.node(node), site)),
            },
            Address::Station(node) => Agent::Station(Box::new(station::Station::new(node, site))),
            Address::Device(id) => match site.floor.plant().device(id) {
                Device::Lift(lift) => Agent::Lift(Box::new(lift::Lift::new(id, lift))),
                Device::Door(door) => Agent::Door(Box::new(door::Door::new(door, site))),
            },
            Address::Dispatcher => {
                let rule = blueprint.function.as_ref().map_or_else(|| plugin::dispatch_rule(site), Recording::rule);
                Agent::Dispatcher(Box::new(dispatcher::Dispatcher::new(rule, policy, site)))
            }
            Address::Arbiter(area) | Address::Pilot(_, area) => {
                Agent::Arbiter(Box::new(arbiter::Arbiter::new(area, &blueprint.policy, site)))
            }
            Address::Clock => unreachable!("nothing is sent to the clock"),
        }
    }

    /// Those that have to be told that the run starts. The others begin with their first message.
    pub fn starters(site: &Site) -> impl Iterator<Item = Address> + use<> {
        (0..site.robots().len() as u32).map(|robot| Address::Robot(RobotId(robot))).chain([Address::Dispatcher])
    }

    /// Whether it would take a release with no word to anybody, as things stand.
    pub fn is_silent_on_release(&self) -> bool {
        matches!(self, Agent::Node(node) if node.is_silent_on_release())
    }

    /// Handles all that is due for this agent in one round.
    #[inline]
    pub fn receive<'a>(&mut self, batch: impl ExactSizeIterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        match self {
            Agent::Robot(robot) => in_turn(batch, out, |envelope, out| robot.handle(envelope, site, out)),
            Agent::Node(node) => in_turn(batch, out, |envelope, out| node.handle(envelope, site, out)),
            Agent::Zone(zone) => in_turn(batch, out, |envelope, out| zone.handle(envelope, site, out)),
            Agent::Station(station) => station.receive(batch, site, out),
            Agent::Lift(lift) => lift.receive(batch, site, out),
            Agent::Door(door) => in_turn(batch, out, |envelope, out| door.handle(envelope, out)),
            Agent::Dispatcher(dispatcher) => dispatcher.receive(batch, site, out),
            Agent::Arbiter(arbiter) => in_turn(batch, out, |envelope, out| arbiter.handle(envelope, site, out)),
        }
    }
}

/// Claims that arrive together are served by priority, and after all else: a release or a grant may settle them.
#[inline]
fn in_turn<'a>(
    batch: impl ExactSizeIterator<Item = &'a Envelope>,
    out: &mut Outbox,
    mut reply: impl FnMut(&Envelope, &mut Outbox),
) {
    let mut handle = |envelope| {
        out.reply_to(envelope);
        reply(envelope, out);
    };
    let is_alone = batch.len() == 1;
    let mut claims: SmallVec<[_; 4]> = SmallVec::new();
    for envelope in batch {
        match &envelope.message {
            Message::Request(claim) | Message::Wanted { by: claim, .. } if !is_alone => claims.push((claim, envelope)),
            _ => handle(envelope),
        }
    }
    if !is_alone {
        // A holder hears of its waiters in the order in which they came, as only the last still waits.
        claims
            .sort_by_key(|(claim, it)| matches!(it.message, Message::Request(_)).then(|| Reverse(claim.chain.rank())));
        claims.iter().for_each(|(_, envelope)| handle(envelope));
    }
}
