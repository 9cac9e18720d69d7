//! Who gets which task.

use super::{number, ran, table};
use crate::support::floor;

fn transport(from: u32, to: u32, release: u32) -> String {
    format!("[[transport]]\nfrom = [{from}, 0]\nto = [{to}, 0]\nrelease = {release}\n")
}

#[test]
fn matching_drives_less_empty_than_the_nearest_robot_for_the_oldest_task() {
    let picture = floor("a....b.... ..........").with(&(transport(3, 3, 0) + &transport(8, 8, 0)));
    let metres = ["nearest", "matching"]
        .map(|rule| picture.clone().set(&format!("dispatch.rule={rule}")).run().summary.distance);
    assert!(metres[0] >= 2.0 + 5.0 && metres[1] == 3.0 + 3.0, "{metres:?}");
}

#[test]
fn the_quickest_task_goes_first() {
    let tasks = transport(0, 9, 0) + &transport(0, 5, 0) + &transport(0, 1, 0);
    let desk = ran(&floor("a.........").with(&tasks).set("dispatch.rule=shortest"), 0);
    let done: Vec<f64> = table(&desk, "r/tasks.csv").iter().map(|task| number(task, "task")).collect();
    assert_eq!(done, [2.0, 1.0, 0.0]);
}

#[test]
fn a_far_task_is_not_starved_by_near_ones_that_keep_coming() {
    let near: String = (0..400).map(|turn| transport(0, 1, turn * 2)).collect();
    for rule in ["shortest", "matching"] {
        let picture = floor("a...................").with(&(transport(18, 19, 9) + &near));
        let desk = ran(&picture.set(&format!("dispatch.rule={rule}")), 0);
        let far = table(&desk, "r/tasks.csv").into_iter().find(|task| task["flow"] == "18,0 to 19,0").unwrap();
        assert!((100.0..900.0).contains(&number(&far, "finished")), "{rule}: {far:?}");
    }
}
