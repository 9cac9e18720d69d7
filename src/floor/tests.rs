//! Waypoints, zones and regions.

use super::zones::Zone;
use super::*;

/// Nodes named `a`, `b` and so on, and lanes such as `ab`. Robots are 1 m long.
fn plan(points: &[[f64; 2]], lanes: &str, split: bool) -> Floor {
    let nodes: Vec<Node> = points.iter().map(|&[x, y]| Node::at(x, y)).collect();
    let link = |lane: &str| {
        let [from, to] = [0, 1].map(|end| NodeId(u32::from(lane.as_bytes()[end] - b'a')));
        Link { speed_limit: Some(0.5), ..Link::plain(from, to, nodes[from.index()].distance_to(&nodes[to.index()])) }
    };
    let links: Vec<Link> = lanes.split_whitespace().map(link).collect();
    let mut floor = Floor::from_graph(nodes, ('a'..).take(points.len()).map(String::from).collect(), links);
    if split {
        floor = floor.split_lanes(1000).unwrap();
    }
    floor.find_zones(false).unwrap();
    floor
}

fn zones(floor: &Floor) -> Vec<String> {
    let names = |zone: &Zone| zone.members.iter().map(|&node| floor.name(node)).collect::<Vec<_>>().join(" ");
    floor.zones().iter().map(names).collect()
}

const CROSS: [[f64; 2]; 4] = [[-2.5, 0.0], [2.5, 0.0], [0.0, -2.5], [0.0, 2.5]];

#[test]
fn a_long_lane_is_cut_into_equal_pieces_that_keep_its_length_and_limit() {
    let floor = plan(&[[0.0, 0.0], [20.5, 0.0]], "ab", true);
    assert_eq!(floor.nodes_of(NodeKind::Waypoint).count(), 19);
    assert!(floor.lanes().iter().all(|lane| (lane.length - 1.025).abs() < 1e-9 && lane.speed(1.0) == 0.5));
    assert_eq!(floor.distance(NodeId(0), NodeId(1), Load::Empty), Some(20.5));
    assert!(floor.zones().is_empty());
}

#[test]
fn the_waypoints_of_a_two_way_lane_form_one_zone_between_its_ends() {
    let floor = plan(&[[0.0, 0.0], [3.0, 0.0]], "ab ba", true);
    assert_eq!(zones(&floor), ["a~b~1 a~b~2"]);
    assert_eq!(floor.zones()[0].kind, ZoneKind::TwoWayLane { ends: [NodeId(0), NodeId(1)] });
    assert_eq!((floor.zone(NodeId(0)), floor.zone(floor.node_named("a~b~2").unwrap())), (None, Some(ZoneId(0))));
}

#[test]
fn nodes_nearer_than_a_robot_is_long_exclude_each_other() {
    assert_eq!(zones(&plan(&[[0.0, 0.0], [1.0, 0.0], [1.7, 0.7]], "ab bc", false)), ["b c"]);
}

#[test]
fn lanes_that_cross_share_the_nodes_that_they_lead_into() {
    assert_eq!(zones(&plan(&CROSS, "ab cd", false)), ["b d"]);
    assert_eq!(zones(&plan(&CROSS, "ab cd dc", false)), ["b c d"]);
    assert_eq!(zones(&plan(&CROSS, "ac bd", false)), [""; 0]);
}

#[test]
fn a_lane_that_runs_over_a_node_excludes_it() {
    assert_eq!(zones(&plan(&[[0.0, 0.0], [2.0, 2.0], [4.0, 4.0]], "ab ac", false)), ["b c"]);
}

#[test]
fn a_two_way_lane_that_is_crossed_admits_one_robot() {
    let floor = plan(&CROSS, "ab ba cd", true);
    assert_eq!(zones(&floor), ["a~b~1 a~b~2 a~b~3 a~b~4 c~d~2 c~d~3"]);
    assert_eq!(floor.zones()[0].kind, ZoneKind::TightPlace);
}

#[test]
fn a_sharp_fork_has_no_waypoints_until_its_lanes_are_a_robot_apart() {
    let floor = plan(&[[0.0, 0.0], [10.0, 0.0], [9.6, 2.8]], "ab ac", true);
    assert!(floor.zones().is_empty());
    assert_eq!((floor.node_named("a~b~3"), floor.node_named("a~b~4").is_some()), (None, true));
}

#[test]
fn a_grids_waypoints_are_numbered_after_its_cells() {
    let cells = vec![Cell::Wall, Cell::Open(NodeKind::Floor), Cell::Open(NodeKind::Floor)];
    let floor = Floor::from_grid(&Grid { width: 3, cells, pitch: [2.0, 2.0] }).split_lanes(10).unwrap();
    let listed: Vec<String> =
        floor.node_ids().map(|node| format!("{} {}", floor.number(node), floor.name(node))).collect();
    assert_eq!(listed, ["1 1,0", "2 2,0", "3 1,0~2,0~1"]);
}

#[test]
fn splitting_is_bounded() {
    let far = || plan(&[[0.0, 0.0], [1e7, 0.0]], "ab", false);
    assert_eq!(far().split_lanes(2000).unwrap().lanes().len(), 1000);
    assert!(far().split_lanes(1000).is_err());
}

#[test]
fn one_way_lanes_that_pass_too_near_in_opposite_directions_form_one_zone() {
    let points = [[0.0, 0.0], [1.5, 0.0], [1.5, 0.5], [0.0, 0.5]];
    assert_eq!(zones(&plan(&points, "ab cd", false)), ["a b c d"]);
    assert_eq!(zones(&plan(&points, "ab dc", false)), ["a d", "b c"]);
}

#[test]
fn a_two_way_lane_owns_an_end_that_it_shares_with_no_other() {
    let floor = plan(&[[0.0, 0.0], [3.0, 0.0], [6.0, 0.0]], "ab ba bc cb", true);
    assert_eq!([0, 1, 2].map(|node| floor.name(floor.owner(NodeId(node)))), ["a~b~1", "b", "b~c~1"]);
}

#[test]
fn regions_come_in_a_fixed_order_and_leave_out_closed_nodes() {
    let points = [0.0, 2.0, 4.0, 6.0, 8.0, 10.0, 12.0].map(|x| [x, x * x]);
    let floor = plan(&points, "ab ba ac ae cd dc ef fe", false);
    let regions = |closed: &str| {
        let regions = Regions::new(&floor, |node| floor.name(node) != closed);
        let names = |nodes: &Vec<NodeId>| nodes.iter().map(|&node| floor.name(node)).collect::<String>();
        regions.members().iter().map(names).collect::<Vec<_>>()
    };
    assert_eq!(regions(""), ["g", "ab", "ef", "cd"]);
    assert_eq!(regions("a"), ["g", "ef", "cd", "b"]);
}
