//! A lone robot takes the quickest way, and a floor's size changes the speed of a run but not its result.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::fmt::Write;

use giveway::Outcome;

use super::{Grid, SETUPS, assert_case, case, motion, run};
use crate::drawn::{Dice, seeds};
use crate::support::Desk;

#[test]
fn a_robot_turns_round_on_the_spot() {
    assert_case("turn-round-corridor", &SETUPS, |it| it.distance == 1.0 && (it.sim_time - 2.667).abs() < 0.001);
    assert_case("turn-round-loaded", &SETUPS, |it| it.distance == 6.0 && (it.sim_time - 20.0).abs() < 0.001);
}

#[test]
fn no_timer_chases_a_departure_that_is_overdue() {
    let desk = Desk::new();
    desk.write("case.toml", &case("fast-robot-slow-turn"));
    let moves = desk.giveway("run case.toml --out run --json --no-report", 0).json()["moves"].as_u64().unwrap();
    let timers = desk.giveway("trace run --kind timer --format jsonl", 0).out.lines().count() as u64;
    assert!(moves > 40 && timers < 20 * moves, "{timers} timers for {moves} moves");
}

/// A floor as this test knows it.
struct Graph {
    points: Vec<[f64; 2]>,
    /// For each node, its lanes as their end, length and speed limit.
    lanes: Vec<Vec<(usize, f64, f64)>>,
    /// The nodes that exist, and how a scenario names each.
    names: Vec<(usize, String)>,
    text: String,
}

fn grid(dice: &mut Dice, side: usize) -> Graph {
    let (pitch, walls) = ([0; 2].map(|_| dice.pick(&[1.0, 1.0, 1.2, 2.5, 7.0])), dice.roll(0..=25));
    let cells: Vec<char> =
        (0..side * side).map(|cell| if cell > 0 && dice.percent(walls) { '#' } else { '.' }).collect();
    let lanes = |cell: usize| {
        let (x, y, row) = (cell % side, cell / side, side as isize);
        let sides = [(x > 0, -1, 0), (x + 1 < side, 1, 0), (y > 0, -row, 1), (y + 1 < side, row, 1)].into_iter();
        let ends = sides.filter(|it| it.0).map(|(_, by, axis)| (cell.wrapping_add_signed(by), pitch[axis], f64::MAX));
        ends.filter(|it| cells[it.0] == '.').collect()
    };
    let all = || 0..cells.len();
    Graph {
        points: all().map(|cell| [(cell % side) as f64 * pitch[0], (cell / side) as f64 * pitch[1]]).collect(),
        lanes: all().map(lanes).collect(),
        names: all().filter(|&it| cells[it] == '.').map(|it| (it, format!("[{}, {}]", it % side, it / side))).collect(),
        text: Grid(cells.chunks(side).map(<[char]>::to_vec).collect()).table() + &format!("pitch = {pitch:?}\n"),
    }
}

/// A lattice whose nodes are shaken out of line. Some lanes are one-way, slow or longer than they look.
fn lattice(dice: &mut Dice, side: usize) -> Graph {
    let pitch = dice.pick(&[3.0, 5.0]);
    let mut shaken = |at: usize| (at as f64 + dice.roll(0..=50) as f64 / 100.0) * pitch;
    let points: Vec<_> = (0..side * side).map(|node| [shaken(node % side), shaken(node / side)]).collect();
    let (mut text, mut lanes) = ("[floor]\nnodes = [\n".to_owned(), vec![Vec::new(); points.len()]);
    for (node, [x, y]) in points.iter().enumerate() {
        writeln!(text, "{{ name = 'n{node}', x = {x:?}, y = {y:?} }},").unwrap();
    }
    text += "]\nlanes = [\n";
    let pairs = (0..points.len()).flat_map(|node| [(node, node + 1), (node, node + side)]);
    for (a, b) in pairs.filter(|&(a, b)| b < points.len() && (b != a + 1 || b % side > 0)) {
        let [dx, dy] = [0, 1].map(|axis| points[a][axis] - points[b][axis]);
        let length = libm::hypot(dx, dy) * dice.pick(&[1.0, 1.0, 1.0, 1.6]);
        let (limit, two_way) = (dice.pick(&[9.0, 9.0, 9.0, 0.4]), dice.percent(80));
        let keys = format!("length = {length:?}, speed_limit = {limit:?}, two_way = {two_way}");
        writeln!(text, "{{ from = 'n{a}', to = 'n{b}', {keys} }},").unwrap();
        lanes[a].push((b, length, limit));
        lanes[b].extend(two_way.then_some((a, length, limit)));
    }
    let names = (0..points.len()).map(|node| (node, format!("'n{node}'"))).collect();
    Graph { points, lanes, names, text: text + "]\n" }
}

