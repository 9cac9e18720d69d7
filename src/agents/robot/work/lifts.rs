//! How a robot gets to another level. It chooses a lift, waits where it is told, boards, rides and gets out.
//!
//! To its pilot each of those is a plain mission with a goal, so lifts work under every policy.

use super::Robot;
use crate::floor::{DeviceId, Lane, Load, NodeId};
use crate::protocol::{Address, Aim, Fact, Job, Message, Mission, Outbox, Priority, TaskId};
use crate::routing::{Search, Target, Visit};
use crate::site::{Roads, Site};
use crate::time::Time;

/// A robot keeps to the lift that it has called unless another is better by this many moves.
const MOVES_TO_SWITCH: u64 = 5;

/// A robot's dealings with lifts.
#[derive(Clone, Debug, Default)]
pub struct Lifts {
    /// The aim and the mission that its work asks for, before any lift is allowed for.
    wish: Option<(Aim, Mission)>,
    /// Whether its mission's goal is only one on the way, such as a lift's stop, and not that of `wish`.
    is_diverted: bool,
    /// The stop at which it has asked to board, and how far that has got.
    call: Option<(NodeId, Boarding)>,
    /// Whether it keeps to that lift. Its choice is open again only on news: a long queue, a closure or a new goal.
    has_chosen: bool,
    /// How long each lift has said that it would have to wait, on this trip.
    waits: Vec<(DeviceId, Time)>,
    /// The stop of the cabin that it is in or has just left, until it has told the lift that it is out of the way.
    leaves: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Boarding {
    Coming,
    /// It has said that it is near, and has had no answer.
    Near,
    /// It drives to this place, or with none stands and gives way.
    Waiting(Option<NodeId>),
    Called,
}

impl Robot {
    /// Tells the record and the pilot what the robot is after, or what it does first to get there by lift.
    pub(super) fn aim_for(&mut self, aim: Aim, mission: Mission, site: &Site, out: &mut Outbox) {
        let (aim, mission) =
            if site.floor.plant().lifts.is_empty() { (aim, mission) } else { self.by_lift(aim, mission, site, out) };
        if !self.flat {
            out.report(Fact::Aims { robot: self.id, aim });
        }
        self.set_mission(mission, site, out);
    }

    /// The robot gives up its goal for now, and its lift. To the record it is still after the same.
    pub(super) fn stand(&mut self, idle: Mission, site: &Site, out: &mut Outbox) {
        match self.work.lifts.wish {
            Some((aim, _)) => self.aim_for(aim, idle, site, out),
            None => self.set_mission(idle, site, out),
        }
    }

    /// A closure may shut the robot's lift, or leave it no way but by one.
    pub(super) fn on_closures_near_lifts(&mut self, site: &Site, out: &mut Outbox) {
        let (lifts, shape) = (&self.work.lifts, &self.work.closures.roads.shape);
        let may_need_lift = |goal| lifts.is_diverted || !shape.can_return(self.motion.node, goal);
        if lifts.wish.is_some_and(|wish| wish.1.goal.is_some_and(may_need_lift)) {
            self.work.lifts.has_chosen = false;
            self.reconsider_lift(site, out);
        }
    }

    /// Looks at its way anew, after anything that could change which lift it takes or how far it has got with that.
    pub(in crate::agents::robot) fn reconsider_lift(&mut self, site: &Site, out: &mut Outbox) {
        if let Some((aim, wish)) = self.work.lifts.wish.filter(|_| !self.at_stop) {
            let Mission { halted, breakdowns, .. } = self.mission;
            self.aim_for(aim, Mission { halted, breakdowns, ..wish }, site, out);
        }
    }

