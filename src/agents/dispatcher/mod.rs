//! The dispatcher: it hands out tasks, chargers and parking places, and tells the fleet of closures. A policy's pricing
//! of lanes sits at the same address.
//!
//! It grants no passage, and knows where a robot is only while that robot waits for it.

mod allotting;
mod bulletin;
mod roll_call;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use self::bulletin::Bulletin;
use crate::dispatch::{Books, Dispatch, Idle};
use crate::passage::Mail;
use crate::policy::{AnyPolicy, Service};
use crate::protocol::{Address, Envelope, Fact, Job, Message, Outbox, Task, TaskId, Timer};
use crate::radio::Link;
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// The one dispatcher of a run.
#[derive(Clone, Debug)]
pub struct Dispatcher {
    books: Books,
    /// The robots that have a task.
    busy: BTreeSet<RobotId>,
    assignments: BTreeMap<TaskId, Assignment>,
    /// The robots that have said that they are held up with a shelf, and when.
    delayed: BTreeMap<RobotId, Time>,
    bulletin: Bulletin,
    rule: Box<dyn Dispatch>,
    service: Option<Box<dyn Service>>,
    link: Link,
    /// Whether anything has happened that could let a task or a charger be given out.
    needs_allotting: bool,
    is_roll_call_planned: bool,
}

/// A task that a robot has been given.
#[derive(Clone, Debug)]
struct Assignment {
    robot: RobotId,
    task: Arc<Task>,
    /// Whether the robot has been told that it may begin.
    has_begun: bool,
}

impl Dispatcher {
    pub fn new(rule: Box<dyn Dispatch>, policy: &dyn AnyPolicy, site: &Site) -> Dispatcher {
        Dispatcher {
            books: Books::new(site),
            delayed: BTreeMap::new(),
            busy: BTreeSet::new(),
            assignments: BTreeMap::new(),
            bulletin: Bulletin::new(site),
            rule,
            service: policy.service(false, site),
            link: Link::default(),
            needs_allotting: false,
            is_roll_call_planned: false,
        }
    }

    /// It hears all who report at once before it chooses among them.
    pub fn receive<'a>(&mut self, batch: impl Iterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        let (mut cause, mut news) = (None, None);
        for envelope in batch {
            out.reply_to(envelope);
            match envelope.message {
                Message::Start | Message::Timer(Timer::Order | Timer::Transport) => {
                    self.release(&envelope.message, site, out)
                }
                Message::NextLine { robot, task } => {
                    let more = self.books.orders.next_line((robot, task), &self.bulletin.published, site, out);
                    out.send(envelope.from, Message::PickLine { more });
                    self.needs_allotting = true;
                }
                Message::Timer(Timer::RollCall) => self.call_roll(site, out),
                _ if self.bulletin.handle(envelope, site, out) => news = Some(envelope),
                _ => self.service.iter_mut().for_each(|service| service.handle(envelope, site, &mut Mail::new(out))),
            }
            for job in self.link.receive(envelope, site, out) {
                if let Address::Robot(robot) = envelope.from {
                    self.on_job(robot, job, site, out);
                }
            }
            if std::mem::take(&mut self.needs_allotting) {
                cause = Some(envelope);
            }
        }
        if let Some(envelope) = news {
            out.reply_to(envelope);
            if self.bulletin.publish(self.link.delay.round_trip(site), site, out) {
                self.on_closures(site, out);
                cause = news;
            }
        }
        if let Some(envelope) = cause {
            out.reply_to(envelope);
            self.allot(site, out);
        }
    }

    fn release(&mut self, message: &Message, site: &Site, out: &mut Outbox) {
        if !matches!(message, Message::Timer(Timer::Transport)) {
            self.books.orders.release_due(&self.bulletin.published, site, out);
        }
        if !matches!(message, Message::Timer(Timer::Order)) {
            self.books.orders.release_transports(site, out);
        }
        self.needs_allotting = true;
    }

    fn on_closures(&mut self, site: &Site, out: &mut Outbox) {
        let (closures, Books { orders, idle, chargers, parking, .. }) = (&self.bulletin.published, &mut self.books);
        orders.on_closures(closures, site, out);
        chargers.on_closures(closures, site).into_iter().for_each(|(robot, it)| idle.insert(robot, it));
        parking.on_closures();
    }

    fn on_idle(&mut self, robot: RobotId, idle: Idle, site: &Site, out: &mut Outbox) {
        // It may have said so while its next job was on the way.
        if self.busy.contains(&robot) || self.books.top_ups.on_idle(robot, idle, out.now, &self.bulletin.published) {
            return;
        }
        if self.books.chargers.serves(robot) {
            self.books.chargers.send_for(robot, idle);
        } else {
            self.books.idle.insert(robot, idle);
            self.books.parking.on_idle(robot, site);
        }
    }

    fn on_job(&mut self, robot: RobotId, job: Job, site: &Site, out: &mut Outbox) {
        self.needs_allotting = true;
        let kind = site.roads(robot).kind;
        let has = |task| self.assignments.get(&task).is_some_and(|it| it.robot == robot);
        match job {
            Job::Idle { at, range_mm, fresh } => self.on_idle(robot, Idle { kind, at, range_mm, fresh }, site, out),
            Job::NeedsCharge(request) => {
                self.books.strike(robot);
                self.books.chargers.ask(robot, request);
            }
            Job::ExchangeCharger(request) => {
                if let Some(charger) = self.books.chargers.exchange(robot, request, &self.bulletin.published, site) {
                    self.books.top_ups.forget(robot);
                    self.link.send(Address::Robot(robot), Job::Charge { charger }, site, out);
                }
            }
            Job::Charged => {
                self.books.top_ups.forget(robot);
                self.books.chargers.leave(robot);
            }
            Job::Unavailable => {
                self.books.strike(robot);
                self.books.chargers.leave(robot);
            }
            Job::Unpark { place } => self.books.parking.give_up(robot, place),
            Job::Delayed { delayed: true } => _ = self.delayed.insert(robot, out.now),
            Job::Delayed { delayed: false } => _ = self.delayed.remove(&robot),
            Job::Finished { task } => {
                if let Some(Assignment { task, .. }) = self.assignments.remove(&task) {
                    self.busy.remove(&robot);
                    self.books.orders.finish(&task, &self.bulletin.published, site, out);
                }
            }
            Job::GiveBack { task } if has(task) => self.take_back(task, site, out),
            Job::MayBegin { task } if has(task) => {
                self.assignments.entry(task).and_modify(|it| it.has_begun = true);
                self.link.send(Address::Robot(robot), Job::Begin { task }, site, out);
            }
            _ => {}
        }
    }

    fn take_back(&mut self, task: TaskId, site: &Site, out: &mut Outbox) {
        if let Some(Assignment { robot, task, .. }) = self.assignments.remove(&task) {
            self.busy.remove(&robot);
            if site.rules.shares_closures {
                out.report(Fact::Reopened { task: task.id });
            }
            self.books.orders.set_late(task.id, false, &self.bulletin.published, site, out);
            self.books.orders.reopen(task);
        }
    }
}
