//! Scripted moves that keep or break each rule of the floor.

use crate::floor::{Block, Cell, Floor, Grid, LaneId, Lift, Node, NodeId, NodeKind, Plant};
use crate::protocol::{Fact, StopKind, Stretch, TaskId};
use crate::record::Outcome;
use crate::record::script::Script;
use crate::setup::{Rates, RobotId};
use crate::time::Time;

#[track_caller]
fn assert_fails(script: &Script, cause: &str) {
    let summary = script.play().summary;
    assert_eq!((summary.outcome, summary.outcome.exit_status()), (Outcome::Failed, 1));
    assert!(summary.failure.as_ref().unwrap().contains(cause), "{:?}", summary.failure);
}

#[track_caller]
fn assert_safe(script: &mut Script) {
    script.setup.duration = Some(Time::SECOND * 100);
    assert_eq!(script.play().summary.failure, None);
}

/// Four nodes in a row, this many metres apart.
fn spaced(pitch: f64, starts: &[(i64, i64)]) -> Script {
    let grid = Grid { width: 4, cells: vec![Cell::Open(NodeKind::Floor); 4], pitch: [pitch, pitch] };
    Script::on(Floor::from_grid(&grid), starts)
}

#[test]
fn a_robot_may_not_jump_speed_or_skip_a_turn() {
    let jump =
        Fact::Departed { robot: RobotId(0), lane: LaneId(3), arrive: Time::SECOND, turned: Time::ZERO, loaded: false };
    assert_fails(Script::new("...", &[(0, 0)]).fact(0.0, jump), "rule 1 of the floor is broken: robot a is not on");
    assert_fails(Script::new("..", &[(0, 0)]).moves([0.0, 0.99], 'a', (1, 0), false), "too fast");
    let corner = |second_move| {
        let mut script = Script::new(".. ..", &[(0, 0)]);
        script.setup.types[0].fleet.turn_time = Time::SECOND;
        script.drives(0.0, 'a', [(1, 0)]).drives(second_move, 'a', [(1, 1)]);
        script
    };
    assert_fails(&corner(1.99), "not yet arrived and turned");
    assert_safe(&mut corner(2.0));
}

#[test]
fn a_robot_may_follow_into_a_node_only_at_the_safety_distance() {
    let follow = |headway: f64, leader: f64, follower: f64| {
        let mut script = Script::new("...", &[(0, 0), (1, 0)]);
        script.setup.types[0].fleet.headway = Time::from_seconds(headway);
        script.drives(follower, 'a', [(1, 0)]).drives(leader, 'b', [(2, 0)]);
        script
    };
    assert_safe(&mut follow(0.0, 1.0, 1.0));
    assert_safe(&mut follow(0.5, 1.0, 1.5));
    assert_fails(&follow(0.5, 1.0, 1.4), "rule 2 of the floor is broken: robots b and a come too close at node 1,0");
    assert_fails(&follow(0.0, 1.1, 1.0), "too close");
}

#[test]
fn a_robot_may_not_drive_into_one_that_stands() {
    assert_fails(Script::new("..", &[(0, 0), (1, 0)]).drives(0.0, 'a', [(1, 0)]), "collide at node 1,0");
    assert_fails(&Script::new("..", &[(0, 0), (0, 0)]), "collide at node 0,0");
}

#[test]
fn robots_on_a_lane_go_one_way_keep_their_order_and_fit() {
    let mut swap = Script::new("..", &[(0, 0), (1, 0)]);
    assert_fails(swap.drives(0.0, 'a', [(1, 0)]).drives(0.0, 'b', [(0, 0)]), "rule 3");
    let convoy = |pitch: f64, leader_arrives: f64| {
        let mut script = spaced(pitch, &[(1, 0), (0, 0)]);
        script.moves([0.0, leader_arrives], 'a', (2, 0), false);
        script.moves([leader_arrives, leader_arrives + pitch], 'a', (3, 0), false);
        script.moves([0.0, pitch], 'b', (1, 0), false).moves([pitch, 2.0 * pitch], 'b', (2, 0), false);
        script
    };
    assert_safe(&mut convoy(4.0, 6.0));
    assert_fails(&convoy(4.0, 9.0), "change their order");
    assert_fails(&convoy(1.9, 2.5), "do not both fit");
}

