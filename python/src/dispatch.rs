//! The tasks and robots that a dispatch function gets, and one call of it.

use std::sync::Arc;

use giveway::plugin::{IdleRobot, Node, OpenTask};
use giveway::{Scenario, embedding};
use pyo3::prelude::*;

use crate::AssignmentError;

/// What the dispatcher asks.
pub struct Question {
    pub now: f64,
    pub tasks: Vec<OpenTask>,
    pub robots: Vec<IdleRobot>,
}

impl Question {
    /// Calls the function, and checks its answer.
    pub fn put_to(&self, function: &Bound<PyAny>, scenario: &Arc<Scenario>) -> PyResult<Vec<(u64, u32)>> {
        let task = |task: &OpenTask| Task { task: task.clone(), now: self.now, scenario: Arc::clone(scenario) };
        let robot = |robot: &IdleRobot| Robot { robot: robot.clone(), scenario: Arc::clone(scenario) };
        let lists = (Vec::from_iter(self.tasks.iter().map(task)), Vec::from_iter(self.robots.iter().map(robot)));
        let pairs: Vec<(u64, u32)> = function.call1(lists)?.extract()?;
        let refuse = |cause| AssignmentError::new_err(format!("at {} s, {cause}", self.now));
        embedding::check_answer(&pairs, &self.tasks, &self.robots).map_err(refuse).map(|()| pairs)
    }
}

/// A task that no robot has yet.
#[pyclass(frozen, module = "giveway")]
pub struct Task {
    task: OpenTask,
    now: f64,
    scenario: Arc<Scenario>,
}

impl Task {
    fn first_stop(&self) -> Node {
        self.task.stops().next().expect("a task has a stop")
    }
}

#[pymethods]
impl Task {
    #[getter]
    fn id(&self) -> u64 {
        self.task.id()
    }

    #[getter]
    fn released(&self) -> f64 {
        self.task.released()
    }

    #[getter]
    fn waited(&self) -> f64 {
        self.now - self.task.released()
    }

    #[getter]
    fn stops(&self) -> Vec<String> {
        self.task.stops().map(|node| self.scenario.floor().name(node)).collect()
    }

    #[getter]
    fn x(&self) -> f64 {
        self.scenario.floor().position(self.first_stop())[0]
    }

    #[getter]
    fn y(&self) -> f64 {
        self.scenario.floor().position(self.first_stop())[1]
    }

    fn __repr__(&self) -> String {
        format!("Task(id={}, released={:?}, stops={:?})", self.id(), self.released(), self.stops())
    }
}

/// A robot that waits for a task.
#[pyclass(frozen, module = "giveway")]
pub struct Robot {
    robot: IdleRobot,
    scenario: Arc<Scenario>,
}

#[pymethods]
impl Robot {
    #[getter]
    fn id(&self) -> u32 {
        self.robot.id()
    }

    #[getter]
    fn name(&self) -> &str {
        embedding::robot_names(&self.scenario, self.robot.id()).0
    }

    #[getter]
    fn r#type(&self) -> Option<&str> {
        Some(embedding::robot_names(&self.scenario, self.robot.id()).1).filter(|name| !name.is_empty())
    }

    #[getter]
    fn at(&self) -> String {
        self.robot.floor().name(self.robot.at())
    }

    #[getter]
    fn x(&self) -> f64 {
        self.robot.floor().position(self.robot.at())[0]
    }

    #[getter]
    fn y(&self) -> f64 {
        self.robot.floor().position(self.robot.at())[1]
    }

    #[getter]
    fn range(&self) -> Option<f64> {
        self.robot.range()
    }

    fn can_do(&self, task: &Task) -> PyResult<bool> {
        self.check_same_run(task).map(|()| self.robot.can_do(&task.task))
    }

    fn seconds_to(&self, task: &Task) -> PyResult<f64> {
        self.check_same_run(task).map(|()| self.robot.seconds_to(&task.task).unwrap_or(f64::INFINITY))
    }

    fn __repr__(&self) -> String {
        format!("Robot(id={}, name={:?}, at={:?})", self.id(), self.name(), self.at())
    }
}

impl Robot {
    /// A function may keep tasks from one run to the next, whose floor could be another.
    fn check_same_run(&self, task: &Task) -> PyResult<()> {
        let refuse = || AssignmentError::new_err(format!("task {} belongs to another run", task.id()));
        Arc::ptr_eq(&self.scenario, &task.scenario).then_some(()).ok_or_else(refuse)
    }
}
