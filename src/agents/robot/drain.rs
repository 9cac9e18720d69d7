//! What a robot's battery loses while it neither drives nor charges.

use super::Robot;
use crate::protocol::{Outbox, Timer};
use crate::site::Site;
use crate::time::Time;

/// A robot looks at its battery each time that standing could have taken this share out of it.
const SHARE_BETWEEN_LOOKS: f64 = 0.01;

impl Robot {
    /// Takes off what standing has cost since it was last worked out.
    pub(super) fn drain(&mut self, now: Time, site: &Site) {
        let stood = now - std::mem::replace(&mut self.drained_until, now).max(self.motion.promise.stops_at);
        if let Some(battery) = site.battery(self.id).filter(|_| !self.is_charging()) {
            self.range = (self.range - battery.range * battery.standing_drain * stood.seconds() / 3600.0).max(0.0);
        }
    }

    pub(super) fn watch_drain(&self, site: &Site, out: &mut Outbox) {
        if let Some(battery) = site.battery(self.id).filter(|it| it.standing_drain > 0.0 && !self.flat) {
            out.wake(out.now + Time::from_seconds(SHARE_BETWEEN_LOOKS / battery.standing_drain * 3600.0), Timer::Drain);
        }
    }

    pub(super) fn on_drain(&mut self, site: &Site, out: &mut Outbox) {
        if !self.at_stop && !self.flat {
            if self.range == 0.0 && self.motion.promise.stops_at < out.now {
                return self.run_flat(site, out);
            }
            self.report_battery(site, out);
            self.on_lower_charge(site, out);
        }
        self.watch_drain(site, out);
    }
}
