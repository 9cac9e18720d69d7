//! What the watcher knows of one robot.

use rustc_hash::FxHashSet;

use crate::floor::{Floor, LaneId, NodeId};
use crate::protocol::{Aim, Rule, StopKind};
use crate::setup::RobotId;
use crate::time::Time;

/// A robot that charges more often than this, with no other progress in between, is going round in circles.
const CHARGES_IN_A_ROW: u32 = 2;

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
    /// The nodes by which it has entered dead spots.
    pub entries: FxHashSet<NodeId>,
    /// How much time its new lanes can still excuse.
    pub credit: Time,
}

/// One robot's progress, and all that may excuse a lack of it.
pub struct Track {
    /// Where it stands, or is driving to.
    pub node: NodeId,
    pub arrive: Time,
    pub aim: Aim,
    /// The other aims that it has had since it last started afresh, and how near it came to each.
    earlier_aims: Vec<(Aim, f64)>,
    /// Whether it has been given a task since it last ended a stop of one.
    pub was_given_work: bool,
    /// Whether its last task had been given out before. Then it makes no progress until it ends a stop or a charge,
    /// and its way counts as a detour.
    pub retries: bool,
    /// The fleet's clock when it got that task. Its detour counts from there.
    pub retried_at: Time,
    /// How often it has charged since its last other progress.
    charges: u32,
    /// When its aim last changed or it made progress. While it is idle, that is when it fell idle.
    idle_since: Time,
    /// For how long it has been idle since its last progress, without any present spell.
    idled: Time,
    /// How much more patience it gets for a dead spot.
    pub grace: Time,
    /// The least straight distance to its aim so far.
    nearest: f64,
    /// When it last ended a stop, took up new work or came nearer than ever.
    pub progress: Time,
    /// Up to when its lack of progress is excused, because something held it back that will pass.
    pub excused: Time,
    /// The place of its work in the order in which all work was taken up. A lower number is older work.
    pub seniority: u64,
    /// How many with younger work have held it back since its last progress, and the last of them.
    pub overtaken: (u32, u64),
    /// The stop under way, and when it will end.
    pub stop: Option<(StopKind, Time)>,
    /// The nodes refused to it most lately, newest first.
    pub refusals: [Option<Refusal>; 4],
    /// Whether the newest refusal still holds.
    pub waits: bool,
    /// Only once it has gone without progress for a while.
    pub trail: Option<Box<Trail>>,
}

