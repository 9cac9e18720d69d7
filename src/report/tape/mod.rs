//! What each robot did during one stretch of the run, in a bounded number of bytes.
//!
//! A tape opens with each robot's last event of every kind, so that it needs nothing from before.
//! `code` defines its bytes, and `speeds` gives the events of a robot that accelerates.

mod code;
mod speeds;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, VecDeque};

pub use code::millis;
use rustc_hash::FxHashMap;

use self::code::{Event, ROBOT_TAGS, Tag, Writer, aim_values, rule_code};
use crate::floor::NodeId;
use crate::protocol::{Address, Envelope, Fact, Message, StopKind, TaskId};
use crate::record::Trajectory;
use crate::setup::RobotId;
use crate::time::Time;

/// A tape is written in about this many reels. When it is full, it drops the oldest.
const REELS: usize = 16;

/// Which part of a run is replayed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stretch {
    /// As much as fits before this time.
    UpTo(Time),
    /// As much as fits from the first time on, up to the second.
    Between(Time, Time),
    /// Only how the run ended.
    Still,
}

/// A part of the tape at which it can begin.
struct Reel {
    start: Time,
    /// The state of all robots and shelves at `start`. Only the first reel's ends up on the tape.
    opening: Vec<u8>,
    events: Writer,
}

/// What a robot that accelerates has planned. It may still change, so it is not on the tape yet.
#[derive(Default)]
struct PendingMotion {
    trajectory: Trajectory,
    /// When its present move ends, if that is sooner than the tape says.
    arrival: Option<u64>,
}

pub struct Tape {
    stretch: Stretch,
    budget: usize,
    /// A moment that stays on the tape, even if the end of the run then does not fit.
    included: Option<Time>,
    /// Which robot has each task that is under way.
    holders: FxHashMap<TaskId, RobotId>,
    /// Each robot's last event of each kind, from which a reel's opening is written.
    last: Vec<[Option<Event>; ROBOT_TAGS.len()]>,
    /// By robot. It stays empty if no robot accelerates.
    motions: Vec<PendingMotion>,
    /// The nodes that differ from the start of the run in whether a shelf stands there.
    shelves: BTreeSet<NodeId>,
    reels: VecDeque<Reel>,
    /// The bytes of the events of all reels but the last.
    earlier_bytes: usize,
    now: Time,
    /// When the tape stopped recording, because it was full or its stretch was over.
    closed_at: Option<Time>,
}

impl Tape {
    pub fn new(robots: usize, stretch: Stretch, budget: usize) -> Tape {
        let (last, shelves, reels) = (vec![Default::default(); robots], BTreeSet::new(), VecDeque::new());
        let (motions, now) = (Vec::new(), Time::ZERO);
        let (included, holders) = Default::default();
        let mut tape = Tape {
            stretch,
            budget,
            included,
            holders,
            last,
            motions,
            shelves,
            reels,
            earlier_bytes: 0,
            now,
            closed_at: None,
        };
        if matches!(stretch, Stretch::UpTo(_) | Stretch::Between(Time::ZERO, _)) {
            tape.begin_reel(Time::ZERO);
        }
        tape
    }

