//! The default engine: the clock and every agent are kameo actors.
//!
//! The clock is asked to [`Step`] until the run is over, and is then stopped. In a round it has each due actor sent one
//! batch. Outboxes come back over a crossbeam channel, and a counter is the barrier. Actors never send to each other
//! directly, as the order would then depend on the threads.

mod host;
mod shard;
mod worker;

use std::sync::Arc;

use kameo::Actor;
use kameo::actor::{ActorRef, Spawn};
use kameo::error::{ActorStopReason, Infallible, SendError};
use kameo::message::{Context, Message};

use self::shard::{Shard, Share};
use self::worker::Worker;
use super::Failure;
use super::clock::Clock;
use super::round::Round;
use crate::protocol::{Address, Observer, Outbox};

/// A round of a small fleet is often one message. A step for each would make such a run about a third slower.
const ROUNDS_PER_STEP: usize = 256;

pub fn run<O: Observer>(clock: Clock<O>, threads: usize) -> (O, Result<(), Failure>) {
    let shard = |number| Shard::new(number, threads, &clock.blueprint, clock.spans());
    let start = || -> std::io::Result<_> {
        let workers = (1..threads).map(|number| Worker::start(shard(number)));
        Ok((shard::runtime()?, workers.collect::<Result<Vec<_>, _>>()?))
    };
    let (runtime, workers) = match start() {
        Ok(started) => started,
        Err(error) => return (clock.observer, Err(Failure::Threads(error.to_string()))),
    };
    let shares = (0..threads).map(|_| Share::default()).collect();
    let actor = ClockActor { shard: shard(0), clock, workers, shares, round: Arc::default(), out: Outbox::default() };
    runtime.block_on(runtime.spawn(step_to_the_end(actor))).expect("the steps are never cancelled")
}

/// Starts the clock's actor, has it step until the run is over, and stops it.
async fn step_to_the_end<O: Observer>(actor: ClockActor<O>) -> (O, Result<(), Failure>) {
    let prepared = ClockActor::prepare();
    let clock = prepared.actor_ref().clone();
    let running = prepared.spawn(actor);
    let result = loop {
        match clock.ask(Step { rounds: ROUNDS_PER_STEP }).await {
            Ok(true) => {}
            Err(SendError::HandlerError(failure)) => break Err(failure),
            // If there is no answer the clock has panicked, which its reason for stopping says below.
            Ok(false) | Err(_) => break Ok(()),
        }
    };
    _ = clock.stop_gracefully().await;
    let (actor, reason) =
        running.await.expect("the clock's task is never cancelled").expect("the clock cannot fail to start");
    let result = match reason {
        ActorStopReason::Panicked(error) => Err(actor.clock.panic_in(Address::Clock, host::text_of(&error))),
        _ => result,
    };
    (actor.clock.observer, result)
}

/// The clock, as an actor.
struct ClockActor<O> {
    clock: Clock<O>,
    /// The actors on the clock's own thread.
    shard: Shard,
    workers: Vec<Worker>,
    // These are used again in each round, to keep their memory.
    round: Arc<Round>,
    shares: Vec<Share>,
    out: Outbox,
}

impl<O: Observer> Actor for ClockActor<O> {
    type Args = Self;
    type Error = Infallible;

    async fn on_start(actor: Self, _: ActorRef<Self>) -> Result<Self, Infallible> {
        Ok(actor)
    }
}

/// Asks the clock to deliver this many rounds. It answers whether the run goes on.
struct Step {
    rounds: usize,
}

impl<O: Observer> Message<Step> for ClockActor<O> {
    type Reply = Result<bool, Failure>;

    async fn handle(&mut self, step: Step, _: &mut Context<Self, Self::Reply>) -> Self::Reply {
        for _ in 0..step.rounds {
            if !self.clock.next_round(Arc::make_mut(&mut self.round))? {
                return Ok(false);
            }
            self.deliver_round().await?;
        }
        Ok(true)
    }
}

impl<O: Observer> ClockActor<O> {
    async fn deliver_round(&mut self) -> Result<(), Failure> {
        for (worker, share) in self.workers.iter().zip(self.shares.drain(1..)) {
            worker.begin(&self.round, share);
        }
        self.shard.deliver(&self.round, &mut self.shares[0]).await;
        self.shares.extend(self.workers.iter_mut().map(Worker::finish));
        if let Some((agent, message)) = self.shares.iter_mut().filter_map(|share| share.panic.take()).min() {
            return Err(self.clock.panic_in(agent, message));
        }
        merge(&mut self.shares, &mut self.out);
        self.clock.collect(&mut self.out);
        Ok(())
    }
}

/// Empties the shares into an empty outbox, in the order of the actors' seats.
fn merge(shares: &mut [Share], out: &mut Outbox) {
    if let [share] = shares {
        share.parts.clear();
        return std::mem::swap(&mut share.out, out);
    }
    let mut sources: Vec<_> = shares
        .iter_mut()
        .map(|Share { out, parts, .. }| {
            (parts.drain(..), out.messages.drain(..), out.timers.drain(..), out.facts.drain(..), out.promised.drain(..))
        })
        .collect();
    while let Some((parts, messages, timers, facts, promised)) =
        sources.iter_mut().min_by_key(|source| source.0.as_slice().first().map_or(usize::MAX, |part| part.0))
        && let Some((_, counts)) = parts.next()
    {
        out.messages.extend(messages.take(counts[0]));
        out.timers.extend(timers.take(counts[1]));
        out.facts.extend(facts.take(counts[2]));
        out.promised.extend(promised.take(counts[3]));
    }
}
