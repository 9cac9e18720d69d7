//! Faults over many nodes or at a time of day, and what they cost.

use super::hall::{HALL, Hall};
use crate::drawn::run_safely;
use crate::support::assert_has;

const SITE: Hall = Hall { gap: 3, duration: 2400, ..HALL };

fn closed(keys: &str) -> String {
    format!("fault = [{{ kind = 'node-blocked', {keys} }}]")
}

#[test]
fn a_list_and_a_rectangle_close_the_same_nodes_and_the_work_lost_is_what_a_run_without_them_shows() {
    let run = |keys: &str| run_safely(&(SITE.text() + &closed(keys)));
    let listed = run("nodes = [[14, 8], [14, 9], [14, 10]], at = 1200, for = 400");
    assert_eq!(run("from = [14, 0], to = [14, 18], at = 1200, for = 400").digest, listed.digest);
    let (plain, cost) = (SITE.run(), &listed.fault_costs[0]);
    let lost = (plain.tasks_done - listed.tasks_done) as f64;
    assert!(lost > 30.0 && (cost.work_lost.unwrap() / lost - 1.0).abs() < 0.25, "{cost:?} against {lost}");
    assert!(cost.recovery_time.unwrap() < 120.0, "{cost:?}");
    assert!(listed.collapse.is_some_and(|at| (1150.0..1300.0).contains(&at)) && plain.collapse.is_none());

    let brief = run("from = [14, 0], to = [14, 18], at = 1200, for = 0");
    assert_eq!((&brief.digest, brief.fault_costs[0].work_lost), (&plain.digest, Some(0.0)));
}

#[test]
fn a_fault_starts_at_a_time_of_day_if_the_work_has_one() {
    let fault = closed("node = [14, 9], at = '08:05', for = 60");
    assert_has(&SITE.desk(&fault).giveway("check hall.toml", 2).err, "time of day");
    let desk = SITE.desk(&format!("orders.file = 'o.csv'\norders.start = '08:00'\n{fault}"));
    desk.write("o.csv", "release,shelf,station\n08:10,\"3,2\",\"23,7\"\n");
    assert_eq!(desk.giveway("run hall.toml --out r --json", 0).json()["fault_costs"][0]["at"], 300.0);
    assert_eq!(desk.giveway("run r/scenario.toml --out again --json", 0).json()["fault_costs"][0]["at"], 300.0);
}
