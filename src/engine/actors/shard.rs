//! The actors of one thread.
//!
//! Each thread has a runtime of its own and keeps its actors for good. A runtime that steals work between threads
//! doubles the cost of a message.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender};
use kameo::actor::{ActorRef, Spawn};
use kameo::mailbox;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::Notify;

use super::host::{Barrier, Delivery, Host, Reply};
use crate::engine::round::{Round, Seats};
use crate::protocol::{Address, Outbox};
use crate::routing::Site;

/// Actors get their batches this many at a time, so that what one needs is still in the cache when it runs.
const WAVE: usize = 128;

pub fn runtime() -> io::Result<Runtime> {
    Builder::new_current_thread().build()
}

/// What the actors of one thread said in a round, in the order of their seats.
#[derive(Default)]
pub struct Share {
    pub out: Outbox,
    /// Each actor's seat, and how many messages, timers and facts are its.
    pub parts: Vec<(usize, [usize; 3])>,
    /// The first that panicked.
    pub panic: Option<(Address, String)>,
}

/// One thread's actors. Each starts with its first message.
pub struct Shard {
    number: usize,
    count: usize,
    site: Arc<Site>,
    actors: Vec<Option<ActorRef<Host>>>,
    barrier: Arc<Barrier>,
    replies: Receiver<Reply>,
    answers: Vec<Reply>,
    #[expect(clippy::vec_box, reason = "the boxes travel to the actors and back")]
    spare: Vec<Box<Outbox>>,
}

impl Shard {
    pub fn new(number: usize, count: usize, site: &Arc<Site>) -> Shard {
        let (sender, replies) = crossbeam_channel::bounded(WAVE);
        Shard {
            number,
            count,
            site: Arc::clone(site),
            actors: vec![None; Seats::new(site).count() / count + 1],
            barrier: Arc::new(Barrier { replies: sender, pending: AtomicUsize::new(0), done: Notify::new() }),
            replies,
            answers: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// Gives each of its actors its batch, and adds their outboxes to the share.
    pub async fn deliver(&mut self, round: &Arc<Round>, share: &mut Share) {
        let (number, count) = (self.number, self.count);
        let mut batches = round.batches().filter(|batch| batch.seat % count == number).peekable();
        while batches.peek().is_some() {
            for batch in batches.by_ref().take(WAVE) {
                self.barrier.pending.fetch_add(1, Ordering::AcqRel);
                let actor = self.actors[batch.seat / count].get_or_insert_with(|| {
                    let address = Seats::new(&self.site).owner(round.receiver(&batch));
                    let (site, barrier) = (Arc::clone(&self.site), Arc::clone(&self.barrier));
                    Host::spawn_with_mailbox(
                        Host { address, seat: batch.seat, agent: None, site, barrier },
                        mailbox::unbounded(),
                    )
                });
                let delivery = Delivery { round: Arc::clone(round), batch, out: self.spare.pop().unwrap_or_default() };
                assert!(actor.tell(delivery).try_send().is_ok(), "an actor has stopped unnoticed");
            }
            self.barrier.done.notified().await;
            self.gather(share);
        }
    }

    fn gather(&mut self, share: &mut Share) {
        self.answers.extend(self.replies.try_iter());
        self.answers.sort_unstable_by_key(|reply| reply.seat);
        for Reply { seat, result } in self.answers.drain(..) {
            match result {
                Ok(mut out) => {
                    share.parts.push((seat, [out.messages.len(), out.timers.len(), out.facts.len()]));
                    share.out.absorb(&mut out);
                    self.spare.push(out);
                }
                Err(panic) => _ = share.panic.get_or_insert(panic),
            }
        }
    }
}

/// A shard on a thread of its own.
pub struct Worker {
    rounds: Option<Sender<(Arc<Round>, Share)>>,
    shares: Receiver<Share>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(mut shard: Shard) -> io::Result<Worker> {
        let (rounds, inbox) = crossbeam_channel::bounded::<(Arc<Round>, Share)>(1);
        let (outbox, shares) = crossbeam_channel::bounded(1);
        let runtime = runtime()?;
        let thread = thread::Builder::new().name(format!("actors-{}", shard.number)).spawn(move || {
            while let Some((round, mut share)) = receive_soon(&inbox) {
                runtime.block_on(shard.deliver(&round, &mut share));
                drop(round);
                _ = outbox.send(share);
            }
        })?;
        Ok(Worker { rounds: Some(rounds), shares, thread: Some(thread) })
    }

    pub fn begin(&self, round: &Arc<Round>, share: Share) {
        // If the thread has died, `finish` says so.
        _ = self.rounds.as_ref().map(|rounds| rounds.send((Arc::clone(round), share)));
    }

    pub fn finish(&self) -> Share {
        receive_soon(&self.shares).expect("a thread of the actors has died")
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.rounds = None;
        _ = self.thread.take().map(JoinHandle::join);
    }
}

/// Most rounds are shorter than it takes to wake a thread, so a thread polls for a while before it sleeps.
fn receive_soon<T>(channel: &Receiver<T>) -> Option<T> {
    for _ in 0..200 {
        if let Ok(item) = channel.try_recv() {
            return Some(item);
        }
        thread::yield_now();
    }
    channel.recv().ok()
}
