//! The speed over time of a robot that accelerates and brakes.
//!
//! The profile covers only the lanes that the robot has committed to, and always ends at rest on the last of them. One
//! more lane changes nothing but that final braking. So the robot passes every point sooner than it had planned to, or
//! at the same time, and the profile as it stands is a promise that it will keep.

use smallvec::SmallVec;

use super::ramp::{Span, ramps, speed_to_resume_from};
use crate::floor::{Bearing, LaneId};
use crate::protocol::{Clearance, Fact, Outbox, Promise, Stretch};
use crate::setup::{Rates, RobotId};
use crate::site::Roads;
use crate::time::Time;

/// A stretch of fewer seconds than this is only rounding.
const NO_TIME: f64 = 1e-10;

/// One robot's planned speed over time. Times that are `f64` are in seconds, and not rounded.
#[derive(Clone, Debug)]
pub struct Profile {
    robot: RobotId,
    rates: Rates,
    /// The last lanes committed to: all that the final braking touches.
    lanes: SmallVec<[Committed; 4]>,
    /// How many of those the record has been told of.
    reported: usize,
    /// The last departure that the record has been told of. It may lie ahead, and nothing before it changes any more.
    settled: Time,
    /// When the final braking begins, at what speed, and when it ends.
    brakes_at: f64,
    speed: f64,
    stops_at: f64,
}

#[derive(Clone, Copy, Debug)]
struct Committed {
    lane: LaneId,
    span: Span,
    bearing: Bearing,
    sets_off: f64,
    turned: Time,
    loaded: bool,
}

/// A move that a robot is to commit to.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub lane: LaneId,
    pub loaded: bool,
    /// When the robot would have stopped and turned towards the lane.
    pub turned_at: Time,
    /// It must not pass the lane's start before this.
    pub not_before: Time,
}

impl Profile {
    pub fn new(robot: RobotId, rates: Rates) -> Profile {
        let lanes = SmallVec::new();
        Profile { robot, rates, lanes, reported: 0, settled: Time::ZERO, brakes_at: 0.0, speed: 0.0, stops_at: 0.0 }
    }

    /// The instant, in seconds, from which one more move would change the robot's speed. It loses nothing by committing
    /// to the move only then.
    pub fn takes_effect(&self, next: &Move, roads: &Roads, now: Time) -> f64 {
        let (lane, not_before) = (roads.floor.lane(next.lane), next.not_before.seconds());
        let rolls_on = |last: &&Committed| {
            !lane.is_ride && !roads.is_corner(Some(last.bearing), lane.bearing) && now.seconds() < self.stops_at
        };
        if self.lanes.last().filter(rolls_on).is_none() || not_before >= self.stops_at {
            return next.turned_at.max(next.not_before).max(now).seconds();
        }
        // It must not pass the node before `not_before`. So it brakes as for a red light, until it can speed up again
        // and still not be early.
        let limit = self.lanes.iter().map(|it| it.span.limit).fold(0.0, f64::max);
        let speed = speed_to_resume_from(self.stops_at - not_before, limit, self.rates);
        let green = if speed >= self.speed { self.brakes_at } else { self.stops_at - speed / self.rates.braking };
        let last_reported = self.lanes[..self.reported].last().map_or(0.0, |it| it.sets_off);
        green.max(last_reported).max(now.seconds())
    }

