//! The actors of one thread.
//!
//! Each thread has a runtime of its own and keeps its actors for good. A runtime that steals work between threads
//! doubles the cost of a message.

use std::hint::black_box;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossbeam_channel::Receiver;
use kameo::actor::{ActorRef, Spawn};
use kameo::mailbox;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::Notify;

use super::host::{Delivery, Host, Overdue, Reply, Shared};
use crate::agents::Blueprint;
use crate::engine::cache::{MemoryRange, fetch};
use crate::engine::foresight::{Foresight, fetch_payload};
use crate::engine::log::Spans;
use crate::engine::round::{Batch, Round, Seats};
use crate::protocol::{Address, Message, Outbox};

/// Actors get their batches this many at a time, so that what one needs is still in the cache when it runs.
const WAVE: usize = 64;
/// A wave also ends once it has this many messages, as a few controllers may have.
const WAVE_MESSAGES: usize = 256;

pub fn runtime() -> io::Result<Runtime> {
    Builder::new_current_thread().build()
}

/// What the actors of one thread said in a round, in the order of their seats.
#[derive(Default)]
pub struct Share {
    pub out: Outbox,
    /// Each actor's seat, and how many of the outbox's messages, timers, facts and promised facts came from it.
    pub parts: Vec<(usize, [usize; 4])>,
    /// The first that panicked.
    pub panic: Option<(Address, String)>,
}

/// What a shard keeps for one seat.
#[derive(Default)]
struct Place {
    /// The actor is started when its first message comes.
    actor: Option<ActorRef<Host>>,
    /// Where the actor's task keeps its state, and where its agent lies.
    task: MemoryRange,
    agent: [MemoryRange; 2],
    is_silent_on_release: bool,
    overdue: Option<Box<Overdue>>,
}

/// One thread's actors.
pub struct Shard {
    /// It has every seat that leaves this remainder when divided by `count`, the number of threads.
    pub number: usize,
    count: usize,
    spans: Option<Arc<Spans>>,
    places: Vec<Place>,
    foresight: Foresight,
    shared: Arc<Shared>,
    replies: Receiver<Reply>,
    wave: Vec<Batch>,
    answers: Vec<Reply>,
    #[expect(clippy::vec_box, reason = "the boxes travel to the actors and back")]
    spare: Vec<Box<Outbox>>,
}

