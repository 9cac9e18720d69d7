//! The observer of every run: it hands facts to the record's parts, and decides when the run is over.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::causes::{Causes, Longest, Waits};
use super::figures::Figures;
use super::flows::Flows;
use super::host::Stopwatch;
use super::ledger::{Entry, Ledger, warn_of_other_work};
use super::loads::Loads;
use super::messages::MessageFile;
use super::meter::{Measured, Meter};
use super::orders::Orders;
use super::safety::Monitor;
use super::spool::Spool;
use super::tables::{Move, Row, Tables};
use super::watcher::Watcher;
use super::{Control, Detail, Evidence, Folder, Outcome, RobotFigures, RobotState, StuckRobot, Summary, WriteError};
use crate::floor::Lane;
use crate::protocol::{Envelope, Fact, Observer};
use crate::setup::Setup;
use crate::time::Time;

/// What came of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunResult {
    /// The figures of the whole run.
    pub summary: Summary,
    /// The figures of each robot, in the fleet's order.
    pub robots: Vec<RobotFigures>,
    pub(crate) evidence: Option<Evidence>,
    pub(crate) measured: Option<Measured>,
    pub(crate) waits: Waits,
    pub(crate) longest_stands: Vec<Longest>,
}

impl RunResult {
    /// The figures of the robot with this name.
    pub fn robot(&self, name: &str) -> Option<&RobotFigures> {
        self.robots.iter().find(|robot| robot.name == name)
    }
}

/// Why the run is over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    WorkDone,
    Duration,
    /// Nobody can advance.
    Standstill,
    Interrupt,
    Failure,
}

/// Watches one run. Call [`Recorder::finish`] once the engine has returned it.
pub struct Recorder {
    setup: Arc<Setup>,
    figures: Figures,
    ledger: Ledger,
    orders: Orders,
    flows: Flows,
    loads: Loads,
    causes: Causes,
    monitor: Monitor,
    watcher: Watcher,
    ends_at_standstill: bool,
    meter: Option<Box<Meter>>,
    tables: Option<Spool<Row>>,
    messages: Option<Spool<(Envelope, Option<Time>)>>,
    control: Control,
    stopwatch: Stopwatch,
    now: Time,
    ending: Option<Ending>,
    failure: Option<String>,
}

impl Recorder {
    /// A recorder that writes nothing.
    pub fn new(setup: &Arc<Setup>, control: Control) -> Recorder {
        Recorder {
            stopwatch: Stopwatch::start(),
            setup: Arc::clone(setup),
            figures: Figures::new(setup),
            ledger: Ledger::new(setup),
            orders: Orders::new(setup),
            flows: Flows::new(setup),
            loads: Loads::new(setup, Time::ZERO),
            causes: Causes::new(setup),
            monitor: Monitor::new(setup),
            watcher: Watcher::new(setup),
            ends_at_standstill: true,
            meter: None,
            tables: None,
            messages: None,
            control,
            now: Time::ZERO,
            ending: None,
            failure: None,
        }
    }

    /// Writes the floor into the folder now, and the moves, stops, tasks and messages as they come.
    pub fn writing_to(mut self, folder: &Folder) -> Result<Recorder, WriteError> {
        folder.write_floor(&self.setup.floor)?;
        self.tables = Some(Spool::to(Tables::create(folder, &self.setup)?));
        if folder.detail() == Detail::Messages {
            self.messages = Some(Spool::to(MessageFile::create(folder, &self.setup)?));
        }
        Ok(self)
    }

    /// Also takes the figures that experiments compare, if a warm-up is given.
    pub fn measuring_after(self, warm_up: Option<Time>) -> Recorder {
        Recorder { meter: warm_up.map(|warm_up| Box::new(Meter::new(&self.setup, warm_up))), ..self }
    }

    /// Lets the run go on though nobody advances. A repeat needs this, as it has to reach the stored end.
    pub fn past_standstills(self) -> Recorder {
        Recorder { ends_at_standstill: false, ..self }
    }

    /// Ends a repeat where the run ended.
    pub fn stop_at(&mut self, end: Time) {
        self.now = end;
        self.ending.get_or_insert(Ending::Interrupt);
    }

    /// Ends the run as failed. The first cause stands.
    pub fn fail(&mut self, cause: impl std::fmt::Display) {
        self.failure.get_or_insert_with(|| format!("at {} s, {cause}", self.now));
    }

    /// The hash of all moves and stops so far.
    pub fn digest(&self) -> String {
        self.figures.digest()
    }

