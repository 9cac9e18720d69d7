//! What every agent may know: the static floor, the settings, and what follows from them alone.
//!
//! The faults to come and the radio's true behaviour are not among these, and a [`Site`] gives no access to them.
//! This module imports `floor` and `setup`.

mod address;
mod assumed_radio;
mod bays;
mod closures;
mod connections;
mod doorways;
mod notice;
mod places;
mod roads;
mod shape;
mod topology;

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

pub use self::address::Address;
pub use self::assumed_radio::AssumedRadio;
pub use self::closures::Closures;
pub use self::doorways::Doorways;
use self::notice::Notice;
pub use self::roads::{Pose, Roads};
pub use self::topology::Topology;
use crate::floor::{Floor, NodeId, NodeKind};
use crate::setup::{Battery, Errands, RobotId, RobotSetup, Rules, Setup, Traffic, Work};
use crate::time::Time;

/// Read-only, and shared by all agents. It holds no live state.
#[derive(Debug)]
pub struct Site {
    pub floor: Arc<Floor>,
    pub rules: Rules,
    pub topology: Topology,
    pub radio: AssumedRadio,
    /// The time for a typical lane. Nodes and services count their waits in these.
    pub move_time: Time,
    pub notice: Notice,
    pub has_chargers: bool,
    /// The robots beyond those that storage has room for, as a share of all other nodes.
    pub share_of_road_parked_on: f64,
    /// What every agent believes at the start: that all nodes are open.
    pub all_open: Arc<Closures>,
    /// They are found when they are first needed.
    pub doorways: LazyLock<Doorways, Box<dyn FnOnce() -> Doorways + Send>>,
    roads: Arc<Roads>,
    setup: Arc<Setup>,
    starts: FxHashMap<NodeId, RobotId>,
    /// For each robot, how many goals the robots before it have. One more for the whole fleet.
    goals_before: Vec<u64>,
}

impl Site {
    pub fn new(setup: &Arc<Setup>) -> Site {
        let roads = Arc::new(Roads::new(&setup.floor, setup.fleet, setup.traffic.rules));
        let floor = Arc::clone(&setup.floor);
        let storage = floor.node_ids().filter(|&node| floor.node(node).kind.is_storage()).count();
        let mut goals_before = vec![0];
        for (robot, it) in setup.robots.iter().enumerate() {
            goals_before.push(goals_before[robot] + it.goals.len() as u64);
        }
        Site {
            floor: Arc::clone(&setup.floor),
            rules: setup.traffic.rules,
            topology: Topology::new(setup),
            radio: AssumedRadio::new(setup),
            move_time: roads.move_time,
            notice: Notice::new(setup, roads.move_time),
            has_chargers: setup.floor.nodes_of(NodeKind::Charger).next().is_some(),
            share_of_road_parked_on: setup.robots.len().saturating_sub(storage) as f64
                / (setup.floor.node_count() - storage).max(1) as f64,
            all_open: Arc::new(Closures::new(0, Vec::new(), &roads)),
            doorways: LazyLock::new(Box::new(move || Doorways::new(&floor))),
            roads,
            setup: Arc::clone(setup),
            starts: setup.robots.iter().map(|robot| robot.start).zip((0..).map(RobotId)).collect(),
            goals_before,
        }
    }

    /// The floor as this robot drives it. A fleet has one type of robot, so all get the same.
    #[inline]
    pub fn roads(&self, _: RobotId) -> &Arc<Roads> {
        &self.roads
    }

    /// The floor as a typical robot drives it, for estimates that are about no robot in particular.
    pub fn typical_roads(&self) -> &Arc<Roads> {
        &self.roads
    }

    pub fn seed(&self) -> u64 {
        self.setup.seed
    }

    pub fn robots(&self) -> &[RobotSetup] {
        &self.setup.robots
    }

    pub fn battery(&self) -> Option<Battery> {
        self.setup.battery
    }

    pub fn traffic(&self) -> &Traffic {
        &self.setup.traffic
    }

    /// The source of the fleet's work. Only the order book and a robot's own agenda read it, each task in its turn.
    pub fn work(&self) -> &Work {
        &self.setup.work
    }

    /// The robot that starts on a node.
    pub fn first_on(&self, node: NodeId) -> Option<RobotId> {
        self.starts.get(&node).copied()
    }

    /// The number of a robot's first own goal among the tasks.
    pub fn goals_before(&self, robot: usize) -> u64 {
        self.goals_before[robot]
    }

    /// Whether the dispatcher has tasks to give.
    pub fn dispatches(&self) -> bool {
        matches!(self.setup.work, Work::Orders(_) | Work::Errands(Errands::Pool { .. }))
    }

    /// Whether robots lift shelves.
    pub fn has_orders(&self) -> bool {
        matches!(self.setup.work, Work::Orders(_))
    }

    pub fn pick_time(&self) -> Time {
        if let Work::Orders(orders) = &self.setup.work { orders.pick_time } else { Time::ZERO }
    }
}
