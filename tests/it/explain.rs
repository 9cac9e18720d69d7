//! `giveway explain`

use serde_json::{Value, json};

use crate::support::{Desk, Picture, assert_has, floor, in_repository};

pub fn corridor() -> Picture {
    floor("a......b").send('a', (7, 0)).send('b', (0, 0))
}

/// Claims that exactly these robots are stuck, and that each waits for a node that the next one holds.
#[track_caller]
pub fn assert_cycle(desk: &Desk, run: &str, names: &[&str]) {
    let explained = desk.giveway(&format!("explain {run} --json"), 0).json();
    let stuck = explained["stuck"].as_array().unwrap();
    assert_eq!(stuck.iter().map(|robot| robot["robot"].as_str().unwrap()).collect::<Vec<_>>(), names);
    for (robot, next) in stuck.iter().zip(stuck.iter().cycle().skip(1)) {
        assert_eq!(robot["held_by"], next["robot"], "{explained:#}");
        assert!(robot["waits_for"].is_u64() && robot["reason"].is_string());
        assert!(explained["outcome"] == "livelock" || robot["waits_for"] == next["at"], "{explained:#}");
    }
}

#[test]
fn a_bare_corridor_ends_by_itself_and_names_both_robots_under_every_policy() {
    for policy in ["inherit", "two-stage", "first-come"] {
        let desk = corridor().set(&format!("traffic.policy={policy}")).desk();
        let said = desk.giveway("run scenario.toml --out 'my run'", 3);
        assert!(said.out.ends_with("To see why: giveway explain 'my run'\n"), "{}", said.out);
        let summary: Value = serde_json::from_str(&desk.read("my run/summary.json")).unwrap();
        assert!(summary["sim_time"].as_f64().unwrap() <= 600.0);
        assert_cycle(&desk, "'my run'", &["a", "b"]);
    }
}

#[test]
fn the_text_tells_the_cycle_counts_the_queue_and_draws_the_spot() {
    let desk = floor("ca.bd").send('a', (4, 0)).send('b', (0, 0)).send('c', (4, 0)).send('d', (0, 0));
    let desk = desk.set("traffic.policy=first-come").desk();
    desk.giveway("run scenario.toml --out r", 3);
    let text = desk.giveway("explain r", 0).out;
    for part in
        ["robots a and b wait for each other", "rule `occupied`", "behind: 2 more robots", "1 2", "1 = a, 2 = b"]
    {
        assert_has(&text, part);
    }
}

#[test]
fn a_broken_robot_is_named_as_the_root() {
    let desk = floor("a.b.").send('a', (3, 0)).with("[[fault]]\nkind = 'robot-stops'\nrobot = 'b'").desk();
    desk.giveway("run scenario.toml --out r", 3);
    assert_has(&desk.giveway("explain r", 0).out, "robot b, which is out of action for good");
}

#[test]
fn any_run_tells_why_a_robot_stood_at_a_moment() {
    let picture =
        floor("a... ##.#").send('a', (3, 0)).with("[[robot]]\nname = 'b'\nat = [2, 0]\ngoals = [[2, 0]]\ndwell = 30");
    let desk = picture.set("traffic.policy=first-come").desk();
    desk.giveway("run scenario.toml --out r", 0);
    assert_has(&desk.giveway("explain r", 0).out, "Nobody is stuck");
    let chain = &desk.giveway("explain r --robot a --at 20 --json", 0).json()["moment"]["chain"];
    assert_eq!([&chain[0]["at"], &chain[0]["waits_for"], &chain[0]["held_by"]], [&json!(1), &json!(2), &json!("b")]);
    assert_has(chain[1]["reason"].as_str().unwrap(), "goal stop, until 30 s");
    assert_has(&desk.giveway("explain r --robot a --at 0.5", 0).out, "was driving to node 1,0");
    assert_has(&desk.giveway("explain r --robot z --at 1", 2).err, "It has a and b");
    assert_has(&desk.giveway("explain r --robot a --at 999", 2).err, "the run ended at");
}

