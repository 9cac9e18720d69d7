//! A command keeps its exit status when nobody reads what it writes.

use std::io::{self, PipeWriter};
use std::process::Command;

use crate::support::floor;

fn closed_pipe() -> PipeWriter {
    let (_, writer) = io::pipe().unwrap();
    writer
}

fn status_unread(command: &mut Command) -> Option<i32> {
    command.stdout(closed_pipe()).stderr(closed_pipe()).status().unwrap().code()
}

#[test]
fn every_command_keeps_its_status() {
    let desk = floor("A.B").send('A', (2, 0)).send('B', (0, 0)).set("traffic.policy=first-come").desk();
    desk.write("idle.toml", "floor.grid = '...'");
    for (arguments, status) in [
        ("run scenario.toml --json --out jam", 3),
        ("run idle.toml", 0),
        ("run missing.toml", 2),
        ("run --no-such-option", 2),
        ("--help", 0),
        ("check idle.toml", 0),
        ("init new.toml", 0),
        ("schema", 0),
        ("completions bash", 0),
        ("explain jam", 0),
        ("trace jam", 0),
        ("report jam", 0),
        ("export jam", 0),
        ("shrink jam --out small.toml", 0),
        ("sweep idle.toml --vary fleet.speed=1,2 --out swept", 0),
        ("merge swept --out merged", 0),
        ("compare idle.toml --out compared", 0),
    ] {
        assert_eq!(status_unread(&mut desk.command(arguments)), Some(status), "giveway {arguments}");
    }
}

#[test]
fn so_does_a_run_that_logs() {
    let desk = floor("A..").send('A', (2, 0)).desk();
    for filter in ["trace", "giveway=no-such-level"] {
        assert_eq!(status_unread(desk.command("run scenario.toml").env("RUST_LOG", filter)), Some(0), "{filter}");
    }
}
