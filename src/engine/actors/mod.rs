//! The default engine: the clock and every agent are kameo actors.
//!
//! In a round the clock has each due actor sent one batch. Outboxes come back over a crossbeam channel, and a counter
//! is the barrier. Actors never send to each other directly, as the order would then depend on the threads.

mod host;
mod shard;

use std::sync::Arc;

use kameo::actor::{ActorRef, Spawn};
use kameo::error::{ActorStopReason, Infallible};
use kameo::message::{Context, Message};
use kameo::{Actor, mailbox};

use self::shard::{Shard, Share, Worker};
use super::Failure;
use super::clock::Clock;
use super::round::Round;
use crate::protocol::{Address, Observer, Outbox};

pub fn run<O: Observer>(clock: Clock<O>, threads: usize) -> (O, Result<(), Failure>) {
    let start = || -> std::io::Result<_> {
        let workers = (1..threads).map(|shard| Worker::start(Shard::new(shard, threads, &clock.blueprint)));
        Ok((shard::runtime()?, workers.collect::<Result<Vec<_>, _>>()?))
    };
    let (runtime, workers) = match start() {
        Ok(started) => started,
        Err(error) => return (clock.observer, Err(Failure::Threads(error.to_string()))),
    };
    let shard = Shard::new(0, threads, &clock.blueprint);
    let actor = ClockActor { clock, shard, workers, result: Ok(()) };
    let stopped = runtime.block_on(async {
        let prepared = ClockActor::prepare_with_mailbox(mailbox::unbounded());
        let address = prepared.actor_ref().clone();
        let running = prepared.spawn(actor);
        address.tell(Run).try_send().expect("an unbounded mailbox takes any message");
        running.await
    });
    let (actor, reason) =
        stopped.expect("the clock's task is never cancelled").expect("the clock cannot fail to start");
    let result = match reason {
        ActorStopReason::Panicked(error) => Err(actor.clock.panic_in(Address::Clock, host::text_of(&error))),
        _ => actor.result,
    };
    (actor.clock.observer, result)
}

/// The clock, as an actor.
struct ClockActor<O> {
    clock: Clock<O>,
    /// The actors on the clock's own thread.
    shard: Shard,
    workers: Vec<Worker>,
    result: Result<(), Failure>,
}

impl<O: Observer> Actor for ClockActor<O> {
    type Args = Self;
    type Error = Infallible;

    async fn on_start(actor: Self, _: ActorRef<Self>) -> Result<Self, Infallible> {
        Ok(actor)
    }
}

/// Tells the clock to run to the end.
struct Run;

impl<O: Observer> Message<Run> for ClockActor<O> {
    type Reply = ();

    async fn handle(&mut self, _: Run, context: &mut Context<Self, ()>) {
        self.result = self.run().await;
        context.stop();
    }
}

impl<O: Observer> ClockActor<O> {
    async fn run(&mut self) -> Result<(), Failure> {
        let mut shares: Vec<Share> = (0..=self.workers.len()).map(|_| Share::default()).collect();
        let (mut round, mut out) = (Arc::<Round>::default(), Outbox::default());
        while self.clock.next_round(Arc::make_mut(&mut round))? {
            for (worker, share) in self.workers.iter().zip(shares.drain(1..)) {
                worker.begin(&round, share);
            }
            self.shard.deliver(&round, &mut shares[0]).await;
            shares.extend(self.workers.iter_mut().map(Worker::finish));
            if let Some((agent, message)) = shares.iter_mut().filter_map(|share| share.panic.take()).min() {
                return Err(self.clock.panic_in(agent, message));
            }
            merge(&mut shares, &mut out);
            self.clock.collect(&mut out);
        }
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
            (parts.drain(..), out.messages.drain(..), out.timers.drain(..), out.facts.drain(..))
        })
        .collect();
    while let Some((parts, messages, timers, facts)) =
        sources.iter_mut().min_by_key(|source| source.0.as_slice().first().map_or(usize::MAX, |part| part.0))
        && let Some((_, counts)) = parts.next()
    {
        out.messages.extend(messages.take(counts[0]));
        out.timers.extend(timers.take(counts[1]));
        out.facts.extend(facts.take(counts[2]));
    }
}
