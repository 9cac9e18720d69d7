//! Whether robots make way as a sensible fleet would, on floors with little room to do so.
//!
//! `GIVEWAY_SEEDS=6000 cargo test making_way -- --nocapture` tries more floors.

use std::fs;
use std::path::Path;

use giveway::{Engine, Outcome, Run, Scenario};

use crate::drawn::{Dice, assert_share, seeds};
use crate::sensible::{SETUPS, run};
use crate::support::{floor, in_repository};

const INHERIT: [&str; 2] = [SETUPS[0], SETUPS[1]];
const RESERVE: &str = SETUPS[6];
/// `first-come` never gets two working robots past each other.
const THOSE_THAT_PASS: [&str; 5] = [SETUPS[0], SETUPS[1], SETUPS[2], SETUPS[3], RESERVE];

fn case(name: &str) -> String {
    fs::read_to_string(in_repository(&format!("tests/cases/behaviour/{name}.toml"))).unwrap()
}

#[track_caller]
fn assert_arrives(text: &str, robot: usize, within: f64, setups: &[&str]) {
    for setup in setups {
        let set: Vec<String> = setup.split(' ').map(str::to_owned).collect();
        let scenario = Scenario::from_text(text, Path::new(""), &set).unwrap();
        let arrival = Run::new().engine(Engine::Inline).run(&scenario).unwrap().robots[robot].finish_time;
        assert!(arrival.is_some_and(|time| time <= within), "at {arrival:?} with {setup}:\n{text}");
    }
}

#[test]
fn a_robot_makes_way_in_the_siding_and_not_behind_a_charging_robot() {
    assert_arrives(&case("charger-bay-trap"), 1, 30.0, &THOSE_THAT_PASS);
}

#[test]
fn an_idle_robot_keeps_out_of_the_bay_too() {
    let text = case("charger-bay-trap").replace("at = [3, 1]\ngoals = [[9, 1]]", "at = [4, 1]");
    for setup in SETUPS {
        let set: Vec<String> = setup.split(' ').map(str::to_owned).collect();
        let scenario = Scenario::from_text(&text, Path::new(""), &set).unwrap();
        let result = Run::new().engine(Engine::Inline).run(&scenario).unwrap();
        assert!(result.robots[1].end < 20, "with {setup} it ends on node {}", result.robots[1].end);
    }
}

#[test]
fn a_bay_will_do_where_it_is_the_only_place_to_pass() {
    let run = floor("A......b ##v#^### ##>C^###").send('A', (7, 0)).send('b', (0, 0)).run();
    assert!(run.finished());
}

#[test]
fn an_idle_robot_in_a_dead_end_does_not_keep_another_from_making_way_into_its_long_lane() {
    let text = "[floor]
        nodes = [{ name = 'w', x = 0, y = 0 }, { name = 'm', x = 4, y = 0 }, { name = 'e', x = 8, y = 0 }]
        lanes = [{ from = 'w', to = 'm', two_way = true }, { from = 'm', to = 'e', two_way = true }]
        [[robot]]\nat = 'w'\ngoals = ['m']\n[[robot]]\nat = 'm'\n[[robot]]\nat = 'e'";
    assert_arrives(text, 0, 10.0, &INHERIT);
}

#[test]
fn one_robot_crosses_a_tree_on_which_two_are_idle() {
    assert_arrives(&case("tree-two-idle"), 2, 60.0, &[SETUPS[0], SETUPS[1], RESERVE]);
}

#[test]
fn a_robot_pushes_and_does_not_shuttle_on_a_short_lane() {
    assert_arrives(&case("unequal-lanes"), 0, 20.0, &SETUPS);
}

type Point = [usize; 2];

/// Nodes on a lattice, joined by two-way lanes.
struct Plan {
    points: Vec<Point>,
    lanes: Vec<[usize; 2]>,
    is_grid: bool,
}

