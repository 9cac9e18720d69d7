//! How reading time grows with the input: `giveway check` reads each kind at three sizes, each ten times the last.
//!
//! Each reading has a process of its own. Within one, a small input would reuse memory that a large one has to fetch.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];
const ROW: usize = 100;

/// Writes an input of some size into a folder, and returns the scenario's text.
type Writer = fn(&Path, usize) -> String;

fn main() {
    let kinds: [(&str, Writer); 7] = [
        ("orders in a CSV file", orders),
        ("listed robots", robots),
        ("generated shelves", |_, size| format!("floor.generate.shelves = {size}\n[orders]")),
        ("listed nodes", listed),
        ("LIF nodes", lif),
        ("openTCS points", opentcs),
        ("Open-RMF vertices", rmf),
    ];
    println!("{:<22}{:>10}{:>10}{:>10}   growth per step", "milliseconds", SIZES[0], SIZES[1], SIZES[2]);
    let dir = tempfile::tempdir().unwrap();
    for (kind, write) in kinds {
        let [small, medium, large] = SIZES.map(|size| {
            let scenario = dir.path().join("scenario.toml");
            fs::write(&scenario, write(dir.path(), size)).unwrap();
            let once = |_| {
                let start = milliseconds();
                let output = Command::new(env!("CARGO_BIN_EXE_giveway")).arg("check").arg(&scenario).output().unwrap();
                assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
                milliseconds() - start
            };
            (0..3).map(once).fold(f64::INFINITY, f64::min)
        });
        println!("{kind:<22}{small:>10.1}{medium:>10.1}{large:>10.1}   {:.1}, {:.1}", medium / small, large / medium);
    }
}

/// The CPU time of all readings so far.
#[cfg(unix)]
fn milliseconds() -> f64 {
    use nix::sys::{resource, time::TimeValLike};
    let usage = resource::getrusage(resource::UsageWho::RUSAGE_CHILDREN).unwrap();
    (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1000.0
}

/// The wall clock stands in for CPU time.
#[cfg(not(unix))]
fn milliseconds() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs_f64() * 1000.0
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |mut text, index| {
        writeln!(text, "{}", line(index)).unwrap();
        text
    })
}

/// Nodes 1.5 m apart on one road that winds through rows.
fn position(node: usize) -> [f64; 2] {
    let (row, along) = (node / ROW, node % ROW);
    [if row % 2 == 0 { along } else { ROW - 1 - along }, row].map(|step| step as f64 * 1.5)
}

fn floor_file(dir: &Path, name: &str, content: String) -> String {
    fs::write(dir.join(name), content).unwrap();
    format!("floor.file = '{name}'")
}

fn orders(dir: &Path, size: usize) -> String {
    let rows = lines(size, |order| format!("{order}.5,{},1,0,0", order % 4));
    fs::write(dir.join("orders.csv"), format!("release,shelf_x,shelf_y,station_x,station_y\n{rows}")).unwrap();
    "floor.grid = \"P...\\nSSSS\"\norders.file = 'orders.csv'".to_owned()
}

fn robots(_: &Path, size: usize) -> String {
    let robots = lines(size, |robot| format!("[[robot]]\nat = [{}, {}]\ngoals = [[0, 0]]", robot % ROW, robot / ROW));
    format!("floor.grid = '''\n{}'''\n{robots}", lines(size / ROW, |_| ".".repeat(ROW)))
}

fn listed(_: &Path, size: usize) -> String {
    let nodes =
        lines(size, |node| format!("{{ name = 'n{node}', x = {}, y = {} }},", position(node)[0], position(node)[1]));
    let lanes = lines(size - 1, |node| format!("{{ from = 'n{node}', to = 'n{}' }},", node + 1));
    format!("[floor]\nnodes = [{nodes}]\nlanes = [{lanes}]")
}

fn lif(dir: &Path, size: usize) -> String {
    let node = |node| serde_json::json!({ "nodeId": node, "nodePosition": { "x": position(node)[0], "y": position(node)[1] } });
    let edge = |node| serde_json::json!({ "startNodeId": node - 1, "endNodeId": node });
    let (nodes, edges): (Vec<_>, Vec<_>) = ((0..size).map(node).collect(), (1..size).map(edge).collect());
    floor_file(dir, "site.json", serde_json::json!({ "layouts": [{ "nodes": nodes, "edges": edges }] }).to_string())
}

fn opentcs(dir: &Path, size: usize) -> String {
    let points = lines(size, |node| {
        let [x, y] = position(node).map(|metres| metres * 1000.0);
        format!("<point name='{node}' positionX='{x}' positionY='{y}'/>")
    });
    let paths = lines(size - 1, |node| format!("<path sourcePoint='{node}' destinationPoint='{}'/>", node + 1));
    floor_file(dir, "site.xml", format!("<model>{points}{paths}</model>"))
}

fn rmf(dir: &Path, size: usize) -> String {
    let vertices = lines(size, |node| format!("    - {:?}", position(node)));
    let lanes = lines(size - 1, |node| format!("    - [{node}, {}]", node + 1));
    floor_file(dir, "site.yaml", format!("levels:\n  L1:\n    vertices:\n{vertices}    lanes:\n{lanes}"))
}
