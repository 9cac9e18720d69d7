//! The tables that grow during a run.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use super::ledger::Entry;
use super::spool::Sink;
use super::{Detail, Folder, WriteError};
use crate::floor::{Floor, NodeId};
use crate::protocol::{StopKind, TaskId};
use crate::setup::RobotId;
use crate::time::Time;

/// A row of `moves.csv`, `stops.csv` or `tasks.csv`.
pub enum Row {
    Move { robot: RobotId, from: NodeId, to: NodeId, depart: Time, arrive: Time, loaded: bool },
    Stop { task: Option<TaskId>, robot: RobotId, kind: StopKind, node: NodeId, start: Time, end: Time },
    Task(Box<Entry>),
}

/// The three open files.
pub struct Tables {
    floor: Arc<Floor>,
    moves: Option<Table>,
    stops: Table,
    tasks: Table,
}

impl Sink<Row> for Tables {
    fn write(&mut self, batch: Vec<Row>) -> Result<(), WriteError> {
        batch.into_iter().for_each(|row| self.format(row));
        self.moves.iter_mut().chain([&mut self.stops, &mut self.tasks]).try_for_each(Table::flush)
    }
}

impl Tables {
    pub fn create(folder: &Folder, floor: &Arc<Floor>) -> Result<Tables, WriteError> {
        let with_moves = folder.detail() != Detail::Summary;
        let moves = with_moves.then(|| Table::create(folder, "moves.csv", "robot,from,to,depart,arrive,loaded"));
        Ok(Tables {
            floor: Arc::clone(floor),
            moves: moves.transpose()?,
            stops: Table::create(folder, "stops.csv", "task,robot,kind,node,start,end")?,
            tasks: Table::create(folder, "tasks.csv", "task,robot,released,assigned,finished")?,
        })
    }

    fn format(&mut self, row: Row) {
        let number = |node| self.floor.number(node);
        match row {
            Row::Move { robot, from, to, depart, arrive, loaded } => {
                let Some(moves) = &mut self.moves else { return };
                moves.number(u64::from(robot.0)).number(number(from)).number(number(to));
                moves.time(depart).time(arrive).number(u64::from(loaded)).end_row();
            }
            Row::Stop { task, robot, kind, node, start, end } => {
                self.stops.number(task.map(|task| task.0)).number(u64::from(robot.0)).word(&super::word(kind));
                self.stops.number(number(node)).time(start).time(end).end_row();
            }
            Row::Task(entry) => {
                self.tasks.number(entry.task.0).number(entry.robot.map(|robot| u64::from(robot.0)));
                self.tasks.time(entry.released).time(entry.assigned).time(entry.finished).end_row();
            }
        }
    }
}

/// A CSV file of numbers and fixed words, which need no quoting. Each field is followed by its comma.
struct Table {
    path: PathBuf,
    file: File,
    text: Vec<u8>,
}

impl Table {
    fn create(folder: &Folder, name: &str, header: &str) -> Result<Table, WriteError> {
        let path = folder.path().join(name);
        let file = File::create(&path).map_err(WriteError::at(&path))?;
        Ok(Table { path, file, text: format!("{header}\n").into_bytes() })
    }

    fn word(&mut self, word: &str) -> &mut Table {
        self.text.extend_from_slice(word.as_bytes());
        self.text.push(b',');
        self
    }

    fn number(&mut self, number: impl Into<Option<u64>>) -> &mut Table {
        match number.into() {
            Some(number) => self.word(itoa::Buffer::new().format(number)),
            None => self.word(""),
        }
    }

    /// The same text as `Time`'s `Display`, several times as fast.
    fn time(&mut self, time: impl Into<Option<Time>>) -> &mut Table {
        let Some(micros) = time.into().map(Time::micros) else { return self.word("") };
        self.text.extend_from_slice(itoa::Buffer::new().format(micros / 1_000_000).as_bytes());
        if micros % 1_000_000 == 0 {
            return self.word("");
        }
        self.text.push(b'.');
        // The leading 1 keeps the fraction's leading zeros.
        self.word(itoa::Buffer::new().format(1_000_000 + micros % 1_000_000)[1..].trim_end_matches('0'))
    }

    fn end_row(&mut self) {
        self.text.pop();
        self.text.push(b'\n');
    }

    fn flush(&mut self) -> Result<(), WriteError> {
        self.file.write_all(&self.text).map_err(WriteError::at(&self.path))?;
        self.text.clear();
        Ok(())
    }
}
