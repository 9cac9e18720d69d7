//! Why robots wait. Each second of `wait_time` is booked to the root of the line in which the robot stood.
//!
//! A short wait is booked when it ends, by what was in the robot's way (`booking`, `delays`). Every few moves a `look`
//! over the fleet follows each long wait to its root (`roots`, `outages`), and finds the `jams`. All of it goes into a
//! `history` of bounded size, which is saved as `waits`. From that follow the `limit` and its worst `places`. The
//! `output` over time shows a collapse, and what each fault cost.

mod booking;
mod delays;
mod history;
mod jams;
mod limit;
mod look;
mod outages;
mod output;
mod places;
mod roots;
mod waits;

use std::sync::Arc;

use self::delays::Delays;
use self::history::History;
use self::jams::Jams;
pub use self::limit::{Limit, diagnose};
use self::outages::Outages;
use self::output::Output;
use self::roots::Root;
pub use self::waits::{Cause, Jam, Spot, Stand, Stretch, Waits};
use super::{Standing, Summary};
use crate::floor::{NodeId, NodeKind};
use crate::protocol::{Address, Aim, Fact, Rule};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// The fleet is looked over once in so many moves.
const MOVES_PER_LOOK: u64 = 3;
/// A robot that drives on passes the root of its last wait to those behind it for this many moves.
const MOVES_TO_FADE: u64 = 8;
/// A stand of this many moves is long: it can be part of a jam, and one of the longest.
const LONG_STAND: u64 = 4;

/// The start, the length and the cause of a robot's longest stand, if it had a long one.
pub type Longest = Option<(Time, Time, Cause)>;

/// What is known of one robot.
struct Body {
    /// Where it stands or is driving to, and since when it has stood there with nothing to do but wait.
    node: NodeId,
    since: Time,
    aim: Aim,
    standing: Standing,
    /// How much of the present stand has been booked as waiting.
    booked: Time,
    /// Time that was booked as waiting and turned out to be turning. It is taken off the next bookings.
    excess: Time,
    /// The node that it was last refused since it last set off, by which rule, and when.
    refusal: Option<(NodeId, Rule, Time)>,
    /// The root of its present or last wait.
    root: Root,
    delays: Delays,
    longest: Longest,
}

/// What is known of one node.
#[derive(Clone, Copy)]
struct Place {
    holder: Option<RobotId>,
    /// When the last robot was out of the way, and why that had stood here.
    clear_at: Time,
    root: Root,
    arrivals: u32,
}

/// Follows every wait.
pub struct Causes {
    setup: Arc<Setup>,
    move_time: Time,
    has_radio: bool,
    chargers: Vec<NodeId>,
    bodies: Vec<Body>,
    places: Vec<Place>,
    outages: Outages,
    /// The time at work that is not yet in the history: of each server's mean worker, and then of each access point.
    work: [Vec<Time>; 2],
    history: History,
    jams: Jams,
    output: Output,
    last_look: Time,
}

