//! A thread of actors besides the clock's own, and how rounds are handed to it.

use std::io;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender};

use super::shard::{Shard, Share, runtime};
use crate::engine::round::Round;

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
    /// The fewest and the most polls before it sleeps.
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