    /// The aim and the mission for the next part of the way to `wish`: to a waiting place, into the cabin, through the
    /// ride, or on to the goal. It calls a lift if the way needs one.
    fn by_lift(&mut self, aim: Aim, wish: Mission, site: &Site, out: &mut Outbox) -> (Aim, Mission) {
        let (floor, tip) = (&site.floor, self.motion.tip(site.roads(self.id)));
        if self.work.lifts.wish.replace((aim, wish)).is_none_or(|before| before.1.goal != wish.goal) {
            self.work.lifts.waits.clear();
            self.work.lifts.has_chosen = false;
        }
        let keeps_call = !wish.halted && self.keeps_to_its_lift(tip, site);
        let way = if wish.halted || keeps_call { None } else { self.way_by_lift(wish, site, out.now) };
        let is_inside = floor.lift_at(tip).is_some();
        let boards = way.iter().flatten().skip(1).find(|visit| floor.lift_at(visit.node).is_some());
        let rides_to =
            boards.filter(|_| is_inside && way.as_ref().is_some_and(|it| floor.lift_at(it[1].node).is_some()));
        // From within a cabin it first gets out, and only then calls the next lift.
        let boards = boards.filter(|_| !is_inside);
        if is_inside {
            self.work.lifts.call = None;
        } else if !keeps_call {
            self.call_lift(boards, site, out);
            self.work.lifts.has_chosen = true;
        }
        let goal = match (self.work.lifts.call, rides_to) {
            (Some((_, Boarding::Waiting(place))), _) => place,
            (Some((stop, _)), _) => Some(stop),
            (None, Some(visit)) => Some(visit.node),
            (None, None) => way.as_ref().map_or(wish.goal, |way| self.last_before_lift(way, site)),
        };
        self.work.lifts.is_diverted = goal != wish.goal;
        let aim = match (self.work.lifts.call, goal, aim) {
            (Some((stop, Boarding::Waiting(_))), ..) => Aim::Lift { stop },
            (_, Some(node), Aim::Reach { load, .. }) if wish.goal.is_some() => Aim::Reach { node, load },
            _ => aim,
        };
        let priority = match (goal, wish.goal) {
            (None, _) => Priority::IDLE,
            (Some(_), None) => Priority::of_task(out.now, TaskId(u64::from(self.id.0))),
            (Some(_), Some(_)) => wish.priority,
        };
        (aim, Mission { goal, priority, stay: if goal == wish.goal { wish.stay } else { Time::ZERO }, ..wish })
    }

    /// Whether it has chosen a lift, and can still drive there.
    fn keeps_to_its_lift(&self, tip: NodeId, site: &Site) -> bool {
        let (Lifts { call, has_chosen, .. }, floor) = (&self.work.lifts, &site.roads(self.id).floor);
        let leads_to = |stop| floor.distance_among(tip, stop, |it| it == stop || floor.lift_at(it).is_none()).is_some();
        *has_chosen && floor.lift_at(tip).is_none() && call.is_some_and(|(stop, _)| leads_to(stop))
    }

    /// The goal for a robot that has no lift to call yet: the end of its way, or the node before the next lift on it.
    fn last_before_lift(&self, way: &[Visit], site: &Site) -> Option<NodeId> {
        let on_this_level = way.iter().skip(1).take_while(|visit| site.floor.lift_at(visit.node).is_none());
        on_this_level.last().or(way.last()).map(|visit| visit.node)
    }

    /// The quickest way to the goal, with each lift's queue priced, unless the robot plainly needs no lift. One with
    /// no goal needs a way only if it is in a cabin, or can go nowhere but into one.
    fn way_by_lift(&self, wish: Mission, site: &Site, now: Time) -> Option<Vec<Visit>> {
        let (closures, lifts) = (&self.work.closures, &self.work.lifts);
        let (roads, from) = (&*closures.roads, self.motion.pose_at_tip(&closures.roads, now));
        let is_clear = |node| !is_shut_in(node, roads);
        let target = match wish.goal {
            Some(goal) if wish.load == Load::Empty && roads.shape.can_return(from.node, goal) => return None,
            Some(goal) => Target::Node(goal),
            None if is_clear(from.node) => return None,
            None => Target::Any(&is_clear),
        };
        let price = |stop| {
            let (device, is_called) = (site.floor.device_at(stop), lifts.call.is_some_and(|call| call.0 == stop));
            let wait = lifts.waits.iter().find(|it| Some(it.0) == device).map_or(Time::ZERO, |it| it.1);
            wait + roads.stop_time * 2 + if is_called { Time::ZERO } else { roads.move_time * MOVES_TO_SWITCH }
        };
        let search =
            Search { counts_turns: true, lift_price: Some(&price), ..Search::new(roads, from, target, wish.load) };
        // With no open way, it drives up to the closure and waits, as on one level.
        Search { allows: &|_, to| closures.lets_pass(from.node, to), ..search }.run(now).or_else(|| search.run(now))
    }

    /// Calls the lift at which its way boards, unless it has already, and gives up any other.
    fn call_lift(&mut self, boards: Option<&Visit>, site: &Site, out: &mut Outbox) {
        if let Some((stop, _)) = self.work.lifts.call.take_if(|call| boards.is_none_or(|it| it.node != call.0)) {
            self.tell_lift(stop, Job::Unbook, site, out);
        }
        if let Some(&Visit { node: stop, arrive: due, .. }) = boards.filter(|_| self.work.lifts.call.is_none()) {
            self.work.lifts.call = Some((stop, Boarding::Coming));
            self.work.lifts.leaves.take_if(|left| site.floor.device_at(*left) == site.floor.device_at(stop));
            self.tell_lift(stop, Job::Call { stop, due }, site, out);
            self.report_to_lift(site, out);
        }
    }

