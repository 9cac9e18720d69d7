//! The exports of `trace`, loaded by their real consumers. `.ci/run` installs those in `tests/exports`.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Desk, in_repository};
use crate::trace::passing;

const AWKWARD_NAMES: [&str; 2] = ["a;b #1 <br> %% 'x'", "end"];

/// Exports a run's messages, and gives them to a script with these further arguments.
fn consume(desk: &Desk, format: &str, arguments: &[&str]) -> Value {
    desk.write("export", &desk.giveway(&format!("trace r --timers --format {format}"), 0).out);
    let script = in_repository(&format!("tests/exports/{format}.js"));
    let output = Command::new("node").arg(script).arg(desk.path("export")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn busy_shift() -> Desk {
    let desk = Desk::new();
    desk.giveway("run --set duration=20 --out r", 0);
    desk
}

#[test]
#[ignore = "needs Node"]
fn mermaid_reads_every_arrow_and_every_name_as_text() {
    let desk = passing(AWKWARD_NAMES);
    let diagram = consume(&desk, "mermaid", &[]);
    let messages = desk.giveway("trace r --timers --format jsonl", 0).json_lines();
    assert_eq!(diagram["arrows"].as_array().unwrap().len(), messages.len());
    for name in AWKWARD_NAMES {
        assert!(diagram["actors"].as_array().unwrap().contains(&json!(format!("robot {name}"))), "{diagram}");
        assert!(diagram["arrows"].as_array().unwrap().iter().any(|label| label.as_str().unwrap().contains(name)));
    }
    assert_eq!(consume(&busy_shift(), "mermaid", &[])["fits"], true);
}

#[test]
#[ignore = "needs Node"]
fn perfetto_draws_an_arrow_from_sender_to_receiver_for_each_message_that_arrives() {
    let arrows_in_place = "
        select count(*) from flow
        join slice sent on sent.id = slice_out join slice got on got.id = slice_in
        join thread_track a on a.id = sent.track_id join thread sender on sender.utid = a.utid
        join thread_track b on b.id = got.track_id join thread receiver on receiver.utid = b.utid
        where sent.category = 'send' and got.category = 'receive'
        and extract_arg(sent.arg_set_id, 'args.id') = extract_arg(got.arg_set_id, 'args.id')
        and sender.name = extract_arg(sent.arg_set_id, 'args.from')
        and receiver.name = extract_arg(sent.arg_set_id, 'args.to')";
    let errors = "select count(*) from stats where value > 0 and severity != 'info'";
    for desk in [passing(AWKWARD_NAMES), busy_shift()] {
        let messages = desk.giveway("trace r --timers --format jsonl", 0).json_lines();
        let arrived = messages.iter().filter(|message| !message["due"].is_null()).count();
        let answers = consume(&desk, "perfetto", &["select count(*) from flow", arrows_in_place, errors]);
        assert_eq!(answers, json!([arrived, arrived, 0]));
    }
}
