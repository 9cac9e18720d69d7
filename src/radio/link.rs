//! Makes messages about work arrive once and in order, over a radio that loses, doubles and reorders them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use smallvec::{SmallVec, smallvec};

use super::delay::Delay;
use super::round_trip::RoundTrip;
use crate::protocol::{Address, Envelope, Job, Message, Outbox, Timer};
use crate::site::Site;
use crate::time::Time;

/// Where a round trip lasts longer than a move, a job is sent again only after this many round trips.
const TRIPS_TO_RESEND: u64 = 2;

/// One agent's connections.
#[derive(Clone, Debug, Default)]
pub struct Link {
    peers: BTreeMap<Address, Peer>,
    /// When to resend to whom.
    due: BTreeSet<(Time, Address)>,
    round_trip: RoundTrip,
    pub delay: Delay,
}

/// A robot may meet every station in the end, and each pair keeps its numbers for good. So the queues give their memory
/// back whenever they are empty.
#[derive(Clone, Debug, Default)]
struct Peer {
    sent: u32,
    /// The newest jobs sent, as far as they have had no acknowledgement.
    unacknowledged: VecDeque<Job>,
    /// Since when the oldest of them has waited, and how often it was resent.
    since: Time,
    resends: u32,
    resend_at: Time,
    received: u32,
    /// Jobs that have overtaken an earlier one, and wait for it.
    early: BTreeMap<u32, Job>,
}

impl Link {
    pub fn send(&mut self, to: Address, job: Job, site: &Site, out: &mut Outbox) {
        if !site.radio.may_reorder {
            return out.send(to, Message::Job { number: 0, job });
        }
        let peer = self.peers.entry(to).or_default();
        peer.sent += 1;
        out.send(to, Message::Job { number: peer.sent, job: job.clone() });
        if site.radio.may_lose {
            peer.unacknowledged.push_back(job);
            if peer.unacknowledged.len() == 1 {
                (peer.since, peer.resends) = (out.now, 0);
                self.expect(to, out);
            }
        }
    }

    /// The jobs that a message makes ready, in order.
    pub fn receive(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) -> SmallVec<[Job; 1]> {
        self.delay.measure(envelope, out.now);
        match &envelope.message {
            Message::Job { job, .. } if !site.radio.may_reorder => return smallvec![job.clone()],
            Message::Job { number, job } => return self.on_job(envelope.from, *number, job, site, out),
            Message::Ack { number } => self.on_ack(envelope.from, *number, out),
            Message::Timer(Timer::ResendJob) => self.resend(site, out),
            _ => {}
        }
        SmallVec::new()
    }

    /// Since when a peer has owed an acknowledgement, if it does.
    pub fn silent_since(&self, peer: Address) -> Option<Time> {
        self.peers.get(&peer).filter(|peer| !peer.unacknowledged.is_empty()).map(|peer| peer.since)
    }

    fn on_job(&mut self, from: Address, number: u32, job: &Job, site: &Site, out: &mut Outbox) -> SmallVec<[Job; 1]> {
        let peer = self.peers.entry(from).or_default();
        if number > peer.received {
            peer.early.insert(number, job.clone());
        }
        let mut ready = SmallVec::new();
        while let Some(job) = peer.early.remove(&(peer.received + 1)) {
            peer.received += 1;
            ready.push(job);
        }
        if peer.early.is_empty() {
            peer.early = BTreeMap::new();
        }
        if site.radio.may_lose {
            out.send(from, Message::Ack { number: peer.received });
        }
        ready
    }

    fn on_ack(&mut self, from: Address, number: u32, out: &mut Outbox) {
        let Some(peer) = self.peers.get_mut(&from) else { return };
        let arrived = peer.unacknowledged.len().saturating_sub((peer.sent - number) as usize);
        if arrived > 0 {
            peer.unacknowledged.drain(..arrived);
            if peer.unacknowledged.is_empty() {
                peer.unacknowledged.shrink_to_fit();
                self.round_trip.answered(out.now - peer.since, peer.resends);
            } else {
                (peer.since, peer.resends) = (out.now, 1);
                self.expect(from, out);
            }
        }
    }

    fn resend(&mut self, site: &Site, out: &mut Outbox) {
        // Only an answer to a first sending measures the round trip, and behind a long queue every answer comes after a
        // resend. So the delay of all incoming messages sets the earliest time for a resend.
        let trip = Some(self.delay.round_trip(site)).filter(|&trip| site.rules.saves_answers && trip > site.move_time);
        while let Some(&(at, to)) = self.due.first().filter(|due| due.0 <= out.now) {
            self.due.pop_first();
            let waiting = |peer: &&mut Peer| peer.resend_at == at && !peer.unacknowledged.is_empty();
            let Some(peer) = self.peers.get_mut(&to).filter(waiting) else { continue };
            let earliest = peer.since + trip.unwrap_or_default() * TRIPS_TO_RESEND * u64::from(peer.resends + 1);
            if out.now < earliest {
                peer.resend_at = earliest;
                self.due.insert((earliest, to));
                out.wake(earliest, Timer::ResendJob);
                continue;
            }
            let first = peer.sent + 1 - peer.unacknowledged.len() as u32;
            // A long backlog goes a few at a time. Each acknowledgement brings the next.
            for (number, job) in (first..).zip(&peer.unacknowledged).take(4) {
                out.send(to, Message::Job { number, job: job.clone() });
            }
            peer.resends += 1;
            self.expect(to, out);
        }
    }

    fn expect(&mut self, from: Address, out: &mut Outbox) {
        if let Some(peer) = self.peers.get_mut(&from) {
            peer.resend_at = out.now + self.round_trip.timeout(peer.resends);
            self.due.insert((peer.resend_at, from));
            out.wake(peer.resend_at, Timer::ResendJob);
        }
    }
}
