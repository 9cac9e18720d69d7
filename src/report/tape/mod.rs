//! What each robot did during one stretch of the run, in a bounded number of bytes. `page/tape.js` reads it.
//!
//! A tape is a row of LEB128 numbers. An event is `subject × 8 + tag`, then the values that its tag has. Times are
//! milliseconds. A tape opens with each robot's last event of every kind, so that it needs nothing from before.

use std::collections::{BTreeSet, VecDeque};

use crate::cache::fetch;
use crate::floor::NodeId;
use crate::protocol::{Aim, Fact, StopKind};
use crate::setup::RobotId;
use crate::time::Time;

/// A full tape drops its oldest reel, which is about this share of it.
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

#[derive(Clone, Copy)]
enum Tag {
    /// Lane × 2 + loaded, the time to drive it, and the time spent turning before.
    Move,
    /// The node refused, and the rule. The robot's next move ends it.
    Wait,
    /// The kind of aim, and its node.
    Aim,
    /// The kind of stop + 1, and how long it is to last. As it ends: 0, and the kind + 1.
    Stop,
    /// The task + 1, or 0 for none.
    Task,
    /// Thousandths of a full charge.
    Battery,
    /// The subject is a node, from which a shelf is lifted or on which one is set down.
    Shelf,
    /// The subject is the step to the time of the events that follow, in zigzag code.
    Clock,
}

const VALUES: [usize; 8] = [3, 2, 2, 2, 1, 1, 0, 0];
const ROBOT_TAGS: [Tag; 6] = [Tag::Move, Tag::Wait, Tag::Aim, Tag::Stop, Tag::Task, Tag::Battery];

pub fn millis(time: Time) -> u64 {
    time.micros().saturating_add(500) / 1000
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    clock: u64,
}

impl Writer {
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    fn wind(&mut self, to: u64) {
        if to != self.clock {
            let step = if to > self.clock { (to - self.clock) * 2 } else { (self.clock - to) * 2 - 1 };
            self.number(step << 3 | Tag::Clock as u64);
            self.clock = to;
        }
    }

    fn event(&mut self, subject: u32, tag: Tag, Event { at, values }: Event) {
        self.wind(at);
        self.number(u64::from(subject) << 3 | tag as u64);
        values[..VALUES[tag as usize]].iter().for_each(|&value| self.number(value));
    }
}

#[derive(Clone, Copy, Default)]
struct Event {
    at: u64,
    values: [u64; 3],
}

/// A part of the tape at which it can begin.
struct Reel {
    start: Time,
    opening: Vec<u8>,
    events: Writer,
}

pub struct Tape {
    stretch: Stretch,
    budget: usize,
    last: Vec<[Option<Event>; ROBOT_TAGS.len()]>,
    /// The nodes that differ from the start of the run in whether a shelf stands there.
    shelves: BTreeSet<NodeId>,
    reels: VecDeque<Reel>,
    /// The bytes of the events of all reels but the last.
    wound: usize,
    now: Time,
    closed_at: Option<Time>,
}

impl Tape {
    pub fn new(robots: usize, stretch: Stretch, budget: usize) -> Tape {
        let (last, shelves, reels) = (vec![Default::default(); robots], BTreeSet::new(), VecDeque::new());
        let mut tape = Tape { stretch, budget, last, shelves, reels, wound: 0, now: Time::ZERO, closed_at: None };
        if matches!(stretch, Stretch::UpTo(_) | Stretch::Between(Time::ZERO, _)) {
            tape.begin_reel(Time::ZERO);
        }
        tape
    }

