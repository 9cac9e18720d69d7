//! A run as a plan of the League of Robot Runners, in the form of 2024, which PlanViz opens.
//!
//! A step is the time of the quickest move, and every time is rounded up to a whole step. That keeps the order in which
//! robots pass each cell, and leaves each turn its time, so the plan is legal. That is checked before it is written.

mod steps;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use self::steps::{has_turns, omissions, step};
use super::{DebugError, Repeat, SavedRun};
use crate::floor::{Bearing, Floor, LaneId, NodeId};
use crate::protocol::{Aim, Envelope, Fact, Observer, TaskId};
use crate::setup::{Errands, Setup, Work};
use crate::time::Time;

/// Keeps a long, sparse run from filling the memory with waits.
const MOST_ACTIONS: u64 = 200_000_000;

/// The two files that PlanViz reads.
pub struct LeaguePlan {
    pub map: String,
    pub plan: Value,
    /// What it cannot express, in sentences.
    pub omissions: Vec<String>,
}

impl LeaguePlan {
    pub fn of(run: &SavedRun, how: &Repeat) -> Result<LeaguePlan, DebugError> {
        let (setup, floor) = (run.setup(), &run.setup().floor);
        let refuse = |cause: &str| DebugError::Input(format!("{} cannot be exported: {cause}", run.folder.display()));
        if !floor.plant().lifts.is_empty() || floor.plant().levels.len() > 1 {
            return Err(refuse("a plan has one level and no lifts, and this floor has levels or lifts"));
        }
        let size = floor.grid_size().ok_or_else(|| refuse("PlanViz shows only grids, and this floor is a graph"))?;
        let step = step(setup).ok_or_else(|| refuse("a plan needs square cells, and no split lanes"))?;
        let steps = Time::from_seconds(run.summary.sim_time).micros().div_ceil(step.micros());
        if steps.saturating_mul(setup.robots.len() as u64) > MOST_ACTIONS {
            return Err(refuse(&format!("its robots times its steps are more than the limit of {MOST_ACTIONS}")));
        }
        let paths = setup
            .robots
            .iter()
            .map(|robot| Path { start_heading: robot.heading.map(Bearing::quadrant), ..Path::default() });
        let log =
            Log { setup: Arc::clone(setup), step, paths: paths.collect(), tasks: BTreeMap::new(), events: Vec::new() };
        let (log, verdict) = run.repeat(how, log);
        verdict?;
        if !log.is_legal() {
            return Err(refuse(
                "once its moves are rounded to whole steps, a robot makes two at once or meets another",
            ));
        }
        let plan = log.into_plan(steps, run.summary.tasks_done).ok_or_else(|| refuse("it has no tasks"))?;
        Ok(LeaguePlan { map: map(floor, size), plan, omissions: omissions(setup, step) })
    }
}

/// Collects the moves and tasks of a repeat, with their times in steps.
struct Log {
    setup: Arc<Setup>,
    step: Time,
    paths: Vec<Path>,
    /// Each task's release, and the stops that it has made.
    tasks: BTreeMap<u64, (u64, Vec<NodeId>)>,
    /// For each stop: the step, the robot, the task, and how many of its stops are done.
    events: Vec<[u64; 4]>,
}

/// One robot's run. Directions count quarter turns clockwise from east.
#[derive(Default)]
struct Path {
    /// The direction in which it faces at first, if the scenario gives one.
    start_heading: Option<usize>,
    /// Each move's step and lane.
    moves: Vec<(u64, LaneId)>,
    /// From which step on it has which task.
    schedule: Vec<(u64, u64)>,
    /// The task that it has not finished, and where it is bound.
    task: Option<u64>,
    bound_for: Option<NodeId>,
}

impl Observer for Log {
    fn fact(&mut self, now: Time, fact: Fact) {
        let step = |time: Time| time.micros().div_ceil(self.step.micros());
        match fact {
            Fact::Departed { robot, lane, .. } => {
                self.paths[robot.index()].moves.push((step(now), lane));
            }
            Fact::Released { task: TaskId(task), at } => _ = self.tasks.insert(task, (step(at), Vec::new())),
            Fact::Assigned { task: TaskId(task), robot } => {
                let path = &mut self.paths[robot.index()];
                path.schedule.push((step(now), task));
                path.task = Some(task);
            }
            Fact::Aims { robot, aim: Aim::Reach { node, .. } } => self.paths[robot.index()].bound_for = Some(node),
            Fact::StopEnded { robot, task: Some(TaskId(task)), node, .. } => {
                let stops = &mut self.tasks.entry(task).or_default().1;
                stops.push(node);
                self.events.push([step(now), robot.0.into(), task, stops.len() as u64]);
                self.paths[robot.index()].bound_for = None;
            }
            Fact::Finished { robot, .. } => self.paths[robot.index()].task = None,
            _ => {}
        }
    }

    fn message(&mut self, _: &Envelope, _: Option<Time>) {}

