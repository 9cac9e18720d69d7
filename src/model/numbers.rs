//! Which of the ever-growing numbers are in use. Agents only compare them, so each can be replaced by its rank.

use crate::setup::RobotId;

pub const MOST_ROBOTS: usize = 3;
/// How many numbers of one series can be in use at once.
pub const WIDTH: u32 = 16;

/// Numbers that are compared with each other.
#[derive(Clone, Copy)]
pub enum Series {
    /// A robot's tickets. Its attempts are numbered by the same counter.
    Tickets(RobotId),
    /// When escapes began.
    Escapes,
    /// The attempts of a robot that are still being made or made way for. These follow the ranks of its tickets.
    Attempts(RobotId),
}

impl Series {
    fn offset(self) -> u32 {
        let (place, robots) = (|robot: RobotId| robot.0, MOST_ROBOTS as u32);
        WIDTH
            * match self {
                Series::Tickets(robot) => place(robot),
                Series::Escapes => robots,
                Series::Attempts(robot) => robots + 1 + place(robot),
            }
    }
}

/// A set of numbers from each series.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Numbers(pub u128);

impl Numbers {
    pub fn insert(&mut self, series: Series, number: u32) {
        assert!(number < WIDTH, "too many numbers are in use at once");
        self.0 |= 1 << (series.offset() + number);
    }

    pub fn contains(self, series: Series, number: u32) -> bool {
        (self.0 >> (series.offset() + number)) & 1 == 1
    }

    pub fn rank(self, series: Series, number: u32) -> u32 {
        ((self.0 >> series.offset()) & ((1 << number) - 1)).count_ones()
    }

    /// Those that renumbering leaves as they are: all below the first gap of their series, and the attempts.
    pub fn settled(self) -> Numbers {
        let (mut settled, mut offset) = (self.0, 0);
        while offset <= MOST_ROBOTS as u32 * WIDTH {
            let series = (self.0 >> offset) as u16;
            settled ^= ((series & series.wrapping_add(1)) as u128) << offset;
            offset += WIDTH;
        }
        Numbers(settled)
    }
}
