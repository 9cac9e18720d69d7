//! The agents and messages that states are made of. This is the only place where an agent runs.
//!
//! A million states share a few thousand parts. So each part is stored once, and what an agent does with a message
//! is worked out once.

use std::iter::once;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::case::Case;
use super::form::{Canonical, Form, Moment, NOW};
use super::numbers::Numbers;
use crate::agents::{Agent, Blueprint};
use crate::chance::{Chance, Purpose};
use crate::plugin::panic_message;
use crate::protocol::{Address, Envelope, Message, MessageId, Outbox, Timer};

/// Four draws, in twelfths, that give every outcome of a tie among two, three or four lanes.
const DRAWS: [&[usize]; 4] = [&[0, 1, 2], &[4, 5], &[6, 7], &[9, 10, 11]];

pub type PartId = u32;

#[derive(Clone)]
enum Body {
    /// With the timers that it has set.
    Agent(Address, Agent, Vec<Timer>),
    Message(Envelope),
}

/// An agent's state or a message, in canonical form, with what the search needs to know of it.
pub struct Part {
    body: Body,
    /// The place in a state of the agent, or of the message's receiver.
    pub seat: usize,
    pub uses: Numbers,
    /// Renumbering changes the part unless all of these are settled.
    pub depends_on: Numbers,
    /// A robot's timers, as the messages that they become.
    pub timers: Vec<PartId>,
    /// One bit for each node that a robot stands on or may drive to.
    pub ground: u64,
    pub has_work: bool,
    can_run_out: bool,
}

/// One thing that an agent can do with a message.
#[derive(Clone, PartialEq, Eq)]
pub struct Reaction {
    pub agent: PartId,
    pub sent: Vec<PartId>,
}

/// All that it can do, unless it can panic.
pub type Reactions = Result<Rc<[Reaction]>, String>;

pub struct Parts {
    pub blueprint: Blueprint,
    pub all: Vec<Part>,
    tamper: fn(&mut Message),
    wary: bool,
    ids: FxHashMap<Vec<u8>, PartId>,
    reactions: FxHashMap<u64, Reactions>,
    renumbered: FxHashMap<(PartId, Numbers), PartId>,
    streams: FxHashMap<Vec<usize>, Chance>,
}

impl Parts {
    pub fn new(case: &Case) -> Parts {
        let blueprint = Blueprint::new(&case.setup());
        let site = &blueprint.site;
        assert!(site.floor.node_ids().all(|node| site.floor.lanes_from(node).len() <= DRAWS.len()));
        let (ids, reactions, renumbered, streams) = Default::default();
        Parts { blueprint, all: Vec::new(), tamper: case.tamper, wary: case.wary, ids, reactions, renumbered, streams }
    }

    pub fn new_agent(&mut self, address: Address) -> PartId {
        self.store(Body::Agent(address, Agent::new(address, &self.blueprint), Vec::new()))
    }

    /// A message to a robot that does not go by radio.
    pub fn notice(&mut self, to: Address, message: Message) -> PartId {
        let (id, cause) = (MessageId::NONE, MessageId::NONE);
        self.store(Body::Message(Envelope { id, cause, sent: NOW, from: to, to, message }))
    }

    pub fn envelope(&self, message: PartId) -> &Envelope {
        let Body::Message(envelope) = &self.all[message as usize].body else { unreachable!("it is an agent") };
        envelope
    }

    /// The part with each of its numbers replaced by its rank among `ranks`.
    pub fn renumber(&mut self, part: PartId, ranks: Numbers) -> PartId {
        if let Some(&known) = self.renumbered.get(&(part, ranks)) {
            return known;
        }
        let mut body = self.all[part as usize].body.clone();
        body.visit(&mut Form { ranks: Some(ranks), ..Form::new(&self.blueprint.site) });
        let id = self.store(body);
        self.renumbered.insert((part, ranks), id);
        id
    }

    pub fn reactions(&mut self, agent: PartId, message: PartId) -> Reactions {
        let pair = ((agent as u64) << 32) | message as u64;
        if let Some(known) = self.reactions.get(&pair) {
            return known.clone();
        }
        let reactions = catch_unwind(AssertUnwindSafe(|| self.try_all_moments(agent, message)))
            .map_err(|panic| panic_message(&*panic));
        self.reactions.insert(pair, reactions.clone());
        reactions
    }

