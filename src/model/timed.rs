//! The timed search: every run with up to a few mishaps, at true times and under the safety monitor.
//!
//! The search over states knows no distances in time, and a promised release is safe only by those.

use std::collections::BTreeMap;
use std::iter::once;
use std::sync::Arc;

use crate::agents::{Agent, Blueprint};
use crate::protocol::{Address, Envelope, Fact, Message, Outbox};
use crate::record::Monitor;
use crate::setup::{AreaId, RobotId, Setup};
use crate::site::Topology;
use crate::time::Time;

const LATENCY: Time = Time::from_micros(300_000);
/// Between two areas. It is long, so that much can happen while a robot is being handed over.
const WIRE_LATENCY: Time = Time::from_micros(200_000);
const OUTAGE: Time = Time::from_micros(2_000_000);
/// The work has to be done by then.
const DEADLINE: Time = Time::from_micros(300_000_000);
const BREAKDOWN: Time = Time::from_micros(3_000_000);

/// What can go wrong as a message is about to arrive by radio, or for outages by the wire between two areas.
#[derive(Clone, Copy, Debug)]
pub enum Mishap {
    Lost,
    Late(Time),
    /// A copy arrives this much later.
    Doubled(Time),
    /// The robot that has sent it, or is to get it, breaks down.
    Breakdown,
    /// A controller is down for a while. Then it goes on as it was, or a standby takes over.
    Outage {
        area: AreaId,
        has_standby: bool,
    },
}

const MISHAPS: [Mishap; 5] = [
    Mishap::Lost,
    Mishap::Late(Time::from_micros(450_000)),
    Mishap::Late(Time::from_micros(2_500_000)),
    Mishap::Doubled(Time::from_micros(1_300_000)),
    Mishap::Breakdown,
];

/// What is searched.
pub struct Search {
    setup: Arc<Setup>,
    blueprint: Blueprint,
    /// Plants a bug, by changing each message as it arrives.
    tamper: fn(&mut Envelope),
    /// Plants a bug, by having these messages sent twice.
    pub repeats: fn(&Message) -> bool,
    pub mishaps: Vec<Mishap>,
    /// With it, each run ends at this time, and only has to keep the rules of the floor.
    pub horizon: Option<Time>,
}

/// What a search has tried.
#[derive(Debug, Default)]
pub struct Tally {
    pub runs: usize,
    /// The moves in all of them.
    pub moves: usize,
    /// The runs in which a robot kept a promise while it was broken down.
    pub bound_by_promise: usize,
    /// The runs in which a robot was handed over, and those in which a standby took over.
    pub with_hand_over: usize,
    pub with_takeover: usize,
}

/// A run, as far as it has got.
#[derive(Clone, Default)]
struct Run {
    agents: BTreeMap<Address, Agent>,
    /// By time, and then in the order of sending.
    due: BTreeMap<(Time, usize), Envelope>,
    sent: usize,
    facts: Vec<(Time, Fact)>,
    finished: usize,
    breakdowns: Vec<(RobotId, Time)>,
    /// Until when each controller is down, if it ever was.
    down: BTreeMap<Address, Time>,
    story: String,
}

impl Search {
    pub fn new(setup: &Arc<Setup>, tamper: fn(&mut Envelope)) -> Search {
        Search {
            setup: Arc::clone(setup),
            blueprint: Blueprint::new(setup),
            tamper,
            repeats: |_| false,
            mishaps: MISHAPS.to_vec(),
            horizon: None,
        }
    }

    /// Tries all runs with up to so many mishaps. The error tells of the first that breaks a rule or does not finish.
    pub fn check(&self, mishaps: usize) -> Result<Tally, String> {
        let (mut run, mut out, mut tally) = (Run::default(), Outbox::default(), Tally::default());
        Agent::starters(&self.blueprint.site).for_each(|to| out.notify(Time::ZERO, to, Message::Start));
        self.take(&mut run, out);
        self.explore(run, mishaps, &mut tally).map(|()| tally)
    }

    fn explore(&self, mut run: Run, mishaps: usize, tally: &mut Tally) -> Result<(), String> {
        let tasks: usize = self.setup.robots.iter().map(|robot| robot.goals.len()).sum();
        let is_cut_off = |run: &Run| self.horizon.is_some_and(|end| run.due.keys().next().is_none_or(|it| it.0 > end));
        while run.finished < tasks && !is_cut_off(&run) {
            let Some(((now, place), envelope)) = run.due.pop_first().filter(|((now, _), _)| *now < DEADLINE) else {
                let broken = self.judge(&mut run.facts).err().unwrap_or("the work is not finished".to_owned());
                return Err(format!("{broken}, after\n{}", run.story));
            };
            // What is not radio keeps until its controller is up again.
            if let Some(&until) = run.down.get(&self.topology().owner(envelope.to)).filter(|&&until| now < until) {
                run.due.extend((!envelope.is_radio()).then_some(((until, place), envelope)));
                continue;
            }
            for &mishap in self.mishaps.iter().filter(|it| mishaps > 0 && self.can_strike(it, &envelope)) {
                self.explore(self.after(mishap, run.clone(), (now, place), envelope.clone()), mishaps - 1, tally)?;
            }
            self.deliver(&mut run, now, envelope);
        }
        tally.runs += 1;
        tally.moves += run.facts.iter().filter(|it| matches!(it.1, Fact::Departed { .. })).count();
        tally.bound_by_promise += usize::from(run.has_departed_while_broken());
        tally.with_hand_over += usize::from(run.facts.iter().any(|it| matches!(it.1, Fact::HandedOver { .. })));
        tally.with_takeover += usize::from(run.facts.iter().any(|it| matches!(it.1, Fact::TookOver { .. })));
        self.judge(&mut run.facts).map_err(|broken| format!("{broken}, after\n{}", run.story))
    }

