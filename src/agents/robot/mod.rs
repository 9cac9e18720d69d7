//! A robot: it does its work, and drives the course that its pilot has won.

#[cfg(test)]
#[path = "../../model/inside/robot.rs"]
mod canonical;

mod drain;
mod errands;
mod pace;
mod steering;
mod work;

use self::pace::Pace;
use self::steering::Steering;
use self::work::Work;
use crate::floor::{Lane, Load};
use crate::motion::{Motion, Profile};
use crate::policy::AnyPolicy;
use crate::protocol::{Aim, Envelope, Fact, Message, Mission, Outbox, Timer};
use crate::setup::RobotId;
use crate::site::{Roads, Site};
use crate::time::Time;

/// One robot. The fields that each move touches come first, and its work is boxed, for the cache's sake.
#[derive(Clone, Debug)]
pub struct Robot {
    id: RobotId,
    motion: Motion,
    /// Only if it accelerates.
    profile: Option<Box<Profile>>,
    mission: Mission,
    /// When its drive timer rings.
    alarm: Time,
    /// Metres left in its battery.
    range: f64,
    /// The time up to which the drain of standing has been taken off `range`. It is `NEVER` if standing costs nothing.
    drained_until: Time,
    /// The metres that it keeps in hand, beyond the way to a charger.
    spare: f64,
    at_stop: bool,
    /// How many faults stop it.
    faults: u16,
    flat: bool,
    /// Set while it has stopped short: it has too little charge to make way for others. It stands until it has a
    /// charger, and at least until this time.
    stopped_short_until: Option<Time>,
    pace: Pace,
    steering: Steering,
    work: Box<Work>,
}

impl Robot {
    pub fn new(id: RobotId, policy: &dyn AnyPolicy, site: &Site) -> Robot {
        let setup = &site.robots()[id.index()];
        Robot {
            id,
            motion: Motion::new(setup),
            profile: site.roads(id).fleet.rates.map(|rates| Box::new(Profile::new(id, rates))),
            mission: Mission::IDLE,
            alarm: Time::ZERO,
            range: site.battery(id).map_or(f64::INFINITY, |battery| battery.range * setup.charge),
            drained_until: if site.battery(id).is_some_and(|it| it.standing_drain > 0.0) {
                Time::ZERO
            } else {
                Time::NEVER
            },
            spare: 0.0,
            stopped_short_until: None,
            at_stop: false,
            faults: 0,
            flat: false,
            pace: Pace::default(),
            steering: Steering::new(id, policy, site),
            work: Box::new(Work::new(id, site)),
        }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        if self.drained_until < out.now {
            self.drain(out.now, site);
        }
        // Work and passage share one queue at an access point, so either kind of message shows how long that is.
        if site.radio.has_queues {
            self.work.link.delay.measure(envelope, out.now);
            self.steering.measure(envelope, out.now);
        }
        match &envelope.message {
            Message::Timer(Timer::Drive) => {}
            Message::Start => {
                self.report_battery(site, out);
                self.watch_drain(site, out);
                self.carry_on(site, out);
            }
            Message::Timer(Timer::Drain) => self.on_drain(site, out),
            Message::Timer(Timer::Parking) => self.review_parking(site, out),
            Message::Timer(Timer::Stop) => self.end_stop(site, out),
            Message::Job { .. } | Message::Ack { .. } | Message::Timer(Timer::ResendJob) => {
                self.on_jobs(envelope, site, out)
            }
            &Message::Fault { begins } => {
                let was_down = self.is_down();
                self.faults = if begins { self.faults + 1 } else { self.faults - 1 };
                self.on_breakdown(was_down, site, out);
            }
            Message::Timer(Timer::Review) => self.review(site, out),
            Message::Closures(closures) => {
                self.steering.handle(envelope, &self.mission, &mut self.motion, site, out);
                self.on_closures(closures, site, out);
            }
            _ => self.steering.handle(envelope, &self.mission, &mut self.motion, site, out),
        }
        self.proceed(site, out);
        self.steering.report(&self.mission, &self.motion, site, out);
    }

    /// Commits to its next moves, or begins its stop, if it is time to. It sets a timer for whatever comes next.
    fn proceed(&mut self, site: &Site, out: &mut Outbox) {
        let (roads, mut next) = (site.roads(self.id), None);
        while !self.at_stop && !self.mission.halted {
            let departure = self.departure(roads, out.now);
            let arrival = || Some(self.motion.ready).filter(|_| self.motion.arrives_for == Some(self.mission.number));
            let Some(at) = departure.map(|at| self.commits_at(at, site)).or_else(arrival) else { break };
            if at > out.now {
                next = Some(at);
                break;
            }
            match departure {
                Some(at) => self.depart(at.max(out.now), site, out),
                None => self.begin_stop(site, out),
            }
        }
        let report = self.profile.as_mut().and_then(|profile| profile.report_due(roads, out));
        if let Some(at) = next.into_iter().chain(report).min().filter(|&at| at != self.alarm) {
            self.alarm = at;
            out.wake(at, Timer::Drive);
        }
    }

