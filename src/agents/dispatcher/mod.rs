//! The dispatcher: it hands out tasks and chargers, and tells the fleet of closures. A policy's pricing of lanes sits
//! at the same address.
//!
//! It grants no passage, and knows where a robot is only while that robot waits for it.

mod bulletin;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use self::bulletin::Bulletin;
use crate::dispatch::{Board, Books, Chargers, Dispatch, Idle, Idlers, Nearest, OrderBook};
use crate::passage::Mail;
use crate::policy::{AnyPolicy, Service};
use crate::protocol::{Address, Envelope, Fact, Job, Message, Outbox, Task, TaskId, Timer};
use crate::radio::Link;
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A robot that loses a task that it has not begun, or a charger, once it has been silent this long.
const PATIENCE: Time = Time::from_micros(30_000_000);

/// The one dispatcher of a run.
#[derive(Clone, Debug)]
pub struct Dispatcher {
    books: Books,
    /// The robots that have a task.
    busy: BTreeSet<RobotId>,
    /// Tasks that robots have been given, and whether they have begun.
    given: BTreeMap<TaskId, (RobotId, Arc<Task>, bool)>,
    bulletin: Bulletin,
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
            books: Books { orders: OrderBook::new(site), idle: Idlers::default(), chargers: Chargers::new(site) },
            busy: BTreeSet::new(),
            given: BTreeMap::new(),
            bulletin: Bulletin::new(site),
            rule: Box::new(Nearest),
            service: policy.service(false, site),
            link: Link::default(),
            stirred: false,
            calls_roll: false,
        }
    }

    /// It hears all who report at once before it chooses among them.
    pub fn receive<'a>(&mut self, batch: impl Iterator<Item = &'a Envelope>, site: &Site, out: &mut Outbox) {
        let (mut cause, mut news) = (None, None);
        for envelope in batch {
            out.reply_to(envelope);
            match envelope.message {
                Message::Start | Message::Timer(Timer::Order) => {
                    self.books.orders.release_due(site, out);
                    self.stirred = true;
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
            if std::mem::take(&mut self.stirred) {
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
            self.assign(site, out);
            while let Some((robot, charger)) = self.books.chargers.allot(&self.bulletin.published, site) {
                self.link.send(Address::Robot(robot), Job::Charge { charger }, site, out);
            }
            if site.rules.leases && self.books.chargers.holders().next().is_some() {
                self.plan_roll_call(out);
            }
        }
    }

    fn on_closures(&mut self, site: &Site, out: &mut Outbox) {
        let (closures, Books { orders, idle, chargers }) = (&self.bulletin.published, &mut self.books);
        orders.on_closures(closures, out);
        chargers.on_closures(closures, site).into_iter().for_each(|(robot, it)| idle.insert(robot, it));
    }

    fn on_job(&mut self, robot: RobotId, job: Job, site: &Site, out: &mut Outbox) {
        self.stirred = true;
        let kind = site.roads(robot).kind;
        let has = |task| self.given.get(&task).is_some_and(|given| given.0 == robot);
        match job {
            // It may have said so while its next job was on the way.
            Job::Idle { .. } if self.busy.contains(&robot) => {}
            Job::Idle { at, range_mm, fresh } if self.books.chargers.serves(robot) => {
                self.books.chargers.send_for(robot, Idle { kind, at, range_mm, fresh })
            }
            Job::Idle { at, range_mm, fresh } => self.books.idle.insert(robot, Idle { kind, at, range_mm, fresh }),
            Job::NeedsCharge(request) => {
                self.books.idle.remove(robot);
                self.books.chargers.ask(robot, request);
            }
            Job::ExchangeCharger(request) => {
                if let Some(charger) = self.books.chargers.exchange(robot, request, &self.bulletin.published, site) {
                    self.link.send(Address::Robot(robot), Job::Charge { charger }, site, out);
                }
            }
            Job::Charged => self.books.chargers.leave(robot),
            Job::Unavailable => {
                self.books.idle.remove(robot);
                self.books.chargers.leave(robot);
            }
            Job::Finished { task } => {
                if let Some((_, task, _)) = self.given.remove(&task) {
                    self.busy.remove(&robot);
                    self.books.orders.finish(&task, site, out);
                }
            }
            Job::GiveBack { task } if has(task) => self.take_back(task, site, out),
            Job::MayBegin { task } if has(task) => {
                self.given.entry(task).and_modify(|given| given.2 = true);
                self.link.send(Address::Robot(robot), Job::Begin { task }, site, out);
            }
            _ => {}
        }
    }

    /// Gives out the tasks that the dispatch rule assigns.
    fn assign(&mut self, site: &Site, out: &mut Outbox) {
        let mut board = Board::new(&mut self.books, !self.busy.is_empty(), &self.bulletin.published, site, out);
        self.rule.assign(&mut board);
        for (robot, task) in board.close() {
            self.busy.insert(robot);
            self.link.send(Address::Robot(robot), Job::Assign(Arc::clone(&task)), site, out);
            self.given.insert(task.id, (robot, task, false));
        }
        if site.radio.may_lose && !self.given.is_empty() {
            self.plan_roll_call(out);
        }
    }

    fn plan_roll_call(&mut self, out: &mut Outbox) {
        if !std::mem::replace(&mut self.calls_roll, true) {
            out.wake(out.now + PATIENCE / 2, Timer::RollCall);
        }
    }

    fn take_back(&mut self, task: TaskId, site: &Site, out: &mut Outbox) {
        if let Some((robot, task, _)) = self.given.remove(&task) {
            self.busy.remove(&robot);
            if site.rules.shares_closures {
                out.report(Fact::Reopened { task: task.id });
            }
            self.books.orders.reopen(task);
        }
    }

    /// Takes back what silent robots hold, and asks the others for a sign of life.
    fn call_roll(&mut self, site: &Site, out: &mut Outbox) {
        let unbegun = self.given.iter().filter(|(_, given)| !given.2).map(|(&task, given)| (given.0, Some(task)));
        let charging = self.books.chargers.holders().filter(|_| site.rules.leases).map(|robot| (robot, None));
        for (robot, task) in unbegun.chain(charging).collect::<Vec<_>>() {
            match (self.link.silent_since(Address::Robot(robot)), task) {
                (None, _) => self.link.send(Address::Robot(robot), Job::Ping, site, out),
                (Some(since), _) if out.now - since < PATIENCE + self.link.delay.round_trip(site) * 8 => {}
                (Some(_), Some(task)) => {
                    self.link.send(Address::Robot(robot), Job::Revoke { task }, site, out);
                    self.take_back(task, site, out);
                }
                (Some(_), None) => {
                    self.link.send(Address::Robot(robot), Job::RevokeCharger, site, out);
                    self.books.chargers.leave(robot);
                }
            }
        }
        (self.calls_roll, self.stirred) = (false, true);
    }
}