impl Plan {
    /// A tree, a comb or a tree with a few loops, of up to 30 nodes.
    fn tight(dice: &mut Dice) -> Plan {
        let mut plan = Plan { points: vec![[30, 30]], lanes: Vec::new(), is_grid: dice.percent(50) };
        let (most, is_comb, loops) = (dice.pick(&[10, 16, 30]), dice.percent(30), dice.pick(&[0, 0, 25]));
        let nodes = dice.roll(5..=most);
        if is_comb {
            (1..nodes / 2 + 1).for_each(|x| plan.grow(x - 1, [30 + x, 30], 0, dice));
        }
        for _ in 0..1000 {
            let from = dice.roll(0..=plan.points.len() - 1);
            let [x, y] = plan.points[from];
            let sides = [[x, y - 1], [x, y + 1], [x - 1, y], [x + 1, y]];
            if plan.points.len() < nodes {
                plan.grow(from, dice.pick(&sides[..if is_comb { 2 } else { 4 }]), loops, dice);
            }
        }
        plan
    }

    /// A hall of at least 4 × 4 nodes, with a few spurs off one side.
    fn roomy(dice: &mut Dice) -> Plan {
        let mut plan = Plan { points: vec![[0, 0]], lanes: Vec::new(), is_grid: dice.percent(50) };
        let (width, height) = (dice.roll(4..=6), dice.roll(4..=5));
        for node in 1..width * height {
            plan.grow(if node % width > 0 { node - 1 } else { node - width }, [node % width, node / width], 100, dice);
        }
        for x in (0..width).step_by(2) {
            let mut from = (height - 1) * width + x;
            for y in height..height + dice.roll(0..=3) {
                plan.grow(from, [x, y], 0, dice);
                from = plan.points.len() - 1;
            }
        }
        plan
    }

    /// Adds a node beside another. Further neighbours get a lane by a chance of `loops` percent, which a grid must give.
    fn grow(&mut self, from: usize, point: Point, loops: usize, dice: &mut Dice) {
        let is_beside = |other: Point| other[0].abs_diff(point[0]) + other[1].abs_diff(point[1]) == 1;
        let others: Vec<usize> =
            (0..self.points.len()).filter(|&it| it != from && is_beside(self.points[it])).collect();
        let joins = dice.percent(loops);
        if !self.points.contains(&point) && (joins || others.is_empty() || !self.is_grid) {
            let ends = others.into_iter().filter(|_| joins).chain([from]);
            self.lanes.extend(ends.map(|end| [end, self.points.len()]));
            self.points.push(point);
        }
    }

    /// The `[floor]` table, and what each node is called. Lanes of 2 m and more get waypoints.
    fn table(&self, dice: &mut Dice) -> (String, Vec<String>) {
        let range = |axis: usize| {
            let all = || self.points.iter().map(|point| point[axis]);
            all().min().unwrap()..all().max().unwrap() + 1
        };
        let (columns, rows) = (range(0), range(1));
        if self.is_grid {
            let symbol = |x, y| if self.points.contains(&[x, y]) { '.' } else { '#' };
            let grid: Vec<String> = rows.clone().map(|y| columns.clone().map(|x| symbol(x, y)).collect()).collect();
            let pitch = dice.pick(&["1", "1", "1.5", "3", "[1, 2.5]", "[3, 1]"]);
            let names = self.points.iter().map(|[x, y]| format!("[{}, {}]", x - columns.start, y - rows.start));
            return (format!("[floor]\npitch = {pitch}\ngrid = '''\n{}\n'''\n", grid.join("\n")), names.collect());
        }
        let lengths = dice.pick(&[[1.0; 3], [1.0, 1.0, 1.5], [1.0, 2.0, 3.0], [2.0, 3.0, 5.0], [1.0, 4.0, 8.0]]);
        let gaps: [Vec<f64>; 2] = [columns.end, rows.end].map(|end| (0..end).map(|_| dice.pick(&lengths)).collect());
        let metres = |point: &Point, axis: usize| gaps[axis][..point[axis]].iter().fold(0.0, |sum, gap| sum + gap);
        let node = |(n, point)| format!("{{ name = 'n{n}', x = {:?}, y = {:?} }}", metres(point, 0), metres(point, 1));
        let nodes: Vec<String> = self.points.iter().enumerate().map(node).collect();
        let lane = |[from, to]: &[usize; 2]| format!("{{ from = 'n{from}', to = 'n{to}', two_way = true }}");
        let lanes: Vec<String> = self.lanes.iter().map(lane).collect();
        let text = format!("[floor]\nnodes = [{}]\nlanes = [{}]\n", nodes.join(", "), lanes.join(", "));
        (text, (0..nodes.len()).map(|n| format!("'n{n}'")).collect())
    }

