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

use crate::protocol::{Address, Envelope, Outbox};
use crate::routing::Site;
use crate::setup::RobotId;

/// Any agent. Both engines drive these, and nothing else.
#[derive(Clone, Debug)]
pub enum Agent {
    Robot(Box<robot::Robot>),
    Node(node::Node),
    Station(Box<station::Station>),
    Dispatcher(Box<dispatcher::Dispatcher>),
    Arbiter(Box<arbiter::Arbiter>),
}

impl Agent {
    /// The agent at an address, as it is at the start.
    pub fn new(address: Address, site: &Site) -> Agent {
        match address {
            Address::Robot(robot) => Agent::Robot(Box::new(robot::Robot::new(robot, site))),
            Address::Node(node) => Agent::Node(node::Node::new(node, site)),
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

    /// Handles all that is due for this agent in one round.
    #[inline]
    pub fn receive<'a>(&mut self, batch: impl ExactSizeIterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        match self {
            Agent::Robot(robot) => batch.for_each(|envelope| robot.handle(envelope, site, out)),
            Agent::Node(node) => node::in_turn(batch, |envelope| node.handle(envelope, site, out)),
            Agent::Station(station) => batch.for_each(|envelope| station.handle(envelope, site, out)),
            Agent::Dispatcher(dispatcher) => dispatcher.receive(batch, site, out),
            Agent::Arbiter(arbiter) => node::in_turn(batch, |envelope| arbiter.handle(envelope, site, out)),
        }
    }
}
