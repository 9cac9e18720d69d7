//! The actor that an agent lives in.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_channel::Sender;
use kameo::Actor;
use kameo::actor::{ActorRef, WeakActorRef};
use kameo::error::{ActorStopReason, Infallible, PanicError};
use kameo::mailbox::{MailboxReceiver, Signal};
use kameo::message::{Context, Message};
use tokio::sync::Notify;
use tracing::Span;

use crate::agents::{Agent, Blueprint};
use crate::engine::cache::MemoryRange;
use crate::engine::foresight::receive_fetching;
use crate::engine::round::{Batch, Round};
use crate::protocol::{Address, Envelope, Outbox};
use crate::time::Time;

/// What the actors of one thread have in common, and how they answer.
pub struct Shared {
    pub blueprint: Arc<Blueprint>,
    pub replies: Sender<Reply>,
    /// How many actors have yet to answer.
    pub pending: AtomicUsize,
    pub done: Notify,
}

/// An actor's answer to a batch: its outbox, or the text of its panic.
pub struct Reply {
    pub seat: usize,
    /// Where the agent lies, so that it can be fetched ahead of its next batch.
    pub agent: [MemoryRange; 2],
    /// Whether the agent would do nothing in answer to a release, so that one can wait for its next batch.
    pub is_silent_on_release: bool,
    pub result: Result<Box<Outbox>, (Address, String)>,
}

/// One agent, as an actor. Its large parts are boxed, since an actor's task has room for several copies of this.
pub struct Host {
    pub address: Address,
    pub seat: usize,
    /// Made on the first batch, so that a panic while it is made is reported under its name too.
    pub agent: Option<Box<Agent>>,
    pub shared: Arc<Shared>,
    /// Only if the run is logged.
    pub span: Option<Box<Span>>,
}

/// What an actor gets in a round, with an empty outbox to fill.
pub struct Delivery {
    #[expect(clippy::redundant_allocation, reason = "the outer count is one thread's alone")]
    pub round: Arc<Arc<Round>>,
    pub batch: Batch,
    pub out: Box<Outbox>,
    /// A release that was left to wait, which the agent has to take before this batch.
    pub overdue: Option<Box<Overdue>>,
}

/// A message that the actor was not woken for, with the time at which it arrived.
pub struct Overdue {
    pub arrived: Time,
    pub envelope: Envelope,
}

impl Host {
    fn take(&mut self, Delivery { round, batch, mut out, overdue }: Delivery) {
        let _span = self.span.as_ref().map(|span| span.enter());
        let blueprint = &self.shared.blueprint;
        let agent = self.agent.get_or_insert_with(|| Box::new(Agent::new(self.address, blueprint)));
        if let Some(overdue) = overdue {
            out.now = overdue.arrived;
            agent.receive(std::iter::once(&overdue.envelope), &blueprint.site, &mut out);
            assert!(out.counts() == [0; 4], "a message that was left to wait needed an answer");
        }
        out.now = round.now;
        receive_fetching(agent, &round, &batch, &blueprint.site, &mut out);
        // The clock can fill the same round again only if nobody else holds it.
        drop(round);
        self.answer(Ok(out));
    }

    fn answer(&self, result: Result<Box<Outbox>, (Address, String)>) {
        let agent = match self.agent.as_deref() {
            Some(agent @ Agent::Robot(robot)) => [MemoryRange::of(agent), MemoryRange::of(&**robot)],
            Some(agent) => [MemoryRange::of(agent), MemoryRange::default()],
            None => Default::default(),
        };
        let is_silent_on_release = self.agent.as_ref().is_some_and(|agent| agent.is_silent_on_release());
        // The receiver is gone only once the run is over.
        _ = self.shared.replies.send(Reply { seat: self.seat, agent, is_silent_on_release, result });
        if self.shared.pending.fetch_sub(1, Ordering::AcqRel) == 1 {
            self.shared.done.notify_one();
        }
    }
}

impl Actor for Host {
    type Args = Self;
    type Error = Infallible;

    async fn on_start(host: Self, _: ActorRef<Self>) -> Result<Self, Infallible> {
        Ok(host)
    }

    /// A shortcut that takes batches straight from the mailbox. Without it the handler below gets them, with the same
    /// result, but 10,000 robots take 18 % more CPU. For each message kameo's own loop updates six reference counts,
    /// which lie far apart in memory.
    async fn next(
        &mut self,
        _: WeakActorRef<Self>,
        mailbox: &mut MailboxReceiver<Self>,
    ) -> Result<Option<Signal<Self>>, Infallible> {
        loop {
            match mailbox.recv().await {
                Some(Signal::Message { message, .. }) => {
                    self.take(*message.as_any().downcast().expect("an agent is sent nothing but batches"));
                }
                other => return Ok(other),
            }
        }
    }

    /// A panic stops only this actor. Without an answer its thread would wait for ever.
    async fn on_panic(
        &mut self,
        _: WeakActorRef<Self>,
        error: PanicError,
    ) -> Result<ControlFlow<ActorStopReason>, Infallible> {
        self.answer(Err((self.address, text_of(&error))));
        Ok(ControlFlow::Break(ActorStopReason::Panicked(error)))
    }
}

impl Message<Delivery> for Host {
    type Reply = ();

    async fn handle(&mut self, delivery: Delivery, _: &mut Context<Self, ()>) {
        self.take(delivery);
    }
}

pub fn text_of(error: &PanicError) -> String {
    error.with_str(str::to_owned).unwrap_or_else(|| error.to_string())
}