    fn write(&mut self, row: impl FnOnce() -> Row) {
        if let Some(tables) = &mut self.tables {
            tables.push(row());
        }
    }

    /// Passes a fact on to the meter, the ledgers and the tables.
    fn enter(&mut self, now: Time, fact: Fact) {
        self.meter.iter_mut().for_each(|meter| meter.fact(now, fact));
        match fact {
            Fact::Departed { robot, lane, arrive, loaded, .. } => {
                let &Lane { from, to, .. } = self.setup.floor.lane(lane);
                self.write(|| Row::Move(Move { robot, from, to, depart: now, arrive, loaded }));
            }
            Fact::Arrives { robot, at } => self.write(|| Row::Arrival { robot, at }),
            Fact::Drives { robot, stretch } => self.write(|| Row::Stretch { robot, stretch, told: now }),
            Fact::StopEnded { robot, task, kind, node, start } => {
                self.write(|| Row::Stop { task, robot, kind, node, start, end: now });
                self.enter_order(now, fact);
            }
            Fact::StopBegan { .. } | Fact::Ordered { .. } | Fact::Picked { .. } | Fact::Stranded { .. } => {
                self.enter_order(now, fact)
            }
            Fact::Released { .. }
            | Fact::Assigned { .. }
            | Fact::Unserved { .. }
            | Fact::Reopened { .. }
            | Fact::Hauls { .. }
            | Fact::Fetches { .. }
            | Fact::Withdrawn { .. }
            | Fact::Redrawn
            | Fact::Finished { .. } => {
                self.enter_task(now, fact);
                self.enter_order(now, fact);
            }
            _ => self.loads.fact(now, fact),
        }
    }

    fn enter_task(&mut self, now: Time, fact: Fact) {
        if let Fact::Hauls { flow, .. } = fact {
            self.flows.release(flow, now);
        }
        match self.ledger.fact(now, fact) {
            Ok(Some(entry)) => {
                self.meter.iter_mut().for_each(|meter| meter.finished(now - entry.released));
                entry.flow.into_iter().for_each(|flow| self.flows.deliver(flow, entry.released, now));
                self.write(|| Row::Task(Box::new(entry)));
            }
            Ok(None) => {}
            Err(cause) => self.fail(cause),
        }
    }

    fn enter_order(&mut self, now: Time, fact: Fact) {
        match self.orders.fact(now, fact) {
            Ok(done) => {
                self.meter.iter_mut().for_each(|meter| meter.picked(done));
                done.entry.into_iter().for_each(|entry| self.write(|| Row::Line(Box::new(entry))));
            }
            Err(cause) => self.fail(cause),
        }
    }

    /// Brings the monitor and the watcher up to `next`. If the run ends before that, this returns why, and `self.now`
    /// becomes its end.
    fn advance_or_end(&mut self, next: Time) -> Option<Ending> {
        let duration = self.setup.duration.unwrap_or(Time::NEVER);
        let horizon = next.min(duration);
        if let Err(cause) = self.monitor.advance(horizon.min(next - Time::from_micros(1))) {
            self.fail(cause);
        }
        let cannot_write = self.tables.as_ref().is_some_and(Spool::has_failed)
            || self.messages.as_ref().is_some_and(Spool::has_failed);
        if self.failure.is_some() || cannot_write {
            return Some(Ending::Failure);
        }
        if self.ledger.all_done() && self.orders.all_picked() {
            return Some(Ending::WorkDone);
        } else if next == Time::NEVER {
            return Some(Ending::Standstill);
        } else if self.ends_at_standstill
            && let Some(end) = self.watcher.look_for_standstill(horizon)
        {
            self.now = self.now.max(end);
            return Some(Ending::Standstill);
        }
        if next > duration {
            self.now = duration;
            return Some(Ending::Duration);
        }
        self.control.is_interrupted().then_some(Ending::Interrupt)
    }

    fn outcome(&self, ending: Ending, evidence: Option<&Evidence>) -> Outcome {
        match (ending, evidence) {
            _ if self.failure.is_some() => Outcome::Failed,
            (Ending::WorkDone, _) => Outcome::Finished,
            (Ending::Interrupt, _) => Outcome::Interrupted,
            (_, Some(evidence)) => evidence.outcome,
            (_, None) => Outcome::TimeUp,
        }
    }

