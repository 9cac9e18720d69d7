//! The tasks that a robot knows by itself: its own goals, and then its errands.

use crate::chance::{Chance, Purpose};
use crate::floor::NodeId;
use crate::protocol::{Stop, StopKind, Task, TaskId};
use crate::setup::{Errands, RobotId, Work};
use crate::site::Site;
use crate::time::Time;

/// A robot's own list of things to do.
#[derive(Clone, Debug)]
pub struct Agenda {
    robot: RobotId,
    taken: u64,
    chance: Chance,
}

impl Agenda {
    pub fn new(robot: RobotId, site: &Site) -> Agenda {
        Agenda { robot, taken: 0, chance: Chance::new(site.seed(), Purpose::Errands, u64::from(robot.0)) }
    }

    /// The next task. `after` is the goal of the last one, or the start.
    pub fn next(&mut self, after: NodeId, site: &Site, now: Time) -> Option<Task> {
        let (robots, robot) = (site.robots(), self.robot.index());
        let own = &robots[robot].goals;
        let (id, released, goal) = match own.get(self.taken as usize) {
            Some(&goal) => (site.goals_before(robot) + self.taken, Time::ZERO, goal),
            None => {
                let number = (self.taken - own.len() as u64) * robots.len() as u64 + robot as u64;
                (site.goals_before(robots.len()) + number, now, self.errand(number, after, site)?)
            }
        };
        self.taken += 1;
        Some(Task { id: TaskId(id), released, stops: vec![Stop::at(goal, StopKind::Goal)] })
    }

    fn errand(&mut self, number: u64, after: NodeId, site: &Site) -> Option<NodeId> {
        match site.work() {
            Work::Errands(Errands::RoundRobin { goals, endless }) => {
                let index = if *endless { number.checked_rem(goals.len() as u64)? } else { number };
                goals.get(index as usize).copied()
            }
            Work::Errands(Errands::Drawn { goals_of }) => {
                let goals = &goals_of[self.robot.index()];
                // A trip to where the robot stands is none, and a robot with nowhere else to go is idle.
                let drawn = self.chance.below(goals.len());
                goals.iter().cycle().skip(drawn).take(2).copied().find(|&goal| goal != after)
            }
            _ => None,
        }
    }
}
