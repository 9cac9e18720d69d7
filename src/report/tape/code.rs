//! The tape's bytes, which `page/tape.js` reads.
//!
//! They are a row of LEB128 numbers. An event is `subject × TAGS + tag`, then the values that its tag has. Times are
//! milliseconds.

use crate::floor::NodeId;
use crate::protocol::{Aim, Rule};
use crate::time::Time;

#[derive(Clone, Copy)]
pub enum Tag {
    /// Lane × 2 + loaded, the time to drive it, and the time spent turning before. The move ends sooner than that if
    /// the next one begins sooner, or if an `Arrival` says so.
    Move,
    /// The node refused, and the rule. The robot's next move ends it.
    Wait,
    /// The kind of aim, and its node.
    Aim,
    /// As a stop begins: its kind + 1, and how long it is to last. As it ends: 0, and its kind + 1.
    Stop,
    /// 0 as the robot finishes its task, 1 as it loses it, and else its new task + 2.
    Task,
    /// Thousandths of a full charge.
    Battery,
    /// Millimetres a second, and how long ago. From one such point to the next, the speed changes evenly.
    Speed,
    /// The node whose lift or door is to open for the robot, and in how long.
    Opening,
    /// The area that the robot's pilot leaves, the one that it goes to, and 0 as it is sent or 1 as it arrives.
    HandOver,
    /// How long the robot's last move took after all.
    Arrival,
    /// The subject is a node, from which a shelf is lifted or on which one is set down.
    Shelf,
    /// The subject is the step to the time of the events that follow, in zigzag code.
    Clock,
}

pub const TAGS: u64 = Tag::Clock as u64 + 1;
/// How many values follow each tag. `page/tape.js` has the same list.
pub const VALUES: [usize; TAGS as usize] = [3, 2, 2, 2, 1, 1, 2, 2, 3, 1, 0, 0];
/// The kinds of event that make up a robot's state. A tape opens with each robot's last event of each.
pub const ROBOT_TAGS: [Tag; 9] =
    [Tag::Move, Tag::Wait, Tag::Aim, Tag::Stop, Tag::Task, Tag::Battery, Tag::Speed, Tag::Opening, Tag::HandOver];

pub fn millis(time: Time) -> u64 {
    time.micros().saturating_add(500) / 1000
}

#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
    pub clock: u64,
}

impl Writer {
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    /// Moves the clock, forwards or back, with a `Clock` event.
    pub fn set_clock(&mut self, to: u64) {
        if to != self.clock {
            let step = if to > self.clock { (to - self.clock) * 2 } else { (self.clock - to) * 2 - 1 };
            self.number(step * TAGS + Tag::Clock as u64);
            self.clock = to;
        }
    }

    pub fn event(&mut self, subject: u32, tag: Tag, Event { at, values }: Event) {
        self.set_clock(at);
        self.number(u64::from(subject) * TAGS + tag as u64);
        values[..VALUES[tag as usize]].iter().for_each(|&value| self.number(value));
    }
}

#[derive(Clone, Copy, Default)]
pub struct Event {
    pub at: u64,
    pub values: [u64; 3],
}

/// A rule's index in `RULES` of `page/replay.js`. The match is spelled out so that a new rule fails to compile here,
/// and is then added there too.
pub fn rule_code(rule: Rule) -> u64 {
    match rule {
        Rule::Occupied => 0,
        Rule::NotItsTurn => 1,
        Rule::Picking => 2,
        Rule::Outranked => 3,
        Rule::Refused => 4,
        Rule::NoWayOut => 5,
        Rule::Blocked => 6,
        Rule::Silent => 7,
    }
}

/// An aim's index in `AIM_KINDS` of `page/replay.js`, and its node.
pub fn aim_values(aim: Aim) -> [u64; 3] {
    let (kind, node) = match aim {
        Aim::Idle => (0, NodeId(0)),
        Aim::Reach { node, .. } => (1, node),
        Aim::Admission { station } => (2, station),
        Aim::Charger => (3, NodeId(0)),
        Aim::OutOfRange { node } => (4, node),
        Aim::Flat => (5, NodeId(0)),
        Aim::Lift { stop } => (6, stop),
    };
    [kind, u64::from(node.0), 0]
}