#[test]
fn a_folder_that_is_no_whole_run_gets_a_clear_error() {
    let desk = corridor().desk();
    assert_has(&desk.giveway("explain nowhere", 2).err, "does not exist");
    assert_has(&desk.giveway("explain scenario.toml", 2).err, "it is a file");
    desk.giveway("run scenario.toml --out r", 3);
    desk.write("r/stuck.json", &desk.read("r/stuck.json").replace("\"at\": ", "\"at\": 99"));
    assert_has(&desk.giveway("explain r", 2).err, "stuck.json names robots or nodes");
    desk.write("r/summary.json", "{\"format\": 2}");
    assert_has(&desk.giveway("explain r", 2).err, "has format 2");
}

/// The factory, in which this fails for good at 100 s, before a robot has been beyond it. The run is `r`.
pub fn factory_without(kind: &str, device: &str) -> Desk {
    let (desk, factory) = (Desk::new(), std::fs::read_to_string(in_repository("scenarios/factory.toml")).unwrap());
    let [of_type, near, beyond] =
        if kind == "lift" { ["tugger", "cross 2", "assembly"] } else { ["forklift", "east 2", "freezer"] };
    let robot = format!("[[robot]]\ntype = '{of_type}'\nat = '{near}'\ngoals = ['{near}', '{beyond}']\ndwell = 100");
    desk.write(
        "f.toml",
        &format!("{factory}\n{robot}\n[[fault]]\nkind = '{kind}-fails'\ndevice = '{device}'\nat = 100"),
    );
    desk.giveway("run f.toml --set errands=none --out r --engine inline --no-report", 3);
    desk
}

/// Two robots want one lift, from a floor that lies beside the other. `r` is the run.
pub fn two_for_a_lift() -> Desk {
    let picture = floor("a...#.... b...#....").send('a', (8, 0)).send('b', (8, 1));
    let desk = picture.with("[[lift]]\nname = 'hoist'\nstops = [[3, 0], [5, 0]]\ntravel_time = 20").desk();
    desk.giveway("run scenario.toml --out r", 0);
    desk
}

fn first_link(desk: &Desk, robot: &str, time: u32) -> (Value, String) {
    let link =
        desk.giveway(&format!("explain r --robot {robot} --at {time} --json"), 0).json()["moment"]["chain"][0].take();
    let reason = link["reason"].as_str().unwrap().to_owned();
    (link, reason)
}

#[test]
fn a_robot_in_a_lift_and_one_that_waits_for_it_are_told_as_such() {
    let desk = two_for_a_lift();
    assert_has(&first_link(&desk, "a", 15).1, "was riding lift hoist to node 5,0");
    let (link, reason) = first_link(&desk, "b", 15);
    assert_has(&reason, "It waited for lift hoist to call it to node 3,0.");
    assert_eq!([&link["device"], &link["held_by"]], ["hoist", "a"]);
    assert_has(&first_link(&desk, "b", 40).1, "It waited for lift hoist to be open at node 3,0, until");
}

#[test]
fn a_wait_for_a_door_names_it_and_says_when_it_opens_or_that_it_has_failed() {
    let picture = floor("a...").send('a', (3, 0)).with("[[door]]\nname = 'north'\nnodes = [[1, 0]]\nopen_time = 9");
    let desk = picture.desk();
    desk.giveway("run scenario.toml --out r", 0);
    assert_has(&first_link(&desk, "a", 5).1, "It waited for door north to be open at node 1,0, until 9 s.");
    assert_has(&desk.giveway("explain r --robot a --at 5", 0).out, "1 | . .\n       1 = a, | = door");
    let desk = picture.with("[[fault]]\nkind = 'door-fails'\ndevice = 'north'\nfor = 30").desk();
    desk.giveway("run scenario.toml --out r", 0);
    assert_has(&first_link(&desk, "a", 20).1, "Door north failed at 0 s, until 30 s.");
}

