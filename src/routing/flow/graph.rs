//! The floor as the steering searches see it: lanes by the node that they lead to, with whole-number costs.

use std::ops::Range;
use std::sync::Arc;

use super::aisles;
use super::pressure::Pressure;
use crate::chance::scramble;
use crate::floor::{Bearing, Floor, Lane, LaneId, Load, NodeId};
use crate::site::Roads;
use crate::time::Time;

/// Tables and searches count sixteenths of a typical move.
pub type Cost = u32;
pub const MOVE: Cost = 16;
/// A field's answers are this many times finer, so that a lone robot can tell routes apart that nearly tie.
pub const FINE: Cost = 16;
/// No lane costs more, however long or crowded.
pub const DEAREST: Cost = 8000;

/// On a floor of up to this many nodes, a robot can afford to know the cost to go from every one.
const SMALL: usize = 4096;
/// It can also afford that while the robots times the nodes are no more than this.
const FEW: f64 = 4e6;
/// The share of trips that get such a field falls to none by this many times either bound.
const FADES_BY: f64 = 2.0;

/// With this share of the nodes occupied, aisle directions count in full. A lone robot takes the shortest way.
const CROWDED: f64 = 0.05;
/// A lane against its aisle costs this many times its length on top. A pair is for a free floor and a crowded one.
const WRONG_WAY: [f64; 2] = [3.0, 4.0];
/// That counts in full in an aisle of this many lanes. A short one is soon left, and a rule for it only causes detours.
const LONG_AISLE: f64 = 35.0;
/// A turn costs this many times its time on top, for those whom it holds up.
const TURN_IN_TRAFFIC: [f64; 2] = [0.8, 0.6];
/// A fleet is a crowd only above this size.
const LEAST_CROWD: usize = 50;

/// A lane into a bay costs this many moves on top. All ways to the bay's own station or charger pay that, so it only
/// keeps others from a short cut on which they would stand behind whoever is served there.
const BAY: f64 = 100.0;
/// The same for a lane into a lift.
/// A robot's work chooses its lift and makes that its goal, so no other route uses one.
const LIFT: f64 = 400.0;

/// A lane, seen from the node that it leads to.
#[derive(Clone, Copy, Debug)]
pub struct Inlet(u32);

impl Inlet {
    /// A gap of this many moves counts as endless.
    const WIDE: u32 = 63;

    fn new(from: NodeId, leaves_storage: bool, axis: usize) -> Inlet {
        assert!(from.0 < 1 << 24, "the limit on nodes is below this");
        Inlet(from.0 << 8 | u32::from(leaves_storage) << 1 | axis as u32).with_gap(Inlet::WIDE)
    }

    pub fn from(self) -> NodeId {
        NodeId(self.0 >> 8)
    }

    /// Whether it is at least this many moves from the lane's line to that line's twin. See [`super::lines`].
    pub fn has_gap(self, least: u32) -> bool {
        self.0 >> 2 & Inlet::WIDE >= least.min(Inlet::WIDE)
    }

    pub fn with_gap(self, gap: u32) -> Inlet {
        Inlet(self.0 & !(Inlet::WIDE << 2) | gap.min(Inlet::WIDE) << 2)
    }

    /// Whether the lane comes from a node where a shelf may stand.
    pub fn leaves_storage(self) -> bool {
        self.0 & 2 != 0
    }

    /// 0 along x, 1 along y.
    pub fn axis(self) -> usize {
        (self.0 & 1) as usize
    }
}

/// Static, and shared by all robots.
#[derive(Debug)]
pub struct Graph {
    pub roads: Arc<Roads>,
    pub floor: Arc<Floor>,
    first_inlet: Vec<u32>,
    pub(super) inlets: Vec<Inlet>,
    /// Each lane's place among the inlets, which is also its place in a table of costs.
    place_of: Vec<u32>,
    /// Positions, scaled so that no route costs less than the distance along x plus that along y.
    pub(super) points: Vec<[i32; 2]>,
    /// What lanes cost with no traffic.
    pub plain: Arc<[u16]>,
    /// What a quarter turn costs, with the stop for it.
    pub turn: Cost,
    /// The turning alone, and the stop alone, in fine units.
    fine_turn: u64,
    fine_stop: Cost,
    /// For each inlet, its bearing and what rounding has taken off its plain cost, in fine units.
    pub(super) fine: Vec<(Bearing, i32)>,
    /// The share of trips that get a field over the whole floor.
    pub(super) whole_share: f64,
}

