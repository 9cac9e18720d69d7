//! One round: all messages that are due now, as one batch for each actor.

use std::ops::Range;

use crate::protocol::{Address, Envelope};
use crate::site::{Site, Topology};
use crate::time::Time;

/// The base of the radix sort. A round with fewer messages than this is sorted by comparison.
const DIGITS: usize = 512;

/// Says which actor owns each address, and numbers the actors.
#[derive(Clone, Debug)]
pub struct Seats {
    robots: u32,
    nodes: u32,
    devices: u32,
    topology: Topology,
}

impl Seats {
    pub fn new(site: &Site) -> Seats {
        Seats {
            robots: site.robots().len() as u32,
            nodes: site.floor.node_count() as u32,
            devices: site.floor.plant().device_ids().len() as u32,
            topology: site.topology.clone(),
        }
    }

    pub fn count(&self) -> usize {
        self.of(Address::Dispatcher) as usize + 1 + self.topology.areas.parts.len().max(1)
    }

    pub fn owner(&self, address: Address) -> Address {
        self.topology.owner(address)
    }

    pub fn of(&self, address: Address) -> u32 {
        match self.owner(address) {
            Address::Robot(robot) => robot.0,
            Address::Node(node) => self.robots + node.0,
            Address::Station(node) => self.robots + self.nodes + node.0,
            Address::Device(device) => self.robots + 2 * self.nodes + device.0,
            Address::Dispatcher => self.robots + 2 * self.nodes + self.devices,
            Address::Arbiter(area) | Address::Pilot(_, area) => {
                self.robots + 2 * self.nodes + self.devices + 1 + u32::from(area.0)
            }
            Address::Clock => unreachable!("nothing is sent to the clock"),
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
    /// Working memory for the sort.
    spare: Vec<u64>,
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
        if self.order.len() < DIGITS || self.order.is_sorted() {
            return self.order.sort_unstable();
        }
        // A radix sort is stable, so the places need no sorting.
        for shift in (0..usize::BITS - seats.count().leading_zeros()).step_by(DIGITS.ilog2() as usize) {
            self.sort_by_digit(|key| (key >> 32 >> shift) as usize % DIGITS);
        }
    }

    fn sort_by_digit(&mut self, digit: impl Fn(u64) -> usize) {
        let (mut next, mut total) = ([0; DIGITS], 0);
        self.order.iter().for_each(|&key| next[digit(key)] += 1);
        for start in &mut next {
            total += std::mem::replace(start, total);
        }
        self.spare.resize(total, 0);
        for &key in &self.order {
            self.spare[next[digit(key)]] = key;
            next[digit(key)] += 1;
        }
        std::mem::swap(&mut self.order, &mut self.spare);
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

    /// The messages that come this many after those of a batch, each with its seat.
    pub fn ahead_of(&self, batch: &Batch, distance: usize) -> impl Iterator<Item = (usize, &Envelope)> {
        let keys = self.order.iter().skip(batch.span.start + distance).take(batch.span.len());
        keys.map(|&key| ((key >> 32) as usize, &self.envelopes[key as u32 as usize]))
    }

    /// Where the batch's first message is going.
    pub fn receiver(&self, batch: &Batch) -> Address {
        self.envelopes[self.order[batch.span.start] as u32 as usize].to
    }
}
