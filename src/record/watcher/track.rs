//! What the watcher knows of one robot.

use rustc_hash::FxHashSet;

use crate::floor::{Floor, LaneId, NodeId};
use crate::protocol::{Aim, Rule, StopKind};
use crate::setup::RobotId;
use crate::time::Time;

/// A robot that changes its aim more often than this between two stops is getting nowhere.
const AIMS_PER_STOP: u32 = 16;

/// A node that a robot asked for and did not get.
#[derive(Clone, Copy, Debug)]
pub struct Refusal {
    pub node: NodeId,
    pub rule: Rule,
    pub holder: Option<RobotId>,
    /// When it was first and last refused this node.
    pub first: Time,
    pub last: Time,
}

/// The lanes that a robot has driven since it stopped getting nearer. A detour keeps to new ones.
#[derive(Default)]
pub struct Trail {
    lanes: FxHashSet<LaneId>,
    /// Moves on new lanes less moves on old ones, since the last look.
    pub novelty: i32,
}

pub struct Track {
    /// Where it stands, or is driving to.
    pub node: NodeId,
    pub arrive: Time,
    pub aim: Aim,
    aims: u32,
    /// The least straight distance to its aim so far.
    nearest: f64,
    /// When it last ended a stop, took up work or came nearer than ever.
    pub progress: Time,
    /// Up to when something that will pass has held it back.
    pub excused: Time,
    /// Its work's place in the order in which all work was taken up.
    pub seniority: u64,
    /// How many with younger work have held it back since its last progress, and the last of them.
    pub overtaken: (u32, u64),
    pub stop: Option<(StopKind, Time)>,
    /// The nodes refused to it most lately, newest first.
    pub refusals: [Option<Refusal>; 4],
    /// Whether the newest refusal still holds.
    pub waits: bool,
    pub trail: Option<Box<Trail>>,
}

impl Track {
    pub fn new(node: NodeId) -> Track {
        Track {
            node,
            arrive: Time::ZERO,
            aim: Aim::Idle,
            aims: 0,
            nearest: 0.0,
            progress: Time::ZERO,
            excused: Time::ZERO,
            seniority: 0,
            overtaken: (0, 0),
            stop: None,
            refusals: [None; 4],
            waits: false,
            trail: None,
        }
    }

    pub fn has_work(&self) -> bool {
        self.aim != Aim::Idle
    }

    /// The time from which its lack of progress counts.
    pub fn clock(&self) -> Time {
        self.progress.max(self.excused).max(self.stop.map_or(Time::ZERO, |(_, until)| until))
    }

    /// The refusals since its last progress, and the one that still holds.
    pub fn refusals(&self) -> impl Iterator<Item = &Refusal> {
        self.refusals.iter().flatten()
    }

    fn advance(&mut self, time: Time) {
        self.progress = self.progress.max(time);
        self.overtaken = (0, 0);
        self.trail = None;
        if self.refusals[0].is_some() {
            self.refusals = [self.refusals[0].filter(|_| self.waits), None, None, None];
        }
    }

    /// It has ended a stop, or has got a task.
    pub fn turn_a_page(&mut self, now: Time, floor: &Floor) {
        (self.stop, self.aims) = (None, 0);
        self.set_out(now, floor);
    }

    pub fn aims(&mut self, now: Time, aim: Aim, floor: &Floor) {
        if std::mem::replace(&mut self.aim, aim) == aim {
            return;
        }
        self.aims += 1;
        if self.aims <= AIMS_PER_STOP || self.stop.is_some() {
            self.set_out(now, floor);
        } else {
            self.nearest = 0.0;
        }
    }

    fn set_out(&mut self, now: Time, floor: &Floor) {
        self.nearest = match self.aim {
            Aim::Reach { node, .. } => floor.least_distance(self.node, node),
            _ => 0.0,
        };
        self.advance(now);
    }

    pub fn drives(&mut self, lane: LaneId, arrive: Time, floor: &Floor) {
        (self.node, self.arrive, self.waits) = (floor.lane(lane).to, arrive, false);
        let Aim::Reach { node, .. } = self.aim else { return };
        let distance = floor.least_distance(self.node, node);
        if distance < self.nearest {
            self.nearest = distance;
            self.advance(arrive);
        } else if let Some(trail) = &mut self.trail {
            trail.novelty += if trail.lanes.insert(lane) { 1 } else { -1 };
        }
    }

    pub fn is_refused(&mut self, now: Time, node: NodeId, rule: Rule, holder: Option<RobotId>) {
        let known = self.refusals.iter().position(|refusal| refusal.is_some_and(|refusal| refusal.node == node));
        let earlier = known.and_then(|place| self.refusals[place]);
        self.refusals[..=known.unwrap_or(3)].rotate_right(1);
        self.refusals[0] = Some(Refusal { node, rule, holder, first: earlier.map_or(now, |e| e.first), last: now });
        self.waits = true;
    }
}
