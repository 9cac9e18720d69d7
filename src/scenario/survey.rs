//! A look over a setup without running it: what it holds, and what in its floor invites a jam.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::error::{quoted, some_of};
use super::ground::show;
use super::reach::Reach;
use crate::floor::{Floor, Load, NodeId, NodeKind, Partition, ZoneKind};
use crate::setup::{LineOrders, Lines, Setup, TypeId, Work};

/// The search for loops ends after this many steps.
const LOOP_STEPS: usize = 5_000_000;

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
        let found = [
            cut_off(setup),
            closed_to_types(setup),
            dead_ends(floor),
            tight_places(floor),
            Vec::from_iter(full_loop(setup)),
        ];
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
            warnings: warnings.iter().cloned().chain(found.into_iter().flatten()).collect(),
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

fn listing(floor: &Floor, claim: &str, nodes: impl Iterator<Item = NodeId>) -> Option<String> {
    let list = some_of(nodes.map(|node| show(floor, node)));
    (!list.is_empty()).then(|| format!("{claim}: {list}."))
}

/// Marked nodes outside the fleet's part of the floor, whether or not this scenario's work needs them.
fn cut_off(setup: &Setup) -> Vec<String> {
    let (floor, reach) = (&*setup.floor, Reach::new(&setup.floor));
    let home = reach.home(None).first().copied();
    let starts = || setup.robots.iter().map(|robot| robot.start).chain(home.filter(|_| setup.robots.is_empty()));
    let reached = reach.downstream(starts());
    let leads_back = reach.upstream(starts().chain(home));
    let mut found = Vec::new();
    for (kind, what) in [
        (NodeKind::Station, "stations"),
        (NodeKind::Charger, "chargers"),
        (NodeKind::Shelf, "shelves"),
        (NodeKind::Slot, "slots"),
    ] {
        // With batteries, loading has said so already.
        let said = kind == NodeKind::Charger && setup.has_batteries();
        let unreached = floor.nodes_of(kind).filter(|node| !said && !reached[node.index()]);
        found.extend(listing(floor, &format!("No robot can reach these {what}"), unreached));
        let traps = floor.nodes_of(kind).filter(|node| reached[node.index()] && !leads_back[node.index()]);
        found.extend(listing(floor, &format!("No way leads back from these {what}"), traps));
    }
    if !matches!(&setup.work, Work::Orders(orders) if orders.drawn.is_some()) && setup.work.lines().is_none() {
        let by_region: FxHashMap<_, NodeId> =
            floor.nodes_of(NodeKind::Station).map(|node| (reach.loaded().of(node), node)).collect();
        let served = |shelf: NodeId| {
            let load = Load::Shelf { from: shelf, to: shelf };
            let mut stations =
                floor.lanes_from(shelf).filter_map(|lane| by_region.get(&reach.loaded().of(floor.lane(lane).to)));
            stations.any(|&station| reach.share_a_region(station, shelf, load))
        };
        let walled_in = floor
            .nodes_of(NodeKind::Shelf)
            .filter(|&shelf| !by_region.is_empty() && reached[shelf.index()] && !served(shelf));
        found.extend(listing(
            floor,
            "No aisle leads a loaded robot from these shelves to a station and back",
            walled_in,
        ));
    }
    found
}

/// Stations and chargers that the lanes of one type keep all its robots from.
fn closed_to_types(setup: &Setup) -> Vec<String> {
    let mut found = Vec::new();
    for (id, kind) in (0..).map(TypeId).zip(&setup.types).filter(|(_, kind)| kind.floor.is_restricted()) {
        let starts = || setup.robots.iter().filter(|robot| robot.kind == id).map(|robot| robot.start);
        let [own, any] = [&kind.floor, &setup.floor].map(|floor| Reach::new(floor).downstream(starts()));
        let who = if kind.name.is_empty() {
            "without a type".to_owned()
        } else {
            format!("of the type {}", quoted(&kind.name))
        };
        for (place, what) in [(NodeKind::Station, "stations"), (NodeKind::Charger, "chargers")] {
            let closed = setup.floor.nodes_of(place).filter(|node| any[node.index()] && !own[node.index()]);
            found.extend(listing(&setup.floor, &format!("No robot {who} can reach these {what}"), closed));
        }
    }
    found
}

fn dead_ends(floor: &Floor) -> Vec<String> {
    let is_dead_end = |&node: &NodeId| match floor.lanes_into(node) {
        &[only] => floor.lanes_from(node).len() == 1 && floor.opposite(floor.lane(only)).is_some(),
        _ => false,
    };
    let found = [(NodeKind::Station, "stations"), (NodeKind::Charger, "chargers")].map(|(kind, what)| {
        let claim = format!("These {what} are dead ends, where a robot that waits blocks the one that leaves");
        listing(floor, &claim, floor.nodes_of(kind).filter(is_dead_end))
    });
    found.into_iter().flatten().collect()
}

fn tight_places(floor: &Floor) -> Vec<String> {
    let zones = floor.zones().iter().filter(|zone| zone.kind == ZoneKind::TightPlace);
    // A lift, or a block that the user has named, is no news, unless it has grown by nodes near it.
    let zones = zones.filter(|zone| !zone.members.iter().all(|&node| floor.is_in_block(node)));
    let list = some_of(zones.map(|zone| format!("({})", some_of(zone.members.iter().map(|&node| show(floor, node))))));
    let claim = "Each of these groups admits one robot at a time, as its nodes are near or their lanes cross";
    Vec::from_iter((!list.is_empty()).then(|| format!("{claim}: {list}.")))
}

/// The shortest loop of one-way lanes, if the fleet has a robot for each place on it.
fn full_loop(setup: &Setup) -> Option<String> {
    let floor = &*setup.floor;
    let one_way =
        |node| floor.lanes_from(node).map(|lane| floor.lane(lane)).filter(|lane| floor.opposite(lane).is_none());
    let (mut shortest, mut steps): (Option<Vec<NodeId>>, usize) = (None, 0);
    // For each node, the first node of the last search that reached it, and the node by which it did.
    let (mut before, mut open) = (vec![None::<(NodeId, NodeId)>; floor.node_count()], VecDeque::new());
    for first in floor.node_ids().filter(|&node| one_way(node).next().is_some()) {
        let most = shortest.as_ref().map_or(setup.robots.len(), |nodes| nodes.len() - 1);
        open.clear();
        open.push_back((first, 1));
        while let Some((node, length)) = open.pop_front().filter(|&(_, length)| length <= most && steps < LOOP_STEPS) {
            steps += 1;
            if one_way(node).any(|lane| lane.to == first) {
                let back = |node: &NodeId| before[node.index()].filter(|_| *node != first).map(|(_, by)| by);
                let mut nodes: Vec<NodeId> = std::iter::successors(Some(node), back).collect();
                nodes.reverse();
                shortest = Some(nodes);
                break;
            }
            // Each loop is found from its lowest node.
            for next in one_way(node).map(|lane| lane.to).filter(|&next| next > first) {
                if before[next.index()].is_none_or(|(search, _)| search != first) {
                    before[next.index()] = Some((first, node));
                    open.push_back((next, length + 1));
                }
            }
        }
    }
    let nodes = shortest?;
    let claim = format!(
        "{} robots can fill a one-way loop, which jams if none turns off, and the fleet has {}. The shortest runs through",
        nodes.len(),
        setup.robots.len()
    );
    listing(floor, &claim, nodes.into_iter())
}
