//! A robot's speed over time, as the points between which it changes evenly.

use super::code::{Event, millis};
use crate::protocol::Stretch;
use crate::time::Time;

/// Below this many metres a second, a robot stands.
const STANDS: f64 = 1e-6;

/// The events for a stretch that lasts until `end`: its start, and its end if the robot stands from there.
///
/// A stretch is final only some time after it began, so each event is written at `now` and says how long ago it was.
pub fn points((stretch, end): (Stretch, f64), now: u64) -> impl Iterator<Item = Event> {
    let stands = stretch.acceleration < 0.0 && stretch.speed + stretch.acceleration * (end - stretch.start) < STANDS;
    let points = [(stretch.start, stretch.speed)].into_iter().chain(stands.then_some((end, 0.0)));
    points.map(move |(time, speed)| {
        let time = millis(Time::from_seconds(time));
        Event { at: now.max(time), values: [(speed * 1e3).round() as u64, now.saturating_sub(time), 0] }
    })
}