impl Causes {
    pub fn new(setup: &Arc<Setup>) -> Causes {
        let floor = &setup.floor;
        let place =
            |node| Place { holder: None, clear_at: Time::ZERO, root: Root::traffic(node, Time::ZERO), arrivals: 0 };
        let mut places: Vec<Place> = floor.node_ids().map(place).collect();
        (0..).zip(&setup.robots).for_each(|(id, robot)| places[robot.start.index()].holder = Some(RobotId(id)));
        let bodies = setup.robots.iter().map(|robot| Body {
            node: robot.start,
            since: Time::ZERO,
            aim: Aim::Idle,
            standing: Standing::default(),
            booked: Time::ZERO,
            excess: Time::ZERO,
            refusal: None,
            root: Root::traffic(robot.start, Time::ZERO),
            delays: Delays::default(),
            longest: None,
        });
        let points = setup.network.access_points.as_ref().map_or(0, |points| points.bit_rates.len());
        let move_time = move_time(setup);
        Causes {
            setup: Arc::clone(setup),
            move_time,
            has_radio: setup.delays_messages(),
            chargers: floor.nodes_of(NodeKind::Charger).collect(),
            bodies: bodies.collect(),
            places,
            outages: Outages::default(),
            work: [setup.area_ids().len(), points].map(|count| vec![Time::ZERO; count]),
            history: History::new(move_time * MOVES_PER_LOOK),
            jams: Jams::new(setup.robots.len()),
            output: Output::new(),
            last_look: Time::ZERO,
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        match fact {
            Fact::Departed { robot, lane, arrive, turned, .. } => self.depart(now, robot, lane, arrive, turned),
            Fact::Arrives { robot, at } => {
                let body = &mut self.bodies[robot.index()];
                body.standing.hasten(at);
                body.since = at;
            }
            Fact::Waits { robot, node, rule } => {
                self.bodies[robot.index()].refusal = Some((node, rule, now));
                self.bodies[robot.index()].root = self.root_at_once(robot, now);
            }
            Fact::Aims { robot, aim } if aim != self.bodies[robot.index()].aim => self.aim(now, robot, aim),
            Fact::StopBegan { robot, kind, .. } => {
                self.end_stand(robot, now);
                self.bodies[robot.index()].standing.begin_stop(now, kind);
            }
            Fact::StopEnded { robot, kind, node, start, .. } => {
                let body = &mut self.bodies[robot.index()];
                body.standing.end_stop(start, now);
                (body.since, body.root) = (now, Root::of_stop(kind, node, now, &self.setup.floor));
            }
            // Where orders have lines, a count of tasks says little.
            Fact::Finished { .. } if self.setup.work.lines().is_none() => self.output.count(now),
            Fact::Picked { .. } => self.output.count(now),
            Fact::Released { .. } if self.setup.work.lines().is_none() => self.output.count_release(now),
            Fact::Ordered { .. } => self.output.count_release(now),
            Fact::Aired { point, waited, took } => {
                self.history.note_delay(waited + took, Time::ZERO);
                self.work[1][usize::from(point)] += took;
            }
            Fact::Broadcast { point, took } => self.work[1][usize::from(point)] += took,
            Fact::Worked { by, waited, took } => {
                self.history.note_delay(Time::ZERO, waited + took);
                if let Address::Arbiter(area) = by {
                    self.work[0][area.index()] += took / (1 + self.setup.network.extra_workers) as u64;
                }
            }
            _ => {}
        }
    }

    /// Takes the looks that are due by `time`, when the next thing happens. `work_waits` gets the number of robots that
    /// have work, and says whether more work than that is open.
    #[inline]
    pub fn advance(&mut self, time: Time, work_waits: impl Fn(usize) -> bool) {
        while time >= self.last_look + self.move_time * MOVES_PER_LOOK {
            self.look(time.min(self.history.stretch_ends()), &work_waits);
        }
    }

    /// Fills in the causes' part of the summary, which has the other figures. Also returns each robot's longest stand.
    pub fn close(
        mut self,
        end: Time,
        work_waits: impl Fn(usize) -> bool,
        summary: &mut Summary,
    ) -> (Waits, Vec<Longest>) {
        self.advance(end, &work_waits);
        self.look(end, &work_waits);
        for robot in (0..self.bodies.len() as u32).map(RobotId) {
            self.book_stand(robot, end, Time::ZERO);
            self.end_stand(robot, end);
        }
        let excess = self.bodies.iter().fold(Time::ZERO, |sum, body| sum + body.excess);
        let (floor, places) = (&self.setup.floor, &self.places);
        let jams = self.jams.close(&self.setup);
        let waits = self.history.close(end, excess, jams, |node| places[node.index()].arrivals, floor);
        summary.wait_by_cause = waits.by_cause.clone();
        summary.collapse = self.output.collapse(end).map(Time::seconds);
        summary.fault_costs = self.output.fault_costs(&self.setup, end);
        (summary.limit, summary.limit_reason) =
            diagnose(&waits.between(0.0, end.seconds()), &waits, &self.setup).unzip();
        (waits, self.bodies.iter().map(|body| body.longest).collect())
    }
}

/// The time for the median lane, going by a sample of them.
fn move_time(setup: &Setup) -> Time {
    let (lanes, speed) = (setup.floor.lanes(), setup.types[0].fleet.speed);
    let sample = lanes.iter().step_by(lanes.len() / 1000 + 1).filter(|lane| !lane.is_ride);
    let mut times: Vec<Time> = sample.map(|lane| Time::from_seconds(lane.length / lane.speed(speed))).collect();
    times.sort_unstable();
    times.get(times.len() / 2).map_or(Time::SECOND, |&time| time.max(Time::SECOND / 10))
}