    fn topology(&self) -> &Topology {
        &self.blueprint.site.topology
    }

    fn crosses_border(&self, envelope: &Envelope) -> bool {
        let owners = [envelope.from, envelope.to].map(|it| self.topology().owner(it));
        matches!(owners, [Address::Arbiter(from), Address::Arbiter(to)] if from != to)
    }

    fn can_strike(&self, mishap: &Mishap, envelope: &Envelope) -> bool {
        envelope.is_radio() || (matches!(mishap, Mishap::Outage { .. }) && self.crosses_border(envelope))
    }

    fn after(&self, mishap: Mishap, mut run: Run, (now, place): (Time, usize), envelope: Envelope) -> Run {
        let (from, to) = (envelope.from.name(&self.setup), envelope.to.name(&self.setup));
        run.story += &format!("{now} s: {mishap:?} at {} from {from} to {to}\n", envelope.message.kind());
        match mishap {
            Mishap::Lost => return run,
            Mishap::Late(by) => {
                run.post(now + by, envelope);
                return run;
            }
            Mishap::Doubled(by) => run.post(now + by, envelope.clone()),
            Mishap::Outage { area, has_standby } => {
                let mut out = Outbox::default();
                out.notify(now + OUTAGE, Address::Arbiter(area), Message::TakeOver);
                // The standby starts before anything reaches it.
                run.due.extend(out.timers.pop().filter(|_| has_standby).map(|(at, it)| ((at, area.index()), it)));
                run.down.insert(Address::Arbiter(area), now + OUTAGE);
                run.due.insert((now, place), envelope);
                return run;
            }
            Mishap::Breakdown => {
                let robot = envelope.from.robot().or(envelope.to.robot()).expect("the radio has a robot at one end");
                let mut out = Outbox::default();
                out.notify(now, Address::Robot(robot), Message::Fault { begins: true });
                out.notify(now + BREAKDOWN, Address::Robot(robot), Message::Fault { begins: false });
                run.breakdowns.push((robot, now));
                self.take(&mut run, out);
            }
        }
        self.deliver(&mut run, now, envelope);
        run
    }

    fn deliver(&self, run: &mut Run, now: Time, mut envelope: Envelope) {
        (self.tamper)(&mut envelope);
        let (site, mut out) = (&self.blueprint.site, Outbox::default());
        let owner = site.topology.owner(envelope.to);
        out.now = now;
        let agent = run.agents.entry(owner).or_insert_with(|| Agent::new(owner, &self.blueprint));
        agent.receive(once(&envelope), site, &mut out);
        self.take(run, out);
    }

    fn take(&self, run: &mut Run, out: Outbox) {
        run.finished += out.facts.iter().filter(|fact| matches!(fact, Fact::Finished { .. })).count();
        run.facts.extend(out.facts.iter().map(|&fact| (out.now, fact)).chain(out.promised));
        for envelope in out.messages {
            let by_wire = if self.crosses_border(&envelope) { WIRE_LATENCY } else { Time::ZERO };
            let due = out.now + if envelope.is_radio() { LATENCY } else { by_wire };
            if (self.repeats)(&envelope.message) {
                run.post(due, envelope.clone());
            }
            run.post(due, envelope);
        }
        out.timers.into_iter().for_each(|(at, envelope)| run.post(at, envelope));
    }

    fn judge(&self, facts: &mut [(Time, Fact)]) -> Result<(), String> {
        let mut monitor = Monitor::new(&self.setup);
        facts.sort_by_key(|it| it.0);
        // Of what follows the horizon, only the facts that were reported ahead of time are known.
        let end = self.horizon.unwrap_or(Time::NEVER);
        for together in facts.chunk_by(|a, b| a.0 == b.0).take_while(|together| together[0].0 <= end) {
            monitor.advance(together[0].0)?;
            together.iter().try_for_each(|&(at, fact)| monitor.fact(at, fact))?;
        }
        monitor.advance(end)
    }
}

impl Run {
    fn post(&mut self, at: Time, envelope: Envelope) {
        self.sent += 1;
        self.due.insert((at, self.sent), envelope);
    }

    fn has_departed_while_broken(&self) -> bool {
        self.facts.iter().any(|&(at, fact)| {
            let Fact::Departed { robot, .. } = fact else { return false };
            self.breakdowns.iter().any(|&(broken, since)| broken == robot && since < at && at < since + BREAKDOWN)
        })
    }
}
