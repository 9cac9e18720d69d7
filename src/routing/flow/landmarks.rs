//! Costs to go to a few far nodes. By the triangle inequality they tell a search which way is worth looking.
//!
//! Traffic about doubles the cost of a lane, so plain distance says too little, and a search by it covers the floor.

use std::sync::Arc;

use super::costs::{FlowCosts, Landmarks};
use super::graph::Cost;
use super::sweep::{UNKNOWN, sweep};
use super::trip::Trip;
use crate::floor::{Load, NodeId};
use crate::site::Closures;

/// The costs to go to the floor's corners, and to the middles of its sides.
pub fn survey(costs: &FlowCosts) -> Landmarks {
    let points = &costs.graph.points;
    let span = |axis: usize| {
        points.iter().fold((i32::MAX, i32::MIN), |(low, high), at| (low.min(at[axis]), high.max(at[axis])))
    };
    let [xs, ys] = [0, 1].map(span).map(|(low, high)| [low, low.midpoint(high), high]);
    let main = costs.graph.roads.shape.regions.members().iter().max_by_key(|members| members.len());
    let all_open = Arc::new(Closures::new(0, Vec::new(), &costs.graph.roads));
    let fields = [(0, 0), (1, 0), (2, 0), (0, 1), (2, 1), (0, 2), (1, 2), (2, 2)].map(|(x, y)| {
        let off = |node: &&NodeId| points[node.index()][0].abs_diff(xs[x]) + points[node.index()][1].abs_diff(ys[y]);
        let goal = main.and_then(|members| members.iter().min_by_key(off)).map_or(NodeId(0), |&node| node);
        let trip = Trip {
            goal,
            load: Load::Empty,
            costs: Arc::new(costs.clone()),
            shunned: Vec::new(),
            closures: Arc::clone(&all_open),
        };
        sweep(&trip).iter().map(|to_go| to_go[0].min(to_go[1])).collect::<Vec<_>>()
    });
    let most = fields.iter().flatten().filter(|&&cost| cost < UNKNOWN).max().map_or(0, |&cost| cost);
    let shift = (Cost::BITS - most.leading_zeros()).saturating_sub(i16::BITS - 1);
    let packed = |node: usize| std::array::from_fn(|field| (fields[field][node] >> shift).min(i16::MAX as Cost) as i16);
    Landmarks { to_go: (0..points.len()).map(packed).collect(), shift }
}

/// An estimate of the cost from the start to any node, for A*. It is a lower bound as far as the landmarks are up to
/// date.
#[inline]
pub fn least_cost_from(start: NodeId, marks: &Landmarks) -> impl Fn(NodeId) -> Cost {
    let from_start = marks.to_go[start.index()];
    move |node| {
        let most = from_start.iter().zip(&marks.to_go[node.index()]).fold(0, |most, (from, to)| most.max(from - to));
        (most as Cost) << marks.shift
    }
}