    pub fn including(self, moment: Option<Time>) -> Tape {
        Tape { included: moment, ..self }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        if self.closed_at.is_some() {
            return;
        }
        let at = millis(now);
        match fact {
            Fact::Departed { robot, lane, arrive, turned, loaded } => {
                self.last[robot.index()][Tag::Wait as usize] = None;
                let sooner = self.motions.get_mut(robot.index()).and_then(|motion| motion.arrival.take());
                // The last move ended sooner than the tape says. That needs an event only if the robot then stood: if
                // it rolled straight on, the start of this move says when the last one ended.
                if let Some(arrival) = sooner.filter(|&arrival| arrival != at) {
                    self.correct_arrival(robot, arrival, at);
                }
                let lane = u64::from(lane.0) * 2 + u64::from(loaded);
                self.note(robot, Tag::Move, at, [lane, millis(arrive) - at, millis(turned)]);
            }
            Fact::Arrives { robot, at: arrival } => self.motion_of(robot).arrival = Some(millis(arrival)),
            Fact::Drives { robot, stretch } => {
                self.motion_of(robot).trajectory.plan(stretch);
                while let Some(past) = self.motion_of(robot).trajectory.take_past(now.seconds()) {
                    speeds::points(past, at).for_each(|point| self.note(robot, Tag::Speed, point.at, point.values));
                }
            }
            Fact::Waits { robot, node, rule } => {
                let values = [u64::from(node.0), rule_code(rule), 0];
                if self.last[robot.index()][Tag::Wait as usize].is_none_or(|last| last.values != values) {
                    self.note(robot, Tag::Wait, at, values);
                }
            }
            Fact::Aims { robot, aim } => self.note(robot, Tag::Aim, at, aim_values(aim)),
            Fact::StopBegan { robot, kind, until, .. } => {
                self.note(robot, Tag::Stop, at, [kind as u64 + 1, millis(until - now), 0]);
            }
            Fact::StopGoesOn { robot, until } => {
                self.note(robot, Tag::Stop, at, [StopKind::Pick as u64 + 1, millis(until - now), 0]);
            }
            Fact::StopEnded { robot, kind, node, .. } => {
                self.note(robot, Tag::Stop, at, [0, kind as u64 + 1, 0]);
                if matches!(kind, StopKind::Lift | StopKind::Drop) {
                    self.move_shelf(node, at);
                }
            }
            Fact::Assigned { task, robot } => {
                self.take_away(task, at);
                self.holders.insert(task, robot);
                self.note(robot, Tag::Task, at, [task.0 + 2, 0, 0]);
            }
            Fact::Reopened { task } | Fact::Withdrawn { task } => self.take_away(task, at),
            Fact::Finished { task, robot } => {
                self.holders.remove(&task);
                self.note(robot, Tag::Task, at, [0; 3]);
            }
            Fact::Battery { robot, share } => self.note(robot, Tag::Battery, at, [(share * 1e3).round() as u64, 0, 0]),
            Fact::HandedOver { robot, from, to } => {
                self.note(robot, Tag::HandOver, at, [from.0.into(), to.0.into(), 1])
            }
            _ => {}
        }
    }

    /// Some causes of waiting are in no fact: a lift or a door that has yet to open, a hand-over that is on its way,
    /// and under some policies a queue.
    #[inline]
    pub fn message(&mut self, envelope: &Envelope) {
        match (&envelope.message, envelope.from, envelope.to) {
            (&Message::Opens { robot, at: Some(opens), .. }, _, Address::Node(node))
                if self.closed_at.is_none() && opens > envelope.sent =>
            {
                let at = millis(envelope.sent);
                self.note(robot, Tag::Opening, at, [u64::from(node.0), millis(opens) - at, 0]);
            }
            (Message::HandOver { .. }, Address::Pilot(robot, from), Address::Pilot(_, to))
                if self.closed_at.is_none() =>
            {
                self.note(robot, Tag::HandOver, millis(envelope.sent), [from.0.into(), to.0.into(), 0]);
            }
            (&Message::Queued { rule, .. }, Address::Node(node), Address::Robot(robot) | Address::Pilot(robot, _)) => {
                self.fact(envelope.sent, Fact::Waits { robot, node, rule });
            }
            _ => {}
        }
    }

    /// Notes that a task's robot has lost it, unless that robot has already begun another task.
    fn take_away(&mut self, task: TaskId, at: u64) {
        if let Some(robot) = self.holders.remove(&task)
            && self.last[robot.index()][Tag::Task as usize].is_some_and(|last| last.values[0] == task.0 + 2)
        {
            self.note(robot, Tag::Task, at, [1, 0, 0]);
        }
    }

    fn motion_of(&mut self, robot: RobotId) -> &mut PendingMotion {
        self.motions.resize_with(self.last.len(), PendingMotion::default);
        &mut self.motions[robot.index()]
    }

    fn correct_arrival(&mut self, robot: RobotId, arrival: u64, at: u64) {
        if let (Some(last), Some(reel)) = (self.last[robot.index()][Tag::Move as usize], self.reels.back_mut()) {
            reel.events.event(robot.0, Tag::Arrival, Event { at, values: [arrival.saturating_sub(last.at), 0, 0] });
        }
    }

