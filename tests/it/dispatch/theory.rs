//! Where queueing theory knows the answer.

use super::{number, ran, summary, table};
use crate::support::floor;

#[test]
fn one_robot_on_one_flow_has_the_mean_wait_of_the_m_d_1_queue() {
    // Loads leave where they appear, so every one takes the same time.
    let flow = "[[transport]]\nfrom = [0, 0]\nto = [0, 0]\nper_hour = 84\nload_time = 20\nunload_time = 10";
    let desk = ran(&floor("a.").with(flow).set("duration=2000000"), 0);
    let tasks = table(&desk, "r/tasks.csv");
    let waits: Vec<f64> = tasks
        .iter()
        .filter(|it| !it["finished"].is_empty())
        .map(|it| number(it, "assigned") - number(it, "released"))
        .collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let batches: Vec<f64> = waits.chunks_exact(waits.len() / 20).map(mean).collect();
    let squares: Vec<f64> = batches.iter().map(|batch| (batch - mean(&batches)) * (batch - mean(&batches))).collect();
    // Student's t for 95 % and 19 degrees of freedom.
    let margin = 2.093 * (mean(&squares) / 19.0).sqrt();
    let load = 84.0 / 3600.0 * 30.0;
    let theory = load * 30.0 / (2.0 * (1.0 - load));
    println!("{} ± {margin} against {theory}", mean(&waits));
    assert!((mean(&waits) - theory).abs() < margin && margin < theory * 0.1);

    let flow = summary(&desk)["flows"][0].take();
    let lead_time = flow["lead_time_mean"].as_f64().unwrap();
    assert!((lead_time - mean(&waits) - 30.0).abs() < 1e-3);
    let by_littles_law = waits.len() as f64 / 2e6 * lead_time;
    assert!((flow["backlog_mean"].as_f64().unwrap() / by_littles_law - 1.0).abs() < 1e-3);
}

#[test]
fn a_closed_loop_meets_the_bound_of_its_robots_and_that_of_its_station() {
    let shelves = "S#".repeat(20);
    let (back, wall, on) = ("<".repeat(40), "#".repeat(40), ">".repeat(20));
    let ring = format!("#{shelves}# v{back}< v{wall}^ >{on}P{}^", &on[1..]);
    let picture = floor(&ring).with("[orders]\npick_time = 60").set("duration=72000").set("fleet.turn_time=0");
    let throughput = |robots: u32| {
        let desk = ran(&picture.clone().set(&format!("fleet.count={robots}")), 0);
        summary(&desk)["throughput"].as_f64().unwrap()
    };
    // A shelf goes out of its place, round the ring of 86 m and back in. It is lifted, picked from and set down. Unless
    // the next order is for the same shelf, that lies half a ring away on average.
    let cycle = (86.0 + 2.0) + (2.0 + 60.0 + 2.0) + 0.95 * (43.0 + 2.0);
    let [few, many] = [1, 12].map(throughput);
    println!("{few} against {}, and {many} against 60", 3600.0 / cycle);
    assert!((few * cycle / 3600.0 - 1.0).abs() < 0.02);
    // The next robot needs a second to drive onto the station.
    assert!(many <= 60.0 && many > 3600.0 / 61.0 * 0.99);
}
