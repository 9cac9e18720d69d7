//! A picking station or a charger: it admits robots, ends their stops, and marks them as top priority meanwhile.

mod window;

use self::window::Window;
use crate::floor::{Floor, NodeId, NodeKind};
use crate::protocol::{Address, Envelope, Fact, Job, Message, Outbox, Priority, StopKind, TaskId, Timer};
use crate::radio::Link;
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// An admitted robot is asked for a sign of life the first number of moves before it is due. The second number is the
/// moves between further pings, until it comes.
const MOVES_TO_ASK: [u64; 2] = [3, 10];
/// Its place lapses once it has not answered for this many moves and radio trips, and holds again when it does.
const MOVES_TO_LAPSE: u64 = 2;
/// A robot that is overdue by this many times its trip no longer counts against the window.
const HOPELESS: u64 = 8;

/// The usual stay is a mean over about this many visits.
const VISITS_IN_THE_MEAN: u64 = 8;

/// One station.
#[derive(Clone, Debug)]
pub struct Station {
    node: NodeId,
    /// Who has booked. Those admitted are first, and the rest are in the order in which they will be.
    bookings: Vec<Booking>,
    admitted: usize,
    /// How many robots can queue here and block nobody.
    room: u64,
    window: Window,
    docked: Option<Docked>,
    /// How long a robot has lately stayed. It varies only where one visit serves several lines.
    usual_stay: Time,
    link: Link,
    /// When its lease timer rings.
    alarm: Time,
}

#[derive(Clone, Copy, Debug)]
struct Booking {
    robot: RobotId,
    travel: Time,
    /// A robot that holds a place at another station goes first, and then the oldest task.
    rank: (bool, Priority),
    /// When it should arrive, once it is admitted.
    due: Time,
    /// When to ask it for a sign of life.
    ask_at: Time,
}

#[derive(Clone, Copy, Debug)]
struct Docked {
    robot: RobotId,
    task: Option<TaskId>,
    start: Time,
    /// When the charge, the pick or the present line ends.
    until: Time,
}

impl Station {
    pub fn new(node: NodeId, site: &Site) -> Station {
        let room = queue_lane(&site.floor, node);
        Station {
            node,
            bookings: Vec::new(),
            admitted: 0,
            room,
            window: Window::default(),
            docked: None,
            usual_stay: site.pick_time(),
            link: Link::default(),
            alarm: Time::ZERO,
        }
    }

