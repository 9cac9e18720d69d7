//! Made-up runs for the record's tests: facts written by hand, with no agents behind them.

use std::sync::Arc;

use super::{Control, Folder, Recorder, RunResult};
use crate::floor::{Floor, Load, NodeId};
use crate::protocol::{Aim, Fact, Observer, Rule, StopKind, TaskId};
use crate::setup::{Fleet, RobotId, RobotSetup, Setup, Work};
use crate::time::Time;

type Cell = (i64, i64);

/// A floor, robots named `a`, `b` and so on, and what they do. Times are in seconds.
pub struct Script {
    pub setup: Setup,
    facts: Vec<(Time, Fact)>,
    places: Vec<NodeId>,
    tasks: Vec<Option<TaskId>>,
    released: u64,
}

fn id(robot: char) -> RobotId {
    RobotId(robot as u32 - 'a' as u32)
}

impl Script {
    /// Turns take no time, and the work is endless.
    pub fn new(picture: &str, starts: &[Cell]) -> Script {
        Script::on(Floor::picture(picture), starts)
    }

    pub fn on(floor: Floor, starts: &[Cell]) -> Script {
        let places: Vec<NodeId> = starts.iter().map(|&(x, y)| floor.node_at(x, y).unwrap()).collect();
        let robots = places.iter().zip('a'..).map(|(&start, name)| RobotSetup::new(name.to_string(), start));
        let setup = Setup {
            duration: Some(Time::SECOND * 10_000),
            work: Work::Errands(crate::setup::Errands::Drawn { goals_of: Vec::new() }),
            ..Setup::plain(floor, Fleet { turn_time: Time::ZERO, ..Fleet::default() }, robots.collect())
        };
        Script { setup, facts: Vec::new(), tasks: vec![None; places.len()], places, released: 0 }
    }

    pub fn node(&self, (x, y): Cell) -> NodeId {
        self.setup.floor.node_at(x, y).unwrap()
    }

    pub fn fact(&mut self, at: f64, fact: Fact) -> &mut Script {
        self.facts.push((Time::from_seconds(at), fact));
        self
    }

    pub fn aims(&mut self, at: f64, robot: char, aim: Aim) -> &mut Script {
        self.fact(at, Fact::Aims { robot: id(robot), aim })
    }

    /// Gives the robot a new task.
    pub fn sends(&mut self, at: f64, robot: char, goal: Cell) -> &mut Script {
        let task = TaskId(self.released);
        self.released += 1;
        self.tasks[id(robot).index()] = Some(task);
        self.fact(at, Fact::Released { task, at: Time::from_seconds(at) });
        self.fact(at, Fact::Assigned { task, robot: id(robot) });
        self.aims(at, robot, Aim::Reach { node: self.node(goal), load: Load::Empty })
    }

    pub fn moves(&mut self, [depart, arrive]: [f64; 2], robot: char, to: Cell, loaded: bool) -> &mut Script {
        let to = self.node(to);
        let lane = self.setup.floor.lane_between(std::mem::replace(&mut self.places[id(robot).index()], to), to);
        let (lane, arrive) = (lane.unwrap(), Time::from_seconds(arrive));
        self.fact(depart, Fact::Departed { robot: id(robot), lane, arrive, turned: Time::ZERO, loaded })
    }

    /// Drives empty through these cells, one a second.
    pub fn drives(&mut self, from: f64, robot: char, cells: impl IntoIterator<Item = Cell>) -> &mut Script {
        for (cell, step) in cells.into_iter().zip(0..) {
            self.moves([from + f64::from(step), from + f64::from(step + 1)], robot, cell, false);
        }
        self
    }

    pub fn waits(&mut self, at: f64, robot: char, cell: Cell) -> &mut Script {
        self.fact(at, Fact::Waits { robot: id(robot), node: self.node(cell), rule: Rule::Occupied })
    }

    pub fn stops(&mut self, [start, end]: [f64; 2], robot: char, kind: StopKind) -> &mut Script {
        let (robot, node, task) = (id(robot), self.places[id(robot).index()], self.tasks[id(robot).index()]);
        self.fact(start, Fact::StopBegan { robot, kind, node, until: Time::from_seconds(end) });
        self.fact(end, Fact::StopEnded { robot, task, kind, node, start: Time::from_seconds(start) })
    }

    /// Stands at its goal, finishes its task and falls idle.
    pub fn finishes(&mut self, [start, end]: [f64; 2], robot: char) -> &mut Script {
        let task = self.tasks[id(robot).index()].unwrap();
        self.stops([start, end], robot, StopKind::Goal).fact(end, Fact::Finished { task, robot: id(robot) });
        self.aims(end, robot, Aim::Idle)
    }

    /// Plays the facts, while timers keep the clock going for ever.
    pub fn play(&self) -> RunResult {
        self.play_into(None, true)
    }

    pub fn play_into(&self, folder: Option<&Folder>, timers: bool) -> RunResult {
        let mut recorder = Recorder::new(&Arc::new(self.setup.clone()), Control::default());
        if let Some(folder) = folder {
            recorder = recorder.writing_to(folder).unwrap();
        }
        let mut facts = self.facts.clone();
        facts.sort_by_key(|&(at, _)| at);
        let (mut facts, mut now) = (facts.into_iter().peekable(), Time::ZERO);
        loop {
            while let Some((_, fact)) = facts.next_if(|&(at, _)| at == now) {
                recorder.fact(now, fact);
            }
            let timer = if timers { now + Time::SECOND * 5 } else { Time::NEVER };
            now = facts.peek().map_or(timer, |&(at, _)| at.min(timer));
            if recorder.advance(now).is_break() || now == Time::NEVER {
                return recorder.finish().unwrap();
            }
        }
    }
}