#[test]
fn only_an_empty_robot_passes_under_a_shelf() {
    assert_safe(Script::new("SS.", &[(0, 0)]).drives(0.0, 'a', [(1, 0), (2, 0)]));
    let mut loaded = Script::new("SS.", &[(0, 0)]);
    loaded.stops([0.0, 2.0], 'a', StopKind::Lift).moves([2.0, 3.0], 'a', (1, 0), true);
    assert_fails(&loaded, "rule 4 of the floor is broken: robot a carries a shelf into the shelf on node 1,0");
}

#[test]
fn no_shelf_is_lost_or_doubled() {
    let lifted = || {
        let mut script = Script::new("Ss", &[(0, 0)]);
        script.stops([0.0, 2.0], 'a', StopKind::Lift);
        script
    };
    assert_safe(lifted().moves([2.0, 3.0], 'a', (1, 0), true).stops([3.0, 5.0], 'a', StopKind::Drop));
    assert_fails(lifted().drives(2.0, 'a', [(1, 0)]), "wrong about carrying");
    assert_fails(lifted().stops([2.0, 4.0], 'a', StopKind::Lift), "second shelf");
    assert_fails(Script::new("s", &[(0, 0)]).stops([0.0, 2.0], 'a', StopKind::Lift), "a shelf that is not on");
    assert_fails(Script::new("s", &[(0, 0)]).stops([0.0, 2.0], 'a', StopKind::Drop), "has no shelf");
}

#[test]
fn a_robot_at_a_stop_does_not_move() {
    let mut early = Script::new("C.", &[(0, 0)]);
    assert_fails(early.stops([0.0, 9.0], 'a', StopKind::Charge).drives(5.0, 'a', [(1, 0)]), "rule 5");
    let mut rolling = Script::new(".C", &[(0, 0)]);
    assert_fails(rolling.drives(0.0, 'a', [(1, 0)]).stops([0.5, 9.0], 'a', StopKind::Charge), "does not stand still");
    assert_fails(Script::new(".", &[(0, 0)]).stops([0.0, 9.0], 'a', StopKind::Charge), "no place for a charge");
}

#[test]
fn no_task_is_lost_or_doubled() {
    let done = || {
        let mut script = Script::new(".", &[(0, 0)]);
        script.sends(0.0, 'a', (0, 0)).finishes([0.0, 1.0], 'a');
        script
    };
    assert_fails(done().finishes([1.0, 2.0], 'a'), "task 0 is worked on, but is already finished");
    assert_fails(done().fact(2.0, Fact::Released { task: TaskId(0), at: Time::ZERO }), "released twice");
    assert_fails(done().fact(2.0, Fact::Released { task: TaskId(1), at: Time::ZERO }), "task 1 is lost");
}

/// Drives lanes between these points, each a robot of its own that sets off at the given time. No zones are found.
fn on_graph(points: &[[f64; 2]], moves: &[(f64, u32, u32)], standing: &[u32]) -> Script {
    let nodes: Vec<Node> = points.iter().map(|&[x, y]| Node::at(x, y)).collect();
    let length = |from: u32, to: u32| nodes[from as usize].distance_to(&nodes[to as usize]);
    let lanes = moves.iter().map(|&(_, from, to)| (NodeId(from), NodeId(to), length(from, to))).collect();
    let starts: Vec<u32> = moves.iter().map(|it| it.1).chain(standing.iter().copied()).collect();
    let mut script = Script::new(".", &vec![(0, 0); starts.len()]);
    script.setup.floor = Floor::new(nodes.clone(), lanes).into();
    script.setup.types[0].floor = script.setup.floor.clone();
    script.setup.robots.iter_mut().zip(starts).for_each(|(robot, start)| robot.start = NodeId(start));
    for (&(at, from, to), robot) in moves.iter().zip((0..).map(RobotId)) {
        let lane = script.setup.floor.lane_between(NodeId(from), NodeId(to)).unwrap();
        let arrive = Time::from_seconds(at + length(from, to));
        script.fact(at, Fact::Departed { robot, lane, arrive, turned: Time::ZERO, loaded: false });
    }
    script
}

