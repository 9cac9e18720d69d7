//! Simulated time: deliver all that is due, in rounds, and only then move on.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Failure;
use super::calendar::Calendar;
use super::foresight::fetch_moves;
use super::log::{Log, Spans};
use super::network::Network;
use super::round::{Round, Seats};
use crate::agents::{Agent, Blueprint};
use crate::plugin;
use crate::protocol::{Address, Envelope, Fact, Message, MessageId, Observer, Outbox};
use crate::setup::{FaultKind, Setup};
use crate::time::Time;

/// An instant that takes more rounds than this counts as endless.
const ROUNDS_PER_INSTANT: u64 = 100_000;
/// That limit is higher by this many for each robot, and for each goal that a robot is given.
const ROUNDS_PER_ROBOT_OR_GOAL: u64 = 100;
/// The observer gets this many facts at a time, so that what is fetched for them stays in the cache.
const FACTS_AT_ONCE: usize = 128;

/// Owns the time and the undelivered messages. Both engines drive this.
pub struct Clock<O> {
    pub blueprint: Arc<Blueprint>,
    setup: Arc<Setup>,
    pub seats: Seats,
    pub observer: O,
    now: Time,
    rounds: u64,
    last_id: MessageId,
    /// What is due in the next round of this instant.
    next: Vec<Envelope>,
    calendar: Calendar,
    /// Facts that agents have reported ahead of their time.
    promised: BTreeMap<Time, SmallVec<[Fact; 1]>>,
    network: Network,
    ideal: bool,
    log: Option<Log>,
}

impl<O: Observer> Clock<O> {
    pub fn new(setup: &Arc<Setup>, blueprint: Blueprint, observer: O) -> Clock<O> {
        let blueprint = Arc::new(blueprint);
        let site = &blueprint.site;
        let network = Network::new(setup, Seats::new(site));
        let mut clock = Clock {
            seats: Seats::new(site),
            observer,
            now: Time::ZERO,
            rounds: 0,
            last_id: MessageId::NONE,
            next: Vec::new(),
            calendar: Calendar::default(),
            promised: BTreeMap::new(),
            ideal: !setup.delays_messages(),
            network,
            log: Log::new(setup),
            blueprint: Arc::clone(&blueprint),
            setup: Arc::clone(setup),
        };
        let mut out = Outbox::default();
        for fault in &setup.faults {
            let to = match fault.kind {
                FaultKind::RobotStops(robot) => Address::Robot(robot),
                FaultKind::NodeBlocked(node) => Address::Node(node),
                FaultKind::RadioGap(_) | FaultKind::ArbiterDown(_) | FaultKind::AreaDown(_) => continue,
            };
            out.notify(fault.at, to, Message::Fault { begins: true });
            if let Some(until) = fault.until {
                out.notify(until, to, Message::Fault { begins: false });
            }
        }
        setup.takeovers.iter().for_each(|&(at, area)| out.notify(at, Address::Arbiter(area), Message::TakeOver));
        Agent::starters(site).for_each(|to| out.notify(Time::ZERO, to, Message::Start));
        clock.collect(&mut out);
        clock
    }

    /// Fills in the next round. Returns false once the run is over.
    pub fn next_round(&mut self, round: &mut Round) -> Result<bool, Failure> {
        while self.next.is_empty() {
            let promised = self.promised.first_key_value().map_or(Time::NEVER, |(&at, _)| at);
            let due = self.calendar.next_due().min(promised);
            if self.observer.advance(due).is_break() || due == Time::NEVER {
                return Ok(false);
            }
            (self.now, self.rounds) = (due, 0);
            if promised == due
                && let Some((_, facts)) = self.promised.pop_first()
            {
                self.record(&facts);
                self.record_network();
            }
            if self.calendar.next_due() == due {
                self.calendar.pop_into(&mut self.next);
            }
        }
        self.rounds += 1;
        let robots = self.setup.robots.len();
        let robots_and_goals = robots as u64 + self.blueprint.site.goals_before(robots);
        if self.rounds > ROUNDS_PER_INSTANT + ROUNDS_PER_ROBOT_OR_GOAL * robots_and_goals {
            return Err(Failure::EndlessInstant {
                agent: self.next[0].to.name(&self.setup),
                time: self.now.to_string(),
            });
        }
        round.now = self.now;
        round.envelopes.clear();
        std::mem::swap(&mut round.envelopes, &mut self.next);
        round.sort(&self.seats);
        if let Some(log) = &mut self.log {
            log.round(self.now, &round.envelopes);
        }
        Ok(true)
    }

    /// Takes all that the agents said in a round. Each message passes through the network model.
    pub fn collect(&mut self, out: &mut Outbox) {
        self.record(&out.facts);
        out.facts.clear();
        for together in out.promised.chunk_by(|a, b| a.0 == b.0) {
            self.promised.entry(together[0].0).or_default().extend(together.iter().map(|it| it.1));
        }
        out.promised.clear();
        for envelope in &mut out.messages {
            self.last_id.0 += 1;
            envelope.id = self.last_id;
            if self.ideal {
                self.observer.message(envelope, Some(self.now));
            }
        }
        if self.ideal {
            std::mem::swap(&mut self.next, &mut out.messages);
        }
        for envelope in out.messages.drain(..) {
            let [due, again] = self.network.arrivals(&envelope, self.now);
            if again.is_some() {
                self.post(envelope.clone(), again);
            }
            self.post(envelope, due);
        }
        for (due, mut envelope) in out.timers.drain(..) {
            self.last_id.0 += 1;
            envelope.id = self.last_id;
            let due = if self.ideal { Some(due) } else { self.network.held_until(envelope.to, due) };
            self.post(envelope, due.filter(|&due| due < Time::NEVER));
        }
        self.record_network();
    }

    /// The actors' spans, if the run is logged.
    pub fn spans(&self) -> Option<Arc<Spans>> {
        self.log.as_ref().map(|log| Arc::clone(&log.spans))
    }

    pub fn panic_in(&self, agent: Address, message: String) -> Failure {
        if let Some(cause) = plugin::cause_in(&message) {
            return Failure::Plugin(cause.to_owned());
        }
        Failure::Panic { agent: self.seats.owner(agent).name(&self.setup), time: self.now.to_string(), message }
    }

    /// Shows what is happening now to the log, the network model and the observer.
    fn record(&mut self, facts: &[Fact]) {
        if let Some(log) = &self.log {
            log.facts(self.now, facts);
        }
        if !self.ideal {
            facts.iter().for_each(|fact| self.network.observe(self.now, fact));
        }
        for facts in facts.chunks(FACTS_AT_ONCE) {
            fetch_moves(facts, &self.setup.floor);
            self.observer.facts(self.now, facts);
        }
    }

    /// Shows the log and the observer what the network model has reported.
    fn record_network(&mut self) {
        if !self.network.facts.is_empty() {
            self.log.iter().for_each(|log| log.facts(self.now, &self.network.facts));
            self.observer.facts(self.now, &self.network.facts);
            self.network.facts.clear();
        }
    }

    fn post(&mut self, envelope: Envelope, due: Option<Time>) {
        self.observer.message(&envelope, due);
        match due {
            Some(due) if due == self.now => self.next.push(envelope),
            Some(due) => self.calendar.push(due, envelope),
            None => self.log.iter().for_each(|log| log.lost(self.now, &envelope)),
        }
    }
}
