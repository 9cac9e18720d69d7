//! Acceleration and braking, against sums done by hand. Robots drive 1.5 m/s, and speed up at 1 m/s².

use super::{Shift, assert_near, graph, robot};
use crate::sensible::{SETUPS, run};
use crate::work::{number, table};

const FLEET: &str = "[fleet]\nspeed = 1.5\nacceleration = 1.0\nturn_time = 2.0\n";

/// One robot, from one end of a row of cells to the other.
fn row(metres: usize) -> String {
    format!("{FLEET}[floor]\ngrid = '{}'\n[[robot]]\nat = [0, 0]\ngoals = [[{metres}, 0]]\n", ".".repeat(metres + 1))
}

#[track_caller]
fn assert_takes(text: &str, set: &str, seconds: f64) {
    for setup in SETUPS {
        assert_near(run(text, &format!("{setup} {set}")).sim_time, seconds, 1e-3, setup);
    }
}

#[test]
fn a_lone_robot_drives_a_trapezium_or_a_triangle() {
    assert_takes(&row(10), "", 10.0 / 1.5 + 1.5);
    assert_takes(&row(1), "", 2.0);
    assert_takes(&row(2), "", 2.0 * 2f64.sqrt());
}

#[test]
fn it_brakes_at_a_rate_of_its_own() {
    assert_takes(&row(10), "fleet.braking=0.5", 10.0 / 1.5 + 0.75 + 1.5);
    // It peaks at 1 m/s, after 0.5 m of speeding up and before 2.5 m of braking.
    assert_takes(&row(3), "fleet.braking=0.2", 1.0 + 5.0);
}

#[test]
fn it_stops_to_turn_at_a_corner_and_takes_a_gentle_bend_at_speed() {
    let corner = graph("a:0:0 b:10:0 c:10:5", "a>b b>c") + FLEET + &robot("r", "a", &["c"]);
    assert_takes(&corner, "", (10.0 / 1.5 + 1.5) + 2.0 + (5.0 / 1.5 + 1.5));
    let bend = graph("a:0:0 b:10:0 c:14:3", "a>b b>c") + FLEET + &robot("r", "a", &["c"]);
    assert_takes(&bend, "fleet.bend=40", 15.0 / 1.5 + 1.5);
    assert_takes(&bend, "fleet.bend=30", 15.0 / 1.5 + 3.0 + 2.0 * libm::atan(0.75).to_degrees() / 90.0);
}

#[test]
fn it_has_slowed_down_where_a_limit_begins_and_speeds_up_only_where_that_ends() {
    let text = graph("a:0:0 b:10:0 c:15:0 d:25:0", "a>b b>c,speed_limit=0.5 c>d") + FLEET + &robot("r", "a", &["d"]);
    // From 0 to 1.5 m/s takes 1.5 s and 1.125 m, and from there to 0.5 m/s takes 1 s and 1 m.
    assert_takes(&text, "", 2.0 * (1.5 + 1.0 + (10.0 - 2.125) / 1.5) + 5.0 / 0.5);
}

#[test]
fn it_drives_at_its_loaded_speed_with_a_shelf() {
    let text = format!("{FLEET}[floor]\ngrid = 'S.........P'\n[[robot]]\nat = [0, 0]\n[orders]\ncount = 1\n");
    let (lift_and_drop, pick, half_turn) = (4.0, 10.0, 4.0);
    assert_takes(&text, "fleet.loaded_speed=1.0", 2.0 * (10.0 + 1.0) + lift_and_drop + pick + half_turn);
}

#[test]
fn it_holds_its_top_speed_on_a_slow_radio() {
    for setup in [SETUPS[0], SETUPS[1], SETUPS[6]] {
        let shift = Shift::of(&row(60), &format!("{setup} network.latency=0.2"));
        for it in &shift.moves()[8..56] {
            assert_near(it.arrive - it.depart, 1.0 / 1.5, 1e-3, setup);
        }
    }
}

#[test]
fn a_robot_that_breaks_down_brakes_to_a_node_and_stands_there() {
    let fault = "[[fault]]\nkind = 'robot-stops'\nrobot = 'r0'\nat = 5.0\nfor = 20.0\n";
    let shift = Shift::of(&(row(30) + fault), "");
    let stretches = table(&shift.desk, "run/motion.csv");
    let last = stretches.iter().rfind(|it| number(it, "start") < 20.0).unwrap();
    assert_eq!((number(last, "speed"), number(last, "acceleration")), (1.5, -1.0));
    assert!(number(last, "start") >= 5.0 && number(last, "end") < 8.5, "{last:?}");
    assert_near(number(last, "end") - number(last, "start"), 1.5, 1e-3, "braking");
}

#[test]
fn a_route_with_fewer_corners_is_worth_a_detour_only_if_each_costs_a_stop() {
    // The stairs are 8 m long and have three corners. The way round is 10 m long and has one.
    let floor = graph("a:0:0 s:2:0 t:2:2 u:4:2 z:4:4 w:0:4", "a>s s>t t>u u>z a>w,length=5 w>z,length=5");
    let text = floor + FLEET + &robot("r", "a", &["z"]);
    for setup in SETUPS {
        assert_near(run(&text, &format!("{setup} fleet.turn_time=0")).distance, 10.0, 1e-6, setup);
        assert_near(
            run(&text, &format!("{setup} fleet.turn_time=0 fleet.acceleration=none")).distance,
            8.0,
            1e-6,
            setup,
        );
    }
}

#[test]
fn with_very_high_acceleration_a_fleet_does_what_it_does_without() {
    let text = "duration = 900\nfloor.generate.shelves = 150\nfleet.count = 30\n[errands]\n";
    let tasks = |set| (1..=3).map(|seed| run(text, &format!("seed={seed} {set}")).tasks_done).sum::<u64>() as f64;
    let at_once = tasks("");
    assert_near(tasks("fleet.acceleration=1000") / at_once, 1.0, 0.03, "at 1,000 m/s²");
    assert!(tasks("fleet.acceleration=1") / at_once < 0.92);
}
