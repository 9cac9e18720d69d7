//! Tells the dispatcher when a node cannot be passed, and when it can again.
//!
//! A node that is blocked by its holder keeps asking after that holder, since word that it has recovered can be lost.

use super::hold::Hold;
use crate::protocol::{Address, Message, Outbox, Timer};
use crate::site::Site;

/// A halted holder is asked again after this many moves, and a silent one after each move until it is reported.
const MOVES_BETWEEN_PROBES: u64 = 8;
/// A silent holder is reported once it has missed this many pings. That many losses in a row are no longer chance.
const MISSES_TO_REPORT: u8 = 8;

/// What a node knows and has said about being impassable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Obstruction {
    /// The holder has said that it cannot drive.
    pub holder_is_halted: bool,
    /// What the dispatcher was last told: nothing if open, or else whether it is the holder's doing.
    reported: Option<bool>,
    awaits_timer: bool,
}

impl Obstruction {
    /// Reports any change, and sets the timer for the next probe. With `again`, it reports even if nothing has changed.
    #[inline]
    pub fn update(&mut self, hold: &Hold, has_fault: bool, again: bool, site: &Site, out: &mut Outbox) {
        let is_suspect = self.holder_is_halted || hold.holder_is_silent();
        if !(is_suspect || has_fault || again || self.reported.is_some()) || !site.rules.shares_closures {
            return;
        }
        let by_holder = self.holder_is_halted || hold.has_missed(MISSES_TO_REPORT);
        let state = (by_holder || has_fault).then_some(by_holder);
        if std::mem::replace(&mut self.reported, state) != state || again {
            out.send(Address::Dispatcher, state.map_or(Message::Open, |by_holder| Message::Closed { by_holder }));
        }
        if is_suspect && !std::mem::replace(&mut self.awaits_timer, true) {
            out.wake(out.now + site.move_time * if by_holder { MOVES_BETWEEN_PROBES } else { 1 }, Timer::Probe);
        }
    }

    pub fn on_timer(&mut self, hold: &mut Hold, site: &Site, out: &mut Outbox) {
        self.awaits_timer = false;
        if self.holder_is_halted || hold.holder_is_silent() {
            hold.probe_holder(site, out);
        }
    }
}
