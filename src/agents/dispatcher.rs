//! The dispatcher: it hands out tasks and chargers. A policy's pricing of lanes sits at the same address.
//!
//! It grants no passage, and knows where a robot is only while that robot waits for it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::dispatch::{Board, Chargers, Dispatch, Idle, Idlers, Nearest, OrderBook};
use crate::passage::Mail;
use crate::policy::{AnyPolicy, Service};
use crate::protocol::{Address, Envelope, Job, Message, Outbox, Task, TaskId, Timer};
use crate::radio::Link;
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A robot that has not begun its task loses it once it has been silent this long.
const PATIENCE: Time = Time::from_micros(30_000_000);

/// The one dispatcher of a run.
#[derive(Clone, Debug)]
pub struct Dispatcher {
    book: OrderBook,
    idle: Idlers,
    /// The robots that have a task.
    busy: BTreeSet<RobotId>,
    /// Tasks that robots have been given, and whether they have begun.
    given: BTreeMap<TaskId, (RobotId, Arc<Task>, bool)>,
    chargers: Chargers,
    rule: Box<dyn Dispatch>,
    service: Option<Box<dyn Service>>,
    link: Link,
    /// Whether anything has happened that could let a task or a charger be given out.
    stirred: bool,
    calls_roll: bool,
}

impl Dispatcher {
    pub fn new(policy: &dyn AnyPolicy, site: &Site) -> Dispatcher {
        Dispatcher {
            book: OrderBook::new(site),
            idle: Idlers::default(),
            busy: BTreeSet::new(),
            given: BTreeMap::new(),
            chargers: Chargers::new(site),
            rule: Box::new(Nearest),
            service: policy.service(false, site),
            link: Link::default(),
            stirred: false,
            calls_roll: false,
        }
    }

    /// It hears all who report at once before it chooses among them.
    pub fn receive<'a>(&mut self, batch: impl Iterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        let mut cause = None;
        for envelope in batch {
            out.reply_to(envelope);
            match envelope.message {
                Message::Start | Message::Timer(Timer::Order) => {
                    self.book.release_due(site, out);
                    self.stirred = true;
                }
                Message::Timer(Timer::RollCall) => self.call_roll(site, out),
                _ => self.service.iter_mut().for_each(|service| service.handle(envelope, site, &mut Mail::new(out))),
            }
            for job in self.link.receive(envelope, site, out) {
                if let Address::Robot(robot) = envelope.from {
                    self.on_job(robot, job, site, out);
                }
            }
            if std::mem::take(&mut self.stirred) {
                cause = Some(envelope);
            }
        }
        if let Some(envelope) = cause {
            out.reply_to(envelope);
            self.assign(site, out);
            while let Some((robot, charger)) = self.chargers.allot(site) {
                self.link.send(Address::Robot(robot), Job::Charge { charger }, site, out);
            }
        }
    }

    fn on_job(&mut self, robot: RobotId, job: Job, site: &Site, out: &mut Outbox) {
        self.stirred = true;
        let has = |task| self.given.get(&task).is_some_and(|given| given.0 == robot);
        match job {
            // It may have said so while its next job was on the way.
            Job::Idle { .. } if self.busy.contains(&robot) => {}
            Job::Idle { at, range_mm, .. } if self.chargers.serves(robot) => {
                self.chargers.enqueue(robot, at, range_mm as f64 / 1e3)
            }
            Job::Idle { at, range_mm, fresh } => {
                self.idle.insert(robot, Idle { at, range: range_mm as f64 / 1e3, fresh });
            }
            Job::NeedsCharge { at, range_mm } => {
                self.idle.remove(robot);
                self.chargers.enqueue(robot, at, range_mm as f64 / 1e3);
            }
            Job::Charged => self.chargers.leave(robot),
            Job::Unavailable => {
                self.idle.remove(robot);
                self.chargers.leave(robot);
            }
            Job::Finished { task } => {
                if let Some((_, task, _)) = self.given.remove(&task) {
                    self.busy.remove(&robot);
                    self.book.finish(&task, site, out);
                }
            }
            Job::GiveBack { task } if has(task) => self.take_back(task),
            Job::MayBegin { task } if has(task) => {
                self.given.entry(task).and_modify(|given| given.2 = true);
                self.link.send(Address::Robot(robot), Job::Begin { task }, site, out);
            }
            _ => {}
        }
    }

    /// Gives out the tasks that the dispatch rule assigns.
    fn assign(&mut self, site: &Site, out: &mut Outbox) {
        let mut board = Board::new(site, &mut self.book, &mut self.idle, &mut self.chargers, out);
        self.rule.assign(&mut board);
        for (robot, task) in board.close() {
            self.busy.insert(robot);
            self.link.send(Address::Robot(robot), Job::Assign(Arc::clone(&task)), site, out);
            self.given.insert(task.id, (robot, task, false));
        }
        if site.radio.may_lose && !self.given.is_empty() && !std::mem::replace(&mut self.calls_roll, true) {
            out.wake(out.now + PATIENCE / 2, Timer::RollCall);
        }
    }

    fn take_back(&mut self, task: TaskId) {
        if let Some((robot, task, _)) = self.given.remove(&task) {
            self.busy.remove(&robot);
            self.book.reopen(task);
        }
    }

    fn call_roll(&mut self, site: &Site, out: &mut Outbox) {
        let unbegun: Vec<_> =
            self.given.iter().filter(|(_, given)| !given.2).map(|(&task, given)| (task, given.0)).collect();
        for (task, robot) in unbegun {
            match self.link.silent_since(Address::Robot(robot)) {
                None => self.link.send(Address::Robot(robot), Job::Ping, site, out),
                Some(since) if out.now - since >= PATIENCE + self.link.delay.round_trip(site) * 8 => {
                    self.link.send(Address::Robot(robot), Job::Revoke { task }, site, out);
                    self.take_back(task);
                }
                Some(_) => {}
            }
        }
        (self.calls_roll, self.stirred) = (false, true);
    }
}