    /// Plans anew with one more lane, and tells the record. The promise's clearance keeps the next robot `room` metres
    /// behind. The caller adds the headway.
    pub fn commit(&mut self, next: &Move, turned: Time, room: f64, roads: &Roads, out: &mut Outbox) -> Promise {
        let (start, lane) = (self.takes_effect(next, roads, out.now), roads.floor.lane(next.lane));
        let speed = match self.stops_at - start {
            to_go if to_go < 20.0 * NO_TIME => 0.0,
            _ if start == self.brakes_at => self.speed,
            to_go => to_go * self.rates.braking,
        };
        let mut spans = self.spans_ahead(speed * speed / (2.0 * self.rates.braking));
        let passed = self.lanes.len() - spans.len();
        // The departures before the change keep their times.
        self.report_departures((passed + 1).min(self.lanes.len()), out);
        self.lanes.drain(..passed);
        self.reported -= passed;
        if lane.is_ride {
            return self.ride(next, turned, Time::from_seconds(start), roads, out);
        }
        let span = Span { metres: lane.length, limit: lane.speed(roads.fleet.top_speed(next.loaded)) };
        spans.push(span);
        let (bearing, loaded) = (lane.bearing, next.loaded);
        self.lanes.push(Committed { lane: next.lane, span, bearing, sets_off: start, turned, loaded });

        let (ramps, tells_at) = (ramps(speed, &spans, self.rates), self.settled.max(out.now));
        let (mut time, mut last_acceleration) = (start, f64::NAN);
        for (place, ramp) in ramps.iter().enumerate() {
            if place >= self.reported {
                self.lanes[place].sets_off = time;
            }
            for [lasts, speed, acceleration] in ramp.stretches().into_iter().filter(|it| it[0] > NO_TIME) {
                if std::mem::replace(&mut last_acceleration, acceleration) != acceleration {
                    (self.brakes_at, self.speed) = (time, speed);
                    let stretch = Stretch { start: time, speed, acceleration };
                    out.report_at(tells_at, Fact::Drives { robot: self.robot, stretch });
                }
                time += lasts;
            }
        }
        self.stops_at = time;
        if self.reported > 0 {
            out.report_at(tells_at, Fact::Arrives { robot: self.robot, at: self.arrival(self.reported - 1) });
        }
        let departs = self.lanes[ramps.len() - 1].sets_off;
        self.report_departures(self.lanes.iter().take_while(|it| it.sets_off <= self.brakes_at).count(), out);

        let room = room.min(lane.length);
        let (seconds, highest) = ramps[ramps.len() - 1].first(room);
        let [enter_at, clear_at] = [seconds - room / highest, seconds].map(|after| Time::at_least(departs + after));
        Promise {
            departs: Time::at_least(departs),
            brakes_at: Time::from_seconds(self.brakes_at),
            stops_at: Time::at_least(self.stops_at),
            clearance: Clearance { enter_at, clear_at },
        }
    }

    /// Tells the record of the departures during the final braking that are due before the next tick. Returns when
    /// to do that again, if there are more.
    pub fn report_due(&mut self, roads: &Roads, out: &mut Outbox) -> Option<Time> {
        let due_at = |it: &Committed| roads.tick_before(Time::from_seconds(it.sets_off));
        let due = self.lanes[self.reported..].iter().take_while(|it| due_at(it) <= out.now).count();
        self.report_departures(self.reported + due, out);
        self.lanes.get(self.reported).map(due_at)
    }

    /// The final `metres` of the lanes committed to, as one span for each lane.
    fn spans_ahead(&self, mut metres: f64) -> SmallVec<[Span; 4]> {
        let mut spans = SmallVec::new();
        // The robot is never behind a lane on which its departure has been reported, even if rounding says so.
        for (place, it) in self.lanes.iter().enumerate().rev() {
            if metres <= 0.0 {
                break;
            }
            spans.push(Span { metres: metres.min(it.span.metres), ..it.span });
            metres = if place < self.reported { 0.0 } else { metres - it.span.metres };
        }
        spans.reverse();
        spans
    }

    fn ride(&mut self, next: &Move, turned: Time, departs: Time, roads: &Roads, out: &mut Outbox) -> Promise {
        let (&Move { lane, loaded, .. }, robot) = (next, self.robot);
        let arrive = departs + roads.travel(lane, loaded);
        out.report_at(departs, Fact::Departed { robot, lane, arrive, turned, loaded });
        (self.settled, self.brakes_at, self.speed, self.stops_at) = (departs, arrive.seconds(), 0.0, arrive.seconds());
        Promise { departs, brakes_at: arrive, stops_at: arrive, clearance: Clearance::from(arrive) }
    }

    /// Reports the departures on the first `count` lanes, unless it has already.
    fn report_departures(&mut self, count: usize, out: &mut Outbox) {
        for place in self.reported..count {
            let Committed { lane, sets_off, turned, loaded, .. } = self.lanes[place];
            (self.reported, self.settled) = (place + 1, Time::from_seconds(sets_off));
            let departed = Fact::Departed { robot: self.robot, lane, arrive: self.arrival(place), turned, loaded };
            out.report_at(self.settled, departed);
        }
    }

    fn arrival(&self, place: usize) -> Time {
        Time::from_seconds(self.lanes.get(place + 1).map_or(self.stops_at, |next| next.sets_off))
    }
}
