//! Access points and servers that take time, and what happens when they are full.

use giveway::{Limit, Summary};

use crate::areas::shift;
use crate::support::{assert_has, floor};

const ARBITRATIONS: [&str; 3] =
    ["traffic.arbitration=distributed", "traffic.arbitration=areas", "traffic.arbitration=centralized"];

fn radio_per_move(summary: &Summary) -> f64 {
    summary.radio_messages as f64 / summary.moves as f64
}

#[test]
fn an_access_point_is_on_the_air_for_the_bytes_that_it_carries() {
    let site = floor("a.......").send('a', (7, 0)).set("network.access_points=1").set("network.bit_rate=1e6");
    let air_time = |overhead: u32| {
        let summary = site.clone().set(&format!("network.overhead={overhead}")).run().summary;
        assert_eq!(summary.access_points[0].messages, summary.radio_messages);
        (summary.access_points[0].load * summary.sim_time, summary.radio_messages as f64)
    };
    let ((bare, messages), (framed, _)) = (air_time(0), air_time(125));
    assert!((framed - bare - messages * 0.001).abs() < 1e-4, "{bare}, {framed}, {messages}");
}

#[test]
fn a_robot_that_roams_waits_for_the_gap() {
    let site = floor("a.......").send('a', (7, 0)).set("network.access_points=[{ at = [0, 0] }, { at = [7, 0] }]");
    let [quick, slow] = [0, 5].map(|gap| site.clone().set(&format!("network.roaming_gap={gap}")).run().summary);
    assert_eq!(slow.access_points.iter().map(|it| (it.nodes, it.roams)).collect::<Vec<_>>(), [(4, 0), (4, 1)]);
    assert!((3.5..5.0).contains(&(slow.sim_time - quick.sim_time)), "{} and {}", quick.sim_time, slow.sim_time);
}

#[test]
fn lane_costs_are_broadcast_only_to_pilots_that_are_on_board() {
    let [on_board, in_server] = [0, 2].map(|it| shift(&[ARBITRATIONS[it], "network.access_points=1"]));
    assert!(on_board.access_points[0].broadcast_load > 0.0);
    assert_eq!(in_server.access_points[0].broadcast_load, 0.0);
}

#[test]
fn a_full_radio_slows_the_fleet_without_a_storm_of_resends() {
    for arbitration in ARBITRATIONS {
        let run = |rate: f64| shift(&[arbitration, "network.access_points=1", &format!("network.bit_rate={rate}")]);
        let free = run(6e6);
        let needed = free.access_points[0].load * 6e6;
        for share in [0.5, 0.2] {
            let full = run(needed * share);
            let kept = full.moves as f64 / free.moves as f64;
            assert!(kept > share * 0.5 && kept < share * 1.5, "{arbitration}: {kept} at {share}");
            assert!(radio_per_move(&full) < radio_per_move(&free) * 2.0, "{arbitration}: {}", radio_per_move(&full));
            assert_eq!(full.limit, Some(Limit::Radio));
        }
    }
}

#[test]
fn a_small_buffer_on_a_busy_radio_brings_no_storm_of_answers() {
    let run = |buffer: u32| {
        let radio = ["network.preset=good-wifi", "network.access_points=1", "network.bit_rate=1.4e5", ARBITRATIONS[2]];
        shift(&[&radio[..], &[&format!("network.buffer={buffer}")]].concat())
    };
    let (large, small) = (run(1000), run(12));
    assert!(small.access_points[0].overflow > 0);
    assert!(radio_per_move(&small) < 1.6 * radio_per_move(&large), "{small:?} against {large:?}");
    assert!(small.moves as f64 > 0.9 * large.moves as f64, "{} against {}", small.moves, large.moves);
}

#[test]
fn a_full_server_is_the_limit_and_does_nearly_as_much_when_messages_are_lost() {
    let run = |more: &str| shift(&[ARBITRATIONS[2], "network.latency=0.05", "network.service_time=0.1", more]);
    let (sound, lossy) = (run("network.loss=0"), run("network.loss=0.01"));
    assert_eq!(sound.limit, Some(Limit::Arbiter));
    assert_has(sound.limit_reason.as_ref().unwrap(), "The one server is at work");
    assert!(lossy.moves as f64 > 0.9 * sound.moves as f64, "{} against {}", lossy.moves, sound.moves);
    let two = run("network.workers=2").moves as f64 / sound.moves as f64;
    assert!((1.6..2.1).contains(&two), "{two}");
}

#[test]
fn decisions_queue_in_a_server_but_not_on_the_robots() {
    let moves = |arbitration: usize, time: f64| {
        shift(&[ARBITRATIONS[arbitration], &format!("network.decision_time={time}")]).moves as f64
    };
    assert!(moves(0, 0.1) > 0.9 * moves(0, 0.0));
    // One decision in 0.1 s makes 3,000 in all, and each move takes at least one.
    assert!((2000.0..=3000.0).contains(&moves(2, 0.1)), "{}", moves(2, 0.1));
}
