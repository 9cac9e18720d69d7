//! On a huge floor a search looks at only a sample of the long, parallel lines. A line is a straight run of lanes.
//!
//! The flow evens out what such lines cost, so a search of them all covers the whole rectangle between start and goal
//! and gains little by it. Each trip has another sample, so all lines are used, and the cheaper ones more.

use super::graph::{Graph, Inlet, MOVE, is_in_share};
use super::trip::Trip;
use crate::chance::scramble;
use crate::floor::{Floor, NodeId};

/// A floor with more junctions is huge. A sample can cost a few percent of the throughput, so others do without.
/// The share of far trips that see a sample rises from none here to all at twice as many.
const HUGE: usize = 1 << 16;
/// A trip of more moves is far. A nearer goal is soon found, and a detour to a sampled line would weigh more.
const FAR: u32 = 64;
/// A line of fewer lanes is in every sample.
const LONG: usize = 32;
/// A stride is a band of parallel lines, of which a sample keeps one of each kind. The floor between a trip's start and
/// its goal is at least this many strides wide.
const STRIDES: u32 = 4;
/// A stride is at least this many moves wide all the same, except close to the start or the goal.
const NARROW: u32 = 8;

/// Tells each inlet of a long line how far it is to the line's twin, the nearest parallel line that is just like it.
/// One with no twin, such as a line through a door or along a wall, is in every sample.
pub fn pair_up(floor: &Floor, graph: &mut Graph) {
    if floor.node_count() <= HUGE {
        return;
    }
    let mut is_continued = vec![false; graph.inlets.len()];
    let inlets = || floor.node_ids().flat_map(|node| graph.inlets_of(node).map(move |place| (node, place)));
    inlets().filter_map(|(node, place)| graph.before(node, place)).for_each(|(_, place)| is_continued[place] = true);
    let (mut lines, mut is_taken) = (Vec::new(), vec![false; graph.inlets.len()]);
    for (end, last) in inlets().filter(|&(_, place)| !is_continued[place]) {
        let line = std::iter::successors(Some((end, last)), |&(node, place)| graph.before(node, place));
        // Where lines fork, the first one gets what they share.
        let places: Vec<usize> =
            line.map(|(_, place)| place).take_while(|&place| !std::mem::replace(&mut is_taken[place], true)).collect();
        if let Some((likeness, level)) = Likeness::of(&places, end, graph) {
            lines.push((likeness, level, places));
        }
    }
    lines.sort_unstable();
    for pair in lines.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 < pair[1].1) {
        let gap = pair[1].1.abs_diff(pair[0].1);
        pair[1].2.iter().for_each(|&place| graph.inlets[place] = graph.inlets[place].with_gap(gap));
    }
}

/// What two lines must share for one to stand in for the other.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    along: usize,
    /// Where it begins and ends.
    span: [i32; 2],
    /// With no traffic. It tells a line that runs against its aisle.
    cost: u64,
    is_under_shelves: bool,
    /// On each side, how many eighths of its nodes can be entered from there, rounded up.
    openness: [usize; 2],
}

impl Likeness {
    /// The likeness of a line, given its inlets from its end backwards, and where it lies across. It has none unless it
    /// is long and straight.
    fn of(places: &[usize], end: NodeId, graph: &Graph) -> Option<(Likeness, i32)> {
        let inlets = places.iter().map(|&place| graph.inlets[place]);
        let first = inlets.clone().next_back().filter(|_| places.len() >= LONG)?;
        let (along, to) = (first.axis(), cell(graph, end));
        let off = |inlet: Inlet| cell(graph, inlet.from())[1 - along] - to[1 - along];
        let joining = inlets.clone().flat_map(|inlet| &graph.inlets[graph.inlets_of(inlet.from())]);
        let joins = |side| joining.clone().filter(|&&other| off(other).signum() == side).count();
        let likeness = Likeness {
            along,
            span: [cell(graph, first.from())[along], to[along]],
            cost: places.iter().map(|&place| u64::from(graph.plain[place])).sum(),
            is_under_shelves: inlets.clone().any(Inlet::leaves_storage),
            openness: [-1, 1].map(|side| (8 * joins(side)).div_ceil(places.len())),
        };
        inlets.map(off).all(|off| off == 0).then_some((likeness, to[1 - along]))
    }
}

/// A node's position, in moves.
fn cell(graph: &Graph, node: NodeId) -> [i32; 2] {
    let [x, y] = graph.points[node.index()];
    [x >> MOVE.ilog2(), y >> MOVE.ilog2()]
}

/// The lines that one trip may take: of twins, one in each stride. The stride grows with the distance from both ends
/// of the trip, and a wider one keeps some of a narrower one's lines.
pub struct Sample {
    ends: [[i32; 2]; 2],
    offsets: [i32; 2],
}

impl Sample {
    /// There is none where a search can afford all lines.
    pub fn new(trip: &Trip, start: NodeId) -> Option<Sample> {
        let chance = scramble(u64::from(start.0) << 32 | u64::from(trip.goal.0));
        let offsets = [chance as u16, (chance >> 16) as u16].map(i32::from);
        let graph = trip.graph();
        let junctions = trip.costs.leaps.as_ref().map_or(trip.floor().node_count(), |(leaps, _)| leaps.junctions);
        let is_far = graph.least_cost(start, trip.goal) > FAR * MOVE;
        let share = if graph.roads.rules.blends_searches { junctions as f64 / HUGE as f64 - 1.0 } else { 1.0 };
        (junctions > HUGE && is_far && is_in_share(share, start, trip.goal))
            .then(|| Sample { ends: [start, trip.goal].map(|end| cell(graph, end)), offsets })
    }

    /// Along x and along y, the least gap that a line through this node needs to be in the sample.
    #[inline(always)]
    pub fn least_gaps(&self, graph: &Graph, node: NodeId) -> [u32; 2] {
        let at = cell(graph, node);
        [self.least_gap(at, 0), self.least_gap(at, 1)]
    }

    #[inline(always)]
    fn least_gap(&self, at: [i32; 2], along: usize) -> u32 {
        let (line, a, b) = (at[1 - along], self.ends[0][1 - along], self.ends[1][1 - along]);
        let distance = |end: [i32; 2]| end[0].abs_diff(at[0]).max(end[1].abs_diff(at[1]));
        let near = 2 * distance(self.ends[0]).min(distance(self.ends[1]));
        let outside = line.abs_diff(line.clamp(a.min(b), a.max(b)));
        let stride = 1 << (a.abs_diff(b) / STRIDES).max(outside * STRIDES).max(NARROW).min(near).max(1).ilog2();
        ((line + self.offsets[along]) as u32 & (stride - 1)) + 1
    }
}
