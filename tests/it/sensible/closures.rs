//! Closures are common knowledge, and nothing is held for ever.

use std::fmt::Write;

use giveway::Outcome::Finished;

use super::{CAPABLE, Grid, SETUPS, assert_case, assert_of, case, motion, run};
use crate::drawn::{Dice, seeds};

#[test]
fn robots_keep_away_from_a_closed_door_and_back_out_of_a_closed_lane() {
    assert_case("closed-door", &SETUPS, |it| it.outcome == Finished && it.sim_time <= 120.0);
    assert_case("lane-closed-back-out", &CAPABLE, |it| it.outcome == Finished && it.sim_time < 100.0);
}

#[test]
fn a_door_that_is_barred_by_a_broken_or_silent_robot_or_a_dead_controller_is_known_too() {
    let floor = "floor.grid = '''\n..................................................\n..................................................\n\
                 ####.######################################.######\n..................................................\n'''\n";
    let walker = "[[robot]]\nat = [4, 0]\ngoals = [[8, 3], [4, 0], [8, 3]]\n";
    for (fault, setups) in [
        ("[[robot]]\nname = 'x'\nat = [4, 2]\n[[fault]]\nkind = 'robot-stops'\nrobot = 'x'", &SETUPS[..]),
        ("[[robot]]\nname = 'x'\nat = [4, 2]\n[[fault]]\nkind = 'radio-gap'\nrobot = 'x'", &SETUPS[..]),
        ("[[fault]]\nkind = 'arbiter-down'\nnode = [4, 2]", &[SETUPS[0], SETUPS[2], SETUPS[4]]),
    ] {
        // Three times 85 s round by the far door, and the time that it takes to find out.
        assert_of(&format!("{floor}{walker}{fault}"), setups, |it| it.outcome == Finished && it.sim_time < 320.0);
    }
}

#[test]
fn a_robot_turns_back_to_a_door_that_reopens() {
    let text = case("closed-door").replace("\"node-blocked\"", "\"node-blocked\"\nfor = 5");
    assert_of(&text, &SETUPS[..6], |it| it.outcome == Finished && it.sim_time < 25.0);
}

#[test]
fn a_hall_does_as_well_with_a_door_closed_as_with_a_wall_there() {
    for setup in &SETUPS[..2] {
        let [closed, walled] =
            ["closed", "walled"].map(|how| run(&case(&format!("hall-door-{how}")), setup).tasks_done);
        assert!(closed * 100 >= walled * 95, "{setup}: {closed} against {walled}");
    }
}

#[test]
fn a_fleet_with_nodes_closed_from_the_start_does_95_percent_of_what_it_does_with_walls_there() {
    let mut totals = [[0; 2]; CAPABLE.len()];
    for seed in seeds(24) {
        let dice = &mut Dice::new(seed);
        let (open, fleet, setup) = (Grid::hall(dice), motion(dice).0, seed as usize % CAPABLE.len());
        let (mut walled, mut free, mut faults) = (open.clone(), open.cells('.'), String::new());
        // Nodes in the aisles, and a shelf or two. Each shelf keeps an open side, and the ring road stays whole.
        free.retain(|&[x, y]| {
            x % 5 == 1 && x > 1 && x + 2 < open.0[0].len() && y > 2 && y + 3 < open.0.len() && y % 3 != 2
        });
        for [x, y] in (0..8).map(|nth| if nth < 6 { dice.pick(&free) } else { dice.pick(&open.cells('S')) }) {
            walled.0[y][x] = '#';
            writeln!(faults, "[[fault]]\nkind = 'node-blocked'\nnode = [{x}, {y}]").unwrap();
        }
        let robots: String = (0..dice.roll(4..=12)).map(|x| format!("[[robot]]\nat = [{x}, 1]\n")).collect();
        let work = dice.pick(&["[errands]", "[orders]\npick_time = 2"]);
        let rest = format!("[fleet]\n{fleet}{robots}{work}\n");
        for (total, text) in totals[setup].iter_mut().zip([open.table() + &rest + &faults, walled.table() + &rest]) {
            *total += run(&format!("seed = {seed}\nduration = 600\n{text}"), CAPABLE[setup]).tasks_done;
        }
    }
    assert!(totals.iter().all(|[closed, walled]| closed * 100 >= walled * 95), "{totals:?}");
}

#[test]
fn what_is_cut_off_or_silent_holds_up_no_other_work() {
    assert_case("impossible-order-frees-robot", &SETUPS, |it| (it.tasks_done, it.tasks_open) == (1, 1));
    assert_case("nearest-charger-closed", &SETUPS, |it| {
        it.outcome == Finished && it.charges == 1 && it.sim_time < 110.0
    });
    let broken = run(&case("silent-robot-keeps-station").replace("radio-gap", "robot-stops"), "").task_time_p50;
    assert_case("silent-robot-keeps-station", &SETUPS, |it| it.tasks_done == 1 && it.task_time_p50 <= broken);
}

#[test]
fn a_robot_puts_back_a_shelf_whose_station_has_closed_and_does_other_work() {
    let text = "floor.grid = '''\nS.......S\n.........\nP.......P\n'''\nrobot = [{ at = [1, 1] }]\n\
                order = [{ shelf = [0, 0], stations = [[8, 2]] }, { shelf = [8, 0], stations = [[0, 2]] }]\n\
                [[fault]]\nkind = 'node-blocked'\nnode = [8, 2]\nat = 8\n";
    assert_of(text, &SETUPS, |it| (it.tasks_done, it.tasks_unserved) == (1, 1));
    assert_of(&format!("{text}for = 900"), &SETUPS, |it| it.outcome == Finished && it.sim_time < 960.0);
}

