//! The scenario file, overrides, and the copy that is saved with a run.

use super::*;
use crate::setup::{FaultKind, Setup};
use crate::time::Time;

fn every_key(overrides: &str) -> Result<Scenario, InputError> {
    load(samples::EVERY_KEY, overrides)
}

#[test]
fn keys_reach_the_setup() {
    let scenario = every_key("").unwrap();
    let Setup { robots, traffic, network, faults, defaults: fleet, duration, .. } = &*scenario.setup;
    assert_eq!((*duration, fleet.speed, traffic.policy), (Some(Time::SECOND * 900), 1.5, "two-stage"));
    assert_eq!((robots.len(), robots[0].heading.unwrap().degrees(), robots[0].charge), (4, 90.0, 0.1));
    assert!(robots[1..].iter().all(|robot| (0.4..0.6).contains(&robot.charge)) && robots[1].charge != robots[2].charge);
    assert_eq!((network.latency.seconds(), network.loss), (0.1, 0.5));
    assert_eq!(scenario.names(network.dead_spots[0].nodes.clone()), "3,0 4,0 5,0 3,1 5,1");
    assert!(matches!(faults[0].kind, FaultKind::NodeBlocked(_)) && faults.is_sorted_by_key(|fault| fault.at));
    assert!((60..120).contains(&faults.len()), "0.1 a second for 900 s");
    assert!(faults[1..].iter().all(|fault| fault.until == Some(fault.at + Time::SECOND * 3)));
}

#[test]
fn a_saved_scenario_gives_the_same_setup_once_its_inputs_are_gone() {
    let content = |scenario: &Scenario| {
        let Setup { floor, .. } = &*scenario.setup;
        let nodes: Vec<_> = floor.node_ids().map(|node| (floor.name(node), *floor.node(node))).collect();
        let rest = Setup { floor: crate::floor::Floor::picture(".").into(), ..(*scenario.setup).clone() };
        format!("{} {nodes:?} {:?} {:?} {rest:?}", scenario.name(), floor.lanes(), floor.zones())
    };
    let loaded = samples::ALL.map(|sample| load(sample, "seed=3").unwrap());
    for scenario in loaded.into_iter().chain(Scenario::built_in(&[])) {
        let dir = TempDir::new().unwrap();
        scenario.save(dir.path()).unwrap();
        let again = Scenario::load(&dir.path().join("scenario.toml"), &[]).unwrap();
        assert_eq!(content(&again), content(&scenario));
    }
}

#[test]
fn a_mistake_in_the_file_gets_its_line_and_a_suggestion() {
    let file = |rest: &str| load(&[("site.toml", format!("[floor]\ngrid = \"\"\"\n....\n....\n\"\"\"\n{rest}"))], "");
    for (rest, parts) in [
        ("[fleet]\nsped = 2", ["site.toml, line 7", "unknown key `sped`", "Did you mean `speed`?"]),
        ("[fleet]\nspeed = 0", ["line 7", "fleet.speed", "from 0.001 to 1000, found 0"]),
        ("[fleet]\nspeed = nan", ["line 7", "fleet.speed", "NaN"]),
        ("[fleet]\nspeed = 1,5", ["line 7", "speed = 1,5", "decimal point"]),
        ("[fleet]\ncount = 4000001", ["line 7", "fleet.count", "1 to 4000000"]),
        ("[fleet]\ncount = 9", ["line 7", "9 robots do not fit", "room for 8"]),
        ("duration = 60", ["line 6", "unknown key", "top of the file"]),
        ("[traffic]\npolicy = \"two_stage\"", ["line 7", "first-come", "Did you mean `two-stage`?"]),
        ("[robot]\nat = [0, 0]", ["line 6", "expected a list", "[[robot]]"]),
        ("[[robot]]\nname = \"a\"", ["line 6", "`at`", "missing"]),
        ("[[robot]]\nat = [0, 0]\ngoals = [\n[1, 1],\n[1, 3]]", ["line 10", "off the floor", "swapped: [3, 1]"]),
        ("[[robot]]\nat = [0, 0]\ngoals = [1, 1]", ["line 8", "robot.0.goals.0", "[[3, 0], [5, 1]]"]),
        ("[[robot]]\nat = [0, 0]\n[[robot]]\nat = [0, 0]", ["line 9", "`r0` and `r1`", "both start at [0, 0]"]),
        ("[[fault]]\nkind = \"arbiter-down\"", ["line 6", "`node`", "missing"]),
    ] {
        assert_refused(file(rest), &parts);
    }
    assert_refused(read("[floor]\ngrid = \"\"\"\n..\n\n.x\n\"\"\"", ""), &["line 5", "'x' at [1, 1]"]);
    assert_refused(on_grid("... ..", ""), &["row 1 has 2 cells"]);
    assert_refused(on_grid(".", "format = 4\nnew_key = 1"), &["format 4", "newer"]);
}

