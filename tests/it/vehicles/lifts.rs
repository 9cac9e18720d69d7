//! Levels and lifts.

use super::{Shift, assert_near, graph, robot};
use crate::sensible::SETUPS;

/// Two levels with the same plan: a one-way ring, with a cabin, bays and a place of work beside it.
/// A second cabin is at the far side.
fn storeys() -> String {
    let nodes = "lobby#:0:0:L# cabin#:-2:0:L# n#:0:6:L# ne#:12:6:L# e#:12:0:L# far#:14:0:L# se#:12:-6:L# \
                 s#:4:-6:L# sw#:0:-6:L# w#:0:-3:L# work#:12:8:L# p#:4:-8:L# q#:-2:-6:L# r#:2:-3:L# t#:-2:-3:L# ";
    let lanes = "lobby#>n# n#>ne# ne#>e# e#>se# se#>s# s#>sw# sw#>w# w#>lobby# \
                 lobby#-cabin# e#-far# ne#-work# s#-p# sw#-q# w#-r# w#-t# ";
    let on_both = |words: &str| words.replace('#', "0") + &words.replace('#', "1");
    graph(&on_both(nodes), &on_both(lanes))
        + "[[lift]]\nname = 'near'\nstops = ['cabin0', 'cabin1']\ntravel_time = 25.0\ndoor_time = 2.0\n"
}

const FAR: &str = "[[lift]]\nname = 'far'\nstops = ['far0', 'far1']\ntravel_time = 25.0\ndoor_time = 2.0\n";

#[test]
fn the_cabin_has_to_come_first() {
    for setup in SETUPS {
        let ride = |from, to| {
            let text = storeys() + "[fleet]\nturn_time = 0\n" + &robot("r", from, &[to]);
            Shift::of(&text, &format!("{setup} floor.split_lanes=false")).figure("/sim_time")
        };
        // The door opens, the robot drives in, the door closes, the cabin travels, the door opens, it drives out.
        let up = 2.0 + 2.0 + 2.0 + 25.0 + 2.0 + 2.0;
        assert_near(ride("lobby0", "lobby1"), up, 1e-3, setup);
        assert_near(ride("lobby1", "lobby0"), 25.0 + up, 1e-3, setup);
    }
}

#[test]
fn robots_above_each_other_do_not_touch() {
    let text = storeys() + &robot("below", "n0", &["se0"]) + &robot("above", "n1", &["se1"]);
    assert_eq!(Shift::of(&text, "").figure("/wait_time"), 0.0);
}

/// Six robots of two types, each of which goes up and down all day.
fn shuttles() -> String {
    let mut text = storeys() + "[fleet]\nturn_time = 1.0\nacceleration = 1.0\n";
    text += "[[robot_type]]\nname = 'tug'\nspeed = 1.5\n[[robot_type]]\nname = 'fork'\nspeed = 1.0\nlength = 1.6\n";
    for (number, at) in ["p0", "q0", "r0", "p1", "q1", "r1"].into_iter().enumerate() {
        let goals = if number < 3 { ["work1", "work0"] } else { ["work0", "work1"] }.repeat(200);
        text += &(robot(at, at, &goals) + &format!("type = '{}'\n", ["tug", "fork"][number % 2]));
    }
    text
}

#[test]
fn six_robots_share_a_lift_for_eight_hours_at_the_rate_that_its_cycle_allows() {
    for setup in [SETUPS[0], SETUPS[1], SETUPS[6]] {
        let shift = Shift::of(&shuttles(), &format!("{setup} duration=28800"));
        // Somebody always waits on either level, so the cabin never travels empty.
        let (ride, hop) = (2.0 + 25.0 + 2.0, |metres: f64, speed: f64| metres / speed + speed);
        let mean = |metres: f64| (hop(metres, 1.0) + hop(metres, 1.5f64.min(metres.sqrt()))) / 2.0;
        // The rider drives out, turns and clears the lobby. The next comes from its bay, round two corners.
        let (gets_out, gets_in) = (mean(2.0) + 1.0, mean(2.0) + 1.0 + mean(3.0) + 1.0 + mean(2.0));
        let rides = shift.figure("/lifts/near/rides") / 8.0;
        println!("{setup}: {rides} against {}", 3600.0 / (ride + gets_out + gets_in));
        assert_near(rides / (3600.0 / (ride + gets_out + gets_in)), 1.0, 0.06, setup);
        let tasks = ["tug", "fork"].map(|kind| shift.figure(&format!("/robot_types/{kind}/totals/tasks_done")));
        assert_near(tasks[0] / tasks[1], 1.0, 0.1, "the types' shares");
    }
}

#[test]
fn a_queue_at_one_lift_sends_robots_to_the_other() {
    let rides = |text: &str, lift: &str| Shift::of(text, "duration=1800").figure(&format!("/lifts/{lift}/rides"));
    let (alone, text) = (rides(&shuttles(), "near"), shuttles() + FAR);
    let (near, far) = (rides(&text, "near"), rides(&text, "far"));
    assert!(near.min(far) > 0.6 * alone, "{near} and {far} against {alone}");
}

#[test]
fn robots_take_the_other_lift_while_one_has_failed_or_wait_until_it_is_mended() {
    let failure = "[[fault]]\nkind = 'lift-fails'\ndevice = 'near'\nfor = 300.0\n";
    for setup in SETUPS {
        let text = storeys() + &robot("r", "w0", &["n1"]) + failure;
        assert!((329.0..350.0).contains(&Shift::of(&text, setup).figure("/sim_time")), "{setup}");
        assert_eq!(Shift::of(&(text + FAR), setup).figure("/lifts/far/rides"), 1.0, "{setup}");
    }
}
