//! The run folder, and the files in it that are written in one go.

use std::borrow::Cow;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{RobotFigures, RunResult, atomic};
use crate::floor::Floor;

/// How much a run folder holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Detail {
    /// Everything but the moves and the replay
    Summary,
    /// Every table
    #[default]
    Moves,
    /// Every table, and every message
    Messages,
}

/// A file that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

impl WriteError {
    pub(crate) fn at<E: Into<io::Error>>(path: &Path) -> impl FnOnce(E) -> WriteError {
        move |cause| WriteError { path: path.to_owned(), cause: cause.into() }
    }
}

/// An existing directory that a run may fill.
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    detail: Detail,
}

impl Folder {
    pub const SUMMARY: &str = "summary.json";
    pub const EVIDENCE: &str = "stuck.json";
    pub const WAITS: &str = "waits.json";
    pub const SCENARIO: &str = "scenario.toml";
    pub const MESSAGES: &str = "messages.jsonl.gz";
    /// All that a run or a later command writes, but for the scenario and its inputs.
    const RESULTS: &[&str] = &[
        Folder::SUMMARY,
        Folder::EVIDENCE,
        Folder::WAITS,
        Folder::MESSAGES,
        "report.html",
        "robots.csv",
        "moves.csv",
        "motion.csv",
        "stops.csv",
        "tasks.csv",
        "lines.csv",
    ];

    pub fn new(path: &Path, detail: Detail) -> Folder {
        Folder { path: path.to_owned(), detail }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn detail(&self) -> Detail {
        self.detail
    }

    /// Whether a run was written here, even if it was killed half-way.
    pub fn holds_run(&self) -> bool {
        [Folder::SCENARIO, "nodes.csv", "lanes.csv", "stops.csv"].iter().all(|name| self.path.join(name).is_file())
    }

    /// Removes an earlier run's results, so that none is taken for the next run's.
    pub fn clear(&self) -> Result<(), WriteError> {
        let mut results = Folder::RESULTS.iter().map(|name| self.path.join(name)).filter(|path| path.exists());
        results.try_for_each(|path| fs::remove_file(&path).map_err(WriteError::at(&path)))
    }

    pub(super) fn write_floor(&self, floor: &Floor) -> Result<(), WriteError> {
        let nodes = floor.node_ids().map(|id| {
            let node = floor.node(id);
            (
                floor.number(id),
                spreadsheet_text(&floor.name(id)).into_owned(),
                node.x,
                node.y,
                node.kind,
                floor.level_name(id).map(spreadsheet_text),
            )
        });
        self.write_csv("nodes.csv", "node,name,x,y,kind,level", nodes)?;
        let lanes = floor.lanes().iter().map(|lane| {
            let names =
                floor.permits(lane).unwrap_or_default().iter().map(|permit| spreadsheet_text(&permit.robot_type));
            let lift = floor.lift_at(lane.to).filter(|_| lane.is_ride).map(|lift| spreadsheet_text(&lift.name));
            (floor.number(lane.from), floor.number(lane.to), lane.length, names.collect::<Vec<_>>().join("|"), lift)
        });
        self.write_csv("lanes.csv", "from,to,length,types,lift", lanes)
    }

    /// The summary comes last, so a folder that has one is whole.
    pub fn write_result(&self, result: &RunResult) -> Result<(), WriteError> {
        let header = "robot,name,start,heading,distance,drive_time,turn_time,wait_time,finish_time,state,end,tasks_done,battery,type";
        let row = |robot: &RobotFigures| RobotFigures {
            name: spreadsheet_text(&robot.name).into(),
            robot_type: robot.robot_type.as_deref().map(|name| spreadsheet_text(name).into()),
            ..robot.clone()
        };
        self.write_csv("robots.csv", header, result.robots.iter().map(row))?;
        if let Some(evidence) = &result.evidence {
            self.write_json(Folder::EVIDENCE, evidence)?;
        }
        atomic::write(&self.path.join(Folder::WAITS), |file| {
            writeln!(file, "{}", serde_json::to_string(&result.waits)?)
        })?;
        self.write_json(Folder::SUMMARY, &result.summary)
    }

    fn write_csv(&self, name: &str, header: &str, rows: impl Iterator<Item: Serialize>) -> Result<(), WriteError> {
        let path = self.path.join(name);
        let write = || -> csv::Result<()> {
            let mut table = csv::WriterBuilder::new().has_headers(false).from_path(&path)?;
            table.write_record(header.split(','))?;
            for row in rows {
                table.serialize(row)?;
            }
            Ok(table.flush()?)
        };
        write().map_err(WriteError::at(&path))
    }

    fn write_json(&self, name: &str, value: &impl Serialize) -> Result<(), WriteError> {
        atomic::write(&self.path.join(name), |file| writeln!(file, "{}", serde_json::to_string_pretty(value)?))
    }
}

/// A user's text as a CSV field: what a spreadsheet would run as a formula gets a leading apostrophe.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}
