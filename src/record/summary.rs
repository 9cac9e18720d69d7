//! A run's result in figures. Units are metres and seconds.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{AccessPointFigures, Cause, ControllerFigures, Host, Limit};

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// All the work is done.
    Finished,
    /// The duration is over, and nobody is stuck.
    TimeUp,
    /// Work is left, and robots stand for good.
    Deadlock,
    /// Work is left, and robots move to no end or are passed over for ever.
    Livelock,
    /// The user ended it.
    Interrupted,
    /// A rule of the floor was broken, or the simulator failed.
    #[default]
    Failed,
}

impl Outcome {
    /// Whether it is a deadlock or a livelock.
    pub fn is_stuck(self) -> bool {
        matches!(self, Outcome::Deadlock | Outcome::Livelock)
    }

    /// The status with which `giveway run` exits.
    pub fn exit_status(self) -> u8 {
        match self {
            Outcome::Finished | Outcome::TimeUp => 0,
            Outcome::Deadlock | Outcome::Livelock => 3,
            Outcome::Interrupted | Outcome::Failed => 1,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&super::word(self))
    }
}

/// What `summary.json` holds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the run folder's layout.
    pub format: u32,
    /// The release of giveway that made the run.
    pub version: String,
    /// How the run ended.
    pub outcome: Outcome,
    /// Why it failed, if it did.
    pub failure: Option<String>,
    /// When it ended.
    pub sim_time: f64,
    /// The size of the fleet.
    pub robots: usize,
    /// Tasks finished.
    pub tasks_done: u64,
    /// Tasks released and not finished.
    pub tasks_open: u64,
    /// Open tasks that no robot can take.
    pub tasks_unserved: u64,
    /// Tasks finished per hour.
    pub throughput: f64,
    /// The median time from a task's release to its finish, to three digits.
    pub task_time_p50: Option<f64>,
    /// Its 95th percentile.
    pub task_time_p95: Option<f64>,
    /// Its 99th percentile.
    pub task_time_p99: Option<f64>,
    /// How many robots are stuck at the end.
    pub stuck: usize,
    /// Metres driven by all robots. A move that was begun counts in full.
    pub distance: f64,
    /// Time spent driving and riding lifts, by all robots.
    pub drive_time: f64,
    /// Time spent turning.
    pub turn_time: f64,
    /// Time that robots with work stood, neither turning nor at a stop.
    pub wait_time: f64,
    /// Time spent at goals, lifting, picking, setting down, loading and unloading.
    pub work_time: f64,
    /// Time spent charging.
    pub charge_time: f64,
    /// Moves begun.
    pub moves: u64,
    /// The share of the run in which the average picking station picked, if the floor has any.
    pub station_use: Option<f64>,
    /// Charges completed or broken off.
    pub charges: u64,
    /// Robots whose battery ran flat.
    pub flat: usize,
    /// Messages sent between agents.
    pub messages: u64,
    /// Those of them that went to or from a robot.
    pub radio_messages: u64,
    /// Those of them that never arrived.
    pub lost_messages: u64,
    /// Messages of each kind that was sent at all.
    pub messages_by_kind: BTreeMap<String, u64>,
    /// How often each online strategy fired.
    pub strategies: BTreeMap<String, u64>,
    /// A hash of all moves and stops.
    pub digest: String,
    // A new field goes below this line, so that the released columns of an experiment's results keep their places.
    /// How long a robot may go without progress before it is stuck. If a dead spot concerns any at the end, theirs.
    pub patience: Option<f64>,
    /// Set if the time was up during a stall that had not yet lasted a whole patience.
    pub too_short_to_judge: Option<TooShort>,
    /// Errands or orders of endless work that were drawn in place of one that closures had cut off.
    pub redrawn: u64,
    /// Orders finished. One that is a single task counts once its shelf is back.
    pub orders_done: u64,
    /// Orders released and not finished.
    pub orders_open: u64,
    /// Orders finished per hour.
    pub orders_per_hour: f64,
    /// Order lines picked.
    pub lines_done: u64,
    /// Open lines for which no shelf can be brought to a station.
    pub lines_unserved: u64,
    /// Lines picked per hour.
    pub lines_per_hour: f64,
    /// Lines picked each time that a shelf was shown at a station.
    pub lines_per_visit: Option<f64>,
    /// The median time from an order's release to its last pick, to three digits.
    pub order_time_p50: Option<f64>,
    /// Its 95th percentile.
    pub order_time_p95: Option<f64>,
    /// Its 99th percentile.
    pub order_time_p99: Option<f64>,
    /// `wait_time` by what stood at the head of the line.
    pub wait_by_cause: BTreeMap<Cause, f64>,
    /// What holds the throughput down, unless no robot had work.
    pub limit: Option<Limit>,
    /// The same as a sentence, with its evidence.
    pub limit_reason: Option<String>,
    /// The time from which throughput fell away while work was waiting, if it did.
    pub collapse: Option<f64>,
    /// What each fault with a time of its own cost.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fault_costs: Vec<FaultCost>,
    /// What the rules of the floor were checked with, for robots that name no type.
    pub fleet: FleetFigures,
    /// The same for each type by its name, and what its robots did.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub robot_types: BTreeMap<String, TypeFigures>,
    /// What each lift did, by its name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub lifts: BTreeMap<String, LiftFigures>,
    /// Each flow of transports.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub flows: Vec<FlowFigures>,
    /// The central arbiter, or the controller of each area.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub controllers: Vec<ControllerFigures>,
    /// Each access point.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub access_points: Vec<AccessPointFigures>,
    /// What the run cost.
    pub host: Host,
}

