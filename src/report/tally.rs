//! What the plots and heat maps show of the whole run.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::backlog::{Backlog, Means};
use super::bins::Bins;
use crate::floor::{NodeId, NodeKind};
use crate::protocol::{Fact, StopKind, TaskId};
use crate::record::Standing;
use crate::setup::{Battery, Setup};
use crate::time::Time;

const MOST_SAMPLES: usize = 400;
/// How many stations the page lists, and how many chargers. The busiest are kept.
const MOST_STATIONS: usize = 200;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Plots {
    finished: Bins,
    task_times: Bins,
    backlog: Means,
    /// The time, the mean charge of the robots that have a battery, and the lowest.
    batteries: Vec<(Time, f32, f32)>,
    stations: Uses,
    chargers: Uses,
}

/// How much the stations, or the chargers, were used.
#[derive(Serialize)]
struct Uses {
    count: usize,
    /// Each one's name, and for how long a robot stopped there.
    busy: Vec<(String, Time)>,
}

/// For each node, how many robots drove to it, and for how many milliseconds robots with work waited on it.
#[derive(Serialize)]
pub struct Heat {
    traffic: Vec<u64>,
    waiting: Vec<u64>,
}

struct Robot {
    node: NodeId,
    standing: Standing,
    battery: Option<Battery>,
    charge: f64,
}

pub struct Tally {
    setup: Arc<Setup>,
    robots: Vec<Robot>,
    /// Arrivals and waiting time, by node.
    nodes: Vec<(u64, Time)>,
    /// For each station and charger, how long robots picked or charged there.
    busy: BTreeMap<NodeId, Time>,
    released: FxHashMap<TaskId, Time>,
    finished: Bins,
    task_times: Bins,
    backlog: Backlog,
    batteries: Vec<(Time, f32, f32)>,
    sample_gap: Time,
    next_sample: Time,
}

impl Tally {
    pub fn new(setup: &Arc<Setup>) -> Tally {
        let robots = setup.robots.iter().map(|robot| Robot {
            node: robot.start,
            standing: Standing::default(),
            battery: setup.types[robot.kind.index()].battery,
            charge: robot.charge,
        });
        Tally {
            setup: Arc::clone(setup),
            robots: robots.collect(),
            nodes: vec![(0, Time::ZERO); setup.floor.node_count()],
            busy: BTreeMap::new(),
            released: FxHashMap::default(),
            finished: Bins::new(),
            task_times: Bins::new(),
            backlog: Backlog::new(setup),
            batteries: Vec::new(),
            sample_gap: Time::SECOND,
            next_sample: if setup.has_batteries() { Time::ZERO } else { Time::NEVER },
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        if now >= self.next_sample {
            self.sample_batteries(now);
        }
        self.backlog.fact(now, fact);
        match fact {
            Fact::Departed { robot, lane, arrive, turned, .. } => {
                let (robot, lane) = (&mut self.robots[robot.index()], self.setup.floor.lane(lane));
                self.nodes[lane.from.index()].1 += robot.standing.depart(now, arrive, turned);
                self.nodes[lane.to.index()].0 += 1;
                robot.node = lane.to;
                robot.charge -= robot.battery.map_or(0.0, |battery| lane.length / battery.range);
            }
            Fact::Arrives { robot, at } => _ = self.robots[robot.index()].standing.hasten(at),
            Fact::StopBegan { robot, kind, .. } => self.robots[robot.index()].standing.begin_stop(now, kind),
            Fact::StopEnded { robot, kind, node, start, .. } => {
                self.robots[robot.index()].standing.end_stop(start, now);
                self.add_busy_time(node, kind, now - start);
            }
            Fact::Aims { robot, aim } => self.robots[robot.index()].standing.aim(now, aim),
            Fact::Released { task, at } => drop(self.released.insert(task, at)),
            Fact::Withdrawn { task } => drop(self.released.remove(&task)),
            Fact::Finished { task, .. } => {
                self.finished.add(now);
                self.task_times.add(now - self.released.remove(&task).unwrap_or(now));
            }
            Fact::Battery { robot, share } => self.robots[robot.index()].charge = share,
            _ => {}
        }
    }

    fn add_busy_time(&mut self, node: NodeId, kind: StopKind, span: Time) {
        if matches!(kind, StopKind::Pick | StopKind::Charge) {
            *self.busy.entry(node).or_default() += span;
        }
    }

    /// Samples thin out as the run goes on, so that their number stays bounded.
    fn sample_batteries(&mut self, now: Time) {
        if self.batteries.len() >= MOST_SAMPLES {
            self.batteries = self.batteries.iter().copied().step_by(2).collect();
            self.sample_gap = self.sample_gap * 2;
        }
        let charge = |robot: &Robot| {
            let charge_time = robot.battery?.charge_time;
            let gain = match robot.standing.stop {
                Some((StopKind::Charge, start)) if now > start => (now - start).seconds() / charge_time.seconds(),
                _ => 0.0,
            };
            Some((robot.charge + gain).clamp(0.0, 1.0))
        };
        let charges = || self.robots.iter().filter_map(charge);
        let mean = charges().sum::<f64>() / charges().count().max(1) as f64;
        self.batteries.push((now, mean as f32, charges().fold(1.0, f64::min) as f32));
        self.next_sample = now + self.sample_gap;
    }

    pub fn close(mut self, end: Time) -> (Plots, Heat) {
        if self.setup.has_batteries() {
            self.sample_batteries(end);
        }
        for mut robot in std::mem::take(&mut self.robots) {
            self.nodes[robot.node.index()].1 += robot.standing.settle(end);
            if let Some((kind, start)) = robot.standing.stop {
                self.add_busy_time(robot.node, kind, end - start);
            }
        }
        let (traffic, waiting) =
            self.nodes.iter().map(|&(arrivals, waited)| (arrivals, super::tape::millis(waited))).unzip();
        let (stations, chargers) = (self.uses(NodeKind::Station), self.uses(NodeKind::Charger));
        let Tally { finished, task_times, backlog, batteries, .. } = self;
        let backlog = backlog.close(end);
        (Plots { finished, task_times, backlog, batteries, stations, chargers }, Heat { traffic, waiting })
    }

    fn uses(&self, kind: NodeKind) -> Uses {
        let floor = &self.setup.floor;
        let mut busy: Vec<_> =
            floor.nodes_of(kind).map(|node| (node, self.busy.get(&node).copied().unwrap_or_default())).collect();
        let count = busy.len();
        busy.sort_by_key(|&(_, time)| std::cmp::Reverse(time));
        Uses { count, busy: busy.iter().take(MOST_STATIONS).map(|&(node, time)| (floor.name(node), time)).collect() }
    }
}
