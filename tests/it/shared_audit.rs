//! Run folders, checked by a program that shares nothing with the simulator.

use crate::chaos;
use crate::drawn::seeds;
use crate::explain::assert_cycle;
use crate::support::{Desk, audit, in_repository, quoted, shared};

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_folders_of_a_shift_and_of_a_league_instance_pass_the_audit() {
    let desk = Desk::new();
    desk.giveway("run --out shift", 0);
    audit(&desk.path("shift"), None);
    let instance = shared("data/lorr-2023/warehouse_small_50.json");
    desk.giveway(&format!("run {} --set duration=300 --out league", quoted(&instance)), 0);
    audit(&desk.path("league"), Some(&instance));
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_cases_without_a_solution_are_explained_and_pass_the_audit() {
    let desk = Desk::new();
    for (case, robots) in [("bare-corridor", &["a", "b"][..]), ("full-loop", &["a", "b", "c", "d"])] {
        desk.giveway(&format!("run {} --out {case}", quoted(&shared(&format!("cases/{case}.toml")))), 3);
        assert_cycle(&desk, case, robots);
        audit(&desk.path(case), None);
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_factory_and_drawn_plants_pass_the_audit() {
    let desk = Desk::new();
    desk.giveway(&format!("run {} --out factory", quoted(&in_repository("scenarios/factory.toml"))), 0);
    audit(&desk.path("factory"), None);
    for (calm, faults) in seeds(60).map(chaos::draw).filter(|(calm, _)| calm.contains("acceleration")) {
        println!("{calm}{faults}");
        desk.write("site.toml", &(calm + &faults));
        let status = desk.command("run site.toml --out run --force --no-report").output().unwrap().status;
        assert!(matches!(status.code(), Some(0 | 3)));
        audit(&desk.path("run"), None);
    }
}
