//! A test is a picture and a claim. This turns the picture into a run, through the library or the command.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use giveway::{Outcome, RobotFigures, Run, RunResult, Scenario, Summary};
use serde_json::Value;
use tempfile::TempDir;

pub type Cell = (u64, u64);

/// A floor, with rows parted by white space. A letter that is no symbol of a grid is a robot with that name.
/// Robots have priority in the order of their letters, capitals first.
pub fn floor(picture: &str) -> Picture {
    let is_robot = |symbol: char| symbol.is_ascii_alphabetic() && !"SsPCv".contains(symbol);
    let rows: Vec<&str> = picture.split_whitespace().collect();
    let cells = rows.iter().zip(0..).flat_map(|(row, y)| row.chars().zip(0..).map(move |(symbol, x)| (symbol, (x, y))));
    let mut robots: Vec<_> =
        cells.filter(|&(symbol, _)| is_robot(symbol)).map(|(name, at)| (name, at, vec![])).collect();
    robots.sort();
    let grid = rows.join("\n").replace(is_robot, ".");
    Picture { grid, width: rows[0].len() as u64, robots, tables: String::new(), overrides: Vec::new() }
}

#[derive(Clone)]
pub struct Picture {
    grid: String,
    width: u64,
    robots: Vec<(char, Cell, Vec<Cell>)>,
    tables: String,
    overrides: Vec<String>,
}

impl Picture {
    /// Gives a robot one more goal.
    pub fn send(mut self, robot: char, goal: Cell) -> Picture {
        self.robots.iter_mut().find(|(name, ..)| *name == robot).expect("the picture has this robot").2.push(goal);
        self
    }

    /// As `--set`.
    pub fn set(mut self, key_and_value: &str) -> Picture {
        self.overrides.push(key_and_value.to_owned());
        self
    }

    /// Adds TOML tables, such as `[[fault]]`.
    pub fn with(mut self, tables: &str) -> Picture {
        self.tables += &format!("{tables}\n");
        self
    }

    pub fn scenario(&self) -> Scenario {
        let mut text = format!("[floor]\ngrid = '''\n{}\n'''\n", self.grid);
        for (name, (x, y), goals) in &self.robots {
            let goals: Vec<_> = goals.iter().map(|&(x, y)| [x, y]).collect();
            writeln!(text, "[[robot]]\nname = '{name}'\nat = [{x}, {y}]\ngoals = {goals:?}").unwrap();
        }
        Scenario::from_text(&(text + &self.tables), Path::new(""), &self.overrides).unwrap_or_else(|e| panic!("{e}"))
    }

    /// Runs on actors, with no folder.
    pub fn run(&self) -> Ran {
        let result = Run::new().run(&self.scenario()).unwrap();
        assert_eq!(result.summary.failure, None);
        Ran { summary: result.summary.clone(), result, width: self.width }
    }

    /// A new directory that holds this as `scenario.toml`.
    pub fn desk(&self) -> Desk {
        let desk = Desk::new();
        self.scenario().save(&desk.path("")).unwrap();
        desk
    }
}

pub struct Ran {
    pub summary: Summary,
    result: RunResult,
    width: u64,
}

impl Ran {
    pub fn finished(&self) -> bool {
        self.summary.outcome == Outcome::Finished
    }

    pub fn robot(&self, name: char) -> &RobotFigures {
        self.result.robot(&name.to_string()).expect("the run has this robot")
    }

    /// Where the robot ended.
    pub fn position(&self, name: char) -> Cell {
        (self.robot(name).end % self.width, self.robot(name).end / self.width)
    }
}

/// A temporary directory in which commands are typed.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Desk {
        Desk(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// The command with these arguments, which are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_giveway"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path()).env_remove("RUST_LOG");
        command
    }

    /// Runs the command, and claims that it exits with `status`.
    #[track_caller]
    pub fn giveway(&self, arguments: &str, status: i32) -> Said {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "giveway {arguments}\n{out}{err}");
        Said { out, err }
    }
}

/// Standard output and standard error.
pub struct Said {
    pub out: String,
    pub err: String,
}

impl Said {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

/// A file of this repository.
pub fn in_repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// A file in the folder of benchmark data and checking tools that `GIVEWAY_SHARED` names.
pub fn shared(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("GIVEWAY_SHARED").expect("GIVEWAY_SHARED is set")).join(name)
}

/// A path as one argument of [`Desk::giveway`].
pub fn quoted(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into_owned()
}

/// Claims that the outside checker passes a run folder, and that the run did this League instance's work.
#[track_caller]
pub fn audit(folder: &Path, instance: Option<&Path>) {
    let output = Command::new("python3").arg(shared("tools/audit-run")).arg(folder).args(instance).output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
}

/// The numbers in the row of a table that begins with this label, on a page under `docs/`.
pub fn published(page: &str, label: &str) -> Vec<f64> {
    let text = fs::read_to_string(in_repository(&format!("docs/{page}.md"))).unwrap();
    let row = text.lines().find_map(|line| line.strip_prefix(&format!("| {label} |"))).expect("the page has this row");
    row.split('|').filter_map(|cell| cell.replace([',', '*', '%'], "").trim().parse().ok()).collect()
}

#[track_caller]
pub fn assert_within_two_percent(measured: f64, published: f64, what: &str) {
    assert!((measured / published - 1.0).abs() <= 0.02, "{what}: {measured}, but the docs say {published}");
}