impl Summary {
    /// The `format` that this release writes and reads.
    pub(crate) const FORMAT: u32 = 1;

    /// Whether a twentieth of the work or more stood in for work that closures had cut off.
    pub(crate) fn has_other_work(&self) -> bool {
        let done = if self.lines_done > 0 { self.orders_done } else { self.tasks_done };
        self.redrawn > 0 && self.redrawn * 20 >= done
    }
}

/// A stall at the end of a run. Only a longer run can tell whether it would have cleared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TooShort {
    /// How many robots had stalled. It is 0 if tasks were open and no robot worked on them.
    pub robots: usize,
    /// When the first of them last made progress.
    pub since: f64,
}

/// How robots are built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FleetFigures {
    /// Metres a second.
    pub speed: f64,
    /// Per quarter turn.
    pub turn_time: f64,
    /// A robot's length.
    pub length: f64,
    /// The safety distance is the length plus what a robot drives in this time.
    pub headway: f64,
    /// Metres a second each second, unless robots start and stop at once.
    #[serde(default)]
    pub acceleration: Option<f64>,
    /// The same for slowing down.
    #[serde(default)]
    pub braking: Option<f64>,
    /// Metres a second with a load, if the scenario gives that a speed of its own.
    #[serde(default)]
    pub loaded_speed: Option<f64>,
    /// The degrees that a robot takes at speed.
    #[serde(default)]
    pub bend: f64,
}

/// One type of robot.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TypeFigures {
    /// How its robots are built.
    #[serde(flatten)]
    pub fleet: FleetFigures,
    /// How many there are.
    pub count: usize,
    /// What they did.
    pub totals: TypeTotals,
}

/// Sums over the robots of one type.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TypeTotals {
    /// Tasks that they finished.
    pub tasks_done: u64,
    /// Metres driven.
    pub distance: f64,
    /// Time spent driving and riding lifts.
    pub drive_time: f64,
    /// Time spent turning.
    pub turn_time: f64,
    /// Time that they stood with work, neither turning nor at a stop.
    pub wait_time: f64,
}

/// One `[[fault]]`, set against the stretch before it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FaultCost {
    /// Its place among the scenario's faults, from 0.
    pub fault: usize,
    /// When it began.
    pub at: f64,
    /// When it ended, if it did.
    pub until: Option<f64>,
    /// Tasks, or lines where orders have them, that the rate before would have given on top.
    /// None if that cannot be told.
    pub work_lost: Option<f64>,
    /// From its end until the fleet was back to that rate, if it ever was.
    pub recovery_time: Option<f64>,
}

/// One flow of transports.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FlowFigures {
    /// Its `name`, or else where it leads from and to.
    pub name: String,
    /// Loads delivered.
    pub done: u64,
    /// The mean time from a delivered load's release to the end of its unloading.
    pub lead_time_mean: Option<f64>,
    /// The median of that, to three digits.
    pub lead_time_p50: Option<f64>,
    /// Its 95th percentile.
    pub lead_time_p95: Option<f64>,
    /// Loads that were released and not delivered at the end.
    pub backlog: u64,
    /// The mean of that over the run.
    pub backlog_mean: f64,
    /// The most at any time.
    pub backlog_max: u64,
}

/// One lift.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LiftFigures {
    /// Rides begun with a robot in the cabin.
    pub rides: u64,
    /// The time that those take. Boarding, getting out and empty trips come on top.
    pub ride_time: f64,
}

/// One row of `robots.csv`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RobotFigures {
    /// Its place in the fleet, from 0.
    pub robot: u32,
    /// Its name.
    pub name: String,
    /// The number of the node on which it started.
    pub start: u64,
    /// Its heading at the start, in degrees from +x towards +y.
    pub heading: Option<f64>,
    /// Metres driven.
    pub distance: f64,
    /// Time spent driving.
    pub drive_time: f64,
    /// Time spent turning.
    pub turn_time: f64,
    /// Time that it stood with work, neither turning nor at a stop.
    pub wait_time: f64,
    /// The end of its last task.
    pub finish_time: Option<f64>,
    /// Its state at the end.
    pub state: RobotState,
    /// The number of the node on which it ended, or to which it was driving.
    pub end: u64,
    /// Tasks that it finished.
    pub tasks_done: u64,
    /// Its battery's share of a full charge when it last ended a stop, if batteries run down.
    pub battery: Option<f64>,
    /// The name of its type, if it has one.
    #[serde(rename = "type", default)]
    pub robot_type: Option<String>,
}

/// What a robot is doing at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RobotState {
    /// It has no work.
    Idle,
    /// It has work, and is getting on with it.
    Working,
    /// It stands on a charger and charges.
    Charging,
    /// It has work, and nothing pending will let it finish.
    Stuck,
    /// A fault has stopped it.
    Broken,
    /// Its battery is empty.
    Flat,
}
