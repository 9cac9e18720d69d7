//! Every run with finite work ends by itself, soon after it stalls, and says how sure its verdict is.

use std::fmt::Write;
use std::path::Path;
use std::{fs, thread};

use giveway::{Control, Detail, Engine, Outcome, Run, Scenario, Summary};

use crate::drawn::{Dice, Layout, seeds};
use crate::support::{Desk, assert_has, floor, in_repository};

/// A stall is reported within this many patiences, as docs/debugging.md says.
const PATIENCES: f64 = 3.0;
/// No drawn run needs nearly this many seconds. One that gets here is interrupted, so that the test fails and ends.
const FOR_EVER: f64 = 500_000.0;
/// Every drawn fault begins by this time.
const LAST_FAULT: usize = 60;
const TRAFFIC: [(&str, &str); 7] = [
    ("inherit", "distributed"),
    ("inherit", "centralized"),
    ("two-stage", "distributed"),
    ("two-stage", "centralized"),
    ("first-come", "distributed"),
    ("first-come", "centralized"),
    ("reserve", "centralized"),
];

fn traffic() -> impl Iterator<Item = Vec<String>> {
    let keys = |(policy, by)| vec![format!("traffic.policy={policy}"), format!("traffic.arbitration={by}")];
    TRAFFIC.into_iter().map(keys)
}

fn case(name: &str) -> String {
    fs::read_to_string(in_repository(&format!("tests/cases/behaviour/{name}.toml"))).unwrap()
}

fn run_to_its_end(text: &str, overrides: &[String], run: Run) -> Summary {
    let scenario = Scenario::from_text(text, Path::new(""), overrides).unwrap_or_else(|it| panic!("{it}\n{text}"));
    let control = Control::default();
    let run = run.engine(Engine::Inline).control(&control);
    let summary = thread::scope(|scope| {
        let running = scope.spawn(|| run.run(&scenario).unwrap().summary);
        while !running.is_finished() && control.sim_time() < FOR_EVER {
            thread::sleep(std::time::Duration::from_millis(2));
        }
        control.interrupt();
        running.join().unwrap()
    });
    let ended = summary.outcome == Outcome::Finished || summary.outcome.is_stuck();
    assert!(ended, "{} {:?} with {overrides:?}:\n{text}", summary.outcome, summary.failure);
    summary
}

/// Finite work, on a radio that may be bad or missing in places, with faults that never end.
fn draw(seed: u64) -> String {
    let dice = &mut Dice::new(seed);
    let (policy, arbitration) = TRAFFIC[seed as usize % TRAFFIC.len()];
    let mut text = format!("seed = {seed}\n[traffic]\npolicy = '{policy}'\narbitration = '{arbitration}'\n");
    let (loss, jitter) = (dice.pick(&[0.0, 0.05, 0.2, 0.4]), dice.pick(&[0.0, 0.2, 1.0]));
    writeln!(text, "lookahead = {}\n[network]\nloss = {loss:?}\njitter = {jitter:?}", dice.roll(1..=2)).unwrap();
    let robots = dice.roll(1..=4);
    let cells: Vec<[usize; 2]> = if dice.percent(60) {
        text += "[floor]\ngrid = '''\nP.......\n....#.SS\n....#...\nC...#.SS\n'''\n";
        (0..robots).for_each(|x| writeln!(text, "[[robot]]\nname = 'r{x}'\nat = [{x}, 1]").unwrap());
        let rate = dice.pick(&["", "", "rate = 0.02"]);
        writeln!(text, "[orders]\ncount = {}\npick_time = 3\n{rate}", dice.roll(1..=6)).unwrap();
        text += dice.pick(&["", "[battery]\nrange = 150\nthreshold = 0.5\ncharge_time = 60\n"]);
        vec![[0, 0], [0, 1], [0, 3], [2, 1], [3, 0], [4, 0], [5, 0], [5, 2], [6, 1]]
    } else {
        let layout = Layout::draw(dice, 4..=6, 20, 0).with_robots(dice, robots, 2);
        text += &layout.tables();
        layout.open().into_iter().map(|cell| layout.place(cell)).collect()
    };
    if dice.percent(50) {
        let (at, harm) = (dice.pick(&cells), dice.pick(&["loss = 0.5", "loss = 1", "gap = 400", "latency = 2"]));
        writeln!(text, "[[network.dead_spot]]\nfrom = {at:?}\nto = {at:?}\n{harm}").unwrap();
    }
    for kind in ["robot-stops", "radio-gap", "node-blocked", "arbiter-down"] {
        let target = match kind {
            "robot-stops" | "radio-gap" => "robot = 'r0'".to_owned(),
            _ => format!("node = {:?}", dice.pick(&cells)),
        };
        if dice.percent(30) {
            writeln!(text, "[[fault]]\nkind = '{kind}'\n{target}\nat = {}", dice.pick(&[0, 5, LAST_FAULT])).unwrap();
        }
    }
    text
}

