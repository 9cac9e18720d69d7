//! Small graph floors that are dense with tight places: nodes too near each other, and lanes that cross.

use std::path::Path;

use giveway::{Scenario, Summary};

use crate::drawn::{Dice, run_safely, seeds};

/// Errands for a quarter of an hour. Nodes are `x,y` and count from 0. Lanes are `0>1`, or `0=1` for both ways.
fn errands(robots: usize, nodes: &str, lanes: &str) -> String {
    let node = |(index, node): (usize, &str)| {
        let (x, y) = node.split_once(',').unwrap();
        format!("{{ name = 'n{index}', x = {x}, y = {y} }},")
    };
    let lane = |lane: &str| {
        let (from, to) = lane.split_once(['>', '=']).unwrap();
        format!("{{ from = 'n{from}', to = 'n{to}', two_way = {} }},", lane.contains('='))
    };
    let nodes: String = nodes.split_whitespace().enumerate().map(node).collect();
    let lanes: String = lanes.split_whitespace().map(lane).collect();
    format!(
        "duration = 900\nfleet.count = {robots}\nerrands = {{}}\nfloor = {{ nodes = [{nodes}], lanes = [{lanes}] }}\n"
    )
}

#[track_caller]
fn assert_flows(robots: usize, nodes: &str, lanes: &str) {
    let Summary { stuck, tasks_done, .. } = run_safely(&errands(robots, nodes, lanes));
    assert!(stuck == 0 && tasks_done >= 40, "{stuck} robots are stuck, after {tasks_done} tasks");
}

#[test]
fn a_cornered_robot_escapes_through_any_node_of_its_pushers_tight_place() {
    let nodes = "9.1,5 3.1,6.1 4.9,9.4 3.6,5.7 7,10.9 6.1,3.4 9.1,7.4 3,10.9 11.8,9.7 10.8,3.7 8.8,10.8 8.2,5.7
                 1.2,5.2 7.3,11";
    assert_flows(3, nodes, "0=1 1=2 1=3 2=4 3=5 0=6 2=7 6=8 0=9 4=10 0=11 1=12 4=13 7>1 12>7 1>5 9>5");
}

#[test]
fn a_pushed_robot_drives_on_to_the_next_exit_when_one_fails() {
    let nodes = "8.4,11.5 2.4,0.8 9.9,4 4.5,9.8 2.2,10.9 5.9,0.9 11,6.9 0.9,10.1 9.3,8.9 7.9,11.9 0.1,11.7 7.7,3
                 7.3,4.1";
    assert_flows(3, nodes, "0=1 0=2 0=3 3=4 1=5 2=6 4=7 6=8 0=9 7=10 2=11 11=12 3=10 6>12 12=8 4>0");
}

#[test]
fn a_robot_that_turns_round_in_a_two_way_lane_is_pushed_in_earnest() {
    let nodes = "8.2,8.2 10.2,2.2 2.8,1.8 2.7,8.8 1.6,6.4 2.6,3.5 5.2,10.1 7.3,0.2 3.3,1.8 10.5,9.7";
    assert_flows(4, nodes, "0=1 1=2 0=3 3=4 2=5 3=6 1=7 2=8 0=9 7>5 4>2 7=0 6>4");
}

#[test]
fn a_robot_whose_exit_is_taken_does_not_drive_to_and_fro_within() {
    let nodes = "6.1,1.8 0.9,7.2 5.1,5 4.6,0.8 7.8,2.5 7.7,2.5 2.5,7 4.4,7.4";
    assert_flows(3, nodes, "0=1 0=2 0=3 0=4 4=5 1=6 6=7 7>2 6>0");
}

#[test]
fn a_full_one_way_loop_through_a_tight_place_is_pushed_open() {
    let nodes = "10.9,7.8 7.8,5.5 13.3,4.2 1.6,2.7 8.9,13.9 8.6,0.6 4,1.6 5,5.3 14.5,7.7 13.1,12.9 1.9,2.2 15.1,0.1";
    assert_flows(4, nodes, "0=1 0=2 1=3 0=4 1=5 3=6 1=7 0=8 4=9 3=10 2=11 11>8 10>7");
}

#[test]
fn robots_get_past_each_other_where_a_tight_place_is_the_only_junction() {
    let nodes = "2.8,6.8 2.3,4.1 2.8,3.3 7.8,0.8 3.6,1.8 2.8,8 2.6,4.9 3.4,5.8 3.6,1.4 3.5,3.3 6.3,4.5 1.6,5.4";
    assert_flows(4, nodes, "0=1 1=2 2=3 2=4 0=5 1=6 0=7 4=8 2=9 9=10 6=11 4>6 6=2 9=6");
}

/// 8 to 14 nodes at random in a square. Each joins the nearest before it, and a few more lanes go to one of the five
/// nearest. Nothing says that the 2 to 4 robots have room to pass.
fn dense(seed: u64) -> String {
    let mut dice = Dice::new(seed);
    let (count, side) = (dice.roll(8..=14), dice.pick(&[80, 120, 160]));
    let places: Vec<[usize; 2]> = (0..count).map(|_| [dice.roll(0..=side), dice.roll(0..=side)]).collect();
    let apart = |a: usize, b: usize| (0..2).map(|axis| places[a][axis].abs_diff(places[b][axis]).pow(2)).sum::<usize>();
    let mut lanes: Vec<String> = (1..count)
        .map(|node| format!("{}={node}", (0..node).min_by_key(|&other| apart(node, other)).unwrap()))
        .collect();
    for _ in 0..dice.roll(2..=count / 2 + 1) {
        let from = dice.roll(0..=count - 1);
        let mut others: Vec<usize> = (0..count).filter(|&other| other != from).collect();
        others.sort_by_key(|&other| apart(from, other));
        lanes.push(format!("{from}{}{}", if dice.percent(60) { '=' } else { '>' }, dice.pick(&others[..5])));
    }
    let nodes: Vec<String> = places.iter().map(|&[x, y]| format!("{},{}", x as f64 / 10.0, y as f64 / 10.0)).collect();
    errands(dice.roll(2..=4), &nodes.join(" "), &lanes.join(" "))
}

#[test]
fn errands_go_on_on_most_dense_floors() {
    let is_too_small = |text: &String| {
        Scenario::from_text(text, Path::new(""), &[]).is_err_and(|error| error.to_string().contains("do not fit"))
    };
    let floors: Vec<String> = seeds(40).map(dense).filter(|text| !is_too_small(text)).collect();
    for (policy, arbitration, least_percent) in
        [("inherit", "distributed", 90), ("two-stage", "distributed", 70), ("reserve", "centralized", 85)]
    {
        let traffic = format!("traffic = {{ policy = '{policy}', arbitration = '{arbitration}' }}");
        let flowing = floors.iter().filter(|&text| run_safely(&format!("{text}{traffic}")).stuck == 0).count();
        println!("{policy}: nobody is stuck on {flowing} of {} dense floors", floors.len());
        assert!(flowing * 100 >= floors.len() * least_percent);
    }
}

#[test]
fn promised_releases_keep_robots_apart_in_tight_places_on_a_bad_radio() {
    let is_valid = |text: &String| giveway::Scenario::from_text(text, std::path::Path::new(""), &[]).is_ok();
    for text in seeds(20).map(dense).filter(is_valid) {
        for setup in crate::sensible::SETUPS {
            // It claims that the safety monitor has found nothing.
            crate::sensible::run(&text, &format!("{setup} duration=120 network.preset=bad-wifi"));
        }
    }
}
