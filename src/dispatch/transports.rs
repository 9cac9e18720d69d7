//! When each load appears.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::chance::{Chance, Purpose};
use crate::floor::Load;
use crate::protocol::{Stop, StopKind};
use crate::setup::{Transport, Transports};
use crate::site::Site;
use crate::time::Time;

/// The transports that are still to come.
#[derive(Clone, Debug)]
pub struct Schedule {
    listed: usize,
    /// Each flow has a stream of its own, so that changing one leaves the others' arrivals as they were.
    chances: Vec<Chance>,
    /// The next arrival of each flow.
    arrivals: BinaryHeap<Reverse<(Time, usize)>>,
}

impl Schedule {
    pub fn new(site: &Site) -> Schedule {
        let all = site.transports();
        let chances = (0..all.drawn.len() as u64).map(|flow| Chance::new(site.seed(), Purpose::Transports, flow));
        let mut schedule = Schedule { listed: 0, chances: chances.collect(), arrivals: BinaryHeap::new() };
        (0..all.drawn.len()).for_each(|flow| schedule.draw_arrival(flow, Time::ZERO, all));
        schedule
    }

    /// When the next is due, if any is left.
    pub fn next_at(&self, all: &Transports) -> Option<Time> {
        let listed = all.listed.get(self.listed).map(|it| it.0);
        listed.into_iter().chain(self.arrivals.peek().map(|it| it.0.0)).min()
    }

    pub fn take_due(&mut self, now: Time, all: &Transports) -> Option<Transport> {
        if let Some(&(_, transport)) = all.listed.get(self.listed).filter(|it| it.0 <= now) {
            self.listed += 1;
            return Some(transport);
        }
        let &Reverse((at, flow)) = self.arrivals.peek().filter(|it| it.0.0 <= now)?;
        self.arrivals.pop();
        self.draw_arrival(flow, at, all);
        Some(all.drawn[flow].1)
    }

    fn draw_arrival(&mut self, flow: usize, after: Time, all: &Transports) {
        let gap = Time::from_seconds(self.chances[flow].exponential(all.drawn[flow].0));
        self.arrivals.push(Reverse((after + gap, flow)));
    }
}

/// A robot with a load keeps out of storage, as one with a shelf does.
pub fn stops(&Transport { from, to, load_time, unload_time, .. }: &Transport) -> Vec<Stop> {
    vec![
        Stop { node: from, kind: StopKind::Load, duration: load_time, load_after: Load::Shelf { from, to } },
        Stop { duration: unload_time, ..Stop::at(to, StopKind::Unload) },
    ]
}
