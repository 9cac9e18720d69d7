//! The agents: state machines that take messages and fill an outbox. None holds a runtime, a clock or another agent.
//!
//! An agent knows its own state, the static [`Site`] and its messages. This module imports all above `scenario`.

mod arbiter;
mod dispatcher;
mod link;
mod node;
mod robot;
mod station;
mod sync;

use std::cmp::Reverse;

use smallvec::SmallVec;

use crate::cache::{Stage, Whereabouts};
use crate::policy::Warden;
use crate::protocol::{Address, Envelope, Message, Outbox};
use crate::routing::Site;
use crate::setup::RobotId;

/// Any agent. Both engines drive these, and nothing else.
#[derive(Clone, Debug)]
pub enum Agent {
    Robot(Box<robot::Robot>),
    Node(node::Node),
    /// Nodes that share an owner.
    Zone(Box<Warden>),
    Station(Box<station::Station>),
    Dispatcher(Box<dispatcher::Dispatcher>),
    Arbiter(Box<arbiter::Arbiter>),
}

impl Agent {
    /// The agent at an address, as it is at the start.
    pub fn new(address: Address, site: &Site) -> Agent {
        match address {
            Address::Robot(robot) => Agent::Robot(Box::new(robot::Robot::new(robot, site))),
            Address::Node(node) => match site.floor.keeper(node) {
                Some(zone) => Agent::Zone(Box::new(Warden::new(zone, site))),
                None => Agent::Node(node::Node::new(node, site)),
            },
            Address::Station(node) => Agent::Station(Box::new(station::Station::new(node, site))),
            Address::Dispatcher => Agent::Dispatcher(Box::new(dispatcher::Dispatcher::new(site))),
            Address::Arbiter | Address::Pilot(_) | Address::Clock => {
                Agent::Arbiter(Box::new(arbiter::Arbiter::new(site)))
            }
        }
    }

    /// Those that have to be told that the run starts. The others begin with their first message.
    pub fn starters(site: &Site) -> impl Iterator<Item = Address> + use<> {
        (0..site.setup.robots.len() as u32).map(|robot| Address::Robot(RobotId(robot))).chain([Address::Dispatcher])
    }

    /// Hints to the cache that the agent's turn is near.
    #[inline]
    pub fn fetch(&self, stage: Stage, site: &Site) {
        if let Agent::Robot(robot) = self {
            robot.fetch(stage, site);
        }
    }

    /// Where its state lies, if not within itself.
    pub fn whereabouts(&self) -> Whereabouts {
        if let Agent::Robot(robot) = self { Whereabouts::around(&**robot, 0) } else { Whereabouts::default() }
    }

    /// Handles all that is due for this agent in one round.
    #[inline]
    pub fn receive<'a>(&mut self, batch: impl ExactSizeIterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        match self {
            Agent::Robot(robot) => in_turn(batch, |envelope| robot.handle(envelope, site, out)),
            Agent::Node(node) => in_turn(batch, |envelope| node.handle(envelope, site, out)),
            Agent::Zone(warden) => in_turn(batch, |envelope| warden.handle(envelope, site, out)),
            Agent::Station(station) => station.receive(batch, site, out),
            Agent::Dispatcher(dispatcher) => dispatcher.receive(batch, site, out),
            Agent::Arbiter(arbiter) => in_turn(batch, |envelope| arbiter.handle(envelope, site, out)),
        }
    }
}

/// Claims that arrive together are served by priority, and after all else: a release or a grant may settle them.
#[inline]
fn in_turn<'a>(batch: impl ExactSizeIterator<Item = &'a Envelope>, mut handle: impl FnMut(&Envelope)) {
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
