//! A sweep loses nothing and mixes nothing, whatever happens to it.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant, SystemTime};

use serde_json::{Value, json};

use crate::support::{Desk, assert_has};
use crate::sweep::{HALL, MAP, hall, sheet};

/// A duration that no test waits for.
const ENDLESS: &str = "duration=30000000";

fn start(desk: &Desk, arguments: &str) -> Child {
    desk.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

fn wait_for<T>(mut found: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(began.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// The stored runs of the sweep `s`, each with the time at which it was written.
fn stored(desk: &Desk) -> BTreeMap<PathBuf, SystemTime> {
    let within = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let rows = within(desk.path("s/rows")).flat_map(within).filter(|path| path.extension().is_some());
    rows.map(|path| (path.clone(), path.metadata().unwrap().modified().unwrap())).collect()
}

#[test]
fn a_killed_sweep_resumes_to_the_same_results_and_repeats_no_run() {
    let desk = hall();
    let sweep = "sweep hall.toml --vary fleet.count=4,8 --seeds 10 --jobs 1";
    let mut killed = start(&desk, &format!("{sweep} --out s"));
    wait_for(|| (stored(&desk).len() >= 2).then_some(()));
    killed.kill().unwrap();
    killed.wait().unwrap();
    let before = stored(&desk);
    assert!(before.len() < 20);
    assert_has(&desk.giveway(&format!("{sweep} --out s"), 0).err, &format!("{} to do", 20 - before.len()));
    let after = stored(&desk);
    assert!(before.iter().all(|(row, written)| after[row] == *written));
    desk.giveway(&format!("{sweep} --out alone --engine inline"), 0);
    assert_eq!(desk.read("s/results.csv"), desk.read("alone/results.csv"));
}

#[test]
fn more_seeds_and_values_extend_the_folder_and_a_damaged_row_is_run_again() {
    let desk = hall();
    desk.giveway("sweep hall.toml --vary fleet.count=4 --seeds 1 --out s", 0);
    assert_has(&desk.giveway("sweep hall.toml --vary fleet.count=4 --seeds 2 --out s", 0).err, "1 stored, 1 to do");
    fs::write(stored(&desk).keys().next().unwrap(), "").unwrap();
    assert_has(&desk.giveway("sweep hall.toml --vary fleet.count=4 --seeds 2 --out s", 0).err, "1 stored, 1 to do");
    desk.giveway("sweep hall.toml --vary fleet.count=2 --seeds 2 --out s", 0);
    desk.giveway("sweep hall.toml --vary fleet.count=2,4 --seeds 2 --out once", 0);
    assert_eq!(desk.read("s/results.csv"), desk.read("once/results.csv"));
}

#[test]
fn what_was_given_up_for_a_smaller_sweep_is_not_missed() {
    let desk = hall();
    desk.giveway("sweep hall.toml --vary fleet.count=2,3,4 --seeds 1 --shard 1/3 --out s", 0);
    let result = desk.giveway("sweep hall.toml --vary fleet.count=3 --seeds 1 --out s --json", 0).json();
    assert_eq!((result["points"].as_array().unwrap().len(), &result["missing_runs"]), (2, &json!(0)));
    desk.giveway("merge s", 0);
}

#[test]
fn results_of_something_else_are_never_mixed_in() {
    let desk = hall();
    desk.giveway("sweep hall.toml --vary fleet.count=2 --seeds 1 --out s", 0);
    let before = desk.read("s/results.csv");
    let refused = |more: &str| desk.giveway(&format!("sweep hall.toml --seeds 2 --out s {more}"), 2).err;
    assert_has(&refused("--vary fleet.count=2 --warm-up 5"), "the warm-up was 0 s, and is now 5 s");
    assert_has(&refused("--vary fleet.speed=2"), "what is varied was fleet.count");
    desk.write("hall.toml", &HALL.replace("40", "50"));
    assert_has(&refused("--vary fleet.count=3"), "duration was 40.0, and is now 50.0");
    desk.write("hall.toml", &format!("# A comment changes nothing.\n{HALL}"));
    desk.write("hall.map", &MAP.replace('@', "."));
    assert_has(&refused("--vary fleet.count=2"), "floor.file: the contents of hall.map have changed");
    desk.write("hall.map", MAP);
    desk.giveway("sweep hall.toml --vary fleet.count=2 --seeds 1 --out s", 0);
    desk.write("s/experiment.json", &desk.read("s/experiment.json").replace(env!("CARGO_PKG_VERSION"), "0.0.1"));
    assert_has(&refused("--vary fleet.count=2"), "the release of giveway was 0.0.1");
    assert_eq!(desk.read("s/results.csv"), before);

    desk.write("mine/results.csv", "mine");
    assert_has(&desk.giveway("sweep hall.toml --out mine", 2).err, "neither empty");
    assert_eq!(fs::read_dir(desk.path("mine")).unwrap().count(), 1);
}

#[test]
fn the_results_of_another_build_are_not_passed_off_as_this_one_s() {
    let desk = hall();
    let compare = |more: &str| desk.giveway(&format!("compare hall.toml --seeds 1 --json {more}"), 0);
    let folder = compare("").json()["folder"].as_str().unwrap().to_owned();
    let path = format!("{folder}/experiment.json");
    let mut manifest: Value = serde_json::from_str(&desk.read(&path)).unwrap();
    manifest["builds"] = json!([1]);
    desk.write(&path, &manifest.to_string());
    assert_has(&compare("").err, "2 to do");
    assert_has(&compare(&format!("--out {folder}")).err, "different builds");
}

#[test]
fn a_run_past_its_time_limit_is_a_row_until_the_limit_is_raised() {
    let desk = hall();
    let sweep = |limit| format!("sweep hall.toml --vary {ENDLESS} --seeds 2 --jobs 1 --time-limit {limit} --out s");
    desk.giveway(&sweep(0.1), 0);
    let rows = sheet(&desk, "s/results.csv");
    assert_eq!([&*rows[0]["outcome"], &*rows[1]["outcome"], &*rows[1]["tasks_done"]], ["timed-out", "timed-out", ""]);
    assert_has(&desk.giveway(&sweep(0.1), 0).err, "0 to do");
    assert_has(&desk.giveway(&sweep(0.2), 0).err, "2 to do");
}

/// These find a sweep's processes in `/proc`.
#[cfg(target_os = "linux")]
mod processes {
    use super::*;

    /// The parent of a process that is alive.
    fn parent(process: &str) -> Option<u32> {
        let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        let mut fields = stat.rsplit_once(") ")?.1.split(' ');
        fields.next().filter(|&state| state != "Z").and(fields.next()?.parse().ok())
    }

    fn workers(sweep: &Child) -> Vec<String> {
        let all = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.file_name().into_string().unwrap());
        all.filter(|process| parent(process) == Some(sweep.id())).collect()
    }

    #[test]
    fn a_crash_is_a_row_and_the_rest_go_on_with_the_scenario_as_it_was() {
        let desk = hall();
        let command = format!("sweep hall.toml --vary {ENDLESS},40 --seeds 1 --jobs 1 --out s");
        let mut sweep = start(&desk, &command);
        let worker = wait_for(|| workers(&sweep).pop());
        desk.write("hall.map", "no map");
        assert!(
            std::process::Command::new("sh").args(["-c", &format!("kill -9 {worker}")]).status().unwrap().success()
        );
        assert_eq!(sweep.wait().unwrap().code(), Some(1));
        let rows = sheet(&desk, "s/results.csv");
        assert_eq!([&*rows[0]["outcome"], &*rows[1]["outcome"]], ["time-up", "crashed"]);
        assert_has(&rows[1]["failure"], "SIGKILL");
        desk.write("hall.map", MAP);
        assert_has(&desk.giveway(&format!("{command} --dry-run"), 0).out, "0 to do");
        assert_has(&desk.giveway(&format!("{command} --dry-run --retry"), 0).out, "1 to do");
    }

    #[test]
    fn no_run_outlives_a_killed_sweep_and_no_second_sweep_shares_its_folder() {
        let desk = hall();
        let command = format!("sweep hall.toml --set {ENDLESS} --jobs 2 --out s");
        let mut sweep = start(&desk, &command);
        let both = wait_for(|| Some(workers(&sweep)).filter(|workers| workers.len() == 2));
        let second = desk.command(&command).output().unwrap();
        sweep.kill().unwrap();
        sweep.wait().unwrap();
        assert_has(&String::from_utf8_lossy(&second.stderr), "another giveway is at work");
        wait_for(|| both.iter().all(|worker| parent(worker).is_none()).then_some(()));
    }

    #[test]
    fn runs_that_outgrow_the_budget_start_again_in_turn() {
        // A Slurm task takes its guesses from a file, so here they can be made far too low.
        let desk = hall();
        desk.giveway(&format!("sweep hall.toml --set {ENDLESS} --seeds 2 --time-limit 0.01 --out s"), 0);
        let mut grid = serde_json::from_str::<Value>(&desk.read("s/experiment.json")).unwrap()["grids"][0].take();
        grid["needs"] = json!([1]);
        desk.write("s/slurm/grid.json", &grid.to_string());
        let mut task = desk.command("inner task --folder s --number 1 --memory 1M --time-limit 1");
        let began = Instant::now();
        assert!(task.env("SLURM_CPUS_PER_TASK", "2").output().unwrap().status.success());
        assert!(began.elapsed() >= Duration::from_secs(2), "each had its whole second, and not the same one");
        assert!(stored(&desk).keys().all(|row| fs::read_to_string(row).unwrap().contains(r#""limit":1.0"#)));
    }

    #[test]
    fn runs_that_do_not_fit_in_the_budget_together_take_turns() {
        let desk = hall();
        let mut sweep = start(&desk, &format!("sweep hall.toml --set {ENDLESS} --time-limit 0.3 --jobs 3 --memory 1M"));
        let mut most = 0;
        wait_for(|| {
            // Twice, as one may end and the next begin during a look.
            let seen = workers(&sweep);
            most = most.max(seen.iter().filter(|worker| parent(worker).is_some()).count());
            sweep.try_wait().unwrap()
        });
        assert_eq!(most, 1);
    }
}