impl Shard {
    pub fn new(number: usize, count: usize, blueprint: &Arc<Blueprint>, spans: Option<Arc<Spans>>) -> Shard {
        let seats = Seats::new(&blueprint.site).count() / count + 1;
        let (sender, replies) = crossbeam_channel::bounded(WAVE);
        Shard {
            number,
            count,
            spans,
            foresight: Foresight::new(&blueprint.site),
            places: std::iter::repeat_with(Place::default).take(seats).collect(),
            shared: Arc::new(Shared {
                blueprint: Arc::clone(blueprint),
                replies: sender,
                pending: AtomicUsize::new(0),
                done: Notify::new(),
            }),
            replies,
            wave: Vec::new(),
            answers: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Gives each of its actors its batch, and adds their outboxes to the share.
    pub async fn deliver(&mut self, round: &Arc<Round>, share: &mut Share) {
        let (number, count) = (self.number, self.count);
        let mut batches = round.batches().filter(|batch| batch.seat % count == number).peekable();
        // Each delivery clones this `Arc`. It is wrapped in one for this thread alone, or all threads would contend for
        // the same reference count.
        let round = &Arc::new(Arc::clone(round));
        let mut wave = std::mem::take(&mut self.wave);
        while batches.peek().is_some() {
            let mut messages = 0;
            while let Some(batch) = batches.next_if(|_| wave.len() < WAVE && messages < WAVE_MESSAGES) {
                fetch(&self.places[batch.seat / count]);
                round.messages(&batch).for_each(fetch);
                messages += round.messages(&batch).len();
                wave.push(batch);
            }
            wave.retain(|batch| !self.leave_for_later(round, batch));
            if wave.is_empty() {
                continue;
            }
            self.fetch_wave(round, &wave);
            self.shared.pending.store(wave.len(), Ordering::Release);
            wave.drain(..).for_each(|batch| self.send(round, batch));
            self.shared.done.notified().await;
            self.gather(share);
        }
        self.wave = wave;
    }

    /// Keeps a lone release for the actor's next batch if it would cause nothing now, and returns whether it did.
    ///
    /// The result is the same, since others learn of a node's state only by sending it a message. It saves about one
    /// wake-up in ten.
    fn leave_for_later(&mut self, round: &Round, batch: &Batch) -> bool {
        let (place, mut messages) = (&mut self.places[batch.seat / self.count], round.messages(batch));
        if let (Some(envelope), None) = (messages.next(), messages.next())
            && matches!(envelope.message, Message::Release { .. })
            && std::mem::take(&mut place.is_silent_on_release)
        {
            place.overdue = Some(Box::new(Overdue { arrived: round.now, envelope: envelope.clone() }));
            return true;
        }
        false
    }

    /// Brings the actors' mailboxes into the cache by reading from each. Plain reads can wait for memory side by side,
    /// whereas the atomic updates of sending would wait one after another.
    fn fetch_wave(&mut self, round: &Round, wave: &[Batch]) {
        let envelopes = wave.iter().flat_map(|batch| round.messages(batch));
        self.foresight.follow(envelopes, &self.shared.blueprint.site.floor);
        for actor in wave.iter().filter_map(|batch| self.places[batch.seat / self.count].actor.as_ref()) {
            black_box(actor.is_alive());
        }
    }

    /// Fetches what an actor will need once the whole wave has been sent.
    fn fetch_actor(&self, round: &Round, batch: &Batch) {
        let place = &self.places[batch.seat / self.count];
        place.task.fetch();
        place.agent.into_iter().for_each(MemoryRange::fetch);
        place.overdue.as_deref().into_iter().for_each(fetch);
        for envelope in round.messages(batch) {
            fetch_payload(envelope);
            self.foresight.fetch_lanes(envelope, &self.shared.blueprint.site);
        }
    }

    #[expect(clippy::redundant_allocation, reason = "the outer count is this thread's alone")]
    fn send(&mut self, round: &Arc<Arc<Round>>, batch: Batch) {
        let index = batch.seat / self.count;
        if self.places[index].actor.is_none() {
            self.places[index] = self.start_actor(round.receiver(&batch), batch.seat);
        }
        self.fetch_actor(round, &batch);
        let place = &mut self.places[index];
        let (out, overdue) = (self.spare.pop().unwrap_or_default(), place.overdue.take());
        let delivery = Delivery { round: Arc::clone(round), batch, out, overdue };
        let is_sent = place.actor.as_ref().is_some_and(|actor| actor.tell(delivery).try_send().is_ok());
        assert!(is_sent, "an actor has stopped unnoticed");
    }

    #[cold]
    fn start_actor(&self, receiver: Address, seat: usize) -> Place {
        let address = self.shared.blueprint.site.topology.owner(receiver);
        let span = self.spans.as_ref().map(|spans| Box::new(spans.of(address)));
        let host = Host { address, seat, agent: None, shared: Arc::clone(&self.shared), span };
        let prepared = Host::prepare_with_mailbox(mailbox::unbounded());
        let actor = Some(prepared.actor_ref().clone());
        // The box gives the task's state an address that can be fetched.
        let life = Box::pin(prepared.run(host));
        let task = MemoryRange::of(&*life);
        tokio::spawn(life);
        Place { actor, task, ..Place::default() }
    }

    fn gather(&mut self, share: &mut Share) {
        self.answers.extend(self.replies.try_iter());
        self.answers.sort_unstable_by_key(|reply| reply.seat);
        for Reply { seat, agent, is_silent_on_release, result } in self.answers.drain(..) {
            let place = &mut self.places[seat / self.count];
            (place.agent, place.is_silent_on_release) = (agent, is_silent_on_release);
            match result {
                Ok(mut out) => {
                    share.parts.push((seat, out.counts()));
                    share.out.absorb(&mut out);
                    self.spare.push(out);
                }
                Err(panic) => _ = share.panic.get_or_insert(panic),
            }
        }
    }
}
