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
mod lobbies;
mod notice;
mod places;
mod roads;
mod shape;
mod topology;

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::FxHashMap;

pub use self::address::Address;
pub use self::assumed_radio::AssumedRadio;
pub use self::closures::Closures;
pub use self::doorways::Doorways;
pub use self::lobbies::Lobby;
use self::notice::Notice;
pub use self::roads::{Pose, Roads};
pub use self::topology::Topology;
use crate::floor::{Floor, NodeId, NodeKind, ZoneKind};
use crate::setup::{
    AreaId, Battery, DispatchRule, RobotId, RobotSetup, Rules, Setup, Traffic, Transports, TypeId, Work,
};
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
    /// What every agent believes at the start: that all nodes are open. There is one for each type.
    pub all_open: Vec<Arc<Closures>>,
    /// They are found when they are first needed.
    pub doorways: LazyLock<Doorways, Box<dyn FnOnce() -> Doorways + Send>>,
    /// By type.
    roads: Vec<Arc<Roads>>,
    /// The type with the most robots.
    typical: usize,
    /// By type, and then by stop.
    lobbies: Vec<OnceLock<FxHashMap<NodeId, Lobby>>>,
    /// By node, the longest robot that can be there or in its tight place. It is empty if all are of one length.
    longest: Vec<f64>,
    setup: Arc<Setup>,
    starts: FxHashMap<NodeId, RobotId>,
    /// For each robot, how many goals the robots before it have. One more for the whole fleet.
    goals_before: Vec<u64>,
}

impl Site {
    pub fn new(setup: &Arc<Setup>) -> Site {
        let states_clearances = setup.accelerates() || setup.types.len() > 1;
        let roads = |(kind, it)| {
            Arc::new(Roads::new(TypeId(kind), it, setup.traffic.rules, states_clearances).weighted(&setup.lane_weights))
        };
        let roads: Vec<Arc<Roads>> = (0..).zip(&setup.types).map(roads).collect();
        let robots_of = |&kind: &usize| setup.robots.iter().filter(|robot| robot.kind.index() == kind).count();
        let typical = (0..roads.len()).rev().max_by_key(robots_of).unwrap_or(0);
        let move_time = roads[typical].move_time;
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
            move_time,
            notice: Notice::new(setup, move_time),
            has_chargers: setup.floor.nodes_of(NodeKind::Charger).next().is_some(),
            share_of_road_parked_on: setup.robots.len().saturating_sub(storage) as f64
                / (setup.floor.node_count() - storage).max(1) as f64,
            all_open: roads.iter().map(|roads| Arc::new(Closures::new(0, Vec::new(), roads))).collect(),
            doorways: LazyLock::new(Box::new(move || Doorways::new(&floor))),
            lobbies: roads.iter().map(|_| OnceLock::new()).collect(),
            roads,
            typical,
            longest: longest_by_node(setup),
            setup: Arc::clone(setup),
            starts: setup.robots.iter().map(|robot| robot.start).zip((0..).map(RobotId)).collect(),
            goals_before,
        }
    }

    /// The floor as this robot drives it.
    #[inline]
    pub fn roads(&self, robot: RobotId) -> &Arc<Roads> {
        // Most fleets have one type, and then the robot's own entry need not be fetched.
        if let [only] = &self.roads[..] { only } else { &self.roads[self.setup.robots[robot.index()].kind.index()] }
    }

    /// The floor as a typical robot drives it, for estimates that are about no robot in particular.
    pub fn typical_roads(&self) -> &Arc<Roads> {
        &self.roads[self.typical]
    }

    /// The floor as each type drives it.
    pub fn all_roads(&self) -> &[Arc<Roads>] {
        &self.roads
    }

    /// The floor with nothing closed, as this robot drives it.
    #[inline]
    pub fn open_floor(&self, robot: RobotId) -> &Arc<Closures> {
        &self.all_open[self.roads(robot).kind.index()]
    }

    /// How far apart this robot and the next at a node have to stay: half of both their lengths.
    pub fn room(&self, robot: RobotId, node: NodeId) -> f64 {
        let own = self.roads(robot).fleet.length;
        self.longest.get(node.index()).map_or(own, |&longest| own.midpoint(longest))
    }

    /// Where robots of this one's type wait for a lift at one of its stops.
    pub fn lobby(&self, robot: RobotId, stop: NodeId) -> &Lobby {
        let roads = self.roads(robot);
        let stops = self.floor.plant().lifts.iter().flat_map(|lift| &lift.stops);
        &self.lobbies[roads.kind.index()].get_or_init(|| stops.map(|&it| (it, Lobby::new(it, roads))).collect())[&stop]
    }

    pub fn seed(&self) -> u64 {
        self.setup.seed
    }

    /// See [`Setup::area_ids`].
    pub fn area_ids(&self) -> impl ExactSizeIterator<Item = AreaId> + use<> {
        self.setup.area_ids()
    }

    pub fn robots(&self) -> &[RobotSetup] {
        &self.setup.robots
    }

    pub fn battery(&self, robot: RobotId) -> Option<Battery> {
        self.roads(robot).battery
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
        self.setup.dispatches()
    }

    pub fn dispatch_rule(&self) -> &DispatchRule {
        &self.setup.dispatch
    }

    /// Like the work, they are read only by the order book, each in its turn.
    pub fn transports(&self) -> &Transports {
        &self.setup.transports
    }

    /// Whether the dispatcher has anything for this robot when it is idle: a task, a charger or a parking place.
    pub fn minds_idle(&self, robot: RobotId) -> bool {
        let tops_up = || self.battery(robot).is_some_and(|battery| battery.charge_when_idle > 0.0);
        self.dispatches() || !self.floor.plant().parking.is_empty() || tops_up()
    }

    /// Whether robots lift shelves.
    pub fn has_orders(&self) -> bool {
        self.setup.work.moves_shelves()
    }

    pub fn pick_time(&self) -> Time {
        match &self.setup.work {
            Work::Orders(orders) => orders.pick_time,
            Work::Lines(lines) => lines.pick_time,
            _ => Time::ZERO,
        }
    }
}

fn longest_by_node(setup: &Setup) -> Vec<f64> {
    let floor = &setup.floor;
    if setup.types.iter().all(|it| it.fleet.length == setup.types[0].fleet.length) {
        return Vec::new();
    }
    let mut longest: Vec<f64> = floor.node_ids().map(|node| floor.longest_at(node)).collect();
    for zone in floor.zones().iter().filter(|zone| zone.kind == ZoneKind::TightPlace) {
        let of_all = zone.members.iter().map(|node| longest[node.index()]).fold(0.0, f64::max);
        zone.members.iter().for_each(|node| longest[node.index()] = of_all);
    }
    longest
}