impl Graph {
    pub fn new(roads: &Arc<Roads>, robots: usize) -> Graph {
        let (floor, move_time) = (&*roads.floor, roads.move_time);
        let moves = |time: Time| time.seconds() / move_time.seconds() * f64::from(MOVE);
        let crowding = ((robots as f64 - 1.0) / floor.node_count() as f64 / CROWDED).clamp(0.0, 1.0);
        let whole_share = whole_share(roads, robots);
        let [wrong_way, turn_in_traffic] = traffic_factors(roads, robots, whole_share);
        let against = aisles::against(floor);
        let (mut first_inlet, mut inlets, mut plain) = (vec![0], Vec::new(), Vec::new());
        let mut fine = Vec::new();
        // A lane that the type may not drive has the place after the last.
        let mut place_of = vec![floor.open_lanes().count() as u32; floor.lanes().len()];
        for node in floor.node_ids() {
            for &id in floor.lanes_into(node) {
                let lane = floor.lane(id);
                let stores = floor.node(lane.from).kind.is_storage();
                place_of[id.index()] = inlets.len() as u32;
                inlets.push(Inlet::new(lane.from, stores, axis(lane.bearing)));
                let factor = 1.0 + crowding * wrong_way * (against[id.index()] as f64 / LONG_AISLE).min(1.0);
                let on_top = surcharge(roads, lane, robots);
                let driving = moves(roads.travel(id, false)) * factor * roads.weights.of(id);
                let cost = driving + moves(roads.door_time(lane)) + on_top;
                let rounded = cost.round().clamp(1.0, f64::from(DEAREST));
                plain.push(rounded as u16);
                let finely = (cost * f64::from(FINE)).round().clamp(1.0, 1e8);
                fine.push((lane.bearing, (finely - rounded * f64::from(FINE)) as i32));
            }
            first_inlet.push(inlets.len() as u32);
        }
        let [turn, stop] =
            [roads.fleet.turn_time, roads.stop_time].map(|it| moves(it) * (1.0 + crowding * turn_in_traffic));
        let mut graph = Graph {
            roads: Arc::clone(roads),
            floor: Arc::clone(&roads.floor),
            first_inlet,
            inlets,
            place_of,
            points: Vec::new(),
            plain: plain.into(),
            turn: ((turn + stop).round() as Cost).min(DEAREST),
            fine_turn: (turn * f64::from(FINE)).round().min(1e8) as u64,
            fine_stop: (stop * f64::from(FINE)).round().min(1e8) as Cost,
            fine,
            whole_share,
        };
        graph.points = graph.scaled_points(floor);
        graph
    }

    /// Whether every trip gets a field over the whole floor.
    pub fn is_small(&self) -> bool {
        self.whole_share >= 1.0
    }

    /// Given an inlet of a node: where it comes from, and the inlet by which one gets there on the same axis.
    pub(super) fn before(&self, to: NodeId, place: usize) -> Option<(NodeId, usize)> {
        let (from, along) = (self.inlets[place].from(), self.inlets[place].axis());
        let leads_on = |&place: &usize| self.inlets[place].axis() == along && self.inlets[place].from() != to;
        Some((from, self.inlets_of(from).find(leads_on)?))
    }

    /// The places of the lanes into a node.
    pub fn inlets_of(&self, node: NodeId) -> Range<usize> {
        self.first_inlet[node.index()] as usize..self.first_inlet[node.index() + 1] as usize
    }

    pub fn place_of(&self, lane: LaneId) -> usize {
        self.place_of[lane.index()] as usize
    }

    /// No route between two nodes costs less.
    pub fn least_cost(&self, from: NodeId, to: NodeId) -> Cost {
        let (a, b) = (self.points[from.index()], self.points[to.index()]);
        a[0].abs_diff(b[0]) + a[1].abs_diff(b[1])
    }