    /// The robot has committed to a move.
    pub(in crate::agents::robot) fn on_move_near_lifts(&mut self, lane: &Lane, site: &Site, out: &mut Outbox) {
        let (&Lane { from, to: node, is_ride, .. }, lifts) = (lane, &mut self.work.lifts);
        if let Some(lift) = site.floor.device_at(node).filter(|_| site.floor.lift_at(node).is_some()) {
            if is_ride {
                out.notify(out.now, Address::Device(lift), Message::Carries { to: node });
            }
            if let Some(other) = lifts.leaves.replace(node).filter(|&other| site.floor.device_at(other) != Some(lift)) {
                self.tell_lift(other, Job::Unbook, site, out);
            }
            // Its plans have changed while the arbiter's command was on the way.
            return if self.mission.goal != Some(node) {
                self.reconsider_lift(site, out)
            };
        }
        let depth = site.roads(self.id).shape.depth(node, self.mission.load);
        let is_out = |stop: &mut NodeId| depth == 0 || !site.lobby(self.id, *stop).is_near(node);
        if let Some(stop) = lifts.leaves.take_if(|stop| is_out(stop) || self.mission.goal == Some(node)) {
            self.tell_lift(stop, Job::Unbook, site, out);
        }
        self.report_to_lift(site, out);
        let Lifts { wish, is_diverted, call, .. } = &self.work.lifts;
        let needs_next_lift =
            *is_diverted && wish.is_some_and(|wish| wish.1.goal.is_some()) && site.floor.lift_at(from).is_some();
        let is_trapped = || self.mission.goal.is_none() && is_shut_in(node, site.roads(self.id));
        if call.is_none() && (needs_next_lift || is_trapped()) {
            self.reconsider_lift(site, out);
        }
    }

    /// Says where the robot is, once it is near and until it is called.
    fn report_to_lift(&mut self, site: &Site, out: &mut Outbox) {
        let at = self.motion.node;
        let Some((stop, boarding)) = &mut self.work.lifts.call else { return };
        if *boarding == Boarding::Coming && site.lobby(self.id, *stop).is_near(at) {
            *boarding = Boarding::Near;
        }
        if let (stop, Boarding::Near | Boarding::Waiting(_)) = (*stop, *boarding) {
            self.tell_lift(stop, Job::Near { at }, site, out);
        }
    }

    /// Goes on from a goal that was only on the way, and returns whether it was one.
    pub(super) fn pass_goal_on_the_way(&mut self, site: &Site, out: &mut Outbox) -> bool {
        let is_on_the_way = self.work.lifts.is_diverted;
        if is_on_the_way {
            if let Some((_, Boarding::Waiting(place))) = &mut self.work.lifts.call {
                *place = None;
            }
            self.reconsider_lift(site, out);
        }
        is_on_the_way
    }

    pub(super) fn on_word_from_lift(&mut self, lift: DeviceId, job: &Job, site: &Site, out: &mut Outbox) {
        let lifts = &mut self.work.lifts;
        let Some((called, boarding)) = &mut lifts.call else { return };
        match *job {
            Job::Expect { wait } if lifts.waits.iter().all(|it| it.0 != lift) => {
                lifts.waits.push((lift, wait));
                if wait <= site.move_time * MOVES_TO_SWITCH {
                    return;
                }
                lifts.has_chosen = false;
            }
            // A turn that has lapsed is not taken back from a robot that has been granted the cabin after all.
            Job::WaitAt { stop, place } if stop == *called && self.motion.tip(site.roads(self.id)) != stop => {
                *boarding = Boarding::Waiting(place)
            }
            Job::Board { stop } if stop == *called => {
                if !matches!(std::mem::replace(boarding, Boarding::Called), Boarding::Waiting(_)) {
                    return;
                }
            }
            _ => return,
        }
        self.reconsider_lift(site, out);
    }

    fn tell_lift(&mut self, stop: NodeId, job: Job, site: &Site, out: &mut Outbox) {
        let lift = site.floor.device_at(stop).expect("a stop belongs to a lift");
        self.tell(Address::Device(lift), job, site, out);
    }
}

/// Whether a node is in a cabin, or at the end of a one-way lane into one.
fn is_shut_in(node: NodeId, roads: &Roads) -> bool {
    let floor = &roads.floor;
    let mut exits = floor.lanes_from(node).map(|lane| floor.lane(lane));
    floor.lift_at(node).is_some()
        || exits.len() > 0 && exits.all(|lane| floor.lift_at(lane.to).is_some() && floor.opposite(lane).is_none())
}
