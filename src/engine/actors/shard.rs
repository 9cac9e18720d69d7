//! The actors of one thread.
//!
//! Each thread has a runtime of its own and keeps its actors for good. A runtime that steals work between threads
//! doubles the cost of a message.

use std::hint::black_box;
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
use crate::agents::Blueprint;
use crate::engine::cache::{Whereabouts, fetch};
use crate::engine::round::{Batch, Round, Seats};
use crate::protocol::{Address, Outbox};

/// Actors get their batches this many at a time, so that what one needs is still in the cache when it runs.
const WAVE: usize = 64;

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
    blueprint: Arc<Blueprint>,
    actors: Vec<Option<ActorRef<Host>>>,
    homes: Vec<[Whereabouts; 2]>,
    barrier: Arc<Barrier>,
    replies: Receiver<Reply>,
    wave: Vec<Batch>,
    answers: Vec<Reply>,
    #[expect(clippy::vec_box, reason = "the boxes travel to the actors and back")]
    spare: Vec<Box<Outbox>>,
}

impl Shard {
    pub fn new(number: usize, count: usize, blueprint: &Arc<Blueprint>) -> Shard {
        let seats = Seats::new(&blueprint.site).count() / count + 1;
        let (sender, replies) = crossbeam_channel::bounded(WAVE);
        Shard {
            number,
            count,
            blueprint: Arc::clone(blueprint),
            actors: vec![None; seats],
            homes: vec![Default::default(); seats],
            barrier: Arc::new(Barrier { replies: sender, pending: AtomicUsize::new(0), done: Notify::new() }),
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
        // Each delivery counts a reference. With one count for all threads, they would fight over it.
        let round = &Arc::new(Arc::clone(round));
        while batches.peek().is_some() {
            self.wave.extend(batches.by_ref().take(WAVE));
            self.barrier.pending.store(self.wave.len(), Ordering::Release);
            self.fetch_wave();
            for batch in self.wave.drain(..) {
                self.homes[batch.seat / count].into_iter().for_each(Whereabouts::fetch);
                let actor = self.actors[batch.seat / count].get_or_insert_with(|| {
                    let address = self.blueprint.site.topology.owner(round.receiver(&batch));
                    let (blueprint, barrier) = (Arc::clone(&self.blueprint), Arc::clone(&self.barrier));
                    Host::spawn_with_mailbox(
                        Host { address, seat: batch.seat, agent: None, blueprint, barrier },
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

    /// Sending counts references, which waits for memory one line at a time. Mere reading fetches many at once.
    fn fetch_wave(&self) {
        let places = self.wave.iter().map(|batch| batch.seat / self.count);
        for place in places.clone() {
            fetch(&self.actors[place]);
            fetch(&self.homes[place]);
        }
        for actor in places.filter_map(|place| self.actors[place].as_ref()) {
            black_box(actor.is_alive());
        }
    }

    fn gather(&mut self, share: &mut Share) {
        self.answers.extend(self.replies.try_iter());
        self.answers.sort_unstable_by_key(|reply| reply.seat);
        for Reply { seat, home, result } in self.answers.drain(..) {
            self.homes[seat / self.count] = home;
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
    shares: Listener<Share>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(mut shard: Shard) -> io::Result<Worker> {
        let (rounds, inbox) = crossbeam_channel::bounded::<(Arc<Round>, Share)>(1);
        let (outbox, shares) = crossbeam_channel::bounded(1);
        let runtime = runtime()?;
        let thread = thread::Builder::new().name(format!("actors-{}", shard.number)).spawn(move || {
            let mut inbox = Listener::new(inbox);
            while let Some((round, mut share)) = inbox.receive() {
                runtime.block_on(shard.deliver(&round, &mut share));
                drop(round);
                _ = outbox.send(share);
            }
        })?;
        Ok(Worker { rounds: Some(rounds), shares: Listener::new(shares), thread: Some(thread) })
    }

    pub fn begin(&self, round: &Arc<Round>, share: Share) {
        // If the thread has died, `finish` says so.
        if let Some(rounds) = &self.rounds {
            _ = rounds.send((Arc::clone(round), share));
        }
    }

    pub fn finish(&mut self) -> Share {
        self.shares.receive().expect("a thread of the actors has died")
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.rounds = None;
        _ = self.thread.take().map(JoinHandle::join);
    }
}

/// The receiving end of a channel between two threads.
///
/// Most rounds are shorter than it takes to wake a thread, so it polls for a while before it sleeps. It polls less
/// the more often that fails, as it does when the other thread has no core to run on.
struct Listener<T> {
    channel: Receiver<T>,
    polls: u32,
}

impl<T> Listener<T> {
    const POLLS: [u32; 2] = [100, 20_000];

    fn new(channel: Receiver<T>) -> Listener<T> {
        Listener { channel, polls: Self::POLLS[1] }
    }

    fn receive(&mut self) -> Option<T> {
        for _ in 0..self.polls {
            if let Ok(item) = self.channel.try_recv() {
                self.polls = (self.polls * 2).min(Self::POLLS[1]);
                return Some(item);
            }
            std::hint::spin_loop();
        }
        self.polls = (self.polls - self.polls / 4).max(Self::POLLS[0]);
        self.channel.recv().ok()
    }
}