    /// What it costs to turn from one heading to another.
    pub fn turning(&self, from: Option<Bearing>, to: Bearing) -> Cost {
        let Some(from) = from.filter(|_| self.roads.is_corner(from, to)) else { return 0 };
        let stop = (self.fine_stop / FINE).min(self.turn);
        stop + (u64::from(from.angle_to(to)) * u64::from(self.turn - stop) / u64::from(Bearing::QUARTER)) as Cost
    }

    /// The same as those searches count it that know only the axis. They never turn round, but a robot may have to.
    pub(super) fn turning_by_axes(&self, from: Option<Bearing>, to: Bearing) -> Cost {
        let quarters = from.map_or(0, |from| [0, 1, 2, 1][(4 + to.quadrant() - from.quadrant()) % 4]);
        quarters * self.turn
    }

    /// What a turn costs in the units of a field.
    #[inline]
    pub fn steering(&self, from: Option<Bearing>, to: Bearing) -> Cost {
        match from {
            Some(from) if self.roads.rules.prices_headings => self.fine_turning(from, to),
            _ => self.turning_by_axes(from, to) * FINE,
        }
    }

    #[inline]
    pub(super) fn fine_turning(&self, from: Bearing, to: Bearing) -> Cost {
        let turning = (u64::from(from.angle_to(to)) * self.fine_turn / u64::from(Bearing::QUARTER)) as Cost;
        if self.roads.is_corner(Some(from), to) { turning + self.fine_stop } else { 0 }
    }

    fn scaled_points(&self, floor: &Floor) -> Vec<[i32; 2]> {
        let origin = floor.node_ids().next().map_or([0.0; 2], |node| [floor.node(node).x, floor.node(node).y]);
        let per_metre = floor.open_lanes().map(|(id, lane)| {
            let (a, b) = (floor.node(lane.from), floor.node(lane.to));
            f64::from(self.plain[self.place_of(id)]) / ((a.x - b.x).abs() + (a.y - b.y).abs())
        });
        let scale = Some(per_metre.fold(f64::INFINITY, f64::min)).filter(|scale| scale.is_finite()).unwrap_or(0.0);
        let scaled = |metres: f64| (metres * scale).round().clamp(-1e8, 1e8) as i32;
        floor
            .node_ids()
            .map(|node| [scaled(floor.node(node).x - origin[0]), scaled(floor.node(node).y - origin[1])])
            .collect()
    }
}

/// [`WRONG_WAY`] and [`TURN_IN_TRAFFIC`], for a floor that is as crowded as this one.
fn traffic_factors(roads: &Roads, robots: usize, whole_share: f64) -> [f64; 2] {
    // On a floor of a few nodes, a handful of robots is a puzzle and no crowd.
    let is_crowd = roads.rules.prices_jams && robots > LEAST_CROWD;
    let pressure =
        Pressure::new(if is_crowd { robots as f32 / roads.floor.node_count() as f32 } else { 0.0 }, 0.0, whole_share);
    [WRONG_WAY, TURN_IN_TRAFFIC]
        .map(|[free, crowded]| free + (crowded - free) * f64::from(pressure.between([0.0, 1.0])))
}

/// What a lane costs on top for leading into a lift or a bay.
fn surcharge(roads: &Roads, lane: &Lane, robots: usize) -> f64 {
    let is_bay = robots > 1 && roads.shuns_bay(lane.from, lane.to, Load::Empty);
    let boards = roads.floor.lift_at(lane.to).is_some() && !lane.is_ride;
    let moves = if boards {
        LIFT
    } else if is_bay {
        BAY
    } else {
        0.0
    };
    moves * f64::from(MOVE)
}

fn whole_share(roads: &Roads, robots: usize) -> f64 {
    let nodes = roads.floor.node_count() as f64;
    if !roads.rules.blends_searches {
        return f64::from(nodes <= SMALL as f64);
    }
    let excess = (nodes / SMALL as f64).min(nodes * robots as f64 / FEW);
    1.0 - libm::log2(excess).max(0.0) / libm::log2(FADES_BY)
}

/// Whether a trip is among a share of all trips. The same trip always is, or is not.
pub fn is_in_share(share: f64, from: NodeId, to: NodeId) -> bool {
    let draw = scramble(u64::from(to.0) << 32 | u64::from(from.0)) >> 11;
    (draw as f64) < share * (1u64 << 53) as f64
}

pub fn axis(bearing: Bearing) -> usize {
    bearing.quadrant() % 2
}
