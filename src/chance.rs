//! Seeded random streams. Each purpose has its own, so two policies with one seed face the same work.

use std::hash::{Hash, Hasher};

use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

/// What a stream is drawn for. The numbers are part of every result: never renumber them.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    Placement = 1,
    Orders = 2,
    Arrivals = 3,
    Errands = 4,
    Pilot = 5,
    Network = 6,
    Faults = 7,
    Charge = 8,
    Transports = 9,
    Stock = 10,
}

/// One stream of random numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chance(Pcg32);

impl Chance {
    /// The stream for one purpose. `index` tells apart its users, such as robots.
    pub fn new(seed: u64, purpose: Purpose, index: u64) -> Chance {
        let stream = scramble(scramble(purpose as u64) ^ index);
        Chance(Pcg32::new(scramble(seed ^ stream), stream))
    }

    /// A whole number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// A number in `[0, 1)`.
    pub fn share(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// The gap to the next event of a Poisson process.
    pub fn exponential(&mut self, rate: f64) -> f64 {
        -libm::log(1.0 - self.share()) / rate
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

impl Hash for Chance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.clone().next_u64().hash(state);
    }
}

/// The finaliser of SplitMix64: nearby inputs give unrelated outputs.
pub fn scramble(value: u64) -> u64 {
    let mut z = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
