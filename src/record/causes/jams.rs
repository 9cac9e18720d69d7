//! Finds jams, and follows each from its first head, however that moves.

use std::collections::BTreeMap;

use super::roots::Root;
use super::{Cause, Jam};
use crate::floor::{Floor, NodeId};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// So many robots behind one head begin a jam. A queue for a station or a charger has to be longer.
const LEAST: usize = 3;
const LEAST_IN_A_QUEUE: usize = 9;
/// A jam is over once nobody has stood in it for this many moves. For as long, a robot that has left it still counts to it.
const MOVES_TO_CLEAR: u64 = 20;
/// A new head within this many moves' way of a jam's present head belongs to that jam.
const MOVES_APART: f64 = 6.0;
const MOST_KEPT: usize = 200;

/// A robot that has stood on the road for a while.
pub struct Sighting {
    pub robot: RobotId,
    pub since: Time,
    pub root: Root,
}

struct Live {
    first: Root,
    head: String,
    /// Where its head was last.
    at: NodeId,
    since: Time,
    until: Time,
    formed: Time,
    /// How many stood in it at the last look, and the most ever, with when.
    robots: usize,
    peak: (usize, Time),
    seconds: f64,
}

pub struct Jams {
    /// By their numbers, so the oldest first.
    live: BTreeMap<u64, Live>,
    over: Vec<Live>,
    begun: u64,
    /// For each robot, its last jam and when it last stood in that.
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
        let (lately, reach) =
            (before - move_time * MOVES_TO_CLEAR, MOVES_APART * move_time.seconds() * setup.types[0].fleet.speed);
        self.live.values_mut().for_each(|jam| jam.robots = 0);
        sightings.sort_by_key(|it| it.root.node);
        for group in sightings.chunk_by(|a, b| a.root.node == b.root.node) {
            let root = group[0].root;
            let is_queue = matches!(root.cause, Cause::Station | Cause::Charger);
            let is_large = group.len() >= if is_queue { LEAST_IN_A_QUEUE } else { LEAST };
            let of_members = group.iter().filter_map(|it| self.last[it.robot.index()]).filter(|it| it.1 >= lately);
            let known = of_members.map(|it| it.0).filter(|number| self.live.contains_key(number)).min();
            let is_near = |jam: &Live| {
                setup.floor.least_distance(jam.at, root.node) <= reach
                    && setup.floor.node(jam.at).level == setup.floor.node(root.node).level
            };
            let near = || self.live.iter().find(|it| is_near(it.1)).map(|it| *it.0);
            let number = match known {
                _ if is_large => known.or_else(near).unwrap_or(self.begun),
                Some(number) if !is_queue && group.len() > 1 => number,
                _ => continue,
            };
            self.begun = self.begun.max(number + 1);
            let jam = self.live.entry(number).or_insert_with(|| Live {
                first: root,
                head: setup.robots[holder(root.node).unwrap_or(group[0].robot).index()].name.clone(),
                at: root.node,
                since: group[0].since,
                formed: now,
                until: now,
                robots: 0,
                peak: (0, now),
                seconds: 0.0,
            });
            (jam.at, jam.until, jam.robots) = (root.node, now, jam.robots + group.len());
            jam.peak = if jam.robots > jam.peak.0 { (jam.robots, now) } else { jam.peak };
            for it in group {
                let counted = self.last[it.robot.index()].replace((number, now)).map_or(Time::ZERO, |last| last.1);
                jam.seconds += (now - it.since.max(counted)).seconds();
            }
        }
        let cleared: Vec<u64> = self.live.iter().filter(|it| it.1.until < lately).map(|it| *it.0).collect();
        self.over.extend(cleared.iter().filter_map(|number| self.live.remove(number)));
        if self.over.len() > MOST_KEPT * 2 {
            self.keep_worst();
        }
    }

    fn keep_worst(&mut self) {
        self.over.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        self.over.truncate(MOST_KEPT);
    }

    pub fn close(mut self, floor: &Floor) -> Vec<Jam> {
        self.over.extend(std::mem::take(&mut self.live).into_values());
        self.keep_worst();
        let jam = |it: Live| Jam {
            node: floor.number(it.first.node),
            cause: it.first.cause,
            head: it.head,
            since: it.since.seconds(),
            formed: it.formed.seconds(),
            until: it.until.seconds(),
            robots: it.peak.0,
            peak: it.peak.1.seconds(),
            seconds: it.seconds.round(),
        };
        self.over.into_iter().map(jam).collect()
    }
}
