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

use crate::agents::{Agent, Blueprint};
use crate::engine::cache::Whereabouts;
use crate::engine::round::{Batch, Round};
use crate::protocol::{Address, Outbox};

/// An actor lives inside its task, and the state that kameo and tokio keep for it lies within about this many bytes.
const TASK_MARGIN: usize = 1024;

/// How the actors of one thread answer.
pub struct Barrier {
    pub replies: Sender<Reply>,
    /// How many actors have yet to answer in this round.
    pub pending: AtomicUsize,
    pub done: Notify,
}

/// An actor's answer to a batch: its outbox, or the text of its panic.
pub struct Reply {
    pub seat: usize,
    /// Where the actor's task and its agent lie, so that they can be fetched ahead of its next batch.
    pub home: [Whereabouts; 2],
    pub result: Result<Box<Outbox>, (Address, String)>,
}

/// One agent, as an actor.
pub struct Host {
    pub address: Address,
    pub seat: usize,
    /// Made on the first batch, so that a panic in the making has a name too.
    pub agent: Option<Agent>,
    pub blueprint: Arc<Blueprint>,
    pub barrier: Arc<Barrier>,
}

/// What an actor gets in a round, with an empty outbox to fill.
pub struct Delivery {
    #[expect(clippy::redundant_allocation, reason = "the outer count is one thread's alone")]
    pub round: Arc<Arc<Round>>,
    pub batch: Batch,
    pub out: Box<Outbox>,
}

impl Host {
    fn take(&mut self, Delivery { round, batch, mut out }: Delivery) {
        out.now = round.now;
        let agent = self.agent.get_or_insert_with(|| Agent::new(self.address, &self.blueprint));
        agent.receive(round.messages(&batch), &self.blueprint.site, &mut out);
        drop(round);
        self.answer(Ok(out));
    }

    fn answer(&self, result: Result<Box<Outbox>, (Address, String)>) {
        let agent = match &self.agent {
            Some(Agent::Robot(robot)) => Whereabouts::around(&**robot, 0),
            _ => Whereabouts::default(),
        };
        let home = [Whereabouts::around(self, TASK_MARGIN), agent];
        // The receiver is gone only once the run is over.
        _ = self.barrier.replies.send(Reply { seat: self.seat, home, result });
        if self.barrier.pending.fetch_sub(1, Ordering::AcqRel) == 1 {
            self.barrier.done.notify_one();
        }
    }
}

impl Actor for Host {
    type Args = Self;
    type Error = Infallible;

    async fn on_start(host: Self, _: ActorRef<Self>) -> Result<Self, Infallible> {
        Ok(host)
    }

    /// Takes batches from the mailbox until another kind of signal comes. Handing each back to kameo's own loop
    /// would count six references that all lie apart in memory, which costs more than most handlers.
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

    /// A panic stops only this actor. Without an answer the barrier would wait for ever.
    async fn on_panic(
        &mut self,
        _: WeakActorRef<Self>,
        error: PanicError,
    ) -> Result<ControlFlow<ActorStopReason>, Infallible> {
        self.answer(Err((self.address, text_of(&error))));
        Ok(ControlFlow::Break(ActorStopReason::Panicked(error)))
    }
}

/// This lets a batch be sent. [`Host::next`] takes it from the mailbox before kameo would call the handler.
impl Message<Delivery> for Host {
    type Reply = ();

    async fn handle(&mut self, delivery: Delivery, _: &mut Context<Self, ()>) {
        self.take(delivery);
    }
}

pub fn text_of(error: &PanicError) -> String {
    error.with_str(str::to_owned).unwrap_or_else(|| error.to_string())
}
