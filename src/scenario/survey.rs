//! A look over a setup without running it: what it holds, in figures. `risks` adds the warnings.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::risks;
use crate::floor::{NodeKind, Partition};
use crate::setup::{LineOrders, Lines, Setup, TypeId};

/// A scenario in figures, and all that its user should know before a run.
#[derive(Debug, Serialize)]
pub struct Survey {
    pub name: String,
    pub nodes: usize,
    pub waypoints: usize,
    pub lanes: usize,
    /// The lanes whose weight is not 1.
    pub weighted_lanes: usize,
    pub shelves: usize,
    pub slots: usize,
    pub stations: usize,
    pub chargers: usize,
    pub levels: usize,
    pub lifts: usize,
    pub doors: usize,
    pub blocks: usize,
    pub parking: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub areas: Option<Parts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub access_points: Option<Parts>,
    pub robots: usize,
    /// How many robots each named type has.
    pub robot_types: BTreeMap<String, usize>,
    /// None if the work is endless, or if orders have lines, whose visits are not known beforehand.
    pub tasks: Option<u64>,
    /// Only where orders have lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub picking: Option<Picking>,
    /// The flows of transports, the loads that are listed, and the loads an hour that are drawn.
    pub flows: usize,
    pub transports: usize,
    pub transports_per_hour: f64,
    pub duration: Option<f64>,
    pub faults: usize,
    pub warnings: Vec<String>,
}

/// The areas, or the access points.
#[derive(Debug, Serialize)]
pub struct Parts {
    pub count: usize,
    pub fewest_nodes: usize,
    pub most_nodes: usize,
}

impl Parts {
    fn new(partition: &Partition) -> Option<Parts> {
        let sizes = partition.parts.iter().map(|part| part.nodes.len());
        Some(Parts { count: sizes.len(), fewest_nodes: sizes.clone().min()?, most_nodes: sizes.max()? })
    }
}

#[derive(Debug, Serialize)]
pub struct Picking {
    /// None if they never run out.
    pub orders: Option<u64>,
    /// None if they are drawn.
    pub lines: Option<usize>,
    pub skus: usize,
    pub combine: bool,
}

impl Picking {
    fn new(lines: &Lines) -> Picking {
        let listed = if let LineOrders::Listed(listed) = &lines.orders { Some(listed) } else { None };
        let count = listed.map(|listed| listed.iter().map(|order| order.lines.len()).sum());
        Picking { orders: lines.order_count(), lines: count, skus: lines.stock.skus.len(), combine: lines.combine }
    }
}

impl Survey {
    pub(super) fn new(name: &str, setup: &Setup, warnings: &[String]) -> Survey {
        let floor = &*setup.floor;
        let count = |kind| floor.nodes_of(kind).count();
        let named = (0..).map(TypeId).zip(&setup.types).filter(|(_, kind)| !kind.name.is_empty());
        let (plant, robots_of) = (floor.plant(), |id| setup.robots.iter().filter(|robot| robot.kind == id).count());
        Survey {
            name: name.to_owned(),
            nodes: floor.node_count(),
            waypoints: count(NodeKind::Waypoint),
            lanes: floor.lanes().len(),
            weighted_lanes: setup.lane_weights.weighted_count(),
            shelves: count(NodeKind::Shelf),
            slots: count(NodeKind::Slot),
            stations: count(NodeKind::Station),
            chargers: count(NodeKind::Charger),
            levels: plant.levels.len().max(1),
            lifts: plant.lifts.len(),
            doors: plant.doors.len(),
            blocks: plant.blocks.len(),
            parking: plant.parking.len(),
            areas: Parts::new(&setup.areas),
            access_points: setup.network.access_points.as_ref().and_then(|points| Parts::new(&points.cells)),
            robots: setup.robots.len(),
            robot_types: named.map(|(id, kind)| (kind.name.clone(), robots_of(id))).collect(),
            tasks: setup.task_count().filter(|_| setup.work.lines().is_none()),
            picking: setup.work.lines().map(Picking::new),
            flows: setup.transports.flows.len(),
            transports: setup.transports.listed.len(),
            transports_per_hour: (setup.transports.drawn.iter().fold(0.0, |sum, flow| sum + flow.0) * 3.6e9).round()
                / 1e6,
            duration: setup.duration.map(|time| time.seconds()),
            faults: setup.faults.len(),
            warnings: warnings.iter().cloned().chain(risks::warnings(setup)).collect(),
        }
    }
}

/// The figures, without the warnings.
impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "nodes     {}", self.nodes)?;
        let parts = [
            ("waypoints", self.waypoints),
            ("lanes", self.lanes),
            ("weighted", self.weighted_lanes),
            ("shelves", self.shelves),
            ("slots", self.slots),
            ("stations", self.stations),
            ("chargers", self.chargers),
            ("levels", if self.levels > 1 { self.levels } else { 0 }),
            ("lifts", self.lifts),
            ("doors", self.doors),
            ("blocks", self.blocks),
            ("parking", self.parking),
            ("robots", self.robots),
            ("faults", self.faults),
            ("SKUs", self.picking.as_ref().map_or(0, |picking| picking.skus)),
            ("flows", self.flows),
        ];
        parts.iter().filter(|(_, count)| *count > 0).try_for_each(|(what, count)| writeln!(f, "{what:<10}{count}"))?;
        self.robot_types.iter().try_for_each(|(name, count)| writeln!(f, "type      {name}: {count}"))?;
        if let Some(Parts { count, fewest_nodes, most_nodes }) = self.areas {
            writeln!(f, "areas     {count}, of {fewest_nodes} to {most_nodes} nodes")?;
        }
        if let Some(Parts { count, fewest_nodes, most_nodes }) = self.access_points {
            writeln!(f, "radio     access points: {count}, for {fewest_nodes} to {most_nodes} nodes each")?;
        }
        if self.flows > 0 {
            writeln!(f, "loads     {} listed, and {} an hour", self.transports, self.transports_per_hour)?;
        }
        let or_endless = |count: Option<u64>| count.map_or("endless".to_owned(), |count| count.to_string());
        match &self.picking {
            Some(picking) => {
                let lines = picking.lines.map(|lines| format!(", with {lines} lines")).unwrap_or_default();
                let visits = if picking.combine { "combined" } else { "a visit for each line" };
                writeln!(f, "orders    {}{lines}, {visits}", or_endless(picking.orders))?;
            }
            None => writeln!(f, "tasks     {}", or_endless(self.tasks))?,
        }
        write!(
            f,
            "duration  {}",
            self.duration.map_or("until the work is done".to_owned(), |seconds| format!("{seconds} s"))
        )
    }
}
