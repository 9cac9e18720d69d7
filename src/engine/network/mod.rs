//! The network model: when, and whether, each message arrives.
//!
//! A message may wait for its sender's decision, for an access point (`air`), and for its receiver's `server`.

mod access_point;
mod air;
mod server;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::air::Air;
use self::server::Server;
use super::round::Seats;
use crate::chance::{Chance, Purpose};
use crate::floor::NodeId;
use crate::protocol::{Address, Envelope, Fact, Message, Ticket};
use crate::setup::{AreaId, FaultKind, RobotId, Setup};
use crate::time::Time;

/// The radio, the wires, the queues at the arbiters, and their outages.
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
    air: Option<Air>,
    /// If decisions take time: each robot's newest ticket, and when the decision for that is made.
    decided: Vec<(Ticket, Time)>,
    /// What the record has yet to hear of.
    pub facts: Vec<Fact>,
}

impl Network {
    pub fn new(setup: &Arc<Setup>, seats: Seats) -> Network {
        let mut outages: FxHashMap<Address, Vec<_>> = FxHashMap::default();
        for fault in &setup.faults {
            let down = match fault.kind {
                FaultKind::RadioGap(robot) => Address::Robot(robot),
                FaultKind::ArbiterDown(node) => {
                    seats.owner(node.map_or(Address::Arbiter(AreaId::FIRST), Address::Node))
                }
                FaultKind::AreaDown(area) => Address::Arbiter(area),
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
            air: setup.network.access_points.as_ref().map(|points| Air::new(points, &setup.robots)),
            decided: vec![
                Default::default();
                if setup.network.decision_time.is_zero() { 0 } else { setup.robots.len() }
            ],
            facts: Vec::new(),
        }
    }

    /// Follows robots from one access point to the next, and into and out of dead spots.
    pub fn observe(&mut self, now: Time, fact: &Fact) {
        let &Fact::Departed { robot, lane, .. } = fact else { return };
        let to = self.setup.floor.lane(lane).to;
        if let Some((air, points)) = self.air.as_mut().zip(self.setup.network.access_points.as_ref()) {
            air.follow(robot, to, now, points, &mut self.facts);
        }
        match self.spot_of_node.get(&to) {
            Some(&spot) if self.spot_of_robot.get(&robot).is_some_and(|it| it.0 == spot) => {}
            Some(&spot) => _ = self.spot_of_robot.insert(robot, (spot, now + self.setup.network.dead_spots[spot].gap)),
            None => _ = self.spot_of_robot.remove(&robot),
        }
    }

    /// When a message that is sent now arrives, unless it is lost, and when a second copy of it does.
    pub fn arrivals(&mut self, envelope: &Envelope, now: Time) -> [Option<Time>; 2] {
        let leaves = self.decide(envelope, now);
        let ((Address::Robot(robot), _) | (_, Address::Robot(robot))) = (envelope.from, envelope.to) else {
            return [self.by_wire(envelope, now, leaves), None];
        };
        let through = match &mut self.air {
            Some(air) => air.send(robot, &envelope.message, now, &mut self.facts),
            None => Some(now),
        };
        let Some(through) = through.map(|through| through + (leaves - now)) else { return [None; 2] };
        let duplication = self.setup.network.duplication;
        let is_doubled = duplication > 0.0 && self.chance.share() < duplication;
        let first = self.transmit(robot, envelope.to, now, through);
        let second = if is_doubled { self.transmit(robot, envelope.to, now, through) } else { None };
        [first.or(second), first.and(second)]
    }

    /// When something that is due then is really delivered. What comes by wire, or is an arbiter's own timer, waits
    /// while that arbiter is down. None if it never comes up again.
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

    /// Books the time for a decision, and returns when the message can leave. Each new request for a node is a
    /// decision. Later messages from the same robot or pilot wait for it, so that they keep their order.
    fn decide(&mut self, envelope: &Envelope, now: Time) -> Time {
        let Some(robot) = envelope.from.robot().filter(|_| !self.decided.is_empty()) else { return now };
        let (newest, ready) = self.decided[robot.index()];
        let by = self.seats.owner(envelope.from);
        match &envelope.message {
            Message::Request(claim) if claim.ticket > newest => {
                let ready = self.work(by, now, ready.max(now), self.setup.network.decision_time);
                self.decided[robot.index()] = (claim.ticket, ready);
                ready
            }
            // A robot does not wait for what a controller is deciding for it.
            _ if matches!(by, Address::Robot(_)) && self.setup.area_ids().len() > 0 => now,
            _ => ready.max(now),
        }
    }

    /// The wire loses nothing and keeps the order. Only between two areas does it take time.
    fn by_wire(&mut self, envelope: &Envelope, now: Time, leaves: Time) -> Option<Time> {
        let (to, network) = (self.seats.owner(envelope.to), &self.setup.network);
        let is_controller = |owner| matches!(owner, Address::Arbiter(_));
        let from = self.seats.owner(envelope.from);
        if from == to || !is_controller(from) || !is_controller(to) {
            return self.held_until(to, leaves);
        }
        let arrival = self.held_until(to, leaves + network.wire_latency)?;
        let served = self.work(to, now, arrival, network.service_time);
        self.held_until(to, served)
    }

    /// When this agent will have done a piece of work that reaches it at `arrival`.
    fn work(&mut self, by: Address, now: Time, arrival: Time, took: Time) -> Time {
        if took == Time::ZERO {
            return arrival;
        }
        let workers = 1 + if matches!(by, Address::Arbiter(_)) { self.setup.network.extra_workers } else { 0 };
        let done = self.servers.entry(by).or_default().serve(workers, now, arrival, took);
        self.facts.push(Fact::Worked { by, waited: done - took - arrival, took });
        done
    }

    /// The radio's delay begins once the message is `through` its access point.
    fn transmit(&mut self, robot: RobotId, to: Address, now: Time, through: Time) -> Option<Time> {
        let network = &self.setup.network;
        let spot =
            self.spot_of_robot.get(&robot).map(|&(spot, silent_until)| (&network.dead_spots[spot], silent_until));
        let mut is_lost = |loss: f64| loss > 0.0 && self.chance.share() < loss;
        if is_lost(network.loss) || spot.is_some_and(|(spot, silent_until)| now < silent_until || is_lost(spot.loss)) {
            return None;
        }
        let jitter = Time::from_micros(self.chance.below(network.jitter.micros() as usize + 1) as u64);
        let arrival = through + network.latency + jitter + spot.map_or(Time::ZERO, |(spot, _)| spot.latency);
        let (owner, robot) = (self.seats.owner(to), Address::Robot(robot));
        if self.is_down(robot, now) || self.is_down(robot, arrival) || self.is_down(owner, arrival) {
            return None;
        }
        if !matches!(owner, Address::Node(_) | Address::Arbiter(_)) {
            return Some(arrival);
        }
        let served = self.work(owner, now, arrival, network.service_time);
        (!self.is_down(owner, served)).then_some(served)
    }

    fn is_down(&self, agent: Address, at: Time) -> bool {
        self.outages.get(&agent).is_some_and(|outages| outages.iter().any(|&(from, until)| (from..until).contains(&at)))
    }
}
