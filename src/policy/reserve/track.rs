//! What the planner knows of one robot: its plan, and how far it has got.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::floor::{Bearing, LaneId, Load, NodeId};
use crate::protocol::Mission;
use crate::setup::RobotSetup;
use crate::site::{Pose, Roads, Site};
use crate::time::Time;

/// One planned visit. The robot holds the node until it enters the next step, and the last step's for ever.
#[derive(Clone, Copy, Debug)]
pub struct Reservation {
    pub node: NodeId,
    /// The lane that leads there. A robot's start has none.
    pub lane: Option<LaneId>,
    pub enter: Time,
    /// How long it stops there.
    pub stay: Time,
    /// Whether this step begins a way that is driven only for another robot's sake.
    pub makes_way: bool,
}

/// One robot's plan. It always has one, if only to stay where it is.
#[derive(Clone, Debug)]
pub struct Track {
    pub roads: Arc<Roads>,
    /// The first is where the robot stands or is driving to, as it last reported.
    pub steps: VecDeque<Reservation>,
    /// The moves that it has reported. This is the number of the first step.
    pub moves: u32,
    /// How many steps it holds or has asked for. These are never planned anew.
    pub fixed: usize,
    /// When it is ready to leave the first step, a stop there aside, and how it is turned then.
    pub ready: Time,
    pub heading: Option<Bearing>,
    pub mission: Mission,
    /// How long its route from the tip may be, for the battery's sake.
    pub most_metres: f64,
    /// Whether it has been granted its goal.
    pub arrived: bool,
    /// It cannot drive, or has fallen silent. Its nodes are walls.
    pub frozen: bool,
}

impl Track {
    pub fn new(robot: &RobotSetup, roads: &Arc<Roads>) -> Track {
        let start =
            Reservation { node: robot.start, lane: None, enter: Time::ZERO, stay: Time::ZERO, makes_way: false };
        Track {
            roads: Arc::clone(roads),
            steps: [start].into(),
            moves: 0,
            fixed: 1,
            ready: Time::ZERO,
            heading: robot.heading,
            mission: Mission::IDLE,
            most_metres: f64::INFINITY,
            arrived: false,
            frozen: false,
        }
    }

    pub fn last(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn tip(&self) -> NodeId {
        self.steps[self.fixed - 1].node
    }

    pub fn leave(&self, index: usize) -> Time {
        self.steps.get(index + 1).map_or(Time::NEVER, |next| next.enter)
    }

    /// How the robot stands at a step, once any stop there is over.
    pub fn pose(&self, index: usize) -> Pose {
        let step = self.steps[index];
        let (heading, arrive) = match step.lane.filter(|_| index > 0) {
            Some(lane) => {
                let travel = self.roads.travel(lane, self.mission.load != Load::Empty);
                (Some(self.roads.floor.lane(lane).bearing), step.enter + travel)
            }
            None => (self.heading, self.ready),
        };
        Pose { node: step.node, heading, ready: arrive + step.stay }
    }

    /// What the robot may be carrying once it has been to its goal. It may have lifted a shelf there.
    pub fn load_after_goal(&self, site: &Site) -> Load {
        let lifts = |&goal: &NodeId| site.has_orders() && site.floor.node(goal).kind.is_storage();
        self.mission.goal.filter(lifts).map_or(self.mission.load, |goal| Load::Shelf { from: goal, to: goal })
    }

    /// What it may be carrying at the end of its plan.
    pub fn last_load(&self, site: &Site) -> Load {
        let reaches_goal = self.steps.iter().any(|step| Some(step.node) == self.mission.goal);
        if reaches_goal { self.load_after_goal(site) } else { self.mission.load }
    }
}
