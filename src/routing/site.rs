//! What every agent may know: the static floor, the settings, and what follows from them alone.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::flow::{self, Graph};
use super::shape::Shape;
use crate::cache::fetch;
use crate::floor::{Bearing, Floor, LaneId, NodeId, NodeKind, ZoneId};
use crate::protocol::{Address, FlowCosts};
use crate::setup::{Arbitration, Edition, Errands, FaultKind, RobotId, Setup, Work};
use crate::time::Time;

/// Read-only, and shared by all agents. It holds no live state.
#[derive(Debug)]
pub struct Site {
    pub setup: Arc<Setup>,
    pub floor: Arc<Floor>,
    pub shape: Shape,
    /// How long after a robot has left a node the next may reach it.
    pub gap: Time,
    /// The time for a typical lane. Policies count their waits in these.
    pub move_time: Time,
    /// A radio round trip at its slowest, queues aside.
    pub radio_trip: Time,
    /// Whether a radio message can fail to arrive. If not, nobody sets a timer to send it again.
    pub lossy: bool,
    /// Whether radio messages can overtake each other, or arrive twice.
    pub disorderly: bool,
    pub centralized: bool,
    pub has_chargers: bool,
    starts: FxHashMap<NodeId, RobotId>,
    /// For each robot, how many goals the robots before it have. One more for the whole fleet.
    goals_before: Vec<u64>,
    travel: Vec<Time>,
    graph: OnceLock<Graph>,
    plain_costs: OnceLock<Arc<FlowCosts>>,
}

impl Site {
    pub fn new(setup: &Arc<Setup>) -> Site {
        let (floor, fleet, network) = (&setup.floor, &setup.fleet, &setup.network);
        let travel: Vec<Time> =
            floor.lanes().iter().map(|lane| Time::from_seconds(lane.length / lane.speed(fleet.speed))).collect();
        let mut sorted = travel.clone();
        let middle = sorted.len() / 2;
        let move_time = if sorted.is_empty() { Time::SECOND } else { *sorted.select_nth_unstable(middle).1 };
        let silences = |kind| matches!(kind, FaultKind::RadioGap(_) | FaultKind::ArbiterDown(_));
        let lossy = network.loss > 0.0
            || !network.dead_spots.is_empty()
            || setup.faults.iter().any(|fault| silences(fault.kind));
        let mut goals_before = vec![0];
        for (robot, it) in setup.robots.iter().enumerate() {
            goals_before.push(goals_before[robot] + it.goals.len() as u64);
        }
        Site {
            disorderly: lossy || network.jitter > Time::ZERO || network.duplication > 0.0,
            has_chargers: floor.nodes_of(NodeKind::Charger).next().is_some(),
            starts: setup.robots.iter().map(|robot| robot.start).zip((0..).map(RobotId)).collect(),
            goals_before,
            setup: Arc::clone(setup),
            floor: Arc::clone(floor),
            shape: Shape::new(floor, if setup.traffic.edition == Edition::First { &[] } else { floor.zones() }),
            gap: Time::from_seconds(fleet.length / fleet.speed) + fleet.headway,
            move_time,
            radio_trip: (network.latency + network.jitter) * 2,
            lossy,
            centralized: setup.traffic.arbitration == Arbitration::Centralized,
            travel,
            graph: OnceLock::new(),
            plain_costs: OnceLock::new(),
        }
    }

    /// The floor as `inherit` steers on it. Other policies never pay for it.
    pub fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| Graph::new(&self.setup, &self.travel, self.move_time))
    }

    /// What lanes cost with no traffic.
    pub fn plain_costs(&self) -> &Arc<FlowCosts> {
        self.plain_costs.get_or_init(|| Arc::new(flow::table(self, Arc::clone(&self.graph().plain), None)))
    }

    #[inline]
    pub fn fetch(&self, lane: LaneId) {
        fetch(self.floor.lane(lane));
        fetch(&self.travel[lane.index()]);
    }

    pub fn travel(&self, lane: LaneId) -> Time {
        self.travel[lane.index()]
    }

    /// The time to turn on the spot, rounded up. A robot with no heading yet needs none.
    pub fn turn(&self, from: Option<Bearing>, to: Bearing) -> Time {
        let angle = u128::from(from.map_or(0, |from| from.angle_to(to)));
        let scaled = angle * u128::from(self.setup.fleet.turn_time.micros());
        Time::from_micros(scaled.div_ceil(u128::from(Bearing::QUARTER)) as u64)
    }

    /// The time to drive this many metres.
    pub fn drive_time(&self, metres: f64) -> Time {
        Time::from_seconds(metres / self.setup.fleet.speed)
    }

    /// The robot that starts on a node.
    pub fn first_on(&self, node: NodeId) -> Option<RobotId> {
        self.starts.get(&node).copied()
    }

    /// The number of a robot's first own goal among the tasks.
    pub fn goals_before(&self, robot: usize) -> u64 {
        self.goals_before[robot]
    }

    /// Whether the run follows the rules of edition 1.
    pub fn is_first_edition(&self) -> bool {
        self.setup.traffic.edition == Edition::First
    }

    /// The tight place that a node is in. In edition 1, robots and nodes take little notice of those.
    #[inline]
    pub fn tight_place(&self, node: NodeId) -> Option<ZoneId> {
        self.floor.exclusive_zone(node).filter(|_| !self.is_first_edition())
    }

    /// Whether two nodes have room for only one robot between them.
    #[inline]
    pub fn is_one_place(&self, a: NodeId, b: NodeId) -> bool {
        a == b || self.tight_place(a).is_some_and(|zone| self.floor.zone(b) == Some(zone))
    }

    /// Whether the dispatcher has tasks to give.
    pub fn dispatches(&self) -> bool {
        matches!(self.setup.work, Work::Orders(_) | Work::Errands(Errands::Pool { .. }))
    }

    pub fn pick_time(&self) -> Time {
        if let Work::Orders(orders) = &self.setup.work { orders.pick_time } else { Time::ZERO }
    }

    /// Who takes this robot's give-way decisions.
    pub fn pilot(&self, robot: RobotId) -> Address {
        if self.centralized { Address::Pilot(robot) } else { Address::Robot(robot) }
    }
}
