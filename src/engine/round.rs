//! One round: all messages that are due now, as one batch for each actor.

use std::ops::Range;

use super::cache::fetch;
use crate::protocol::{Address, Envelope};
use crate::site::{Site, Topology};
use crate::time::Time;

/// Says which actor owns each address, and numbers the actors.
#[derive(Clone, Debug)]
pub struct Seats {
    robots: u32,
    nodes: u32,
    topology: Topology,
}

impl Seats {
    pub fn new(site: &Site) -> Seats {
        Seats {
            robots: site.robots().len() as u32,
            nodes: site.floor.node_count() as u32,
            topology: site.topology.clone(),
        }
    }

    pub fn count(&self) -> usize {
        self.of(Address::Arbiter) as usize + 1
    }

    pub fn owner(&self, address: Address) -> Address {
        self.topology.owner(address)
    }

    pub fn of(&self, address: Address) -> u32 {
        match self.owner(address) {
            Address::Robot(robot) => robot.0,
            Address::Node(node) => self.robots + node.0,
            Address::Station(node) => self.robots + self.nodes + node.0,
            Address::Dispatcher => self.robots + 2 * self.nodes,
            Address::Arbiter | Address::Pilot(_) | Address::Clock => self.robots + 2 * self.nodes + 1,
        }
    }
}

/// The messages of one round.
#[derive(Clone, Debug, Default)]
pub struct Round {
    pub now: Time,
    /// In the order in which they were sent: by time, sender and sequence.
    pub envelopes: Vec<Envelope>,
    /// For each, its receiver's seat in the high half and its own place in the low half, sorted.
    order: Vec<u64>,
}

/// One actor's share of a round.
#[derive(Clone, Debug)]
pub struct Batch {
    pub seat: usize,
    span: Range<usize>,
}

impl Round {
    pub fn sort(&mut self, seats: &Seats) {
        self.order.clear();
        self.order.extend((0..).zip(&self.envelopes).map(|(place, it)| u64::from(seats.of(it.to)) << 32 | place));
        self.order.sort_unstable();
    }

    pub fn batches(&self) -> impl Iterator<Item = Batch> {
        let mut end = 0;
        self.order.chunk_by(|a, b| a >> 32 == b >> 32).map(move |keys| {
            end += keys.len();
            Batch { seat: (keys[0] >> 32) as usize, span: end - keys.len()..end }
        })
    }

    pub fn messages(&self, batch: &Batch) -> impl ExactSizeIterator<Item = &Envelope> {
        self.order[batch.span.clone()].iter().map(|&key| &self.envelopes[key as u32 as usize])
    }

    /// The seat that the message this many after a batch's first is for.
    pub fn seat_after(&self, batch: &Batch, messages: usize) -> Option<usize> {
        self.order.get(batch.span.start + messages).map(|key| (key >> 32) as usize)
    }

    pub fn fetch_after(&self, batch: &Batch, messages: usize) {
        if let Some(&key) = self.order.get(batch.span.start + messages) {
            fetch(&self.envelopes[key as u32 as usize]);
        }
    }

    /// Where the batch's first message is going.
    pub fn receiver(&self, batch: &Batch) -> Address {
        self.envelopes[self.order[batch.span.start] as u32 as usize].to
    }
}
