//! The tasks that a robot knows by itself: its own goals, and then its errands.

use std::sync::Arc;

use crate::chance::{Chance, Purpose};
use crate::floor::NodeId;
use crate::protocol::{Fact, Outbox, Stop, StopKind, Task, TaskId};
use crate::setup::{Errands, RobotId, Work};
use crate::site::{Closures, Site};
use crate::time::Time;

/// A robot draws up to this many goals to find one that closures have not cut off.
const MOST_DRAWS: usize = 64;

/// A robot's own list of things to do.
#[derive(Clone, Debug)]
pub struct Agenda {
    robot: RobotId,
    taken: u64,
    chance: Chance,
    /// Drawn errands that closures have cut off. They come first once they can be done.
    put_off: Vec<Arc<Task>>,
}

impl Agenda {
    pub fn new(robot: RobotId, site: &Site) -> Agenda {
        Agenda {
            robot,
            taken: 0,
            put_off: Vec::new(),
            chance: Chance::new(site.seed(), Purpose::Errands, u64::from(robot.0)),
        }
    }

    /// Whether a task of its own may wait while the robot does others. Listed goals keep their order.
    pub fn may_put_off(&self, task: &Task, site: &Site) -> bool {
        matches!(site.work(), Work::Errands(Errands::Drawn { .. }))
            && task.id.0 >= site.goals_before(site.robots().len())
    }

    pub fn put_off(&mut self, task: Arc<Task>) {
        self.put_off.push(task);
    }

    /// The oldest errand that was put off and can be reached from here.
    pub fn take_up(&mut self, at: NodeId, closures: &Closures) -> Option<Arc<Task>> {
        let place = self.put_off.iter().position(|task| closures.is_worth_going(at, task.stops[0].node))?;
        Some(self.put_off.remove(place))
    }

    /// The next task of a robot that is `at` a node. `after` is the goal of the last one, or the start.
    pub fn next(
        &mut self,
        [after, at]: [NodeId; 2],
        closures: &Closures,
        site: &Site,
        out: &mut Outbox,
    ) -> Option<Task> {
        let (robots, robot) = (site.robots(), self.robot.index());
        let own = &robots[robot].goals;
        let (id, released, goal) = match own.get(self.taken as usize) {
            Some(&goal) => (site.goals_before(robot) + self.taken, Time::ZERO, goal),
            None => {
                let number = (self.taken - own.len() as u64) * robots.len() as u64 + robot as u64;
                (
                    site.goals_before(robots.len()) + number,
                    out.now,
                    self.errand(number, after, |goal| closures.is_worth_going(at, goal), site, out)?,
                )
            }
        };
        self.taken += 1;
        Some(Task { id: TaskId(id), released, stops: vec![Stop::at(goal, StopKind::Goal)], only: None })
    }

    fn errand(
        &mut self,
        number: u64,
        after: NodeId,
        is_open: impl Fn(NodeId) -> bool,
        site: &Site,
        out: &mut Outbox,
    ) -> Option<NodeId> {
        match site.work() {
            Work::Errands(Errands::RoundRobin { goals, endless }) => {
                let index = if *endless { number.checked_rem(goals.len() as u64)? } else { number };
                goals.get(index as usize).copied()
            }
            Work::Errands(Errands::Drawn { goals_of }) => {
                let goals = &goals_of[self.robot.index()];
                // A trip to where the robot stands is none, and a robot with nowhere else to go is idle.
                let mut draw = || {
                    let drawn = self.chance.below(goals.len());
                    goals.iter().cycle().skip(drawn).take(2).copied().find(|&goal| goal != after)
                };
                let (earlier, goal) =
                    std::iter::from_fn(&mut draw).take(MOST_DRAWS).enumerate().find(|it| is_open(it.1))?;
                if earlier > 0 {
                    out.report(Fact::Redrawn);
                }
                Some(goal)
            }
            _ => None,
        }
    }
}