#[test]
fn a_mistake_in_an_override_is_blamed_on_the_override() {
    assert_refused(every_key("fleet.cuont=3"), &["--set fleet.cuont=3", "Did you mean `count`?"]);
    assert_refused(every_key("policy=inherit"), &["--set policy=inherit", "`traffic.policy`"]);
    assert_refused(every_key("network.loss=5"), &["--set network.loss=5", "from 0 to 1"]);
    assert_refused(every_key("robot.3.dwell=5"), &["--set robot.3.dwell=5", "list of 1"]);
    assert_refused(every_key("batery=none"), &["Did you mean `battery`?"]);
    assert_refused(every_key("seed"), &["KEY=VALUE"]);
}

#[test]
fn an_override_replaces_what_would_contradict_it() {
    let scenario =
        every_key("network.jitter=9 network.preset=ideal battery=none robot[0].dwell=5 errands.goals=anywhere");
    let setup = scenario.unwrap().setup;
    assert_eq!((setup.network.loss, setup.network.jitter.seconds(), setup.robots[0].dwell.seconds()), (0.0, 9.0, 5.0));
    assert!(!setup.has_batteries() && setup.task_count().is_none());
}

#[test]
fn defaults_follow_later_overrides() {
    let small = read("[floor.generate]\nshelves = 100\n[orders]", "").unwrap();
    assert_eq!(small.setup.duration, Some(Time::SECOND * 3600));
    let large = small.with(&typed("floor.generate.shelves=1000 orders.count=5")).unwrap();
    assert_eq!((small.survey().stations, large.survey().stations, large.setup.duration), (1, 8, None));
}

#[test]
fn input_past_a_limit_is_refused() {
    assert_refused(read("floor.generate = { shelves = 8000000 }", ""), &["limit of 8000000 nodes"]);
    assert_refused(read("floor.generate = { stations = 8000000 }", ""), &["limit of 8000000 nodes"]);
    assert_refused(on_grid("..", "floor.pitch = 0.001\nfleet.speed = 10"), &["0.001 s and a day"]);
    assert_refused(every_key("fault.0.rate=1000000"), &["limit of 1000000 faults"]);
    assert_refused(load(&[("a.map", "height 30000000\nwidth 30000000\nmap\n..\n")], ""), &["line 4", "2 cells"]);
    for (name, start, nest) in
        [("a.toml", "a = ", "["), ("a.yaml", "a: ", "["), ("a.xml", "<model>", "<a>"), ("a.json", "{\"a\":", "[")]
    {
        assert_refused(load(&[(name, start.to_owned() + &nest.repeat(100_000))], ""), &[name, "line 1"]);
    }
    let dir = folder(&[("huge.map", "")]);
    std::fs::File::create(dir.path().join("huge.map"))
        .unwrap()
        .set_len(crate::scenario::limits::FILE_BYTES + 1)
        .unwrap();
    assert_refused(Scenario::load(&dir.path().join("huge.map"), &[]), &["256 MiB"]);
}

#[test]
fn the_schema_offers_the_words_that_a_key_takes() {
    let schema = crate::scenario::settings::schema();
    let policies = schema["properties"]["traffic"]["properties"]["policy"]["enum"].as_array().unwrap();
    assert!(policies.contains(&"two-stage".into()) && policies.contains(&"inherit".into()));
    assert_eq!(schema["properties"]["fleet"]["properties"]["speed"]["minimum"], 0.001);
}

#[test]
fn the_manual_names_every_key() {
    let manual = include_str!("../../../docs/scenario.md");
    for key in crate::scenario::settings::all_keys() {
        let last = key.rsplit('.').next().unwrap();
        assert!([format!("`{last}`"), format!("[{key}]")].iter().any(|form| manual.contains(form)), "{key}");
    }
}

#[test]
fn a_door_fault_counts_towards_the_limit_once_for_each_node() {
    let closure = |last: usize| format!("[[fault]]\nkind = 'node-blocked'\nfrom = [0, 0]\nto = [{last}, 0]\n");
    let one_short_of_the_limit = closure(999).repeat(999) + &closure(998);
    let door = "robot = [{ at = [0, 0] }]\ndoor = [{ name = 'wide', nodes = [[1, 0], [2, 0]] }]";
    let rest = format!("{door}\n{one_short_of_the_limit}[[fault]]\nkind = 'door-fails'\ndevice = 'wide'");
    assert_refused(on_grid(&".".repeat(1000), &rest), &["limit of 1000000 faults"]);
}
