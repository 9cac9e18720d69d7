//! The tables that grow during a run.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use super::folder::spreadsheet_text;
use super::ledger::Entry;
use super::orders::LineEntry;
use super::spool::Sink;
use super::trajectory::Trajectory;
use super::{Detail, Folder, WriteError};
use crate::floor::{Floor, NodeId};
use crate::protocol::{StopKind, Stretch, TaskId};
use crate::setup::{LineOrders, Lines, RobotId, Setup};
use crate::time::Time;

/// A row of `moves.csv`, `motion.csv`, `stops.csv`, `tasks.csv` or `lines.csv`, or what settles one.
pub enum Row {
    Move(Move),
    /// The robot's last move ends sooner.
    Arrival {
        robot: RobotId,
        at: Time,
    },
    Stretch {
        robot: RobotId,
        stretch: Stretch,
        told: Time,
    },
    Stop {
        task: Option<TaskId>,
        robot: RobotId,
        kind: StopKind,
        node: NodeId,
        start: Time,
        end: Time,
    },
    Task(Box<Entry>),
    Line(Box<LineEntry>),
    /// The run is over.
    End,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub robot: RobotId,
    pub from: NodeId,
    pub to: NodeId,
    pub depart: Time,
    pub arrive: Time,
    pub loaded: bool,
}

/// The open files.
pub struct Tables {
    floor: Arc<Floor>,
    moves: Option<Table>,
    /// Only beside the moves, and if a robot accelerates.
    motion: Option<Motion>,
    stops: Table,
    tasks: Table,
    /// The names of the flows.
    flows: Vec<String>,
    /// Only where orders have lines.
    lines: Option<(Table, Lines)>,
}

/// A robot that accelerates may yet change its plans, so its rows are held back until they lie in the past.
struct Motion {
    table: Table,
    /// The moves that are held back, in the order of departure.
    moves: VecDeque<Move>,
    /// How many moves have been written before those.
    written: usize,
    /// For each robot: its trajectory, the number of its last move, and when that ends.
    robots: Vec<(Trajectory, usize, Time)>,
}

impl Motion {
    fn write(&mut self, robot: RobotId, (stretch, end): (Stretch, f64)) {
        let row = self.table.number(u64::from(robot.0)).real(stretch.start).real(end);
        row.real(stretch.speed).real(stretch.acceleration).end_row();
    }
}

impl Sink<Row> for Tables {
    fn write(&mut self, batch: Vec<Row>) -> Result<(), WriteError> {
        batch.into_iter().for_each(|row| self.format(row));
        let motion = self.motion.iter_mut().map(|motion| &mut motion.table);
        let lines = self.lines.iter_mut().map(|lines| &mut lines.0);
        self.moves
            .iter_mut()
            .chain(motion)
            .chain(lines)
            .chain([&mut self.stops, &mut self.tasks])
            .try_for_each(Table::flush)
    }
}

impl Tables {
    pub fn create(folder: &Folder, setup: &Setup) -> Result<Tables, WriteError> {
        let with_moves = folder.detail() != Detail::Summary;
        let moves = with_moves.then(|| Table::create(folder, "moves.csv", "robot,from,to,depart,arrive,loaded"));
        let with_motion = with_moves && setup.accelerates();
        let motion = with_motion.then(|| Table::create(folder, "motion.csv", "robot,start,end,speed,acceleration"));
        let header = "order,line,sku,released,picked,shelf,station,task";
        let lines = setup.work.lines().map(|_| Table::create(folder, "lines.csv", header));
        Ok(Tables {
            floor: Arc::clone(&setup.floor),
            moves: moves.transpose()?,
            motion: motion.transpose()?.map(|table| Motion {
                table,
                moves: VecDeque::new(),
                written: 0,
                robots: vec![Default::default(); setup.robots.len()],
            }),
            stops: Table::create(folder, "stops.csv", "task,robot,kind,node,start,end")?,
            tasks: Table::create(folder, "tasks.csv", "task,robot,released,assigned,finished,flow")?,
            flows: setup.transports.flows.clone(),
            lines: lines.transpose()?.zip(setup.work.lines().cloned()),
        })
    }

