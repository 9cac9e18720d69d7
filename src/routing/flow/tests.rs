//! The search for one route, held to the search of the whole floor.

use std::path::Path;
use std::sync::Arc;

use super::graph::Cost;
use super::route::route;
use super::sweep::{cost_via, sweep};
use super::{FlowCosts, Trip};
use crate::chance::{Chance, Purpose};
use crate::floor::{Bearing, LaneId, Load, NodeId, NodeKind};
use crate::scenario::Scenario;
use crate::site::{Closures, Pose, Site};

/// With a fleet so large that the directions of aisles count, under rules that give every trip the same search.
fn plain(floor: &str) -> FlowCosts {
    let text = format!("traffic.edition = 2\n{floor}\nfleet.count = 3500\n[errands]");
    let site = Site::new(Scenario::from_text(&text, Path::new(""), &[]).unwrap().setup());
    FlowCosts::plain(site.typical_roads(), site.robots().len())
}

fn drawn([width, height]: [usize; 2], mut is_wall: impl FnMut(usize, usize) -> bool) -> FlowCosts {
    let mut row = |y| (0..width).map(|x| if is_wall(x, y) { '#' } else { '.' }).collect::<String>();
    plain(&format!("floor.grid = '''\n{}\n'''", (0..height).map(&mut row).collect::<Vec<_>>().join("\n")))
}

/// Trips between these nodes, under lane costs of up to `spread` more than the plain ones.
fn trips(plain: &FlowCosts, nodes: &[NodeId], spread: usize, count: usize) -> Vec<(Trip, Pose)> {
    let mut chance = Chance::new(1, Purpose::Pilot, 0);
    let lanes = plain.graph.plain.iter().map(|cost| cost + chance.below(spread) as u16).collect();
    let costs = Arc::new(plain.next(lanes, true));
    let trip = |_| {
        let [node, goal] = [(); 2].map(|()| nodes[chance.below(nodes.len())]);
        let heading = Some(Bearing::from_degrees(90.0 * chance.below(4) as f64));
        let trip = Trip {
            goal,
            load: Load::Empty,
            costs: Arc::clone(&costs),
            shunned: Vec::new(),
            closures: Arc::new(Closures::new(0, Vec::new(), &plain.graph.roads)),
        };
        (trip, Pose { node, heading, ready: Default::default() })
    };
    (0..count).map(trip).filter(|(trip, from)| trip.goal != from.node).collect()
}

/// What the route costs and what the cheapest way does. It has to be a way to the goal that the robot may drive.
fn found_and_least(trip: &Trip, from: Pose) -> [Cost; 2] {
    let (floor, graph) = (trip.floor(), trip.graph());
    let (mut node, mut heading, mut found) = (from.node, from.heading, 0);
    for id in route(trip, from) {
        let lane = floor.lane(id);
        assert!(lane.from == node && floor.admits(lane.to, trip.load));
        found += graph.turning_by_axes(heading, lane.bearing) + trip.lane_cost(id);
        (node, heading) = (lane.to, Some(lane.bearing));
    }
    assert_eq!(node, trip.goal);
    let to_go = sweep(trip);
    let via = |id: LaneId| {
        let lane = floor.lane(id);
        Some(graph.turning_by_axes(from.heading, lane.bearing) + cost_via(id, to_go[lane.to.index()], trip)?)
    };
    [found, floor.lanes_from(from.node).filter_map(via).min().unwrap()]
}

/// How much more all the routes cost than the cheapest ways, in percent.
fn excess(trips: &[(Trip, Pose)]) -> f64 {
    let costs: Vec<_> = trips.iter().map(|(trip, from)| found_and_least(trip, *from)).collect();
    let [found, least] = [0, 1].map(|which| costs.iter().map(|it| f64::from(it[which])).sum::<f64>());
    (found / least - 1.0) * 100.0
}

/// Aisles of 2 to 12 lanes between crossings, so that some are longer than a leap.
fn aisles() -> FlowCosts {
    drawn([130, 120], |x, y| ![0, 2, 14].contains(&(x % 18)) && y % 4 != 0)
}

#[test]
fn leaps_over_aisles_lose_nothing() {
    let plain = aisles();
    assert!(plain.leaps.is_some());
    let nodes: Vec<_> = plain.graph.floor.node_ids().collect();
    // The cheapest way by axes alone may turn round for nothing, which no route does.
    assert!(excess(&trips(&plain, &nodes, 16, 200)) < 0.2);
}

#[test]
fn no_leap_passes_over_a_shunned_node() {
    let plain = aisles();
    let [start, shunned, goal] = [2, 8, 14].map(|x| plain.graph.floor.node_at(x, 4).unwrap());
    let (trip, from) = trips(&plain, &[start, goal], 1, 8).swap_remove(0);
    let passes = |trip: &Trip| route(trip, from).iter().any(|&lane| plain.graph.floor.lane(lane).to == shunned);
    assert!(passes(&trip) && !passes(&Trip { shunned: vec![shunned], ..trip }));
}

#[test]
fn a_sample_of_a_huge_warehouse_s_lines_costs_little_also_with_a_load() {
    let plain = plain("floor.generate.shelves = 40000");
    let shelves: Vec<_> = plain.graph.floor.nodes_of(NodeKind::Shelf).collect();
    let mut trips = trips(&plain, &shelves, 8, 40);
    let empty = excess(&trips);
    trips.iter_mut().for_each(|(trip, from)| trip.load = Load::Shelf { from: from.node, to: trip.goal });
    let loaded = excess(&trips);
    assert!(empty > 0.0 && empty < 3.0 && loaded < 3.0, "{empty} and {loaded}");
}

#[test]
fn a_sample_has_lines_that_run_with_the_traffic_though_aisles_alternate_in_step_with_its_stride() {
    let plain = drawn([440, 250], |x, y| x % 8 > 1 && y % 4 > 1);
    let nodes: Vec<_> = plain.graph.floor.node_ids().collect();
    let excess = excess(&trips(&plain, &nodes, 1, 60));
    assert!(excess > 0.0 && excess < 3.0, "{excess}");
}

#[test]
fn a_sample_keeps_the_line_through_a_door() {
    let plain = drawn([340, 200], |x, y| x == 120 && y != 77 && y != 3);
    let ends = (70..85).flat_map(|y| [20, 220].map(|x| plain.graph.floor.node_at(x, y).unwrap()));
    for (trip, from) in trips(&plain, &ends.collect::<Vec<_>>(), 1, 30) {
        let [found, least] = found_and_least(&trip, from);
        assert!(found * 100 <= least * 110, "{found} against {least}");
    }
}

#[test]
fn there_is_no_route_across_a_wall() {
    let plain = drawn([340, 200], |x, _| x == 120);
    let ends = [20, 220].map(|x| plain.graph.floor.node_at(x, 80).unwrap());
    let (trip, from) = trips(&plain, &ends, 1, 8).swap_remove(0);
    assert_eq!(route(&trip, from), []);
}
