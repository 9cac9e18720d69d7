//! A doorway's side of taking turns: it sorts the robots that are coming into groups, one direction after the other.
//!
//! A turn is advice, and no grant. So a lost message can cost time, but never safety.

use std::collections::VecDeque;

use super::note::Note;
use crate::passage::NodeView;
use crate::setup::RobotId;
use crate::time::Time;

/// A group takes no more robots once the next group has waited for this many moves.
const LONGEST_TURN: u64 = 35;
/// While another group waits, it also takes no robot that would come more than this many moves after its last.
const WIDEST_GAP: u64 = 4;
/// Robots get through one every this many moves, as most of them turn at a mouth.
const HEADWAY: u64 = 2;
/// A group loses its turn once none of it has come through for this many moves, though one is due.
const MOVES_TO_LAPSE: u64 = 60;

/// The groups that are to pass. The first has its turn.
#[derive(Clone, Debug)]
pub struct Turns {
    groups: VecDeque<Group>,
    /// From one robot's reaching a mouth until another may reach the opposite one.
    change: Time,
    /// When a robot last came through, or the turn last changed.
    progress: Time,
}

#[derive(Clone, Debug)]
struct Group {
    side: u8,
    /// When its first robot asked.
    since: Time,
    /// Each with the time at which it could be on the mouth, the earliest first.
    robots: Vec<(Time, RobotId)>,
}

impl Turns {
    /// The turns at a doorway of so many nodes.
    pub fn new(length: u32, move_time: Time) -> Turns {
        Turns { groups: VecDeque::new(), change: move_time * (u64::from(length) + 1), progress: Time::ZERO }
    }

    /// A robot is coming from this side, and could be on the mouth by `due`. One that has its turn at once gets no
    /// answer.
    pub fn on_coming(&mut self, robot: RobotId, side: u8, due: Time, node: &mut NodeView) {
        let known = self.strike(robot).filter(|&place| self.groups[place].side == side);
        let place = known.unwrap_or_else(|| self.group_for(side, due, node));
        let robots = &mut self.groups[place].robots;
        let rank = robots.partition_point(|other| other.0 <= due);
        robots.insert(rank, (due, robot));
        let ended = self.pass_on(node);
        if place > ended {
            // The robots of a group set off one after the other, so that they come in a line and not in a crowd.
            let until = self.end_of(place - ended - 1, node) + self.change + node.site.move_time * rank as u64;
            node.tell_robot(robot, Note::Wait { until });
        } else if known.is_some() && ended == 0 {
            node.tell_robot(robot, Note::Go);
        }
    }

    /// A robot is through, or has gone another way.
    pub fn on_gone(&mut self, robot: RobotId, node: &mut NodeView) {
        if self.strike(robot) == Some(0) {
            self.progress = node.now();
        }
        self.pass_on(node);
    }

    /// The place of the first group that takes one more robot. If none does, that of a new last one.
    fn group_for(&mut self, side: u8, due: Time, node: &NodeView) -> usize {
        let (now, move_time) = (node.now(), node.site.move_time);
        let is_open = |place: usize| {
            self.groups.get(place + 1).is_none_or(|next| {
                now < next.since + move_time * LONGEST_TURN && due <= self.end_of(place, node) + move_time * WIDEST_GAP
            })
        };
        let open = (0..self.groups.len()).find(|&place| self.groups[place].side == side && is_open(place));
        open.unwrap_or_else(|| {
            self.groups.push_back(Group { side, since: now, robots: Vec::new() });
            self.groups.len() - 1
        })
    }

    /// Takes a robot out of its group, and returns that group's place.
    fn strike(&mut self, robot: RobotId) -> Option<usize> {
        self.groups.iter_mut().position(|group| {
            let rank = group.robots.iter().position(|it| it.1 == robot);
            rank.map(|rank| group.robots.remove(rank)).is_some()
        })
    }

    /// When the last robot of a group should be on its mouth.
    fn end_of(&self, place: usize, node: &NodeView) -> Time {
        let headway = node.site.move_time * HEADWAY;
        self.groups.range(..=place).fold(node.now() - self.change, |end, group| {
            group.robots.iter().fold(end + self.change - headway, |before, &(due, _)| due.max(before + headway))
        })
    }

    /// Ends the turn of each first group that is through or has lapsed, and returns how many there were.
    fn pass_on(&mut self, node: &mut NodeView) -> usize {
        let (now, lapse, mut ended) = (node.now(), node.site.move_time * MOVES_TO_LAPSE, 0);
        while let Some(group) = self.groups.front()
            && group.robots.first().is_none_or(|&(due, _)| now > due.max(self.progress) + lapse)
        {
            self.groups.pop_front();
            (self.progress, ended) = (now, ended + 1);
        }
        for &(_, robot) in self.groups.front().filter(|_| ended > 0).iter().flat_map(|group| &group.robots) {
            node.tell_robot(robot, Note::Go);
        }
        ended
    }
}