    /// The last instant at which it can commit to its next move, and lose no time.
    fn departure(&self, roads: &Roads, now: Time) -> Option<Time> {
        let Some(profile) = &self.profile else { return self.motion.departure(roads) };
        let seconds = profile.takes_effect(&self.motion.next_move(roads)?, roads, now);
        Some(Time::from_micros((seconds * 1e6) as u64))
    }

    /// When to promise a departure. A robot makes no early promise that its battery might not keep. A robot that starts
    /// and stops at once promises its next move only after it has set off on the last.
    fn commits_at(&self, departure: Time, site: &Site) -> Time {
        let lane = site.floor.lane(self.motion.course[0].lane);
        let is_in_doubt = || self.range < f64::INFINITY && (self.range < lane.length || self.would_strand(lane, site));
        let notice =
            Some(site.notice.given(self.steering.radio_trip(site))).filter(|it| *it > Time::ZERO && !is_in_doubt());
        match (&self.profile, notice) {
            (Some(_), _) => site.roads(self.id).tick_before(departure - notice.unwrap_or_default()),
            (None, Some(notice)) => (departure - notice).max(self.motion.promise.departs),
            (None, None) => departure,
        }
    }

    /// Commits to the next move, unless the battery forbids it. From then on the robot makes the move whatever happens,
    /// as if it were on the lane already.
    fn depart(&mut self, at: Time, site: &Site, out: &mut Outbox) {
        let lane @ &Lane { length, .. } = site.floor.lane(self.motion.course[0].lane);
        if self.range < f64::INFINITY && self.would_strand(lane, site) {
            return self.stop_short(site, out);
        }
        // Sums of lengths are not exact, and a robot with just enough must get there.
        if self.range + 1e-6 < length {
            return self.run_flat(site, out);
        }
        self.range = (self.range - length).max(0.0);
        let (roads, loaded, due) = (site.roads(self.id), self.motion.loaded, self.motion.promise.stops_at);
        let (turned, room) = (self.motion.turning_for_next(roads), || site.room(self.id, lane.from));
        let promise = match &mut self.profile {
            Some(profile) => self.motion.promise_by(profile, room(), roads, out),
            None => {
                let (promise, lane) = (self.motion.promise_from(at, room, roads), self.motion.course[0].lane);
                out.report_at(at, Fact::Departed { robot: self.id, lane, arrive: promise.stops_at, turned, loaded });
                promise
            }
        };
        self.motion.depart(roads, promise);
        if loaded && site.rules.holds_work_back && self.mission.goal.is_some() {
            let is_in_queue = self.mission.goal == Some(lane.to) || roads.shape.is_in_bay(lane.to, self.mission.load);
            self.pace.on_move([promise.departs.max(due), promise.stops_at], turned, is_in_queue);
        }
        self.steering.on_departure(&mut self.motion, site, out);
        if !site.floor.plant().lifts.is_empty() {
            self.on_move_near_lifts(lane, site, out);
        }
        if self.mission.goal.is_none() || self.work.is_free() {
            self.on_nudged(site, out);
        }
    }

    fn run_flat(&mut self, site: &Site, out: &mut Outbox) {
        let was_down = self.is_down();
        self.flat = true;
        self.report_battery(site, out);
        out.report(Fact::Aims { robot: self.id, aim: Aim::Flat });
        self.on_breakdown(was_down, site, out);
    }

    /// Whether it is broken or flat.
    fn is_down(&self) -> bool {
        self.faults > 0 || self.flat
    }

    /// A fault has begun or ended, or the battery is flat.
    fn on_breakdown(&mut self, was_down: bool, site: &Site, out: &mut Outbox) {
        if self.is_down() != was_down {
            self.halt_or_resume(site, out);
            if was_down { self.take_up_again(site, out) } else { self.stand_down(site, out) }
        }
    }

    /// Drops its course if it is now down or has stopped short, and tells its pilot.
    fn halt_or_resume(&mut self, site: &Site, out: &mut Outbox) {
        let halted = self.is_down() || self.stopped_short_until.is_some();
        if halted != self.mission.halted {
            if halted {
                self.motion.halt(site.roads(self.id), out.now);
            }
            self.motion.hold(out.now);
            let breakdowns = self.mission.breakdowns + u32::from(halted);
            self.set_mission(Mission { halted, breakdowns, ..self.mission }, site, out);
            self.reconsider_lift(site, out);
        }
    }

    fn set_mission(&mut self, mission: Mission, site: &Site, out: &mut Outbox) {
        self.pace.restart(self.motion.ready.max(out.now));
        self.motion.loaded = mission.load != Load::Empty;
        self.mission = Mission { number: self.mission.number + 1, ..mission };
        self.steering.set_mission(self.mission, &mut self.motion, site, out);
    }

    fn report_battery(&self, site: &Site, out: &mut Outbox) {
        if let Some(battery) = site.battery(self.id) {
            out.report(Fact::Battery { robot: self.id, share: self.range / battery.range });
        }
    }
}
