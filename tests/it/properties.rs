//! What holds on random floors. `GIVEWAY_SEEDS=5000 cargo test --release properties -- --nocapture` tries more.

use std::collections::HashSet;

use giveway::Outcome;

use crate::drawn::{Dice, Layout, assert_share, run_safely, seeds};

/// A two-way floor of 10 × 10 or more, with up to 15 % walls and 30 % of its nodes occupied.
pub fn crowded(seed: u64) -> String {
    let dice = &mut Dice::new(seed);
    let (walls, occupied) = (dice.pick(&[5, 10, 15, 15]), dice.pick(&[10, 20, 30, 30]));
    let layout = Layout::draw(dice, 10..=16, walls, 0);
    let robots = layout.open().len() * occupied / 100;
    format!("seed = {seed}\n{}", layout.with_robots(dice, robots, 3).tables())
}

#[test]
fn on_crowded_two_way_floors_all_tasks_finish() {
    // On seed 155 a robot is pushed beyond the part of its field that was worked out.
    for text in seeds(100).chain([155]).map(crowded) {
        assert_eq!(run_safely(&text).outcome, Outcome::Finished, "in this scenario:\n{text}");
    }
}

/// A maze with dead ends, bridges and one-way lanes, up to half full.
pub fn harsh(seed: u64, policy: &str) -> String {
    let dice = &mut Dice::new(seed);
    let (walls, one_way, occupied) = (dice.roll(15..=35), dice.pick(&[0, 0, 10, 30]), dice.roll(10..=50));
    let layout = Layout::draw(dice, 5..=11, walls, one_way);
    let robots = layout.open().len() * occupied / 100;
    // The duration is far beyond any honest run. It turns one that would spin for ever into a failed test.
    format!(
        "seed = {seed}\nduration = 100000\ntraffic.policy = '{policy}'\n{}",
        layout.with_robots(dice, robots, 2).tables()
    )
}

#[test]
fn on_harsh_floors_a_run_finishes_or_names_who_is_stuck() {
    for seed in seeds(40) {
        for policy in ["two-stage", "first-come"] {
            finishes_harsh_floor(seed, policy);
        }
    }
}

#[test]
fn inherit_finishes_nearly_all_harsh_floors() {
    let finished = seeds(200).filter(|&seed| finishes_harsh_floor(seed, "inherit")).count();
    assert_share("harsh floors finish", finished, seeds(200).count(), 99.5);
}

/// Claims that a run which does not finish names who is stuck.
fn finishes_harsh_floor(seed: u64, policy: &str) -> bool {
    let text = harsh(seed, policy);
    let summary = run_safely(&text);
    let is_stuck = matches!(summary.outcome, Outcome::Deadlock | Outcome::Livelock) && summary.stuck > 0;
    assert!(is_stuck || summary.outcome == Outcome::Finished, "{:?} in this scenario:\n{text}", summary.outcome);
    !is_stuck
}

/// A floor of up to 16 nodes, with two to four robots that have one goal each.
pub fn tiny(seed: u64) -> Layout {
    let dice = &mut Dice::new(seed);
    loop {
        let (walls, one_way) = (dice.roll(10..=45), dice.pick(&[0, 0, 0, 20]));
        let layout = Layout::draw(dice, 2..=6, walls, one_way);
        let robots = dice.roll(2..=4);
        if (robots + 1..=16).contains(&layout.open().len()) {
            return layout.with_robots(dice, robots, 1);
        }
    }
}

/// Whether some order of single moves takes each robot to its goal, if only for a moment.
pub fn is_solvable(layout: &Layout) -> bool {
    let arrive = |robot: usize, cell| u8::from(layout.robots[robot].1[0] == cell) << robot;
    let (robots, mut start, mut done) = (0..layout.robots.len(), [usize::MAX; 4], 0);
    for robot in robots.clone() {
        start[robot] = layout.robots[robot].0;
        done |= arrive(robot, start[robot]);
    }
    let (mut seen, mut open) = (HashSet::from([(start, done)]), vec![(start, done)]);
    while let Some((cells, done)) = open.pop() {
        if done.count_ones() as usize == robots.len() {
            return true;
        }
        for robot in robots.clone() {
            for cell in layout.neighbours(cells[robot], true).filter(|cell| !cells.contains(cell)) {
                let mut next = (cells, done | arrive(robot, cell));
                next.0[robot] = cell;
                open.extend(seen.insert(next).then_some(next));
            }
        }
    }
    false
}

#[test]
fn inherit_solves_nearly_all_tiny_floors_that_can_be_solved_and_no_other() {
    let (mut solvable, mut solved) = (0, 0);
    for layout in seeds(300).map(tiny) {
        let (can, does) = (is_solvable(&layout), run_safely(&layout.tables()).outcome == Outcome::Finished);
        assert!(can || !does, "the search finds no solution to this scenario:\n{}", layout.tables());
        (solvable, solved) = (solvable + usize::from(can), solved + usize::from(does));
    }
    assert_share("solvable floors finish", solved, solvable, 99.9);
}

/// A small site as a user might draw it: two-way aisles, and stations and chargers in dead ends or in the open.
pub fn site(seed: u64) -> String {
    let dice = &mut Dice::new(seed);
    let (block, columns) = (dice.roll(1..=4), dice.roll(2..=3));
    let aisle = ".".repeat(columns * (block + 1) + 1);
    let mut rows = vec![aisle.clone(); dice.roll(1..=2)];
    for _ in 0..dice.roll(1..=3) {
        rows.extend(vec![format!(".{}", "S".repeat(block)).repeat(columns) + "."; dice.roll(1..=2)]);
        rows.push(aisle.clone());
    }
    let robots = dice.roll(2..=rows.len() * aisle.len() / 6 + 2);
    let (depth, wall) = (dice.roll(1..=3), dice.pick(&['#', '#', '.']));
    for step in 0..depth {
        let bay = |x| ['P', 'C', 'P'].get(x / 3).filter(|_| x % 3 == 1).map(|&stop| if step == 0 { stop } else { '.' });
        rows.insert(step, (0..aisle.len()).map(|x| bay(x).unwrap_or(wall)).collect());
    }
    let battery = "[battery]\nrange = 5000.0\nthreshold = 0.5\ncharge_time = 60.0\ncharge = [0.45, 0.6]";
    let work = format!("[fleet]\ncount = {robots}\n[orders]\ncount = 30\ntwo_stations = 0.3\n{battery}");
    format!("seed = {seed}\n[floor]\ngrid = '''\n{}\n'''\n{work}", rows.join("\n"))
}

#[test]
fn shifts_finish_on_small_sites_with_dead_end_stations() {
    for text in seeds(60).map(site) {
        assert_eq!(run_safely(&text).outcome, Outcome::Finished, "in this scenario:\n{text}");
    }
}