/// Dijkstra over a node and the node before it. It shares nothing with the product.
fn quickest(graph: &Graph, [start, goal]: [usize; 2], heading: f64, speed: f64, turn_time: f64) -> Option<f64> {
    let degrees = |a: usize, b: usize| {
        let [dx, dy] = [0, 1].map(|axis| graph.points[b][axis] - graph.points[a][axis]);
        libm::atan2(dy, dx).to_degrees()
    };
    let (mut done, mut open) = (BTreeSet::new(), BinaryHeap::from([Reverse((0u64, start, None))]));
    while let Some(Reverse((micros, node, before))) = open.pop() {
        if node == goal {
            return Some(micros as f64 / 1e6);
        } else if !done.insert((node, before)) {
            continue;
        }
        for &(next, length, limit) in &graph.lanes[node] {
            let turn = (degrees(node, next) - before.map_or(heading, |before| degrees(before, node))).rem_euclid(360.0);
            let seconds = turn.min(360.0 - turn) / 90.0 * turn_time + length / speed.min(limit);
            open.push(Reverse((micros + (seconds * 1e6) as u64, next, Some(node))));
        }
    }
    None
}

#[test]
fn a_lone_robot_is_within_three_percent_of_an_independent_search() {
    let mut tried = 0;
    for seed in seeds(140) {
        let dice = &mut Dice::new(seed);
        // One floor in ten has more than 4,096 nodes, and a few have more than 65,536.
        let graph = match seed % 20 {
            0 => grid(dice, if seed % 80 == 0 { 310 } else { 80 }),
            1 => lattice(dice, 30),
            2..=10 => grid(dice, 4 + seed as usize % 20),
            _ => lattice(dice, seed as usize % 20 - 8),
        };
        let ((fleet, speed, turn_time), heading) = (motion(dice), dice.pick(&[0.0, 90.0, 180.0, 270.0, 33.0]));
        let [(from, start), (to, goal)] = [0; 2].map(|_| &graph.names[dice.roll(0..=graph.names.len() - 1)]);
        let Some(least) = quickest(&graph, [*from, *to], heading, speed, turn_time) else { continue };
        let robot = format!("[[robot]]\nat = {start}\ngoals = [{goal}]\nheading = {heading:?}\n");
        for setup in [SETUPS[seed as usize % 2], SETUPS[2 + seed as usize % 5]] {
            let summary = run(&format!("{}[fleet]\n{fleet}{robot}", graph.text), setup);
            let (took, outcome) = (summary.sim_time, summary.outcome);
            let is_close = (least * 0.999..=least * 1.03 + 1e-3).contains(&took);
            assert!(
                outcome == Outcome::Finished && is_close,
                "seed {seed}, {setup}: {outcome:?} at {took} for {least}"
            );
        }
        tried += 1;
    }
    assert!(tried * 10 >= seeds(140).count() * 7, "only {tried} floors had a way");
}

#[test]
fn one_more_node_than_4096_changes_nothing_beyond_noise() {
    let waiting = |extra: char| {
        let mut grid = Grid(vec![vec!['.'; 64]; 64]);
        grid.0.push([extra].into_iter().chain(['#'; 63]).collect());
        let text = format!("duration = 60\n{}[fleet]\ncount = 1200\n[errands]", grid.table());
        (1..=3).map(|seed| run(&text, &format!("seed={seed}")).wait_time).sum::<f64>()
    };
    let ratio = waiting('.') / waiting('#');
    assert!((0.94..=1.06).contains(&ratio), "robots wait {ratio} times as long");
}
