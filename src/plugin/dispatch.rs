//! What a user's dispatch rule sees and answers.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::floor::{Floor, Node};
use crate::dispatch::Idle;
use crate::floor::Load;
use crate::protocol::Task;
use crate::setup::RobotId;
use crate::site::Closures;

/// Chooses which idle robot takes which open task. One is made for each run.
///
/// ```
/// use giveway::plugin::{self, DispatchRule, IdleRobot, OpenTask};
/// use giveway::{Run, Scenario};
///
/// /// The newest task first, to the robot that gets there soonest.
/// #[derive(Clone)]
/// struct NewestFirst;
///
/// impl DispatchRule for NewestFirst {
///     fn assign(&mut self, _now: f64, tasks: &[OpenTask], robots: &[IdleRobot]) -> Vec<(u64, u32)> {
///         let task = &tasks[tasks.len() - 1];
///         let able = robots.iter().filter_map(|robot| Some((robot.seconds_to(task)?, robot.id())));
///         Vec::from_iter(able.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, robot)| (task.id(), robot)))
///     }
/// }
///
/// plugin::add_dispatch_rule("newest-first", |_floor| NewestFirst)?;
/// let scenario = Scenario::built_in(&["dispatch.rule=newest-first".to_owned(), "orders.count=10".to_owned()])?;
/// assert_eq!(Run::new().run(&scenario)?.summary.tasks_done, 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait DispatchRule: Clone + Send + 'static {
    /// Returns pairs of a task's id and a robot's id. Neither list is ever empty. The tasks are the oldest 4,096, the
    /// oldest first, and the robots are in the order of the fleet.
    ///
    /// It is asked again at once about what is left, until it names no pair. After that it is asked whenever there is
    /// news of a task or a robot.
    ///
    /// A robot turns a task down if its charge is too low or its way is closed, and is then left out until the next
    /// news. An id that is not in the lists or is named twice, or a task for another type of robot, ends the run
    /// as failed.
    fn assign(&mut self, now: f64, tasks: &[OpenTask], robots: &[IdleRobot]) -> Vec<(u64, u32)>;
}

/// A task that no robot has yet.
#[derive(Clone, Debug)]
pub struct OpenTask(pub(super) Arc<Task>);

impl OpenTask {
    /// Its number, as in `tasks.csv`.
    pub fn id(&self) -> u64 {
        self.0.id.0
    }

    /// When it was released, in simulated seconds.
    pub fn released(&self) -> f64 {
        self.0.released.seconds()
    }

    /// Where its robot has to go, in turn: such as a shelf, a station and the shelf's place. There is at least one.
    pub fn stops(&self) -> impl ExactSizeIterator<Item = Node> {
        self.0.stops.iter().map(|stop| Node(stop.node))
    }
}

/// A robot that waits for a task.
#[derive(Clone)]
pub struct IdleRobot {
    pub(super) robot: RobotId,
    pub(super) idle: Idle,
    pub(super) closures: Arc<Closures>,
}

impl IdleRobot {
    /// Its place in the fleet, as in `robots.csv`.
    pub fn id(&self) -> u32 {
        self.robot.0
    }

    /// Where it last said that it was.
    pub fn at(&self) -> Node {
        Node(self.idle.at)
    }

    /// The floor that it is on.
    pub fn floor(&self) -> Floor<'_> {
        Floor(&self.closures.roads.floor)
    }

    /// The metres left in its battery, if it has one.
    pub fn range(&self) -> Option<f64> {
        self.closures.roads.battery.map(|_| self.idle.range_mm as f64 / 1e3)
    }

    /// Whether the task is for its type, and it has an open way to the task and through all its stops.
    pub fn can_do(&self, task: &OpenTask) -> bool {
        task.0.suits(&self.closures) && self.closures.reaches(self.idle.at, task.0.stops[0].node, Load::Empty)
    }

    /// The seconds to the task's first stop at top speed, with no turns and no traffic, if it can do the task.
    /// Each call is a search.
    pub fn seconds_to(&self, task: &OpenTask) -> Option<f64> {
        self.can_do(task).then(|| self.closures.seconds(self.idle.at, task.0.stops[0].node, Load::Empty))?
    }
}

impl fmt::Debug for IdleRobot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "robot {} at {}", self.id(), self.floor().name(self.at()))
    }
}

/// Each pair's places in the two lists, or why the answer is illegal.
pub fn check_answer(
    pairs: &[(u64, u32)],
    tasks: &[OpenTask],
    robots: &[IdleRobot],
) -> Result<Vec<(usize, usize)>, String> {
    let (mut named_tasks, mut named_robots) = (BTreeSet::new(), BTreeSet::new());
    let places = |&(task, robot): &(u64, u32)| {
        let refuse = |cause: &str| format!("task {task} cannot go to robot {robot}, as {cause}");
        let task_place = tasks.iter().position(|it| it.id() == task).ok_or_else(|| refuse("that task is not open"))?;
        let robot_place =
            robots.binary_search_by_key(&robot, IdleRobot::id).map_err(|_| refuse("that robot is not idle"))?;
        if !named_tasks.insert(task) {
            return Err(refuse("the answer gives that task out twice"));
        } else if !named_robots.insert(robot) {
            return Err(refuse("the answer gives that robot two tasks"));
        } else if tasks[task_place].0.only.is_some_and(|kind| kind != robots[robot_place].idle.kind) {
            return Err(refuse("that task is for another type of robot"));
        }
        Ok((task_place, robot_place))
    };
    pairs.iter().map(places).collect()
}