#[test]
fn an_order_for_a_closed_station_does_not_keep_its_shelf_from_other_orders() {
    let floor = "floor.grid = '''\nS........\n.........\nP.......P\n'''\nfleet.count = 3\n";
    let fault = "[[fault]]\nkind = 'node-blocked'\nnode = [8, 2]\n";
    let orders = ["8, 2", "0, 2", "8, 2", "0, 2"]
        .map(|station| format!("[[order]]\nshelf = [0, 0]\nstations = [[{station}]]\n"));
    let listed = format!("{floor}{}{fault}", orders.concat());
    assert_of(&listed, &CAPABLE, |it| (it.tasks_done, it.tasks_unserved) == (2, 2));
    assert_of(&format!("{listed}for = 30"), &CAPABLE, |it| it.outcome == Finished);
    // Robots that are idle for want of a shelf do not make an endless supply pile up.
    assert_of(&format!("duration = 900\n{floor}[orders]\n{fault}at = 10"), &CAPABLE, |it| {
        it.tasks_done > 20 && it.tasks_open < 45
    });
}

#[test]
fn a_charger_that_is_occupied_or_given_to_a_silent_robot_goes_to_whoever_can_use_it() {
    let floor = "floor.grid = '''\nC.........C\n...........\n'''\nbattery = { range = 400, charge_time = 20 }\n";
    let low = "[[robot]]\nname = 'low'\nat = [3, 1]\ngoals = [[5, 1]]\ncharge = 0.19\n";
    let parked = "[[robot]]\nat = [0, 0]\ngoals = [[0, 0]]\ndwell = 1000\n";
    assert_of(&format!("duration = 150\n{floor}{low}{parked}"), &SETUPS, |it| (it.charges, it.tasks_done) == (1, 1));
    let silent = "[[robot]]\nname = 'x'\nat = [8, 0]\ngoals = [[9, 0]]\ncharge = 0.19\n";
    let gap = "[[fault]]\nkind = 'radio-gap'\nrobot = 'x'\nat = 0.5\n";
    let one_charger = floor.replace(".C", "..");
    assert_of(&format!("duration = 150\n{one_charger}{silent}{low}{gap}"), &SETUPS, |it| it.tasks_done == 1);
}

#[test]
fn when_a_robot_a_charger_or_a_shelf_fails_for_good_all_other_work_gets_done() {
    for seed in seeds(90) {
        let dice = &mut Dice::new(seed);
        let (hall, fleet) = (Grid::hall(dice), motion(dice).0);
        let (mut shelves, stations) = (hall.cells('S'), hall.cells('P'));
        let shelves: Vec<_> = (0..12).map(|_| shelves.swap_remove(dice.roll(0..=shelves.len() - 1))).collect();
        let mut text = format!("seed = {seed}\n{}[fleet]\n{fleet}count = {}\n", hall.table(), dice.roll(2..=6));
        text +=
            "[battery]\nrange = 500\nthreshold = 0.4\ncharge_time = 40\ncharge = [0.3, 0.6]\n[orders]\npick_time = 3\n";
        for shelf in &shelves {
            writeln!(text, "[[order]]\nshelf = {shelf:?}\nstations = [{:?}]", dice.pick(&stations)).unwrap();
        }
        // A robot that fails at once needs no order, unless it stands under a shelf or before a station. One that fails
        // later may carry a shelf.
        let (fault, needed) = match seed % 5 {
            0 => (format!("kind = 'node-blocked'\nnode = {:?}", dice.pick(&hall.cells('C'))), 0),
            1 => (format!("kind = 'node-blocked'\nnode = {:?}", dice.pick(&shelves)), 1),
            2 => ("kind = 'radio-gap'\nrobot = 'r0'".to_owned(), 1),
            _ => ("kind = 'robot-stops'\nrobot = 'r0'".to_owned(), 1),
        };
        text += &format!("[[fault]]\n{fault}\nat = {}\n", dice.pick(&[0, 5, 20, 60]));
        let setup = CAPABLE[seed as usize % CAPABLE.len()];
        let scenario =
            giveway::Scenario::from_text(&text, "".as_ref(), &Vec::from_iter(setup.split(' ').map(str::to_owned)));
        let result = giveway::Run::new().engine(giveway::Engine::Inline).run(&scenario.unwrap()).unwrap();
        // Where the robot has come to stand, it may bar a station or a shelf as well.
        let (width, end) = (hall.0[0].len(), result.robot("r0").unwrap().end as usize);
        let is_near = |[x, y]: &&[usize; 2]| x.abs_diff(end % width) + y.abs_diff(end / width) <= 2 && seed % 5 >= 2;
        let orders_for = |station| text.matches(&format!("stations = [{station:?}]")).count();
        let barred =
            stations.iter().filter(is_near).map(orders_for).sum::<usize>() + shelves.iter().filter(is_near).count();
        let summary = &result.summary;
        assert!(summary.failure.is_none() && summary.flat == 0, "seed {seed}, {setup}: {summary:?}\n{text}");
        assert!(summary.tasks_open <= needed + barred as u64, "seed {seed}, {setup}: {summary:?}\n{text}");
    }
}