    /// It hears all who book at once before it admits any.
    pub fn receive<'a>(&mut self, batch: impl Iterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        batch.for_each(|envelope| self.handle(envelope, site, out));
        self.admit(site, out);
        if site.rules.leases {
            self.renew_leases(site, out);
        }
    }

    /// Asks the admitted robots that are nearly due whether they are still there, and sets the timer for the next look.
    fn renew_leases(&mut self, site: &Site, out: &mut Outbox) {
        let mut next = Time::NEVER;
        for place in 0..self.admitted {
            let Booking { robot, ask_at, .. } = self.bookings[place];
            if ask_at <= out.now {
                self.bookings[place].ask_at = out.now + site.move_time * MOVES_TO_ASK[1];
                if self.link.silent_since(Address::Robot(robot)).is_none() {
                    self.link.send(Address::Robot(robot), Job::Ping, site, out);
                }
            }
            next = next.min(self.bookings[place].ask_at);
            next = self.lapses_at(robot, site).filter(|&at| at > out.now).map_or(next, |at| next.min(at));
        }
        if next < Time::NEVER && (self.alarm <= out.now || next < self.alarm) {
            self.alarm = next;
            out.wake(next, Timer::Lease);
        }
    }

    /// When a robot's place lapses, unless it has answered all that it was sent.
    fn lapses_at(&self, robot: RobotId, site: &Site) -> Option<Time> {
        let since = self.link.silent_since(Address::Robot(robot)).filter(|_| site.rules.leases)?;
        Some(since + (site.move_time + self.link.delay.round_trip(site)) * MOVES_TO_LAPSE)
    }

    fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        out.reply_to(envelope);
        match (&envelope.message, self.docked) {
            // The timer of a charge that was broken off still rings.
            (Message::Timer(Timer::Stop), Some(docked)) if docked.until == out.now => {
                self.on_time_up(docked, site, out)
            }
            (Message::PickLine { more: true }, Some(docked)) => {
                let until = out.now + site.pick_time();
                out.report(Fact::StopGoesOn { robot: docked.robot, until });
                self.keep(Docked { until, ..docked }, out);
            }
            (Message::PickLine { more: false }, _) => self.undock(site, out),
            _ => {}
        }
        for job in self.link.receive(envelope, site, out) {
            let Address::Robot(robot) = envelope.from else { continue };
            match job {
                Job::Book { travel, urgent, priority } => self.book(Booking {
                    robot,
                    travel,
                    rank: (urgent, priority),
                    due: Time::NEVER,
                    ask_at: Time::NEVER,
                }),
                Job::Unbook => self.strike(robot),
                Job::Dock { task, duration, pace } => {
                    if let (Some(percent), Some(booking)) = (pace, self.bookings.iter().find(|it| it.robot == robot)) {
                        let first = Window::first_limit(booking.travel, self.cycle(site), site);
                        self.window.on_arrival(
                            f64::from(percent) / 100.0,
                            self.on_their_way(out.now, site),
                            first,
                            site,
                        );
                    }
                    self.dock(robot, task, duration, site, out);
                }
                Job::BreakOff if self.docked.is_some_and(|docked| docked.robot == robot) => {
                    out.send(Address::Node(self.node), Message::Mark { until: out.now });
                    self.undock(site, out);
                }
                _ => {}
            }
        }
    }

    fn book(&mut self, booking: Booking) {
        let ahead = self.bookings[self.admitted..].partition_point(|other| other.rank >= booking.rank);
        self.bookings.insert(self.admitted + ahead, booking);
    }

    /// A robot sets off when it would find a place in the queue lane on arrival.
    ///
    /// Until then it waits under its shelf, where it blocks nobody, so no crowd walls in the robot that has to leave.
    fn admit(&mut self, site: &Site, out: &mut Outbox) {
        while let Some(&next) = self.bookings.get(self.admitted)
            && self.has_room_at(out.now + next.travel, out.now, site)
            && (self.on_their_way(out.now, site) as f64)
                < self.window.limit(Window::first_limit(next.travel, self.cycle(site), site))
        {
            self.bookings[self.admitted].due = out.now + next.travel;
            self.bookings[self.admitted].ask_at =
                out.now + (next.travel - site.move_time * MOVES_TO_ASK[0]).max(site.move_time);
            self.admitted += 1;
            self.link.send(Address::Robot(next.robot), Job::Admit, site, out);
        }
    }

    /// How many admitted robots can be expected. One that is silent or hopelessly late must not shut the others out.
    fn on_their_way(&self, now: Time, site: &Site) -> usize {
        let is_expected = |it: &&Booking| {
            now < it.due + (it.travel + site.move_time * MOVES_TO_ASK[1]) * HOPELESS
                && self.lapses_at(it.robot, site).is_none_or(|at| at > now)
        };
        self.bookings[..self.admitted].iter().filter(is_expected).count()
    }

    /// Whether one more robot could arrive then, with the queue lane still holding it and all who come after.
    fn has_room_at(&self, arrival: Time, now: Time, site: &Site) -> bool {
        let cycle = self.cycle(site);
        let holds = |booking: &&Booking| self.lapses_at(booking.robot, site).is_none_or(|at| at > now);
        let mut arrivals: Vec<Time> =
            self.bookings[..self.admitted].iter().filter(holds).map(|booking| booking.due.max(now)).collect();
        arrivals.push(arrival);
        arrivals.sort_unstable();
        let mut free = now;
        arrivals.into_iter().all(|due| {
            let wait = free - due;
            free = free.max(due) + cycle;
            due < arrival || wait <= cycle * self.room
        })
    }

    /// The time from one pick's start to the next one's, with a full queue.
    fn cycle(&self, site: &Site) -> Time {
        let roads = site.typical_roads();
        let change = roads.move_time.max(roads.gap) + roads.stop_time + roads.fleet.turn_time / 2;
        self.usual_stay + change + self.link.delay.round_trip(site) * 2
    }

    fn strike(&mut self, robot: RobotId) {
        if let Some(place) = self.bookings.iter().position(|booking| booking.robot == robot) {
            self.bookings.remove(place);
            self.admitted -= usize::from(place < self.admitted);
        }
    }

    /// Where orders have lines, the dispatcher says line by line how long a shelf stays.
    fn dock(&mut self, robot: RobotId, task: Option<TaskId>, duration: Time, site: &Site, out: &mut Outbox) {
        let is_by_line = task.is_some() && site.work().lines().is_some();
        let docked =
            Docked { robot, task, start: out.now, until: out.now + if is_by_line { Time::ZERO } else { duration } };
        self.bookings.iter_mut().filter(|it| it.robot == robot).for_each(|it| it.ask_at = Time::NEVER);
        out.report(Fact::StopBegan { robot, kind: self.kind(site), node: self.node, until: docked.until });
        if is_by_line { self.on_time_up(docked, site, out) } else { self.keep(docked, out) }
    }

    fn keep(&mut self, docked: Docked, out: &mut Outbox) {
        self.docked = Some(docked);
        out.send(Address::Node(self.node), Message::Mark { until: docked.until });
        out.wake(docked.until, Timer::Stop);
    }

    fn on_time_up(&mut self, docked: Docked, site: &Site, out: &mut Outbox) {
        let Some(task) = docked.task.filter(|_| site.work().lines().is_some()) else { return self.undock(site, out) };
        self.docked = Some(Docked { until: Time::NEVER, ..docked });
        out.send(Address::Dispatcher, Message::NextLine { robot: docked.robot, task });
    }

    fn undock(&mut self, site: &Site, out: &mut Outbox) {
        let Some(Docked { robot, task, start, .. }) = self.docked.take() else { return };
        if task.is_some() {
            self.usual_stay = (self.usual_stay * (VISITS_IN_THE_MEAN - 1) + (out.now - start)) / VISITS_IN_THE_MEAN;
        }
        out.report(Fact::StopEnded { robot, task, kind: self.kind(site), node: self.node, start });
        self.link.send(Address::Robot(robot), Job::Undock, site, out);
        self.strike(robot);
    }

    fn kind(&self, site: &Site) -> StopKind {
        if site.floor.node(self.node).kind == NodeKind::Charger { StopKind::Charge } else { StopKind::Pick }
    }
}

/// The length of the one-way lane that leads to a station and nowhere else.
fn queue_lane(floor: &Floor, station: NodeId) -> u64 {
    let leads_only_to = |node: NodeId| {
        let sources = floor.lanes_into(node).iter().map(|&lane| floor.lane(lane).from);
        sources.into_iter().find(|&from| {
            from != station && floor.lanes_from(from).len() == 1 && floor.lane_between(node, from).is_none()
        })
    };
    std::iter::successors(leads_only_to(station), |&node| leads_only_to(node)).count() as u64
}
