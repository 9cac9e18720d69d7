//! What both engines promise, whatever the agents do.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::{Engine, Failure, Options, run};
use crate::floor::NodeId;
use crate::protocol::{Address, Envelope, Fact, MessageId, Observer};
use crate::scenario::Scenario;
use crate::setup::Setup;
use crate::time::Time;

const ENGINES: [Options; 4] = [
    Options { engine: Engine::Inline, threads: None },
    Options { engine: Engine::Actors, threads: Some(1) },
    Options { engine: Engine::Actors, threads: Some(2) },
    Options { engine: Engine::Actors, threads: Some(3) },
];

/// A message's number, cause, sender and receiver, kind and arrival.
type Sent = (MessageId, MessageId, [Address; 2], &'static str, Option<Time>);

/// All that happens in the first minute.
#[derive(Default, PartialEq)]
struct Transcript {
    facts: Vec<(Time, Fact)>,
    messages: Vec<Sent>,
}

impl Observer for Transcript {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.facts.push((now, fact));
    }

    fn message(&mut self, it: &Envelope, due: Option<Time>) {
        self.messages.push((it.id, it.cause, [it.from, it.to], it.message.kind(), due));
    }

    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        if next > Time::SECOND * 60 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn shift(overrides: &[&str]) -> Arc<Setup> {
    let overrides: Vec<String> = overrides.iter().map(|&it| it.to_owned()).collect();
    Arc::clone(Scenario::built_in(&overrides).unwrap().setup())
}

#[test]
fn every_engine_and_thread_count_sends_the_same_messages_in_the_same_order() {
    for overrides in [
        &[][..],
        &["traffic.policy=two-stage"],
        &["network.preset=bad-wifi", "network.service_time=0.01"],
        &["traffic.arbitration=centralized", "network.preset=bad-wifi"],
        &["traffic.arbitration=areas", "traffic.areas=9", "network.access_points=2", "network.decision_time=0.002"],
        // A release can end an obstruction, and must then wake its node.
        &["fault=[{ kind = 'robot-stops', robot = 'r1', at = 5, for = 20 }]", "network.loss=0.2", "fleet.count=80"],
        // Large enough for narrow fields, whose searches use each thread's own working memory.
        &["floor.generate.shelves=3000", "fleet.count=300"],
    ] {
        let setup = shift(overrides);
        let [first, rest @ ..] = ENGINES.map(|options| run(&setup, options, Transcript::default()));
        assert!(first.1.is_ok() && first.0.messages.len() > 1000);
        assert!(rest.iter().all(|other| *other == first), "{overrides:?}");
    }
}

#[test]
fn each_message_is_caused_by_one_that_its_sender_received() {
    let (transcript, _) = run(&shift(&["network.preset=bad-wifi"]), ENGINES[0], Transcript::default());
    let delivered = transcript.messages.iter().filter(|it| it.4.is_some());
    let receivers: HashMap<_, _> = delivered.map(|&(id, _, [_, to], ..)| (id, to)).collect();
    for &(id, cause, [from, _], ..) in &transcript.messages {
        assert!(cause < id);
        assert_eq!(receivers.get(&cause).copied().unwrap_or(Address::Clock), from);
    }
}

#[test]
fn a_panic_ends_the_run_with_the_name_of_the_agent() {
    let text = "floor.grid = '....'\nrobot = [{ name = 'sound', at = [0, 0] }, { name = 'doomed', at = [3, 0] }]";
    let mut setup = Setup::clone(Scenario::from_text(text, Path::new(""), &[]).unwrap().setup());
    setup.robots[1].goals.push(NodeId(99));
    for options in ENGINES {
        let (_, result) = run(&Arc::new(setup.clone()), options, Transcript::default());
        let Err(Failure::Panic { agent, message, .. }) = result else { panic!("{options:?}: {result:?}") };
        assert_eq!(agent, "robot doomed");
        assert!(message.contains("out of bounds"), "{message}");
    }
}
