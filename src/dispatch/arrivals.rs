//! The times at which drawn orders arrive.

use crate::chance::{Chance, Purpose};
use crate::protocol::{Outbox, Timer};
use crate::site::Site;
use crate::time::Time;

/// A Poisson process.
#[derive(Clone, Debug)]
pub struct Arrivals {
    chance: Chance,
    /// Whether a timer has been set. Each one that rings is an arrival, and the start of the run is none.
    pub has_begun: bool,
}

impl Arrivals {
    pub fn new(site: &Site) -> Arrivals {
        Arrivals { chance: Chance::new(site.seed(), Purpose::Arrivals, 0), has_begun: false }
    }

    pub fn wake_at_next(&mut self, rate: f64, out: &mut Outbox) {
        self.has_begun = true;
        out.wake(out.now + Time::from_seconds(self.chance.exponential(rate)), Timer::Order);
    }
}