    fn advance(&mut self, _: Time) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Log {
    /// Whether each robot has a step of its own for each move, and no two share a cell after any step.
    fn is_legal(&self) -> bool {
        let floor = &self.setup.floor;
        let mut moves: Vec<(u64, LaneId)> = self.paths.iter().flat_map(|path| &path.moves).copied().collect();
        moves.sort_unstable();
        let mut taken: FxHashSet<NodeId> = self.setup.robots.iter().map(|robot| robot.start).collect();
        self.paths.iter().all(|path| path.moves.is_sorted_by(|a, b| a.0 < b.0))
            && moves.chunk_by(|a, b| a.0 == b.0).all(|step| {
                step.iter().all(|it| taken.remove(&floor.lane(it.1).from))
                    && step.iter().all(|it| taken.insert(floor.lane(it.1).to))
            })
    }

    /// The contents of `plan.json`, or `None` if the run has no task to show.
    fn into_plan(mut self, steps: u64, finished: u64) -> Option<Value> {
        self.complete_tasks();
        let (setup, turns) = (&self.setup, has_turns(&self.setup, self.step));
        let place = |node| setup.floor.cell_of(node).map_or([0; 2], |[column, row]| [row, column]);
        let start = setup.robots.iter().zip(&self.paths).map(|(robot, path)| {
            let ([row, column], heading) = (place(robot.start), ["E", "S", "W", "N"][path.first_heading(&setup.floor)]);
            json!([row, column, if turns { heading } else { "N/A" }])
        });
        let tasks = self.tasks.iter().map(|(task, (release, stops))| {
            json!([task, release, stops.iter().flat_map(|&node| place(node)).collect::<Vec<_>>()])
        });
        let schedule = |path: &Path| {
            let known = path.schedule.iter().filter(|(_, task)| self.tasks.contains_key(task));
            let entries: Vec<String> = known.map(|(step, task)| format!("{step}:{task}")).collect();
            if entries.is_empty() { "0:-1".to_owned() } else { entries.join(",") }
        };
        let schedules: Vec<String> = self.paths.iter().map(schedule).collect();
        let paths: Vec<String> = self.paths.iter().map(|path| path.actions(steps, turns, &setup.floor)).collect();
        (!self.tasks.is_empty()).then(|| {
            json!({
                "version": "2024 LoRR",
                "actionModel": if turns { "MAPF_T" } else { "MAPF" },
                "teamSize": paths.len(),
                "start": start.collect::<Vec<_>>(),
                "numTaskFinished": finished,
                "makespan": steps,
                "actualPaths": paths,
                "plannerPaths": paths,
                "actualSchedule": schedules,
                "plannerSchedule": schedules,
                "events": self.events,
                "tasks": tasks.collect::<Vec<_>>(),
                "errors": [],
                "scheduleErrors": [],
            })
        })
    }

    /// Adds the stops that were still to come, as far as they are known, and drops the tasks with none.
    fn complete_tasks(&mut self) {
        for (task, node) in self.paths.iter().filter_map(|path| path.task.zip(path.bound_for)) {
            self.tasks.entry(task).or_default().1.push(node);
        }
        if let Work::Errands(Errands::Pool { tasks: pool, .. }) = &self.setup.work {
            let own_goals: u64 = self.setup.robots.iter().map(|robot| robot.goals.len() as u64).sum();
            for (task, (_, stops)) in self.tasks.range_mut(own_goals..) {
                stops.clone_from(&pool[(task - own_goals) as usize % pool.len()]);
            }
        }
        self.tasks.retain(|_, (_, stops)| !stops.is_empty());
    }
}

impl Path {
    fn first_heading(&self, floor: &Floor) -> usize {
        self.start_heading.or(self.moves.first().map(|first| floor.lane(first.1).bearing.quadrant())).unwrap_or(0)
    }

    /// One action for each step. A robot turns just before it moves.
    fn actions(&self, steps: u64, turns: bool, floor: &Floor) -> String {
        let (mut actions, mut heading) = (Vec::new(), self.first_heading(floor));
        for &(step, lane) in &self.moves {
            let direction = floor.lane(lane).bearing.quadrant();
            let turn: &[&str] =
                if turns { [&[][..], &["R"], &["R", "R"], &["C"]][(direction + 4 - heading) % 4] } else { &[] };
            actions.resize(actions.len().max((step as usize).saturating_sub(turn.len())), "W");
            actions.extend(turn);
            // To PlanViz, up is towards the higher rows.
            actions.push(if turns { "F" } else { ["R", "U", "L", "D"][direction] });
            heading = direction;
        }
        actions.resize(steps as usize, "W");
        actions.join(",")
    }
}

/// The floor as a MovingAI map.
fn map(floor: &Floor, [width, height]: [usize; 2]) -> String {
    let symbol = |x, y| match floor.node_at(x as i64, y as i64).map(|node| floor.node(node).kind) {
        None => '@',
        Some(kind) if kind.is_service() => 'E',
        Some(kind) if kind.is_storage() => 'S',
        Some(_) => '.',
    };
    let rows = (0..height).flat_map(|y| (0..width).map(move |x| symbol(x, y)).chain(['\n']));
    format!("type octile\nheight {height}\nwidth {width}\nmap\n{}", rows.collect::<String>())
}
