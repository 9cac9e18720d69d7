//! How far a robot that accelerates has driven at each instant, from the stretches that it has reported.

use std::collections::VecDeque;

use crate::protocol::Stretch;

/// What a robot has driven lately, and what it has planned. Times are in seconds.
#[derive(Clone, Debug, Default)]
pub struct Trajectory {
    /// Each with the metres driven before it.
    stretches: VecDeque<(Stretch, f64)>,
}

impl Trajectory {
    /// Replaces all that was planned from the stretch's start on. A stretch that only continues the last one at the
    /// same acceleration is merged into it.
    pub fn plan(&mut self, stretch: Stretch) {
        let (driven, speed) = self.at(stretch.start);
        while self.stretches.back().is_some_and(|last| last.0.start >= stretch.start) {
            self.stretches.pop_back();
        }
        let goes_on =
            self.stretches.back().is_some_and(|last| last.0.acceleration == stretch.acceleration && speed > 0.0);
        if !goes_on {
            self.stretches.push_back((stretch, driven));
        }
    }

    /// The metres driven by this time, and the speed then.
    pub fn at(&self, time: f64) -> (f64, f64) {
        let Some(&(stretch, driven)) = self.stretches.iter().rfind(|it| it.0.start <= time) else {
            return (self.stretches.front().map_or(0.0, |first| first.1), 0.0);
        };
        let spent = time.min(stands_at(&stretch)) - stretch.start;
        let speed = (stretch.speed + stretch.acceleration * spent).max(0.0);
        (driven + stretch.speed.midpoint(speed) * spent, speed)
    }

    /// The times within a span at which the acceleration changes.
    pub fn changes(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let stands = self.stretches.back().map(|last| stands_at(&last.0));
        self.stretches.iter().map(|it| it.0.start).chain(stands).filter(move |&at| from < at && at < to)
    }

    /// Takes out the first stretch and says when it ended, if another has begun by this time.
    pub fn take_past(&mut self, time: f64) -> Option<(Stretch, f64)> {
        let next = self.stretches.get(1).map(|next| next.0.start).filter(|&start| start < time)?;
        self.stretches.pop_front().map(|(stretch, _)| (stretch, next.min(stands_at(&stretch))))
    }

    /// All stretches that begin before this time, each with its end. An end after this time is cut to it.
    pub fn until(&self, time: f64) -> impl Iterator<Item = (Stretch, f64)> {
        let next_starts = self.stretches.iter().skip(1).map(|next| next.0.start).chain([f64::INFINITY]);
        let ended =
            self.stretches.iter().zip(next_starts).map(move |(it, next)| (it.0, stands_at(&it.0).min(next).min(time)));
        ended.filter(move |it| it.0.start < time)
    }
}

/// When a stretch would bring the robot to a stand.
fn stands_at(stretch: &Stretch) -> f64 {
    if stretch.acceleration < 0.0 { stretch.start - stretch.speed / stretch.acceleration } else { f64::INFINITY }
}