    fn try_all_moments(&mut self, agent: PartId, message: PartId) -> Rc<[Reaction]> {
        let mut envelope = self.envelope(message).clone();
        let rings = if let Message::Timer(timer) = envelope.message { Some(timer) } else { None };
        (self.tamper)(&mut envelope.message);
        let either = |matters: bool| once(false).chain(matters.then_some(true));
        let mut reactions = Vec::new();
        for stands in either(matches!(envelope.to, Address::Robot(_))) {
            for runs_out in either(self.all[agent as usize].can_run_out) {
                let mut scripts = vec![Vec::new()];
                while let Some(script) = scripts.pop() {
                    let moment =
                        Moment { rings, stands, runs_out, met_loss: self.wary, chance: Some(self.stream(&script)) };
                    match self.react(agent, &envelope, moment, script.len()) {
                        Some(reaction) if reactions.contains(&reaction) => {}
                        Some(reaction) => reactions.push(reaction),
                        None => scripts.extend((0..DRAWS.len()).map(|draw| [&script[..], &[draw]].concat())),
                    }
                }
            }
        }
        reactions.into()
    }

    /// Runs the real agent. There is no result if it draws more often than was scripted.
    fn react(&mut self, agent: PartId, envelope: &Envelope, moment: Moment, scripted: usize) -> Option<Reaction> {
        let Body::Agent(address, mut agent, mut timers) = self.all[agent as usize].body.clone() else {
            unreachable!("it is a message")
        };
        let (mut stream, mut out) = (moment.chance.clone()?, Outbox::default());
        timers.retain(|&timer| Some(timer) != moment.rings);
        agent.visit(&mut Form { moment, ..Form::new(&self.blueprint.site) });
        out.now = NOW;
        agent.receive(once(envelope), &self.blueprint.site, &mut out);

        let mut after = Form::new(&self.blueprint.site);
        after.moment.chance = Some(stream.clone());
        agent.visit(&mut after);
        if let Some(left) = after.chance {
            for _ in 0..scripted {
                if stream != left {
                    stream.share();
                }
            }
            if stream != left {
                return None;
            }
        }
        // A timer rings only if the agent has really set it, so one that it forgets to set strands it here too.
        timers.extend(out.timers.iter().filter_map(|(_, it)| match it.message {
            Message::Timer(timer) => Some(timer),
            _ => None,
        }));
        timers.retain(|timer| after.awaits.contains(timer));
        timers.sort_by_key(|&timer| timer as u8);
        timers.dedup();
        out.messages.retain(|envelope| envelope.to != Address::Dispatcher);
        let sent = out.messages.into_iter().map(|envelope| self.store(Body::Message(envelope))).collect();
        Some(Reaction { agent: self.store(Body::Agent(address, agent, timers)), sent })
    }

    /// A real random stream that happens to begin with these of the [`DRAWS`].
    fn stream(&mut self, script: &[usize]) -> Chance {
        let fits = |stream: &Chance| {
            let mut stream = stream.clone();
            script.iter().all(|&draw| DRAWS[draw].contains(&stream.below(12)))
        };
        let search = || (0..).map(|seed| Chance::new(seed, Purpose::Pilot, 0)).find(fits).unwrap();
        self.streams.entry(script.to_vec()).or_insert_with(search).clone()
    }

    fn store(&mut self, mut body: Body) -> PartId {
        let mut form = Form::new(&self.blueprint.site);
        body.visit(&mut form);
        let Form { key, uses, remembers, ground, has_work, can_run_out, .. } = form;
        if let Some(&known) = self.ids.get(&key.0) {
            return known;
        }
        let (address, timers) = match &body {
            Body::Agent(address, _, timers) => (*address, timers.clone()),
            Body::Message(envelope) => (envelope.to, Vec::new()),
        };
        let seat = match address {
            Address::Robot(robot) => robot.index(),
            Address::Node(node) => self.blueprint.site.robots().len() + node.index(),
            other => panic!("outside the model: {other:?}"),
        };
        let timers = timers.into_iter().map(|timer| self.notice(address, Message::Timer(timer))).collect();
        let (id, depends_on) = (self.all.len() as PartId, Numbers(uses.0 | remembers.0));
        let ground = ground.iter().fold(0, |bits, node| bits | (1 << node.0));
        self.all.push(Part { body, seat, uses, depends_on, timers, ground, has_work, can_run_out });
        self.ids.insert(key.0, id);
        id
    }
}

impl Canonical for Body {
    fn visit(&mut self, form: &mut Form) {
        form.keep(&std::mem::discriminant(self));
        match self {
            Body::Agent(address, agent, timers) => {
                form.keep(&(address, timers));
                agent.visit(form);
            }
            Body::Message(envelope) => envelope.visit(form),
        }
    }
}
