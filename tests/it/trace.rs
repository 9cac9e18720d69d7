//! `giveway trace`

use std::fs;

use crate::support::{Desk, assert_has, floor, in_repository, quoted};

/// Two robots pass by a bay, over a radio that delays, loses and doubles. `r` is the run, and `m` also has its messages.
pub fn passing(names: [&str; 2]) -> Desk {
    let robot = |name: &str, at, goal| format!("[[robot]]\nname = {name:?}\nat = [{at}, 0]\ngoals = [[{goal}, 0]]");
    let picture = floor("..... .....").with(&robot(names[0], 0, 4)).with(&robot(names[1], 4, 0));
    let desk = picture.with("[network]\nlatency = 0.05\njitter = 0.1\nloss = 0.15\nduplication = 0.1").desk();
    desk.giveway("run scenario.toml --out r", 0);
    desk.giveway("run scenario.toml --out m --record messages", 0);
    desk
}

#[test]
fn a_trace_shows_every_message_that_the_summary_counts() {
    let desk = passing(["a", "b"]);
    let mut messages = desk.giveway("trace r --format jsonl", 0).json_lines();
    messages.dedup_by_key(|message| message["id"].as_u64());
    let summary: serde_json::Value = serde_json::from_str(&desk.read("r/summary.json")).unwrap();
    assert_eq!(summary["messages"], messages.len());
    assert_eq!(summary["lost_messages"], messages.iter().filter(|message| message["due"].is_null()).count());
}

#[test]
fn filters_narrow_it_alike_for_repeated_and_for_stored_messages() {
    let desk = passing(["a", "b"]);
    let all = desk.giveway("trace r --format jsonl", 0).json_lines();
    let touches = |message: &serde_json::Value, agent: &str| message["from"] == agent || message["to"] == agent;
    let expected = all.iter().filter(|message| {
        (touches(message, "robot a") || touches(message, "node 3,0"))
            && (0.1..=3.0).contains(&message["sent"].as_f64().unwrap())
            && message["kind"] == "grant"
    });
    let expected: Vec<_> = expected.cloned().collect();
    assert!(!expected.is_empty());
    for run in ["r", "m"] {
        let command = format!("trace {run} --robot a --node 3,0 --from 0.1 --to 3 --kind grant --format jsonl");
        assert_eq!(desk.giveway(&command, 0).json_lines(), expected);
    }
    for format in ["text", "mermaid", "perfetto"] {
        let [repeated, stored] = ["r", "m"].map(|run| desk.giveway(&format!("trace {run} --format {format}"), 0).out);
        assert_eq!(repeated, stored);
    }
}

#[test]
fn causes_lead_back_to_the_start() {
    let desk = passing(["a", "b"]);
    let last = desk.giveway("trace r --kind grant --format jsonl", 0).json_lines().pop().unwrap();
    for run in ["r", "m"] {
        let mut chain =
            desk.giveway(&format!("trace {run} --causes {} --depth 999 --format jsonl", last["id"]), 0).json_lines();
        chain.dedup_by_key(|message| message["id"].as_u64());
        assert_eq!((&chain[0]["kind"], &chain.last().unwrap()["id"]), (&"start".into(), &last["id"]));
        assert!(chain.windows(2).all(|pair| pair[1]["cause"] == pair[0]["id"]));
        assert_has(&desk.giveway(&format!("trace {run} --causes {} --depth 2", last["id"]), 0).err, "causes go on");
        assert_has(&desk.giveway(&format!("trace {run} --causes 99999999"), 2).err, "no message 99999999");
    }
}

#[test]
fn a_repeat_that_differs_says_so_while_stored_messages_still_serve() {
    let desk = passing(["a", "b"]);
    for run in ["r", "m"] {
        let path = format!("{run}/scenario.toml");
        desk.write(&path, &desk.read(&path).replace("speed = 1.0", "speed = 2.0"));
    }
    assert_has(&desk.giveway("trace r", 1).err, "the repeat differs");
    desk.giveway("trace m", 0);
    let file = desk.path("m/messages.jsonl.gz");
    let bytes = fs::read(&file).unwrap();
    fs::write(&file, &bytes[..bytes.len() / 2]).unwrap();
    assert_has(&desk.giveway("trace m", 2).err, "messages.jsonl.gz");
}

#[test]
fn a_filter_that_cannot_match_is_bad_input() {
    let desk = passing(["a", "b"]);
    for (filter, part) in [
        ("--robot c", "no robot `c`"),
        ("--node 9,9", "5 × 2 cells"),
        ("--device hoist", "no lift or door `hoist`. It has none"),
        ("--type ''", "no robot of the type"),
        ("--kind grnat", "grant"),
        ("--from 2 --to 1", "before --from"),
        ("--from 9999", "after the end"),
        ("--from -1", "from 0"),
    ] {
        assert_has(&desk.giveway(&format!("trace r {filter}"), 2).err, part);
    }
}

#[test]
fn a_long_diagram_is_cut_to_what_mermaid_draws() {
    let desk = Desk::new();
    desk.giveway("run --set duration=60 --out r", 0);
    let said = desk.giveway("trace r --format mermaid", 0);
    assert!((45_000..=50_000).contains(&said.out.len()));
    assert_has(&said.err, "leaves out");
}

#[test]
fn a_type_a_device_a_block_and_a_level_stand_for_their_agents() {
    let (desk, factory) = (Desk::new(), quoted(&in_repository("scenarios/factory.toml")));
    desk.giveway(&format!("run {factory} --set duration=300 --record messages --no-report --out r"), 0);
    let trace = |filter: &str| desk.giveway(&format!("trace r --format jsonl {filter}"), 0).json_lines();
    let named = |option: &str, table: &str, word: &str| -> String {
        let rows = desk.read(table);
        let column = rows.lines().next().unwrap().split(',').position(|it| it == "name").unwrap();
        let rows = rows.lines().map(|row| row.split(',').collect::<Vec<_>>()).filter(|row| row.contains(&word));
        rows.map(|row| format!("{option} '{}' ", row[column])).collect()
    };
    for (filter, same) in [
        ("--type forklift", named("--robot", "r/robots.csv", "forklift")),
        ("--level mezzanine", named("--node", "r/nodes.csv", "mezzanine")),
        ("--device 'goods lift'", "--node 'cabin 0' --node 'cabin 1'".to_owned()),
    ] {
        assert!(!trace(filter).is_empty() && trace(filter) == trace(&same), "{filter}");
    }
    assert!(trace("--device 'goods lift'").iter().any(|it| it["kind"] == "board" && it["from"] == "goods lift"));
    let asked: Vec<_> = trace("--block 'cold store' --kind request").iter().map(|it| it["to"].to_string()).collect();
    assert!(asked.iter().any(|to| to.contains("threshold")) && !asked.iter().any(|to| to.contains("south")));

    let perfetto = desk.giveway("trace r --format perfetto --device 'goods lift'", 0).out;
    for heading in ["\"node cabin 1 (mezzanine)\"", " (tugger)\"", "\"goods lift\""] {
        assert_has(&perfetto, heading);
    }
    assert_has(&desk.giveway("trace r --format mermaid --level mezzanine", 0).out, "cabin 1 #40;mezzanine#41;");
    assert_has(&desk.giveway("trace r --level roof", 2).err, "no level `roof`. It has ground and mezzanine.");
}