impl Track {
    pub fn new(node: NodeId) -> Track {
        Track {
            node,
            arrive: Time::ZERO,
            aim: Aim::Idle,
            earlier_aims: Vec::new(),
            was_given_work: false,
            retries: false,
            retried_at: Time::ZERO,
            charges: 0,
            idle_since: Time::ZERO,
            idled: Time::ZERO,
            grace: Time::ZERO,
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
        let stop = self.stop.filter(|&(kind, _)| kind != StopKind::Charge || !self.charges_in_vain());
        self.progress.max(self.excused).max(stop.map_or(Time::ZERO, |(_, until)| until))
    }

    /// For how long it has had work, and neither progress nor an excuse.
    pub fn stalled_for(&self, now: Time) -> Time {
        now - self.clock().max(self.progress + self.idled)
    }

    /// Whether a further charge would only repeat what it has done before.
    pub fn charges_in_vain(&self) -> bool {
        self.charges >= CHARGES_IN_A_ROW
    }

    /// The refusals since its last progress, and the one that still holds.
    pub fn refusals(&self) -> impl Iterator<Item = &Refusal> {
        self.refusals.iter().flatten()
    }

    fn advance(&mut self, time: Time) {
        self.progress = self.progress.max(time);
        self.overtaken = (0, 0);
        self.trail = None;
        (self.charges, self.grace) = (0, Time::ZERO);
        (self.idle_since, self.idled) = (time, Time::ZERO);
        if self.refusals[0].is_some() {
            self.refusals = [self.refusals[0].filter(|_| self.waits), None, None, None];
        }
    }

    /// It has ended a stop of a task, or has got new work. That is progress, and aims that it had before count as new
    /// again.
    pub fn start_afresh(&mut self, now: Time, floor: &Floor) {
        self.earlier_aims.clear();
        self.retries = false;
        self.nearest = self.distance_to_aim(floor);
        self.advance(now);
    }

    /// A fault has ended, so what the robot tried in vain may work now.
    pub fn forget_attempts(&mut self, floor: &Floor) {
        if self.retries || self.charges_in_vain() {
            (self.nearest, self.trail) = (self.distance_to_aim(floor), None);
        }
        self.earlier_aims.clear();
        (self.was_given_work, self.charges) = (false, 0);
    }

    /// It has ended a charge. Returns whether that is progress.
    pub fn end_charge(&mut self, now: Time) -> bool {
        let (charges, counts) = (self.charges, !self.charges_in_vain());
        if counts {
            self.advance(now);
        }
        self.charges = charges + 1;
        counts
    }

    /// It has a new aim, which is progress. To go back to an earlier aim is not: it then has to come nearer than it did
    /// before.
    pub fn aims(&mut self, now: Time, aim: Aim, floor: &Floor) {
        let before = std::mem::replace(&mut self.aim, aim);
        if before == aim {
            return;
        }
        if before == Aim::Idle {
            self.idled += now - self.idle_since;
        } else {
            self.earlier_aims.push((before, self.nearest));
        }
        self.idle_since = now;
        let known = self.earlier_aims.iter().position(|&(earlier, _)| earlier == aim);
        let nearest = known.map_or(f64::INFINITY, |place| self.earlier_aims.swap_remove(place).1);
        self.nearest = nearest.min(self.distance_to_aim(floor));
        if known.is_none() && aim != Aim::Idle && !self.retries {
            self.advance(now);
        }
    }

    fn distance_to_aim(&self, floor: &Floor) -> f64 {
        match self.aim {
            Aim::Reach { node, .. } => floor.least_distance(self.node, node),
            _ => 0.0,
        }
    }

    /// It sets off along a lane. To come nearer to its aim than ever is progress. Any other lane that is new to it can
    /// excuse it for the time `worth`.
    pub fn drives(&mut self, lane: LaneId, arrive: Time, worth: Time, floor: &Floor) {
        (self.node, self.arrive, self.waits) = (floor.lane(lane).to, arrive, false);
        let Aim::Reach { node, .. } = self.aim else { return };
        let distance = floor.least_distance(self.node, node);
        let is_nearer = distance < self.nearest;
        if is_nearer {
            self.nearest = distance;
            if !self.retries {
                return self.advance(arrive);
            }
            self.charges = 0;
            self.trail.get_or_insert_default();
        }
        let Some(trail) = &mut self.trail else { return };
        if trail.lanes.insert(lane) || is_nearer {
            (trail.novelty, trail.credit) = (trail.novelty + 1, trail.credit + worth);
        } else {
            trail.novelty -= 1;
        }
    }

    /// It arrives sooner than it had said.
    pub fn hastens(&mut self, arrive: Time) {
        if std::mem::replace(&mut self.arrive, arrive) == self.progress {
            self.progress = arrive;
        }
    }

    /// Excuses the moves since the last look if most were on new lanes: `in_full`, or else only as far as the credit
    /// for those lanes goes.
    pub fn excuse_detour(&mut self, in_full: bool) {
        let from = self.clock().max(self.retried_at);
        let trail = self.trail.get_or_insert_default();
        if std::mem::take(&mut trail.novelty) > 0 {
            let until = if in_full { self.arrive } else { self.arrive.min(from + trail.credit) };
            trail.credit = trail.credit - (until - from);
            self.excused = self.excused.max(until);
        }
    }

    /// Puts this refusal first in the list. The oldest drops out, unless the node was in the list already.
    pub fn note_refusal(&mut self, now: Time, node: NodeId, rule: Rule, holder: Option<RobotId>) {
        let known = self.refusals.iter().position(|refusal| refusal.is_some_and(|refusal| refusal.node == node));
        let earlier = known.and_then(|place| self.refusals[place]);
        self.refusals[..=known.unwrap_or(3)].rotate_right(1);
        self.refusals[0] = Some(Refusal { node, rule, holder, first: earlier.map_or(now, |e| e.first), last: now });
        self.waits = true;
    }
}
