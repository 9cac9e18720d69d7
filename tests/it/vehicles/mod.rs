//! Real vehicles on real plants: braking, types of robot, lifts, doors and blocks.

mod blocks;
mod braking;
mod lifts;
mod types;

use std::collections::HashMap;

use crate::support::Desk;
use crate::work::{number, table};

/// A run on actors, with its folder.
struct Shift {
    desk: Desk,
    summary: serde_json::Value,
}

/// One row of `moves.csv`, with names for numbers.
#[derive(Debug)]
struct Move {
    robot: String,
    from: String,
    to: String,
    depart: f64,
    arrive: f64,
}

impl Shift {
    /// Claims that the run ends with nobody stuck. Overrides are parted by spaces.
    #[track_caller]
    fn of(text: &str, set: &str) -> Shift {
        let desk = Desk::new();
        desk.write("site.toml", text);
        let set: String = set.split_whitespace().map(|key| format!(" --set {key}")).collect();
        let summary = desk.giveway(&format!("run site.toml --out run --json --no-report{set}"), 0).json();
        Shift { desk, summary }
    }

    fn figure(&self, pointer: &str) -> f64 {
        self.summary.pointer(pointer).and_then(|it| it.as_f64()).unwrap_or_else(|| panic!("no {pointer}"))
    }

    fn moves(&self) -> Vec<Move> {
        let names = |file, key| -> HashMap<String, String> {
            table(&self.desk, file).into_iter().map(|row| (row[key].clone(), row["name"].clone())).collect()
        };
        let (robots, nodes) = (names("run/robots.csv", "robot"), names("run/nodes.csv", "node"));
        let named = |row: HashMap<String, String>| Move {
            robot: robots[&row["robot"]].clone(),
            from: nodes[&row["from"]].clone(),
            to: nodes[&row["to"]].clone(),
            depart: number(&row, "depart"),
            arrive: number(&row, "arrive"),
        };
        table(&self.desk, "run/moves.csv").into_iter().map(named).collect()
    }
}

/// A `[floor]` of nodes at `name:x:y` or `name:x:y:level`, and of lanes such as `a-b` (two-way), `a>b` (one-way) and
/// `a-b,speed_limit=0.5`.
fn graph(nodes: &str, lanes: &str) -> String {
    let node = |word: &str| {
        let parts: Vec<&str> = word.split(':').collect();
        let level = parts.get(3).map(|level| format!(", level = '{level}'")).unwrap_or_default();
        format!("{{ name = '{}', x = {}, y = {}{level} }},\n", parts[0], parts[1], parts[2])
    };
    let lane = |word: &str| {
        let (ends, more) = word.split_at(word.find(',').unwrap_or(word.len()));
        let (from, to) = ends.split_once(['-', '>']).unwrap();
        format!("{{ from = '{from}', to = '{to}', two_way = {}{more} }},\n", ends.contains('-'))
    };
    let (nodes, lanes): (String, String) =
        (nodes.split_whitespace().map(node).collect(), lanes.split_whitespace().map(lane).collect());
    format!("[floor]\nnodes = [\n{nodes}]\nlanes = [\n{lanes}]\n")
}

fn robot(name: &str, at: &str, goals: &[&str]) -> String {
    format!("[[robot]]\nname = '{name}'\nat = '{at}'\ngoals = {goals:?}\n")
}

#[track_caller]
fn assert_near(measured: f64, right: f64, within: f64, what: &str) {
    assert!((measured - right).abs() <= within, "{what}: {measured}, and not {right}");
}
