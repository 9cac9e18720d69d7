//! A lift: it gives robots places to wait, calls them one at a time, and brings its cabin for each.
//!
//! Its stops grant only the robot that it has called, and only from when the cabin is open there.

mod cabin;

use smallvec::SmallVec;

use self::cabin::Cabin;
use crate::floor::{self, DeviceId, NodeId};
use crate::protocol::{Address, Envelope, Job, Message, Outbox, Timer};
use crate::radio::Link;
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A robot that has not boarded this many moves after the cabin has opened goes to the back of the queue. A robot that
/// has got out is given as many to clear the way for the next.
const MOVES_TO_LAPSE: u64 = 45;
/// A robot that has not answered for this many moves and radio trips is passed over.
const MOVES_TO_SILENCE: u64 = 3;
/// For one robot to get out and the next in takes about this many moves, each with a stop.
const MOVES_TO_CHANGE: u64 = 3;

/// One lift.
#[derive(Clone, Debug)]
pub struct Lift {
    id: DeviceId,
    cabin: Cabin,
    /// Who wants it. Those that are near are in the order in which they came near.
    callers: Vec<Caller>,
    turn: Option<Turn>,
    /// The robots that have got out and may still be in the way of the next: at which stop, and until when at most.
    leaving: Vec<(RobotId, NodeId, Time)>,
    link: Link,
    /// When its timer rings.
    alarm: Time,
}

#[derive(Clone, Copy, Debug)]
struct Caller {
    robot: RobotId,
    stop: NodeId,
    due: Time,
    /// Where it last said it was, once it is near.
    at: Option<NodeId>,
    /// `Some` once it has been told where to wait: at this place, or with `None` where it is.
    place: Option<Option<NodeId>>,
    /// How many that came later have gone first.
    overtaken: usize,
}

/// The robot that has been called, or is in the cabin.
#[derive(Clone, Debug)]
struct Turn {
    robot: RobotId,
    stop: NodeId,
    opens_at: Time,
    /// The stops that it holds.
    held: SmallVec<[NodeId; 2]>,
    /// Whether it still wants to board, if it holds none.
    is_coming: bool,
}

impl Lift {
    pub fn new(id: DeviceId, lift: &floor::Lift) -> Lift {
        let (callers, leaving, link) = Default::default();
        Lift { id, cabin: Cabin::new(lift), callers, turn: None, leaving, link, alarm: Time::ZERO }
    }