/// The latest time in one column of a table.
fn latest(desk: &Desk, table: &str, column: usize) -> f64 {
    let rows = desk.read(&format!("run/{table}.csv"));
    rows.lines().filter_map(|row| row.split(',').nth(column)?.parse().ok()).fold(0.0, f64::max)
}

#[test]
fn every_run_ends_by_itself_within_three_patiences_of_its_last_stop_order_or_fault() {
    let mut stuck = 0;
    for text in seeds(140).map(draw) {
        let desk = Desk::new();
        let summary =
            run_to_its_end(&text, &[], Run::new().out(desk.path("run")).record(Detail::Summary).report(false));
        let last_news = latest(&desk, "stops", 5).max(latest(&desk, "tasks", 2)).max(LAST_FAULT as f64);
        // The tables do not show when a robot last came nearer. After a silence, that is long after its last stop.
        let silences = if text.contains("gap = 400") { 400.0 * summary.robots as f64 } else { 0.0 };
        let patiences = (summary.sim_time - last_news - silences) / summary.patience.unwrap();
        assert!(patiences <= PATIENCES, "reported after {patiences} patiences:\n{text}");
        stuck += usize::from(summary.outcome.is_stuck());
    }
    assert!(stuck > 0 || seeds(140).count() < 20, "no draw got stuck");
}

#[test]
fn a_fleet_that_is_shut_in_on_a_lossy_radio_is_stuck_within_an_hour() {
    for traffic in traffic() {
        let summary = run_to_its_end(&case("shut-in-on-a-lossy-radio"), &traffic, Run::new());
        assert!(summary.outcome.is_stuck() && summary.sim_time <= 3600.0, "{traffic:?}: {}", summary.sim_time);
    }
}

#[test]
fn a_dead_spot_does_not_hide_a_deadlock_outside_it() {
    let text = case("deadlock-near-a-dead-spot");
    assert_eq!(run_to_its_end(&text, &[], Run::new()).outcome, Outcome::Deadlock);
    for traffic in traffic() {
        // A policy that pushes one of the two into the dead spot gets the patience that holds there.
        let overrides = [&traffic[..], &["duration=6000".to_owned()]].concat();
        assert!(run_to_its_end(&text, &overrides, Run::new()).outcome.is_stuck(), "{traffic:?}");
    }
}

#[test]
fn a_long_silence_in_a_dead_spot_is_waited_out_also_by_those_behind() {
    let corridor = floor("ba......").send('a', (7, 0)).send('b', (6, 0));
    let corridor = corridor.with("[[network.dead_spot]]\nfrom = [3, 0]\nto = [3, 0]\ngap = 2000");
    assert!(corridor.run().finished());
    assert_eq!(corridor.set("duration=1500").run().summary.outcome, Outcome::TimeUp);
}

#[test]
fn a_robot_that_never_had_contact_is_stuck_and_the_run_says_so() {
    let desk = Desk::new();
    desk.write("case.toml", &case("never-in-contact"));
    for traffic in traffic() {
        let said = desk.giveway(&format!("run case.toml --out run --force --set {}", traffic.join(" --set ")), 3);
        assert_has(&said.out, "Never had radio contact: r0.");
        assert_has(&desk.giveway("explain run", 0).out, "has never had radio contact");
    }
}

#[test]
fn a_run_that_ends_during_a_stall_is_too_short_to_judge_and_a_healthy_one_is_not() {
    let desk = floor("a....b").send('a', (5, 0)).send('b', (0, 0)).set("traffic.policy=first-come").desk();
    assert_has(&desk.giveway("run scenario.toml --set duration=60 --out run", 0).out, "Too short to judge: 2 robots");
    assert_has(&desk.giveway("explain run", 0).out, "Too short to judge");
    let summary: Summary = serde_json::from_str(&desk.read("run/summary.json")).unwrap();
    assert_eq!(summary.too_short_to_judge.map(|stall| stall.robots), Some(2));
    for duration in [60, 400] {
        let healthy = desk.giveway(&format!("run --set duration={duration} --no-report --json"), 0).json();
        assert!(healthy["too_short_to_judge"].is_null(), "{duration}");
    }
}

#[test]
fn a_repeat_runs_to_the_stored_end_though_the_watcher_would_end_it_sooner() {
    // A fault that nobody meets keeps the run going. Without it, the robots do the same, and the watcher ends it early.
    // Under edition 2 they keep trying all that time, so the repeat has something to show.
    let desk = Desk::new();
    let shut_in = case("shut-in-on-a-lossy-radio");
    desk.write("long.toml", &format!("{shut_in}[[fault]]\nkind = 'node-blocked'\nnode = [9, 3]\nfor = 6000\n"));
    desk.write("short.toml", &shut_in);
    let [long, short] = ["long", "short"].map(|run| {
        desk.giveway(&format!("run {run}.toml --out {run} --json --engine inline --set traffic.edition=2"), 3).json()
    });
    assert!(long["sim_time"].as_f64() > short["sim_time"].as_f64());
    desk.write("long/scenario.toml", &desk.read("short/scenario.toml"));
    assert_has(&desk.giveway("trace long --from 6000 --timers --engine inline", 0).out, "robot");
}
