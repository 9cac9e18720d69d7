//! A candidate for the small scenario.
//!
//! It keeps the original run's ids for nodes, robots, types and devices throughout. Cells are renumbered only when it
//! is written as text.

use rustc_hash::FxHashSet;
use toml::Table;

use super::graph;
use crate::debug::Incident;
use crate::floor::{Block, DeviceId, Floor, NodeId};
use crate::setup::{Order, RobotId, RobotSetup, Setup, TypeId};

/// The first and the last column, and the first and the last row.
pub type Window = [[usize; 2]; 2];

/// The part of the floor that is left.
#[derive(Clone)]
pub enum Extent {
    Grid(Window),
    /// Nodes that are no waypoints, the farthest from the robots last.
    Graph(Vec<NodeId>),
    /// The whole floor and plant, exactly as the settings give them. Nothing of them can be taken away.
    AsGiven,
}

#[derive(Clone)]
pub struct Case {
    /// The tables of the original scenario that it keeps.
    pub settings: Table,
    /// In falling priority.
    pub robots: Vec<(RobotId, RobotSetup)>,
    pub orders: Vec<Order>,
    pub faults: Vec<Incident>,
    pub extent: Extent,
    /// Whether shelves are written as walls. A snapshot's robots carry nothing, and could otherwise drive under shelves
    /// that stopped them in the run.
    pub walled: bool,
    /// Types that stay even if no robot has them, since a lane's waypoints depend on the longest type that may drive
    /// it.
    pub types: Vec<TypeId>,
    pub devices: Vec<DeviceId>,
    pub blocks: Vec<Block>,
    pub parking: Vec<NodeId>,
}

impl Case {
    /// Says of each node whether the case has it.
    pub fn shown<'a>(&self, floor: &'a Floor) -> Box<dyn Fn(NodeId) -> bool + 'a> {
        match &self.extent {
            &Extent::Grid(window) => Box::new(move |node| {
                let is_within = |cell: [usize; 2]| (0..2).all(|it| (window[it][0]..=window[it][1]).contains(&cell[it]));
                floor.cell_of(node).is_none_or(is_within)
            }),
            Extent::Graph(nodes) => {
                let shown: FxHashSet<NodeId> = graph::with_waypoints(floor, nodes);
                Box::new(move |node| shown.contains(&node))
            }
            Extent::AsGiven => Box::new(|_| true),
        }
    }

    /// Fits the case to its cropped floor: a goal that was cut off moves to the nearest remaining node on the way to
    /// it. Returns `None` if there is no such node, or if a robot's start or a node of an order was cut off.
    pub fn fitted(mut self, setup: &Setup) -> Option<Case> {
        let (floor, shows) = (&*setup.floor, self.shown(&setup.floor));
        let ordered =
            self.orders.iter().flat_map(|order| order.stations.iter().chain([&order.shelf, &order.return_to]));
        if !self.robots.iter().map(|(_, robot)| &robot.start).chain(ordered).all(|&node| shows(node)) {
            return None;
        }
        let walled = self.walled;
        let is_open =
            |node| shows(node) && !(walled && floor.node(node).kind.is_storage()) && floor.lift_at(node).is_none();
        for (_, robot) in &mut self.robots {
            let lanes = &setup.types[robot.kind.index()].floor;
            for goal in robot.goals.iter_mut().filter(|goal| !shows(**goal)) {
                *goal = lanes.inwards_to([*goal], |_| true).map(|it| it.0).find(|&node| is_open(node))?;
            }
        }
        Some(self)
    }

    /// The nodes of a graph that are left. Other floors have none to take away.
    pub fn nodes(&mut self) -> Option<&mut Vec<NodeId>> {
        if let Extent::Graph(nodes) = &mut self.extent { Some(nodes) } else { None }
    }

    pub fn window(&self) -> Option<Window> {
        if let Extent::Grid(window) = self.extent { Some(window) } else { None }
    }
}
