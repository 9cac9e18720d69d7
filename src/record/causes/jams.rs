//! Finds jams, follows each however its head moves, and keeps where it began to build up.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::roots::Root;
use super::{Cause, Jam};
use crate::floor::{Floor, NodeId};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// So many robots behind one head begin a jam. A queue for a station or a charger has to be longer.
const LEAST: usize = 3;
const LEAST_IN_A_QUEUE: usize = 9;
/// A jam is over once nobody has stood in it for this many moves. A robot that has left a jam still counts as a member
/// for as long.
const MOVES_TO_CLEAR: u64 = 20;
/// A new head within this many moves' way of a jam's present head belongs to that jam.
const MOVES_APART: f64 = 6.0;
/// Small jams come and go and hand their robots on to each other, so their history has no clear start. A great jam is
/// taken to have begun when it was last so many times smaller than at its peak.
const GROWTH: usize = 20;
const MOST_KEPT: usize = 200;

/// A robot that has stood on the road for a while.
pub struct Sighting {
    pub robot: RobotId,
    pub since: Time,
    pub root: Root,
}

/// A jam at one look. Its head is that of its longest line.
#[derive(Clone, Copy)]
struct State {
    root: Root,
    head: RobotId,
    /// When the first of that line stopped.
    since: Time,
    /// How many robots that line has.
    line: usize,
    at: Time,
    robots: usize,
    /// The robot-seconds that the jam had cost before this look.
    earlier: f64,
}

/// A jam as it is being followed.
struct Live {
    last: State,
    /// The looks at which it was smaller than at all later ones, oldest first. Its `origin` is chosen from these.
    lows: Vec<State>,
    origin: Option<State>,
    /// The most robots that stood in it at one look, and when.
    peak: (usize, Time),
    seconds: f64,
}

impl Live {
    /// Takes note of the look that has just ended.
    fn settle(&mut self) {
        let state = self.last;
        self.lows.truncate(self.lows.partition_point(|low| low.robots < state.robots));
        self.lows.push(state);
        if state.robots > self.peak.0 {
            self.peak = (state.robots, state.at);
            let small = self.lows.iter().rfind(|low| low.robots * GROWTH <= state.robots);
            self.origin = small.copied().or(self.origin).or(Some(state));
        }
    }
}

pub struct Jams {
    /// By their numbers, so the oldest first.
    live: BTreeMap<u64, Live>,
    over: Vec<Live>,
    begun: u64,
    /// For each robot, the number of its last jam and when it last stood in that.
    last: Vec<Option<(u64, Time)>>,
}

impl Jams {
    pub fn new(robots: usize) -> Jams {
        Jams { live: BTreeMap::new(), over: Vec::new(), begun: 0, last: vec![None; robots] }
    }

    /// These robots have stood from the last look until now. They are in the order in which they came to stand.
    pub fn see(
        &mut self,
        mut sightings: Vec<Sighting>,
        [before, now]: [Time; 2],
        move_time: Time,
        holder: impl Fn(NodeId) -> Option<RobotId>,
        setup: &Setup,
    ) {
        let lately = before - move_time * MOVES_TO_CLEAR;
        let reach = MOVES_APART * move_time.seconds() * setup.types[0].fleet.speed;
        sightings.sort_by_key(|it| it.root.node);
        for group in sightings.chunk_by(|a, b| a.root.node == b.root.node) {
            let Some(number) = self.jam_of(group, lately, reach, &setup.floor) else { continue };
            let Sighting { robot, since, root } = group[0];
            let (head, line) = (holder(root.node).unwrap_or(robot), group.len());
            let seen = State { root, head, since, line, at: now, robots: 0, earlier: 0.0 };
            self.begun = self.begun.max(number + 1);
            let new = || Live { last: seen, lows: Vec::new(), origin: None, peak: (0, now), seconds: 0.0 };
            let jam = self.live.entry(number).or_insert_with(new);
            if jam.last.at < now {
                jam.last = State { earlier: jam.seconds, ..seen };
            } else if line > jam.last.line {
                jam.last = State { robots: jam.last.robots, earlier: jam.last.earlier, ..seen };
            }
            jam.last.robots += line;
            for it in group {
                let counted = self.last[it.robot.index()].replace((number, now)).map_or(Time::ZERO, |last| last.1);
                jam.seconds += (now - it.since.max(counted)).seconds();
            }
        }
        self.live.values_mut().filter(|jam| jam.last.at == now).for_each(Live::settle);
        let cleared: Vec<u64> = self.live.iter().filter(|it| it.1.last.at < lately).map(|it| *it.0).collect();
        self.over.extend(cleared.iter().filter_map(|number| self.live.remove(number)));
        if self.over.len() > MOST_KEPT * 2 {
            self.keep_worst();
        }
    }

    /// The jam that the robots behind one head belong to: the greatest in which any has stood lately, or one that is
    /// near, or a new one.
    fn jam_of(&self, group: &[Sighting], lately: Time, reach: f64, floor: &Floor) -> Option<u64> {
        let root = group[0].root;
        let is_queue = matches!(root.cause, Cause::Station | Cause::Charger);
        let of_members = group.iter().filter_map(|it| self.last[it.robot.index()]).filter(|it| it.1 >= lately);
        let sized = of_members.filter_map(|(number, _)| Some((Reverse(self.live.get(&number)?.peak.0), number)));
        let known = sized.min().map(|it| it.1);
        if group.len() < if is_queue { LEAST_IN_A_QUEUE } else { LEAST } {
            return known.filter(|_| !is_queue && group.len() > 1);
        }
        let is_near =
            |at| floor.least_distance(at, root.node) <= reach && floor.node(at).level == floor.node(root.node).level;
        let near = || self.live.iter().find(|it| is_near(it.1.last.root.node)).map(|it| *it.0);
        Some(known.or_else(near).unwrap_or(self.begun))
    }

    fn keep_worst(&mut self) {
        self.over.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        self.over.truncate(MOST_KEPT);
    }

    pub fn close(mut self, setup: &Setup) -> Vec<Jam> {
        self.over.extend(std::mem::take(&mut self.live).into_values());
        self.keep_worst();
        let jam = |it: Live| {
            let origin = it.origin?;
            Some(Jam {
                node: setup.floor.number(origin.root.node),
                cause: origin.root.cause,
                head: setup.robots[origin.head.index()].name.clone(),
                since: origin.since.seconds(),
                formed: origin.at.seconds(),
                until: it.last.at.seconds(),
                robots: it.peak.0,
                peak: it.peak.1.seconds(),
                seconds: (it.seconds - origin.earlier).round(),
            })
        };
        self.over.into_iter().filter_map(jam).collect()
    }
}