#[test]
fn lanes_that_cross_take_one_robot_at_a_time() {
    let cross =
        |second| on_graph(&[[-2.0, 0.0], [2.0, 0.0], [0.0, -2.0], [0.0, 2.0]], &[(0.0, 0, 1), (second, 2, 3)], &[]);
    assert_fails(&cross(3.9), "rule 6 of the floor is broken: robots a and b are on lanes that cross");
    assert_safe(&mut cross(4.0));
    assert_fails(&on_graph(&[[0.0, 0.0], [4.0, 0.0], [2.0, 0.0]], &[(0.0, 0, 1)], &[2]), "runs over");
}

#[test]
fn nodes_nearer_than_a_robot_is_long_take_one_robot_at_a_time() {
    let beside = |gap| on_graph(&[[0.0, 0.0], [2.0, 0.0], [2.0, gap]], &[(0.0, 0, 1)], &[2]);
    assert_fails(&beside(0.9), "rule 6 of the floor is broken: robots b and a overlap");
    assert_safe(&mut beside(1.0));
    let follow = |at| {
        let mut script = on_graph(&[[2.0, 0.5], [2.0, 3.0], [0.0, 0.0], [2.0, 0.0]], &[(0.0, 0, 1), (at, 2, 3)], &[]);
        script.setup.types[0].fleet.headway = Time::SECOND * 2;
        script
    };
    assert_fails(&follow(0.9), "overlap");
    assert_safe(&mut follow(1.0));
}

/// A robot that speeds up and brakes at 1 m/s² sets off on a lane of 1 m. Each stretch is a start, a speed and a rate.
fn accelerating(stretches: &[[f64; 3]], arrive: f64) -> Script {
    let mut script = Script::new("..", &[(0, 0)]);
    script.setup.types[0].fleet.rates = Some(Rates { acceleration: 1.0, braking: 1.0 });
    for &[start, speed, acceleration] in stretches {
        script.fact(0.0, Fact::Drives { robot: RobotId(0), stretch: Stretch { start, speed, acceleration } });
    }
    script.moves([0.0, arrive], 'a', (1, 0), false).stops([3.0, 4.0], 'a', StopKind::Goal);
    script
}

#[test]
fn a_robot_that_brakes_late_overshoots_or_has_to_brake_too_hard() {
    let up = [0.0, 0.0, 1.0];
    assert_safe(&mut accelerating(&[up, [1.0, 1.0, -1.0]], 2.0));
    // It holds 1 m/s for a quarter of a second too long.
    let late = |rate| [up, [1.0, 1.0, 0.0], [1.25, 1.0, rate]];
    let passes_at = 2.25 - 0.5f64.sqrt();
    assert_fails(&accelerating(&late(-1.0), passes_at), "rule 7 of the floor is broken: robot a does not stop in time");
    assert_fails(&accelerating(&late(-2.0), 1.75), "harder than it can");
    assert_fails(&accelerating(&[up, [1.0, 0.5, -1.0]], 2.0), "jumps in speed");
    assert_fails(&accelerating(&[up, [1.0, 1.0, -1.0]], 1.5), "does not get as far as it says");
}

#[test]
fn a_block_and_a_lift_hold_what_they_admit() {
    let with = |plant: Plant| Script::on(Floor::picture("......").with_plant(plant), &[(0, 0), (5, 0)]);
    let block = |is_one_way| {
        let nodes = (1..=4).map(NodeId).collect();
        let mut script =
            with(Plant { blocks: vec![Block { name: "k".into(), nodes, is_one_way }], ..Plant::default() });
        script.drives(0.0, 'a', [(1, 0)]).drives(1.0, 'b', [(4, 0)]);
        script
    };
    assert_fails(&block(false), "rule 8 of the floor is broken: robot b is the second in the block");
    assert_fails(&block(true), "drives against the others");
    let lift = || {
        let stops = vec![NodeId(1), NodeId(4)];
        let lift = Lift { name: "l".into(), stops, travel_time: Time::SECOND * 10, door_time: Time::ZERO };
        with(Plant { lifts: vec![lift], ..Plant::default() })
    };
    assert_fails(lift().drives(0.0, 'a', [(1, 0)]).drives(20.0, 'b', [(4, 0)]), "is the second in the lift");
    assert_fails(lift().drives(9.0, 'b', [(4, 0)]), "before the cabin can have come");
    assert_safe(lift().drives(10.0, 'b', [(4, 0)]));
}