    /// Writes the motion that each robot has planned by now, since the page needs it to draw the moves that are under
    /// way as the tape ends.
    fn write_motions(&mut self, at: u64) {
        for (motion, robot) in std::mem::take(&mut self.motions).into_iter().zip((0..).map(RobotId)) {
            let points = motion.trajectory.until(f64::INFINITY).flat_map(|stretch| speeds::points(stretch, at));
            points.for_each(|point| self.note(robot, Tag::Speed, point.at, point.values));
            motion.arrival.into_iter().for_each(|arrival| self.correct_arrival(robot, arrival, at));
        }
    }

    fn note(&mut self, robot: RobotId, tag: Tag, at: u64, values: [u64; 3]) {
        self.last[robot.index()][tag as usize] = Some(Event { at, values });
        if let Some(reel) = self.reels.back_mut() {
            reel.events.event(robot.0, tag, Event { at, values });
        }
    }

    fn move_shelf(&mut self, node: NodeId, at: u64) {
        if !self.shelves.remove(&node) {
            self.shelves.insert(node);
        }
        if let Some(reel) = self.reels.back_mut() {
            reel.events.event(node.0, Tag::Shelf, Event { at, ..Event::default() });
        }
    }

    /// An instant is over, and `next` is the one to come.
    pub fn advance(&mut self, next: Time) {
        let now = std::mem::replace(&mut self.now, next);
        match self.stretch {
            _ if self.closed_at.is_some() => {}
            Stretch::Still => {}
            Stretch::UpTo(to) => {
                if self.reels.back().is_some_and(|reel| reel.events.bytes.len() > self.reel_bytes(reel)) {
                    self.begin_reel(now);
                }
                let latest_start = self.included.unwrap_or(Time::NEVER);
                while self.bytes() > self.budget && self.reels.get(1).is_some_and(|it| it.start <= latest_start) {
                    self.earlier_bytes -= self.reels.pop_front().map_or(0, |reel| reel.events.bytes.len());
                }
                let is_full = self.bytes() > self.budget && now > latest_start;
                self.closed_at = if is_full { Some(now) } else { (next > to).then_some(to) };
            }
            Stretch::Between(from, to) => {
                if self.reels.is_empty() && next > from {
                    self.begin_reel(from);
                }
                let is_full = self.bytes() > self.budget;
                self.closed_at = if is_full { Some(now.max(from)) } else { (next > to).then_some(to) };
            }
        }
    }

    /// The size at which a reel is full. It is at least that of its opening, or writing openings would be most of the
    /// work.
    fn reel_bytes(&self, reel: &Reel) -> usize {
        reel.opening.len().max(self.budget / REELS)
    }

    fn bytes(&self) -> usize {
        let (Some(first), Some(last)) = (self.reels.front(), self.reels.back()) else { return 0 };
        first.opening.len() + self.earlier_bytes + last.events.bytes.len()
    }

    fn begin_reel(&mut self, start: Time) {
        let mut opening = Writer::default();
        self.shelves.iter().for_each(|node| opening.event(node.0, Tag::Shelf, Event::default()));
        for (last, robot) in self.last.iter().zip(0..) {
            for (tag, event) in ROBOT_TAGS.into_iter().zip(last) {
                event.iter().for_each(|&event| opening.event(robot, tag, event));
            }
        }
        // The reel's events follow either its own opening or the reel before, depending on where the tape comes to
        // begin. So the opening has to leave the clock where the reel before left it.
        let (clock, bytes) = self.reels.back().map_or((0, 0), |reel| (reel.events.clock, reel.events.bytes.len()));
        opening.set_clock(clock);
        self.earlier_bytes += bytes;
        self.reels.push_back(Reel { start, opening: opening.bytes, events: Writer { bytes: Vec::new(), clock } });
    }

    /// The stretch that the tape covers, and its bytes.
    pub fn close(mut self, end: Time) -> ([Time; 2], Vec<u8>) {
        if self.reels.is_empty() {
            self.begin_reel(end);
        }
        let end = self.closed_at.map_or(end, |closed| closed.min(end));
        self.write_motions(millis(end));
        let mut bytes = std::mem::take(&mut self.reels[0].opening);
        self.reels.iter().for_each(|reel| bytes.extend_from_slice(&reel.events.bytes));
        ([self.reels[0].start.min(end), end], bytes)
    }
}