    pub fn foresee(&self, robot: RobotId) {
        fetch(&self.last[robot.index()][Tag::Move as usize]);
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        if self.closed_at.is_some() {
            return;
        }
        let at = millis(now);
        match fact {
            Fact::Departed { robot, lane, arrive, turned, loaded } => {
                self.last[robot.index()][Tag::Wait as usize] = None;
                let lane = u64::from(lane.0) * 2 + u64::from(loaded);
                self.note(robot, Tag::Move, at, [lane, millis(arrive) - at, millis(turned)]);
            }
            Fact::Waits { robot, node, rule } => {
                let values = [u64::from(node.0), rule as u64, 0];
                if self.last[robot.index()][Tag::Wait as usize].is_none_or(|last| last.values != values) {
                    self.note(robot, Tag::Wait, at, values);
                }
            }
            Fact::Aims { robot, aim } => self.note(robot, Tag::Aim, at, aim_values(aim)),
            Fact::StopBegan { robot, kind, until, .. } => {
                self.note(robot, Tag::Stop, at, [kind as u64 + 1, millis(until - now), 0]);
            }
            Fact::StopEnded { robot, kind, node, .. } => {
                self.note(robot, Tag::Stop, at, [0, kind as u64 + 1, 0]);
                if matches!(kind, StopKind::Lift | StopKind::Drop) {
                    self.move_shelf(node, at);
                }
            }
            Fact::Assigned { task, robot } => self.note(robot, Tag::Task, at, [task.0 + 1, 0, 0]),
            Fact::Finished { robot, .. } => self.note(robot, Tag::Task, at, [0; 3]),
            Fact::Battery { robot, share } => self.note(robot, Tag::Battery, at, [(share * 1e3).round() as u64, 0, 0]),
            _ => {}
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
                while self.bytes() > self.budget && self.reels.len() > 1 {
                    self.wound -= self.reels.pop_front().map_or(0, |reel| reel.events.bytes.len());
                }
                self.closed_at = (next > to).then_some(to);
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

    /// No reel is shorter than its opening, or writing openings would be most of the work.
    fn reel_bytes(&self, reel: &Reel) -> usize {
        reel.opening.len().max(self.budget / REELS)
    }

    fn bytes(&self) -> usize {
        let (Some(first), Some(last)) = (self.reels.front(), self.reels.back()) else { return 0 };
        first.opening.len() + self.wound + last.events.bytes.len()
    }

    fn begin_reel(&mut self, start: Time) {
        let mut opening = Writer::default();
        self.shelves.iter().for_each(|node| opening.event(node.0, Tag::Shelf, Event::default()));
        for (last, robot) in self.last.iter().zip(0..) {
            for (tag, event) in ROBOT_TAGS.into_iter().zip(last) {
                event.iter().for_each(|&event| opening.event(robot, tag, event));
            }
        }
        // The events run on from the reel before, whichever of the two the tape begins with.
        let (clock, wound) = self.reels.back().map_or((0, 0), |reel| (reel.events.clock, reel.events.bytes.len()));
        opening.wind(clock);
        self.wound += wound;
        self.reels.push_back(Reel { start, opening: opening.bytes, events: Writer { bytes: Vec::new(), clock } });
    }

    /// The stretch that the tape covers, and its bytes.
    pub fn close(mut self, end: Time) -> ([Time; 2], Vec<u8>) {
        if self.reels.is_empty() {
            self.begin_reel(end);
        }
        let end = self.closed_at.map_or(end, |closed| closed.min(end));
        let mut bytes = std::mem::take(&mut self.reels[0].opening);
        self.reels.iter().for_each(|reel| bytes.extend_from_slice(&reel.events.bytes));
        ([self.reels[0].start.min(end), end], bytes)
    }
}

fn aim_values(aim: Aim) -> [u64; 3] {
    let (kind, node) = match aim {
        Aim::Idle => (0, NodeId(0)),
        Aim::Reach { node, .. } => (1, node),
        Aim::Admission { station } => (2, station),
        Aim::Charger => (3, NodeId(0)),
        Aim::OutOfRange { node } => (4, node),
        Aim::Flat => (5, NodeId(0)),
    };
    [kind, u64::from(node.0), 0]
}

#[cfg(test)]
mod tests;
