//! The network model: when, and whether, each message arrives.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::round::Seats;
use super::server::Server;
use crate::chance::{Chance, Purpose};
use crate::floor::NodeId;
use crate::protocol::{Address, Envelope, Fact};
use crate::setup::{FaultKind, RobotId, Setup};
use crate::time::Time;

/// The radio, the queues at the arbiters, and their outages.
#[derive(Debug)]
pub struct Network {
    setup: Arc<Setup>,
    seats: Seats,
    chance: Chance,
    servers: FxHashMap<Address, Server>,
    /// When a robot's radio or an arbiter is down, in order of start.
    outages: FxHashMap<Address, Vec<(Time, Time)>>,
    spot_of_node: FxHashMap<NodeId, usize>,
    /// Each robot's dead spot, and until when it has no contact.
    spot_of_robot: FxHashMap<RobotId, (usize, Time)>,
}

impl Network {
    pub fn new(setup: &Arc<Setup>, seats: Seats) -> Network {
        let mut outages: FxHashMap<Address, Vec<_>> = FxHashMap::default();
        for fault in &setup.faults {
            let down = match fault.kind {
                FaultKind::RadioGap(robot) => Address::Robot(robot),
                FaultKind::ArbiterDown(node) => seats.owner(node.map_or(Address::Arbiter, Address::Node)),
                FaultKind::RobotStops(_) | FaultKind::NodeBlocked(_) => continue,
            };
            outages.entry(down).or_default().push((fault.at, fault.until.unwrap_or(Time::NEVER)));
        }
        let spots = setup.network.dead_spots.iter().enumerate();
        let spot_of_node: FxHashMap<_, _> =
            spots.flat_map(|(spot, it)| it.nodes.iter().map(move |&node| (node, spot))).collect();
        let starts = (0..).map(RobotId).zip(&setup.robots);
        let spot_of_robot =
            starts.filter_map(|(id, it)| Some((id, (*spot_of_node.get(&it.start)?, Time::ZERO)))).collect();
        let chance = Chance::new(setup.seed, Purpose::Network, 0);
        Network {
            setup: Arc::clone(setup),
            seats,
            chance,
            servers: FxHashMap::default(),
            outages,
            spot_of_node,
            spot_of_robot,
        }
    }

    /// Whether every message arrives at once.
    pub fn is_ideal(&self) -> bool {
        let network = &self.setup.network;
        !self.setup.reorders_messages() && network.latency == Time::ZERO && network.service_time == Time::ZERO
    }

    /// Follows robots into and out of dead spots.
    pub fn observe(&mut self, now: Time, fact: &Fact) {
        let &Fact::Departed { robot, lane, .. } = fact else { return };
        match self.spot_of_node.get(&self.setup.floor.lane(lane).to) {
            Some(&spot) if self.spot_of_robot.get(&robot).is_some_and(|it| it.0 == spot) => {}
            Some(&spot) => _ = self.spot_of_robot.insert(robot, (spot, now + self.setup.network.dead_spots[spot].gap)),
            None => _ = self.spot_of_robot.remove(&robot),
        }
    }

    /// When a message that is sent now arrives: never, once or twice.
    pub fn arrivals(&mut self, envelope: &Envelope, now: Time) -> SmallVec<[Time; 2]> {
        let ((Address::Robot(robot), _) | (_, Address::Robot(robot))) = (envelope.from, envelope.to) else {
            return self.held_until(envelope.to, now).into_iter().collect();
        };
        let duplication = self.setup.network.duplication;
        let copies = if duplication > 0.0 && self.chance.share() < duplication { 2 } else { 1 };
        (0..copies).filter_map(|_| self.transmit(robot, envelope.to, now)).collect()
    }

    /// What reaches an arbiter by wire, or is its own timer, keeps until that arbiter is up again.
    pub fn held_until(&self, to: Address, mut due: Time) -> Option<Time> {
        if !matches!(to, Address::Robot(_)) {
            for &(from, until) in self.outages.get(&self.seats.owner(to)).into_iter().flatten() {
                if (from..until).contains(&due) {
                    due = until;
                }
            }
        }
        (due < Time::NEVER).then_some(due)
    }

    fn transmit(&mut self, robot: RobotId, to: Address, now: Time) -> Option<Time> {
        let network = &self.setup.network;
        let spot =
            self.spot_of_robot.get(&robot).map(|&(spot, silent_until)| (&network.dead_spots[spot], silent_until));
        let mut is_lost = |loss: f64| loss > 0.0 && self.chance.share() < loss;
        if is_lost(network.loss) || spot.is_some_and(|(spot, silent_until)| now < silent_until || is_lost(spot.loss)) {
            return None;
        }
        let jitter = Time::from_micros(self.chance.below(network.jitter.micros() as usize + 1) as u64);
        let arrival = now + network.latency + jitter + spot.map_or(Time::ZERO, |(spot, _)| spot.latency);
        let (owner, robot) = (self.seats.owner(to), Address::Robot(robot));
        if self.is_down(robot, now) || self.is_down(robot, arrival) || self.is_down(owner, arrival) {
            return None;
        }
        if network.service_time == Time::ZERO || !matches!(owner, Address::Node(_) | Address::Arbiter) {
            return Some(arrival);
        }
        let served = self.servers.entry(owner).or_default().serve(now, arrival, network.service_time);
        (!self.is_down(owner, served)).then_some(served)
    }

    fn is_down(&self, agent: Address, at: Time) -> bool {
        self.outages.get(&agent).is_some_and(|outages| outages.iter().any(|&(from, until)| (from..until).contains(&at)))
    }
}
