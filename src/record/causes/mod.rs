//! Why robots wait. Each second of `wait_time` is booked to the root of the line in which the robot stood.
//!
//! A short wait is booked when it ends, by what was in the robot's way. Every few moves a look over the fleet follows
//! each long wait to its root (`roots`), and finds the `jams`. All of it goes into a `history` of bounded size, which is
//! saved as `waits`. From that follow the `limit`, and from the `output` a collapse and what each fault cost.

mod history;
mod jams;
mod limit;
mod output;
mod places;
mod roots;
mod waits;

use std::sync::Arc;

use self::history::History;
use self::jams::Jams;
pub use self::limit::{Limit, diagnose};
use self::output::Output;
use self::roots::{Outages, Root};
pub use self::waits::{Cause, Jam, Spot, Stand, Stretch, Waits};
use super::{Standing, Summary};
use crate::floor::{LaneId, NodeId, NodeKind};
use crate::protocol::{Address, Aim, Envelope, Fact, Message, Rule};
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
    /// How much of this stand is booked, and what earlier ones had booked that turned out to be turning.
    booked: Time,
    excess: Time,
    refusal: Option<(NodeId, Rule, Time)>,
    /// The root of its present or last wait.
    root: Root,
    /// When a message to or from it was last lost, and how long the last one each way took.
    lost_at: Option<Time>,
    delays: [Time; 2],
    /// How long its last request took within a controller, or between two.
    inner_delay: Time,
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
    /// The work of each server, and of each access point, that the history has yet to hear of.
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
            lost_at: None,
            delays: [Time::ZERO; 2],
            inner_delay: Time::ZERO,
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
            Fact::Aired { point, waited, took } => {
                self.history.note_delay(waited + took, Time::ZERO);
                self.work[1][usize::from(point)] += took;
            }
            Fact::Broadcast { point, took } => self.work[1][usize::from(point)] += took,
            Fact::Worked { by, waited, took } => {
                self.history.note_delay(Time::ZERO, waited + took);
                if let Address::Arbiter(area) = by {
                    self.work[0][area.index()] += took;
                }
            }
            _ => {}
        }
    }

    #[inline]
    pub fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        if !self.has_radio || envelope.message.is_local() {
            return;
        }
        let (robot, way) = match (envelope.from, envelope.to) {
            (Address::Robot(robot), _) => (robot, 0),
            (_, Address::Robot(robot)) => (robot, 1),
            (Address::Pilot(robot, _), _) if matches!(envelope.message, Message::Request(_)) => {
                return self.bodies[robot.index()].inner_delay = due.map_or(Time::ZERO, |due| due - envelope.sent);
            }
            _ => return,
        };
        let (body, network) = (&mut self.bodies[robot.index()], &self.setup.network);
        let Some(due) = due else { return body.lost_at = Some(envelope.sent) };
        body.delays[way] = due - envelope.sent;
        if network.service_time + network.decision_time > Time::ZERO {
            self.history.note_delay(body.delays[way].min(network.latency + network.jitter), Time::ZERO);
        }
    }

    /// A wait that its aim explains ends with that aim.
    fn aim(&mut self, now: Time, robot: RobotId, aim: Aim) {
        if !matches!(self.bodies[robot.index()].aim, Aim::Reach { .. }) || !matches!(aim, Aim::Reach { .. }) {
            self.book_stand(robot, now, Time::ZERO);
            self.end_stand(robot, now);
            self.bodies[robot.index()].since = self.bodies[robot.index()].since.max(now);
        }
        let body = &mut self.bodies[robot.index()];
        body.standing.aim(now, aim);
        body.aim = aim;
        body.root = Root::of_aim(aim, body.node, now, &self.setup.floor, &self.chargers).unwrap_or(body.root);
    }

    /// Books the robot's stand so far to its root, but for what may yet turn out to be turning.
    fn book_stand(&mut self, robot: RobotId, now: Time, reserve: Time) {
        let body = &mut self.bodies[robot.index()];
        let (span, root) = (body.standing.settle(now) - reserve - body.booked, body.root);
        body.booked += span;
        self.book(robot, root, span);
    }

    fn book(&mut self, robot: RobotId, root: Root, span: Time) {
        let excess = &mut self.bodies[robot.index()].excess;
        let due = span - *excess;
        *excess = *excess - span;
        if due > Time::ZERO {
            self.history.book(root, due);
        }
    }

    fn end_stand(&mut self, robot: RobotId, now: Time) {
        let body = &mut self.bodies[robot.index()];
        let length = now - body.since;
        if length >= self.move_time * LONG_STAND && body.standing.waits() {
            body.longest = body.longest.filter(|it| it.1 >= length).or(Some((body.since, length, body.root.cause)));
            self.history.note_stand(robot, body.node, [body.since, now], body.root, &self.setup.floor);
        }
    }

    fn depart(&mut self, now: Time, robot: RobotId, lane: LaneId, arrive: Time, turned: Time) {
        self.end_stand(robot, now);
        let (lane, body) = (*self.setup.floor.lane(lane), &mut self.bodies[robot.index()]);
        let (waited, booked) = (body.standing.depart(now, arrive, turned), std::mem::take(&mut body.booked));
        body.excess += booked - waited;
        if waited > booked {
            self.book_rest(robot, lane.to, waited - booked, now);
        }
        let (body, fleet) = (&mut self.bodies[robot.index()], &self.setup.type_of(robot).fleet);
        let left = &mut self.places[lane.from.index()];
        left.holder.take_if(|holder| *holder == robot);
        left.clear_at =
            now + Time::from_seconds(fleet.size().spacing / fleet.speed) - (arrive - now).min(self.move_time);
        left.root = if now <= body.root.seen + self.move_time * MOVES_TO_FADE {
            body.root
        } else {
            Root::traffic(lane.from, now)
        };
        let entered = &mut self.places[lane.to.index()];
        (entered.holder, entered.arrivals) = (Some(robot), entered.arrivals.saturating_add(1));
        (body.node, body.since, body.refusal) = (lane.to, arrive, None);
        self.output.count_move(now);
    }

    /// Books the end of a wait, as the robot sets off for a node. While nothing was in its way any more, it waited for a
    /// door to open or for the radio, as far as its messages can account for that.
    fn book_rest(&mut self, robot: RobotId, to: NodeId, rest: Time, now: Time) {
        let (body, place) = (&self.bodies[robot.index()], self.places[to.index()]);
        let clear_at = if place.holder.is_some_and(|it| it != robot) { now } else { place.clear_at };
        let free = rest.min(now - clear_at.max(body.refusal.map_or(Time::ZERO, |it| it.2)));
        let ahead = match body.aim {
            Aim::Reach { .. } if body.refusal.is_none() && clear_at > body.since => place.root,
            Aim::Reach { .. } if body.refusal.is_none() => Root::traffic(to, now),
            _ => body.root,
        };
        let (own, span) = match self.own_fault(robot, now) {
            _ if !matches!(body.aim, Aim::Reach { .. }) => (ahead, Time::ZERO),
            Some(root) => (root, rest),
            None if self.setup.floor.device_at(to).is_some() => (Root::new(Cause::Device, to, now), free),
            None if self.has_lost_message(body) => (Root::new(Cause::Radio, body.node, now), free),
            None => (
                Root::new(Cause::Radio, body.node, now),
                free.min((body.delays[0] + body.delays[1] + body.inner_delay) * 2),
            ),
        };
        self.book(robot, ahead, rest - span);
        self.book(robot, own, span);
        self.bodies[robot.index()].root = if span > rest - span { own } else { ahead };
    }

    /// Whether a message was lost during this stand, or on the way to it.
    fn has_lost_message(&self, body: &Body) -> bool {
        body.lost_at.is_some_and(|at| at + self.move_time * 2 >= body.since)
    }

    /// Nothing happens before `time`. `work_waits` is asked, with the number of robots that have work, whether more is open.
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
