//! The dispatcher: it gives each task to the nearest idle robot, hands out chargers, and publishes lane costs.
//!
//! It grants no passage, and knows where a robot is only while that robot waits for it.

mod chargers;
mod costs;
mod idlers;
mod orders;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use self::chargers::Chargers;
use self::costs::Costs;
use self::idlers::{Idle, Idlers};
use self::orders::OrderBook;
use super::link::Link;
use crate::protocol::{Address, Envelope, Fact, Job, Message, Outbox, Task, TaskId, Timer, Unserved};
use crate::routing::Site;
use crate::setup::RobotId;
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
    costs: Costs,
    link: Link,
    /// Whether anything has happened that could let a task or a charger be given out.
    stirred: bool,
    calls_roll: bool,
}

impl Dispatcher {
    pub fn new(site: &Site) -> Dispatcher {
        Dispatcher {
            book: OrderBook::new(site),
            idle: Idlers::default(),
            busy: BTreeSet::new(),
            given: BTreeMap::new(),
            chargers: Chargers::new(site),
            costs: Costs::new(site),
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
                _ => self.costs.handle(envelope, site, out),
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
                self.link.send(Address::Robot(robot), Job::Charge(charger), site, out);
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
            Job::Finished(task) => {
                if let Some((_, task, _)) = self.given.remove(&task) {
                    self.busy.remove(&robot);
                    self.book.finish(&task, site, out);
                }
            }
            Job::GiveBack(task) if has(task) => self.take_back(task),
            Job::MayBegin(task) if has(task) => {
                self.given.entry(task).and_modify(|given| given.2 = true);
                self.link.send(Address::Robot(robot), Job::Begin(task), site, out);
            }
            _ => {}
        }
    }

    /// The earliest open task goes to the nearest idle robot whose charge can finish it, and so on.
    fn assign(&mut self, site: &Site, out: &mut Outbox) {
        let mut after = None;
        while !self.idle.is_empty()
            && let Some(task) = self.book.next_open(after, site, out)
        {
            after = Some(task.id);
            match self.choose(&task, site) {
                Ok(robot) => {
                    self.busy.insert(robot);
                    self.book.give(task.id);
                    out.report(Fact::Assigned { task: task.id, robot });
                    self.link.send(Address::Robot(robot), Job::Assign(Arc::clone(&task)), site, out);
                    self.given.insert(task.id, (robot, task, false));
                }
                Err(Some(why)) => self.book.note_unserved(task.id, why, out),
                Err(None) => {}
            }
        }
        if site.lossy && !self.given.is_empty() && !std::mem::replace(&mut self.calls_roll, true) {
            out.wake(out.now + PATIENCE / 2, Timer::RollCall);
        }
    }

    /// Robots that are too low for the task go to charge. If none does, there is a reason why it stays open.
    fn choose(&mut self, task: &Task, site: &Site) -> Result<RobotId, Option<Unserved>> {
        let (mut result, mut passed) = (Err(Some(Unserved::Unreachable)), Vec::new());
        while let Some((robot, idle)) = self.idle.take_nearest(task.stops[0].1, site) {
            if idle.budget(site).covers(task) {
                result = Ok(robot);
                break;
            } else if idle.budget(site).can_gain() {
                self.chargers.enqueue(robot, idle.at, idle.range);
                result = Err(None);
            } else {
                passed.push((robot, idle));
                result = result.map_err(|why| why.and(Some(Unserved::OutOfRange)));
            }
        }
        passed.into_iter().for_each(|(robot, idle)| self.idle.insert(robot, idle));
        result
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
                Some(since) if out.now - since >= PATIENCE + site.radio_trip * 8 => {
                    self.link.send(Address::Robot(robot), Job::Revoke(task), site, out);
                    self.take_back(task);
                }
                Some(_) => {}
            }
        }
        (self.calls_roll, self.stirred) = (false, true);
    }
}