#[test]
fn a_wait_for_a_block_names_it_and_the_robot_within() {
    let picture =
        floor("a......").send('a', (3, 0)).with("[[block]]\nname = 'vault'\nnodes = [[2, 0], [3, 0], [4, 0]]");
    let desk = picture.with("[[robot]]\nname = 'b'\nat = [4, 0]\ngoals = [[4, 0], [6, 0]]\ndwell = 30").desk();
    desk.giveway("run scenario.toml --out r", 0);
    let (link, reason) = first_link(&desk, "a", 20);
    assert_has(&reason, "Node 2,0 is in block vault, which admits one robot at a time. In its way was robot b.");
    assert_eq!(link["block"], "vault");
}

#[test]
fn the_arrival_of_a_robot_that_rolls_on_is_the_true_one() {
    let desk = floor("a.........").send('a', (9, 0)).set("fleet.speed=2").set("fleet.acceleration=1").desk();
    desk.giveway("run scenario.toml --out r", 0);
    // It has made 2 m after 2 s, and then makes 2 m a second.
    assert_has(&desk.giveway("explain r --robot a --at 3.1", 0).out, "driving to node 5,0, to arrive at 3.5 s");
}

#[test]
fn a_fleet_that_a_failed_lift_has_stopped_is_told_with_types_and_levels_and_drawn_on_one_level() {
    let desk = factory_without("lift", "goods lift");
    let text = desk.giveway("explain r", 0).out;
    for part in ["(tugger)", "Goods lift failed at 100 s, for good.", "Failed for good: goods lift.", "! = closed"] {
        assert_has(&text, part);
    }
    let stuck = desk.giveway("explain r --json", 0).json()["stuck"].take();
    let at_lift = stuck.as_array().unwrap().iter().find(|robot| robot["device"] == "goods lift").unwrap();
    assert_eq!(at_lift["type"], "tugger");
    assert_has(&text, &format!("Level {}", at_lift["level"].as_str().unwrap()));
}

#[test]
fn the_map_leaves_out_a_robot_on_the_level_above() {
    let desk = Desk::new();
    let nodes = "[{ name = 'a', x = 0, y = 0, level = 'low' }, { name = 'b', x = 1, y = 0 },
        { name = 'c', x = 1, y = 0, level = 'high' }, { name = 'd', x = 2, y = 0, level = 'high' }]";
    let floor =
        format!("floor.nodes = {nodes}\nfloor.lanes = [{{ from = 'a', to = 'b' }}, {{ from = 'c', to = 'd' }}]");
    desk.write("s.toml", &format!("{floor}\nrobot = [{{ at = 'a' }}, {{ at = 'c', goals = ['d'] }}]"));
    desk.giveway("run s.toml --out r", 0);
    assert!(desk.giveway("explain r --robot r0", 0).out.ends_with("Level low\n       1   .\n       1 = r0\n"));
}

#[test]
fn a_holder_is_told_as_flat_only_if_its_battery_is() {
    let in_a_dead_spot = "[[network.dead_spot]]\nfrom = [2, 0]\nto = [2, 0]\nloss = 1.0";
    let flat_after_a_gap = "type = 'weak'\n[[robot_type]]\nname = 'weak'\nbattery = { charge = 0.0 }\n\
                            [[fault]]\nkind = 'radio-gap'\nrobot = 'b'\nat = 0.1\nfor = 0.1";
    for (rest, words) in [(in_a_dead_spot, "its holder is silent"), (flat_after_a_gap, "its holder has a flat battery")]
    {
        let desk = floor("a....").send('a', (4, 0)).with("[[robot]]\nname = 'b'\nat = [2, 0]").with(rest).desk();
        desk.giveway("run scenario.toml --out r --no-report", 3);
        assert_has(&desk.giveway("explain r", 0).out, words);

        // Older releases did not store who is flat.
        let mut evidence: Value = serde_json::from_str(&desk.read("r/stuck.json")).unwrap();
        for place in evidence["fleet"].as_array_mut().unwrap() {
            place.as_object_mut().unwrap().remove("flat").unwrap();
        }
        desk.write("r/stuck.json", &evidence.to_string());
        assert_has(&desk.giveway("explain r", 0).out, words);
    }
}