    /// It hears all who come at once before it calls any.
    pub fn receive<'a>(&mut self, batch: impl Iterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        batch.for_each(|envelope| self.handle(envelope, site, out));
        self.end_turn(site, out.now);
        self.leaving.retain(|it| it.2 > out.now);
        self.call_next(site, out);
        self.give_places(site, out);
        if self.callers.iter().any(|it| it.at.is_some()) && self.alarm <= out.now {
            self.alarm = out.now + site.move_time * MOVES_TO_LAPSE / 4;
            out.wake(self.alarm, Timer::Lease);
        }
    }

    fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        out.reply_to(envelope);
        match (&envelope.message, envelope.from) {
            (&Message::MayEnter { robot, ticket }, Address::Node(stop)) => {
                let turn =
                    self.turn.as_mut().filter(|it| it.robot == robot && (it.stop == stop || !it.held.is_empty()));
                let at = turn.map(|turn| {
                    turn.held.extend((!turn.held.contains(&stop)).then_some(stop));
                    turn.opens_at
                });
                out.send(envelope.from, Message::Opens { robot, ticket, at });
            }
            (&Message::Vacated { clear_at }, Address::Node(stop)) => {
                self.cabin.hold_open(clear_at.max(out.now));
                self.turn.iter_mut().for_each(|turn| turn.held.retain(|held| *held != stop));
            }
            (&Message::Carries { to }, _) => {
                let from = std::mem::replace(&mut self.cabin.stop, to);
                self.turn.iter_mut().for_each(|turn| (turn.stop, turn.is_coming) = (to, false));
                let until = out.now + self.lift(site).ride(from, to) + self.lapse(site);
                self.leaving.extend(envelope.from.robot().map(|robot| (robot, to, until)));
            }
            (Message::Timer(Timer::Lease), _) => self.ask_after_holder(out),
            _ => {}
        }
        for job in self.link.receive(envelope, site, out) {
            let Address::Robot(robot) = envelope.from else { continue };
            self.on_job(robot, &job, site, out);
        }
    }

    fn on_job(&mut self, robot: RobotId, job: &Job, site: &Site, out: &mut Outbox) {
        let known = self.callers.iter().position(|it| it.robot == robot);
        match (job, known) {
            (&Job::Call { stop, due }, _) => {
                self.strike(robot);
                if site.floor.plant().lifts.len() > 1 {
                    self.link.send(
                        Address::Robot(robot),
                        Job::Expect { wait: self.wait_from(due, site, out.now) },
                        site,
                        out,
                    );
                }
                self.callers.push(Caller { robot, stop, due, at: None, place: None, overtaken: 0 });
            }
            (&Job::Near { at }, Some(place)) if self.callers[place].at.is_some() => self.callers[place].at = Some(at),
            (&Job::Near { at }, Some(place)) => {
                let caller = self.callers.remove(place);
                self.callers.push(Caller { at: Some(at), due: out.now, ..caller });
            }
            (Job::Unbook, _) => {
                self.strike(robot);
                if self.turn.as_ref().is_some_and(|turn| turn.robot == robot) {
                    self.ask_after_holder(out);
                }
            }
            _ => {}
        }
    }

    /// Nobody asks for a stop before the lift calls them, so nobody else would find out that its release was lost.
    fn ask_after_holder(&self, out: &mut Outbox) {
        self.turn
            .iter()
            .flat_map(|turn| &turn.held)
            .for_each(|&stop| out.send(Address::Node(stop), Message::AskHolder));
    }

    fn strike(&mut self, robot: RobotId) {
        self.callers.retain(|it| it.robot != robot);
        self.leaving.retain(|it| it.0 != robot);
        self.turn.iter_mut().filter(|turn| turn.robot == robot).for_each(|turn| turn.is_coming = false);
    }

    /// A turn is over once its robot holds no stop, and has ridden, is not coming, or has let others wait for too long.
    fn end_turn(&mut self, site: &Site, now: Time) {
        let others_wait = self.callers.iter().any(|it| it.at.is_some());
        let lapses_before = if others_wait { now - self.lapse(site) } else { Time::ZERO };
        let is_over = |turn: &mut Turn| turn.held.is_empty() && (!turn.is_coming || turn.opens_at < lapses_before);
        if let Some(Turn { robot, stop, is_coming: true, .. }) = self.turn.take_if(is_over) {
            self.cabin.hold_open(now);
            self.callers.push(Caller { robot, stop, due: now, at: Some(stop), place: None, overtaken: 0 });
        }
    }

    /// The first in the queue goes next, but one that waits where the cabin is may overtake it and so save an empty
    /// trip.
    fn call_next(&mut self, site: &Site, out: &mut Outbox) {
        let (lift, long_ago) =
            (self.lift(site), out.now - (site.move_time + self.link.delay.round_trip(site)) * MOVES_TO_SILENCE);
        let answers =
            |it: &Caller| self.link.silent_since(Address::Robot(it.robot)).is_none_or(|since| since >= long_ago);
        let ready =
            || (0..self.callers.len()).filter(|&it| self.callers[it].at.is_some() && answers(&self.callers[it]));
        let Some(first) = ready().next().filter(|_| self.turn.is_none()) else { return };
        let may_be_overtaken = self.callers[first].overtaken + 1 < lift.stops.len();
        let chosen = ready().find(|&it| may_be_overtaken && self.callers[it].stop == self.cabin.stop).unwrap_or(first);
        let chosen = self.foremost(chosen, site);
        let Caller { robot, stop, .. } = self.callers[chosen];
        if self.leaving.iter().any(|it| it.1 == stop && it.0 != robot) {
            return;
        }
        self.callers[..chosen].iter_mut().filter(|it| it.at.is_some()).for_each(|it| it.overtaken += 1);
        self.callers.remove(chosen);
        let opens_at = self.cabin.fetch(stop, lift, out.now);
        self.turn = Some(Turn { robot, stop, opens_at, held: SmallVec::new(), is_coming: true });
        self.link.send(Address::Robot(robot), Job::Board { stop }, site, out);
    }

    /// The caller that has to board first, since it blocks the chosen one in a one-way lane to the cabin. If none does,
    /// the chosen one.
    fn foremost(&self, chosen: usize, site: &Site) -> usize {
        let Caller { robot, stop, at, .. } = self.callers[chosen];
        let floor = &site.roads(robot).floor;
        let only_way = |&node: &NodeId| {
            let lane = floor.lanes_from(node).next().filter(|_| floor.lanes_from(node).len() == 1 && node != stop)?;
            floor.opposite(floor.lane(lane)).is_none().then_some(floor.lane(lane).to)
        };
        let is_ahead = |other: &Caller| {
            let from_there = || std::iter::successors(other.at, only_way).take(floor.node_count());
            let steps = from_there().position(|node| node == stop).filter(|&steps| steps > 0 && other.stop == stop)?;
            let is_open = |node| node == stop || (Some(node) != other.at && floor.lift_at(node).is_none());
            floor.distance_among(at?, stop, is_open).is_none().then_some(steps)
        };
        let ahead = self
            .callers
            .iter()
            .enumerate()
            .filter(|it| it.1.at != at)
            .filter_map(|(place, it)| Some((is_ahead(it)?, place)));
        ahead.min().map_or(chosen, |it| it.1)
    }

    /// Each robot that is near and has not been called gets the free place that is least out of its way.
    fn give_places(&mut self, site: &Site, out: &mut Outbox) {
        for index in 0..self.callers.len() {
            let Caller { robot, stop, at: Some(at), place: None, .. } = self.callers[index] else { continue };
            let floor = &site.roads(robot).floor;
            let is_free = |place: NodeId| self.callers.iter().all(|other| other.place != Some(Some(place)));
            let by_way_of = |&(place, onward): &(NodeId, f64)| {
                let there = floor.distance_among(at, place, |node| floor.lift_at(node).is_none())?;
                // What is left to drive once it is called counts double, as the cabin waits for that.
                Some((there + 2.0 * onward, place))
            };
            let free = site.lobby(robot, stop).places.iter().filter(|it| is_free(it.0)).filter_map(by_way_of);
            let place = free.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1);
            self.callers[index].place = Some(place);
            self.link.send(Address::Robot(robot), Job::WaitAt { stop, place }, site, out);
        }
    }

    /// How long a robot that comes at this time would wait for those that are due before it.
    fn wait_from(&self, due: Time, site: &Site, now: Time) -> Time {
        let (lift, roads) = (self.lift(site), site.typical_roads());
        // Half of the rides need an empty trip first.
        let cycle = lift.travel_time * (lift.stops.len() as u64 + 1) / 2
            + lift.door_time * 3
            + (roads.move_time + roads.stop_time) * MOVES_TO_CHANGE;
        let mut earlier: Vec<Time> = self.callers.iter().map(|it| it.due).filter(|&it| it <= due).collect();
        earlier.sort_unstable();
        let busy_until = if self.turn.is_some() { now + cycle / 2 } else { now };
        earlier.into_iter().fold(busy_until, |free, due| free.max(due) + cycle) - due
    }

    fn lift<'a>(&self, site: &'a Site) -> &'a floor::Lift {
        &site.floor.plant().lifts[self.id.0 as usize]
    }

    fn lapse(&self, site: &Site) -> Time {
        let slowest = site.all_roads().iter().map(|roads| roads.move_time + roads.stop_time / 4).max();
        (slowest.unwrap_or(site.move_time) + self.link.delay.round_trip(site)) * MOVES_TO_LAPSE
    }
}
