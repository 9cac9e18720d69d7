//! `examples/own_policy.rs`, built as a crate outside the repository. `.ci/package` names it in `GIVEWAY_OWN_PROGRAM`.

use std::process::Command;

use serde_json::Value;

use crate::support::{Desk, assert_has, floor, in_repository};

/// What the program prints, given that it exits with `status`.
fn own(desk: &Desk, arguments: &str, status: i32) -> String {
    let mut command = Command::new(std::env::var_os("GIVEWAY_OWN_PROGRAM").expect("GIVEWAY_OWN_PROGRAM is set"));
    let output = command.args(shlex::split(arguments).unwrap()).current_dir(desk.path("")).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{arguments}\n{out}{err}");
    out
}

#[test]
#[ignore = "needs the program"]
fn a_policy_of_under_100_lines_is_compared_with_inherit() {
    assert!(std::fs::read_to_string(in_repository("examples/own_policy.rs")).unwrap().lines().count() < 100);
    let desk = Desk::new();
    let said = own(&desk, "compare --vary traffic.policy=inherit,courteous --set orders.count=60 --seeds 2 --out c", 0);
    println!("{said}");
    let rows = crate::sweep::sheet(&desk, "c/results.csv");
    assert_eq!(rows.iter().filter(|row| row["outcome"] == "finished").count(), 4);
    assert_ne!(rows[0]["digest"], rows[2]["digest"]);
    // The command that repeats a run names the program, and the plain command can write the page again.
    let command = shlex::split(&rows[2]["command"]).unwrap();
    assert_has(&command[0], "own");
    let arguments = shlex::try_join(command[1..].iter().map(String::as_str)).unwrap();
    let again: Value = serde_json::from_str(&own(&desk, &format!("{arguments} --json"), 0)).unwrap();
    assert_eq!(again["digest"], *rows[2]["digest"]);
    desk.giveway("report c", 0);
}

#[test]
#[ignore = "needs the program"]
fn its_jam_is_traced_explained_and_shrunk() {
    let picture = floor("a.....b######## .############## ...c..........d");
    let desk = picture.send('a', (6, 0)).send('b', (3, 0)).send('b', (0, 0)).send('c', (14, 2)).desk();
    own(&desk, "run scenario.toml --set traffic.policy=courteous --out jam", 3);
    assert_has(&own(&desk, "trace jam --robot a --to 5", 0), "request");
    assert_has(&own(&desk, "explain jam --robot a", 0), "a ");
    own(&desk, "shrink jam --out small.toml", 0);
    assert_has(&desk.read("small.toml"), "courteous");
    assert_eq!(desk.read("small.toml").matches("[[robot]]").count(), 2);
    own(&desk, "run small.toml", 3);
    assert_has(&desk.giveway("trace jam", 2).err, "takes the policy \"courteous\"");
}
