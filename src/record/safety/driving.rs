//! Rule 7: a robot's speed never jumps, changes no faster than its type allows, and takes it where its moves say.

use super::super::trajectory::Trajectory;
use crate::protocol::Stretch;
use crate::setup::Rates;
use crate::time::Time;

/// Metres, and metres a second, that are put down to rounding.
pub const CLOSE: f64 = 5e-4;
/// The times of moves are rounded to this many seconds.
const ROUNDING: f64 = 1e-6;

/// What a robot does wrong, as the words between its name and a node's in the monitor's message.
pub type Finding = Result<(), &'static str>;

/// Follows one robot that accelerates.
#[derive(Clone, Debug)]
pub struct Driving {
    rates: Rates,
    pub trajectory: Trajectory,
    /// What it will have driven at the end of its present lane.
    pub metres_at_node: f64,
    /// The speed that is allowed there.
    limit: f64,
}

impl Driving {
    pub fn new(rates: Rates) -> Driving {
        Driving { rates, trajectory: Trajectory::default(), metres_at_node: 0.0, limit: 0.0 }
    }

    /// It says how it will drive from some time on.
    pub fn plans(&mut self, now: Time, stretch: Stretch) -> Finding {
        let (now, Rates { acceleration, braking }) = (now.seconds(), self.rates);
        while self.trajectory.take_past(now - ROUNDING).is_some() {}
        if stretch.start < now - ROUNDING {
            return Err("changes how it has driven to");
        } else if self.trajectory.at(now).0 > self.metres_at_node + self.slack() {
            return Err("does not stop in time at");
        } else if (self.trajectory.at(stretch.start).1 - stretch.speed).abs() > CLOSE + braking * 1e-8 {
            return Err("jumps in speed on its way to");
        } else if !(-braking - CLOSE..=acceleration + CLOSE).contains(&stretch.acceleration) {
            return Err("brakes or speeds up harder than it can on its way to");
        }
        self.trajectory.plan(stretch);
        Ok(())
    }

    /// It leaves its node for a lane of so many metres with this speed limit. It `must_stand` for a turn or a ride.
    pub fn departs(&mut self, now: Time, metres: f64, limit: f64, must_stand: bool) -> Finding {
        let driven = self.trajectory.at(now.seconds()).0;
        if (driven - self.metres_at_node).abs() > self.slack() {
            return Err("is not where its speed has taken it as it leaves");
        } else if must_stand && self.is_moving(now) {
            return Err("does not stand to turn on");
        }
        (self.metres_at_node, self.limit) = (driven + metres, limit);
        Ok(())
    }

    /// It says that it reaches the end of its present lane at this time.
    pub fn arrives(&self, now: Time, at: Time) -> Finding {
        let (from, to) = (now.seconds() + ROUNDING, at.seconds() - ROUNDING);
        let ends = [from, to].into_iter().filter(|_| from < to);
        let mut speeds = self.trajectory.changes(from, to).chain(ends).map(|time| self.trajectory.at(time).1);
        if (self.trajectory.at(at.seconds()).0 - self.metres_at_node).abs() > self.slack() {
            Err("does not get as far as it says on its way to")
        } else if speeds.any(|speed| speed > self.limit + CLOSE) {
            Err("drives too fast to")
        } else {
            Ok(())
        }
    }

    /// It begins a stop.
    pub fn stands(&self, now: Time) -> Finding {
        let has_overshot = self.trajectory.at(f64::MAX).0 > self.metres_at_node + self.slack();
        if self.is_moving(now) || has_overshot { Err("does not stop in time at") } else { Ok(()) }
    }

    fn is_moving(&self, now: Time) -> bool {
        self.trajectory.at(now.seconds()).1 > CLOSE + self.rates.braking.max(self.rates.acceleration) * ROUNDING
    }

    fn slack(&self) -> f64 {
        CLOSE + self.limit * ROUNDING * 2.0
    }
}

/// The least distance between two robots within a span of time, measured by way of the node that the leader has left
/// and the follower is driving to. `left_at` is how many metres the leader had driven as it left.
pub fn least_gap(leader: &Driving, left_at: f64, follower: &Driving, [from, to]: [f64; 2]) -> f64 {
    let state = |time: f64| {
        let ((ahead, its_speed), (behind, speed)) = (leader.trajectory.at(time), follower.trajectory.at(time));
        (ahead - left_at + follower.metres_at_node - behind, its_speed - speed)
    };
    let changes = leader.trajectory.changes(from, to).chain(follower.trajectory.changes(from, to));
    let mut times: smallvec::SmallVec<[f64; 8]> = changes.chain([from, to]).collect();
    times.sort_by(f64::total_cmp);
    let least_between = |span: &[f64]| {
        let ((first, closing), (last, opening)) = (state(span[0]), state(span[1]));
        // The gap is a parabola in between, and is least where both drive equally fast.
        let equal_at =
            (closing < 0.0 && opening > 0.0).then(|| span[0] + (span[1] - span[0]) * closing / (closing - opening));
        equal_at.map_or(first.min(last), |time| state(time).0)
    };
    times.windows(2).map(least_between).fold(f64::INFINITY, f64::min)
}