    /// Closes the tables and works out the result. The caller writes it with [`Folder::write_result`].
    pub fn finish(mut self) -> Result<RunResult, WriteError> {
        let ending = self.ending.or_else(|| self.advance_or_end(Time::NEVER)).unwrap_or(Ending::Standstill);
        let open = self.ledger.open(&self.setup);
        let evidence = match ending {
            Ending::WorkDone | Ending::Failure => None,
            _ => self.watcher.close(self.now, ending == Ending::Standstill, &open, self.orders.stranded()),
        };
        if ending == Ending::Standstill && evidence.is_none() {
            self.fail(lost_work(&open));
        }
        let outcome = self.outcome(ending, evidence.as_ref());
        let stuck = evidence.as_ref().map_or(&[][..], |evidence| &evidence.stuck);
        let mut summary = Summary {
            format: Summary::FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            outcome,
            failure: self.failure,
            sim_time: self.now.seconds(),
            stuck: stuck.len(),
            patience: Some(self.watcher.longest_patience().seconds()),
            too_short_to_judge: (outcome == Outcome::TimeUp).then(|| self.watcher.too_short(self.now, &open)).flatten(),
            ..Summary::default()
        };
        self.ledger.close(self.now, &open, &mut summary);
        self.orders.close(self.now, &mut summary);
        self.flows.close(self.now, &self.setup, &mut summary);
        let mut robots = self.figures.close(self.now, &mut summary);
        let work_waits = |busy| work_waits(busy, &self.ledger, &self.orders);
        let (waits, longest_stands) = self.causes.close(self.now, work_waits, &mut summary);
        self.loads.close(self.now, &mut summary);
        warn_of_other_work(&mut summary);
        mark_stuck(&mut robots, stuck);
        self.tables.map_or(Ok(()), |tables| close_tables(tables, open, &self.orders))?;
        self.messages.map_or(Ok(()), Spool::close)?;
        summary.host = self.stopwatch.read();
        let measured = self.meter.map(|meter| meter.close(&summary));
        Ok(RunResult { summary, robots, evidence, measured, waits, longest_stands })
    }
}

/// A stuck robot that is broken or flat keeps that state, which says more.
fn mark_stuck(robots: &mut [RobotFigures], stuck: &[StuckRobot]) {
    for robot in stuck {
        let state = &mut robots[robot.number as usize].state;
        if !matches!(state, RobotState::Broken | RobotState::Flat) {
            *state = RobotState::Stuck;
        }
    }
}

/// Ends the tables with the tasks and lines that are still open.
fn close_tables(mut tables: Spool<Row>, open: Vec<Entry>, orders: &Orders) -> Result<(), WriteError> {
    open.into_iter().for_each(|entry| tables.push(Row::Task(Box::new(entry))));
    orders.open().for_each(|entry| tables.push(Row::Line(Box::new(entry))));
    tables.push(Row::End);
    tables.close()
}

/// Whether more work is open than so many busy robots, or the stations, have in hand.
fn work_waits(busy: usize, ledger: &Ledger, orders: &Orders) -> bool {
    ledger.open_count() > busy || orders.are_waiting_for_stations() || orders.are_on_tap()
}

fn lost_work(open: &[Entry]) -> String {
    let what = open.first().map_or("the next task or line".to_owned(), |entry| format!("task {}", entry.task.0));
    format!("{what} is lost: no robot works on it, and nothing says why")
}

impl Observer for Recorder {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.facts(now, &[fact]);
    }

    /// Each part takes them all in a short loop of its own. The processor can then work on several facts at once.
    fn facts(&mut self, now: Time, facts: &[Fact]) {
        self.now = now;
        for &fact in facts {
            if let Err(cause) = self.monitor.fact(now, fact) {
                self.fail(cause);
            }
        }
        facts.iter().for_each(|&fact| self.figures.fact(now, fact));
        facts.iter().for_each(|&fact| self.causes.fact(now, fact));
        facts.iter().for_each(|&fact| self.watcher.fact(now, fact));
        facts.iter().for_each(|&fact| self.enter(now, fact));
    }

    #[inline]
    fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        self.figures.message(envelope, due);
        self.causes.message(envelope, due);
        self.meter.iter_mut().for_each(|meter| meter.message(envelope, due));
        if let Some(messages) = &mut self.messages {
            messages.push((envelope.clone(), due));
        }
    }

    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        self.ending = self.advance_or_end(next);
        if self.ending.is_none() {
            self.now = next;
            self.causes.advance(next, |busy| work_waits(busy, &self.ledger, &self.orders));
        }
        self.meter.iter_mut().for_each(|meter| meter.advance(self.now, &self.figures));
        self.control.show(self.now, self.ledger.done());
        if self.ending.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