    fn format(&mut self, row: Row) {
        match (row, &mut self.motion) {
            (Row::Move(row), None) => self.write_move(row),
            (Row::Move(row), Some(motion)) => {
                let (_, last, arrive) = &mut motion.robots[row.robot.index()];
                (*last, *arrive) = (motion.written + motion.moves.len(), row.arrive);
                motion.moves.push_back(row);
                self.write_moves_before(row.depart);
            }
            (Row::Arrival { robot, at }, Some(motion)) => {
                let (_, last, arrive) = &mut motion.robots[robot.index()];
                *arrive = at;
                last.checked_sub(motion.written).into_iter().for_each(|place| motion.moves[place].arrive = at);
            }
            (Row::Stretch { robot, stretch, told }, Some(motion)) => {
                motion.robots[robot.index()].0.plan(stretch);
                while let Some(past) = motion.robots[robot.index()].0.take_past(told.seconds()) {
                    motion.write(robot, past);
                }
            }
            (Row::End, Some(motion)) => {
                // A move that was begun is covered in full.
                for (robot, (trajectory, _, arrive)) in (0..).map(RobotId).zip(std::mem::take(&mut motion.robots)) {
                    trajectory.until(arrive.seconds()).for_each(|stretch| motion.write(robot, stretch));
                }
                self.write_moves_before(Time::NEVER);
            }
            (Row::Arrival { .. } | Row::Stretch { .. } | Row::End, None) => {}
            (Row::Stop { task, robot, kind, node, start, end }, _) => {
                self.stops.number(task.map(|task| task.0)).number(u64::from(robot.0)).word(&super::word(kind));
                self.stops.number(self.floor.number(node)).time(start).time(end).end_row();
            }
            (Row::Task(entry), _) => {
                self.tasks.number(entry.task.0).number(entry.robot.map(|robot| u64::from(robot.0)));
                self.tasks.time(entry.released).time(entry.assigned).time(entry.finished);
                self.tasks.text(entry.flow.map_or("", |flow| &self.flows[flow as usize])).end_row();
            }
            (Row::Line(entry), _) => self.write_line(*entry),
        }
    }

    /// A shelf is written as the node on which it first stood. A line that was never picked has a shelf only if it
    /// asked for that very one.
    fn write_line(&mut self, LineEntry { line, item, released, pick }: LineEntry) {
        let Some((table, Lines { orders, stock, .. })) = &mut self.lines else { return };
        let name =
            if let LineOrders::Listed(listed) = orders { listed[line.order as usize].name.as_deref() } else { None };
        match name {
            Some(name) => table.text(name),
            None => table.number(line.order),
        };
        table.number(u64::from(line.place)).text(stock.sku_name(item).unwrap_or_default());
        let shelf = stock.shelves.get(pick.map_or(item.0, |pick| pick.shelf.0) as usize);
        table.time(released).time(pick.map(|pick| pick.at)).number(shelf.map(|&node| self.floor.number(node)));
        table.number(pick.map(|pick| self.floor.number(pick.station))).number(pick.map(|pick| pick.task.0)).end_row();
    }

    fn write_moves_before(&mut self, time: Time) {
        while let Some(motion) = &mut self.motion
            && let Some(row) = motion.moves.front().copied().filter(|row| row.arrive < time)
        {
            motion.moves.pop_front();
            motion.written += 1;
            self.write_move(row);
        }
    }

    fn write_move(&mut self, Move { robot, from, to, depart, arrive, loaded }: Move) {
        let Some(moves) = &mut self.moves else { return };
        moves.number(u64::from(robot.0)).number(self.floor.number(from)).number(self.floor.number(to));
        moves.time(depart).time(arrive).number(u64::from(loaded)).end_row();
    }
}

/// A CSV file, mostly of numbers and fixed words, which need no quoting. Each field is followed by its comma.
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

    /// What the user has written.
    fn text(&mut self, text: &str) -> &mut Table {
        match spreadsheet_text(text) {
            text if text.contains([',', '"', '\n', '\r']) => self.word(&format!("\"{}\"", text.replace('"', "\"\""))),
            text => self.word(&text),
        }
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

    /// To nine places, as a speed follows from a time and an acceleration.
    fn real(&mut self, value: f64) -> &mut Table {
        self.word(&((value * 1e9).round() / 1e9).to_string())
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