    /// A scenario with no robots, and a table for each robot. Those that work come first.
    fn scenario(&self, working: usize, idle: usize, dice: &mut Dice) -> (String, Vec<String>) {
        let (table, names) = self.table(dice);
        let (speed, turn_time) = (dice.pick(&[0.5, 1.0, 1.0, 2.0]), dice.pick(&[0.0, 0.5, 1.0, 1.0, 3.0]));
        let mut free = names.clone();
        let robot = |number| {
            let start = free.swap_remove(dice.roll(0..=free.len() - 1));
            let heading = dice.pick(&["", "", "heading = 0\n", "heading = 90\n", "heading = 180\n", "heading = 270\n"]);
            let count = if number < working { dice.pick(&[1, 1, 2, 3]) } else { 0 };
            let goals: Vec<&str> = (0..count).map(|_| names[dice.roll(0..=names.len() - 1)].as_str()).collect();
            format!("[[robot]]\nat = {start}\n{heading}goals = [{}]\n", goals.join(", "))
        };
        let robots = (0..(working + idle).min(names.len() - 1)).map(robot).collect();
        (format!("duration = 20000\n[fleet]\nspeed = {speed:?}\nturn_time = {turn_time:?}\n{table}"), robots)
    }
}

fn time_to_finish(text: &str, setup: &str) -> Option<f64> {
    Some(run(text, setup)).filter(|summary| summary.outcome == Outcome::Finished).map(|summary| summary.sim_time)
}

#[test]
fn inherit_finishes_the_tight_floors_that_another_policy_does_and_is_not_much_slower() {
    let (mut runs, mut finished, mut ratios) = (0, 0, Vec::new());
    for seed in seeds(200) {
        let dice = &mut Dice::new(seed);
        let robots = dice.roll(2..=5);
        let working = dice.roll(1..=robots);
        let (ground, robots) = Plan::tight(dice).scenario(working, robots - working, dice);
        let text = format!("seed = {seed}\n{ground}{}", robots.concat());
        let planned = time_to_finish(&text, RESERVE);
        if planned.is_none() && [SETUPS[2], SETUPS[4]].iter().all(|setup| time_to_finish(&text, setup).is_none()) {
            continue;
        }
        for setup in INHERIT {
            let time = time_to_finish(&text, setup);
            (runs, finished) = (runs + 1, finished + usize::from(time.is_some()));
            ratios.extend(time.zip(planned.filter(|&time| time > 0.0)).map(|(time, planned)| time / planned));
            if time.is_none() {
                println!("unfinished with {setup}:\n{text}");
            }
        }
    }
    assert_share("runs on tight floors finish", finished, runs, 99.5);
    for (times, percent) in [(2.0, 90.0), (10.0, 99.8)] {
        let within = ratios.iter().filter(|&&ratio| ratio <= times).count();
        assert_share(&format!("take at most {times} times as long as under reserve"), within, ratios.len(), percent);
    }
}

#[test]
fn an_idle_robot_added_to_a_floor_with_room_never_stops_the_work() {
    for seed in seeds(100) {
        let dice = &mut Dice::new(seed);
        let (working, idle) = (dice.roll(1..=3), dice.roll(1..=3));
        let (ground, robots) = Plan::roomy(dice).scenario(working, idle, dice);
        for setup in INHERIT.into_iter().chain([RESERVE]) {
            let [without, with] =
                [robots.len() - 1, robots.len()].map(|count| ground.clone() + &robots[..count].concat());
            // `reserve` is not complete, and is held to the claim only where one robot works.
            if setup != RESERVE || working == 1 && idle == 1 {
                assert!(time_to_finish(&without, setup).is_some(), "with {setup}:\n{without}");
                assert!(time_to_finish(&with, setup).is_some(), "with {setup}:\n{with}");
            }
        }
    }
}
