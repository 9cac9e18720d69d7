//! The times in which standbys looked for their robots, as an observer of the run learns them.

use crate::protocol::{Address, Envelope, Fact, Message};
use crate::setup::AreaId;
use crate::time::Time;

/// One standby's search. Its area grants no node meanwhile.
#[derive(Clone, Copy)]
pub struct Takeover {
    pub area: AreaId,
    pub since: Time,
    /// When it granted nodes again, or the next standby took its place. None if the run ended first.
    pub until: Option<Time>,
}

#[derive(Default)]
pub struct Takeovers {
    /// Each standby's area and start, taken from the clock's notices. The setup's times will not do, since a second
    /// outage can delay a start.
    starts: Vec<(AreaId, Time)>,
    /// When each takeover was complete, by its area and its start.
    ends: rustc_hash::FxHashMap<(AreaId, Time), Time>,
}

impl Takeovers {
    #[inline]
    pub fn fact(&mut self, now: Time, fact: Fact) {
        if let Fact::TookOver { area, since } = fact {
            self.ends.insert((area, since), now);
        }
    }

    #[inline]
    pub fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        if let (Message::TakeOver, Address::Arbiter(area), Some(due)) = (&envelope.message, envelope.to, due) {
            self.starts.push((area, due));
        }
    }

    /// Those that began by `end`, in the order in which they did.
    pub fn up_to(&self, end: Time) -> Vec<Takeover> {
        let mut starts: Vec<_> = self.starts.iter().copied().filter(|start| start.1 <= end).collect();
        starts.sort_unstable();
        starts.dedup();
        let takeovers = starts.iter().enumerate().map(|(place, &(area, since))| {
            let next = starts.get(place + 1).filter(|next| next.0 == area).map(|next| next.1);
            Takeover { area, since, until: self.ends.get(&(area, since)).copied().or(next) }
        });
        let mut takeovers: Vec<_> = takeovers.collect();
        takeovers.sort_by_key(|takeover| takeover.since);
        takeovers
    }
}
