//! A robot's work cycle (the paper's section 2.1): take a task, make its stops in turn, charge when low.

#[cfg(test)]
#[path = "../../model/inside/work.rs"]
mod canonical;

mod breakdown;
mod charging;
mod hindrance;
mod jobs;
mod lifts;
mod parking;
mod stops;

use std::collections::VecDeque;
use std::sync::Arc;

use self::hindrance::Hindrance;
use self::lifts::Lifts;
use self::parking::Lease;
use super::Robot;
use super::errands::Agenda;
use crate::dispatch::{Budget, metres_through};
use crate::floor::{Load, NodeId};
use crate::protocol::{Address, Aim, Fact, Job, Mission, Outbox, Priority, Stop, StopKind, Task, TaskId};
use crate::radio::Link;
use crate::setup::RobotId;
use crate::site::{Closures, Site};
use crate::time::Time;

/// What a robot has to do.
#[derive(Clone, Debug)]
pub struct Work {
    agenda: Agenda,
    task: Option<Arc<Task>>,
    /// Whether the task is from its own agenda, not from the dispatcher.
    own: bool,
    /// What is left to do, the present stage first. With none, the robot is idle.
    stages: VecDeque<Stage>,
    /// The stations at which it has booked a place.
    booked: Vec<NodeId>,
    priority: Priority,
    load: Load,
    stop_began: Time,
    last_goal: (NodeId, Time),
    /// Whether it has driven on no task since its last charge.
    fresh: bool,
    pub(super) link: Link,
    /// The closed nodes, as it has last heard.
    closures: Arc<Closures>,
    hindrance: Hindrance,
    lifts: Lifts,
    /// Whether its last charger was given to it for as long as there is no work.
    tops_up: bool,
    parking: Option<Lease>,
    /// What it has last told the dispatcher: whether it cannot get on with its shelf.
    is_delayed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Drive to the shelf. The robot waits under it to be admitted.
    Approach(NodeId),
    /// Ask a station for a place, and wait to be admitted.
    Book {
        station: NodeId,
        travel: Time,
    },
    /// Ask the dispatcher whether the task is still the robot's.
    Confirm,
    Stop(Stop),
    /// Wait for a charger: any, or the one that lies on the way of a long trip.
    AwaitCharger(Option<NodeId>),
    /// This stop is out of range, with the chargers that are open.
    GiveUp(NodeId),
    /// Give the task back, now that its shelf stands where it did.
    GiveBack,
}

impl Work {
    pub fn new(robot: RobotId, site: &Site) -> Work {
        Work {
            agenda: Agenda::new(robot, site),
            task: None,
            own: false,
            stages: VecDeque::new(),
            booked: Vec::new(),
            priority: Priority::IDLE,
            load: Load::Empty,
            stop_began: Time::ZERO,
            last_goal: (site.robots()[robot.index()].start, Time::ZERO),
            fresh: false,
            link: Link::default(),
            closures: Arc::clone(site.open_floor(robot)),
            hindrance: Hindrance::default(),
            lifts: Lifts::default(),
            tops_up: false,
            parking: None,
            is_delayed: false,
        }
    }

    /// The charger that the robot is driving to, or stands on.
    fn charger(&self) -> Option<NodeId> {
        match self.stages.front()? {
            &Stage::Stop(Stop { kind: StopKind::Charge, node, .. }) => Some(node),
            _ => None,
        }
    }

    fn is_topping_up(&self) -> bool {
        self.tops_up && self.charger().is_some()
    }

    /// Whether it would take a task: it is idle, on its way to park, or tops up.
    pub(super) fn is_free(&self) -> bool {
        self.stages.is_empty() || (self.is_topping_up() && self.task.is_none())
    }

    /// The dispatcher's task, as long as another robot could still take it over.
    fn unbegun(&self) -> Option<TaskId> {
        let task = self.task.as_ref().filter(|_| !self.own)?;
        let stops = self
            .stages
            .iter()
            .filter(|stage| matches!(stage, Stage::Stop(stop) if stop.kind != StopKind::Charge))
            .count();
        (stops == task.stops.len() && !self.stages.contains(&Stage::GiveBack)).then_some(task.id)
    }
}

impl Robot {
    /// Takes up the present stage, or finds new work if there is none.
    pub(super) fn carry_on(&mut self, site: &Site, out: &mut Outbox) {
        if self.work.stages.front() == Some(&Stage::GiveBack) {
            self.give_back(site, out);
        }
        if self.work.stages.is_empty() {
            self.find_work(site, out);
        }
        let odometer_limit = self.plan_charge(site);
        self.work.parking.take_if(|_| !self.work.stages.is_empty());
        let (load, priority) = (self.work.load, self.work.priority);
        let waiting =
            Mission { load, halted: self.mission.halted, breakdowns: self.mission.breakdowns, ..Mission::IDLE };
        let heading_for = |node, stay| {
            (Aim::Reach { node, load }, Mission { goal: Some(node), stay, priority, odometer_limit, ..waiting })
        };
        let (aim, mission) = match self.work.stages.front().copied() {
            Some(Stage::Approach(node)) => heading_for(node, Time::ZERO),
            Some(Stage::Stop(stop)) => heading_for(stop.node, self.duration(stop, site)),
            Some(Stage::Book { station, travel }) => {
                let urgent = !self.work.booked.is_empty();
                self.work.booked.push(station);
                self.tell(Address::Station(station), Job::Book { travel, urgent, priority }, site, out);
                (Aim::Admission { station }, waiting)
            }
            Some(Stage::Confirm) => {
                let task = self.work.task.clone().expect("only a task is confirmed");
                self.tell(Address::Dispatcher, Job::MayBegin { task: task.id }, site, out);
                (Aim::Reach { node: task.stops[0].node, load }, waiting)
            }
            Some(Stage::GiveUp(node)) => (Aim::OutOfRange { node }, waiting),
            Some(Stage::AwaitCharger(_)) => (Aim::Charger, waiting),
            Some(Stage::GiveBack) | None => (Aim::Idle, self.way_to_park(waiting)),
        };
        self.aim_for(aim, mission, site, out);
        self.report_whereabouts(site, out);
        self.work.hindrance = self.work.hindrance.for_new_stage();
        self.watch_way(site, out);
        self.report_delay(site, out);
    }

    /// A robot that is low charges first. It takes none of its own tasks that its charge cannot finish.
    fn find_work(&mut self, site: &Site, out: &mut Outbox) {
        let (at, work) = (self.motion.tip(site.roads(self.id)), &mut *self.work);
        if work.task.is_none() {
            let task = work.agenda.take_up(at, &work.closures).or_else(|| {
                let task = work.agenda.next([work.last_goal.0, at], &work.closures, site, out)?;
                out.report(Fact::Released { task: task.id, at: task.released });
                Some(Arc::new(task))
            });
            if let Some(task) = task {
                out.report(Fact::Assigned { task: task.id, robot: self.id });
                (work.task, work.own) = (Some(task), true);
            }
        }
        let (budget, task) = (self.budget(site), self.work.task.clone());
        // A goal that is cut off costs no charge for now. The robot looks at its battery again when the way reopens.
        let covered = task.as_ref().is_none_or(|task| {
            site.battery(self.id).is_none()
                || !budget.closures.reaches(at, task.stops[0].node, Load::Empty)
                || budget.covers(task, metres_through(task, budget.closures))
        });
        if (budget.is_low() || !covered) && budget.can_gain() {
            self.work.stages.push_back(Stage::AwaitCharger(None));
        } else if let Some(task) = task {
            if covered { self.take(task, site) } else { self.work.stages.push_back(Stage::GiveUp(task.stops[0].node)) }
        }
    }

    /// Turns a task into the stages that the robot goes through.
    fn take(&mut self, task: Arc<Task>, site: &Site) {
        let lift_time = self.duration(task.stops[0], site);
        let work = &mut *self.work;
        let (Stop { kind, node: first, .. }, roads) = (task.stops[0], site.roads(self.id));
        let confirms = site.radio.may_lose && !work.own;
        if kind == StopKind::Lift || confirms {
            work.stages.push_back(Stage::Approach(first));
        }
        let (mut bookings, mut travel) = (Vec::new(), lift_time);
        for pair in task.stops.windows(2).filter(|pair| pair[1].kind == StopKind::Pick) {
            let metres = work.closures.distance(pair[0].node, pair[1].node, pair[0].load_after);
            // A robot that brakes stops at the end, and about twice on the way.
            travel += Time::from_seconds(metres.unwrap_or(0.0) / roads.fleet.top_speed(true)) + roads.stop_time * 3;
            bookings.push((pair[1].node, travel));
            travel += pair[1].duration;
        }
        // All robots book their stations in the same order, so no two each hold what the other waits for.
        bookings.sort();
        bookings.dedup_by_key(|booking| booking.0);
        work.stages.extend(bookings.into_iter().map(|(station, travel)| Stage::Book { station, travel }));
        work.stages.extend(confirms.then_some(Stage::Confirm));
        work.stages.extend(task.stops.iter().copied().map(Stage::Stop));
        (work.priority, work.fresh) = (Priority::of_task(task.released, task.id), false);
        work.task = Some(task);
    }

    /// The robot has moved with no task, or to make way for another.
    pub(super) fn on_nudged(&mut self, site: &Site, out: &mut Outbox) {
        if self.mission.goal.is_none() {
            self.leave_parking(site, out);
        }
        self.on_lower_charge(site, out);
        self.report_cut_off(site, out);
    }

    /// The robot has lost charge outside a task. If it is idle and now low, it goes to charge.
    pub(super) fn on_lower_charge(&mut self, site: &Site, out: &mut Outbox) {
        // One that has stood on its charger until it is low gains by charging again.
        self.work.fresh &= self.drained_until == Time::NEVER || !self.budget(site).is_low();
        let needs_charge = |budget: Budget| budget.is_low() && budget.can_gain();
        if self.work.stages.is_empty() && site.rules.guards_battery && needs_charge(self.budget(site)) {
            return self.carry_on(site, out);
        }
        self.report_whereabouts(site, out);
    }

    /// A robot that waits for the dispatcher tells it where it is.
    fn report_whereabouts(&mut self, site: &Site, out: &mut Outbox) {
        let (at, range_mm, fresh) = (self.motion.node, (self.range * 1e3) as u64, self.work.fresh);
        let job = match self.work.stages.front() {
            _ if self.is_down() => return,
            _ if self.work.is_free() && site.minds_idle(self.id) => Job::Idle { at, range_mm, fresh },
            Some(&Stage::AwaitCharger(only)) => Job::NeedsCharge(self.charge_request(only)),
            _ => return,
        };
        self.tell(Address::Dispatcher, job, site, out);
    }

    fn give_back(&mut self, site: &Site, out: &mut Outbox) {
        if let Some(task) = self.work.task.as_ref().map(|task| task.id) {
            self.tell(Address::Dispatcher, Job::GiveBack { task }, site, out);
        }
        self.drop_task(site, out);
    }

    fn drop_task(&mut self, site: &Site, out: &mut Outbox) {
        self.cancel_bookings(site, out);
        // It still needs the charger that it is waiting for or driving to.
        let is_charging =
            |stage: &Stage| matches!(stage, Stage::AwaitCharger(_) | Stage::Stop(Stop { kind: StopKind::Charge, .. }));
        let is_down = self.is_down();
        self.work.stages.retain(|stage| is_charging(stage) && (!is_down || self.at_stop));
        self.work.task = None;
    }

    fn cancel_bookings(&mut self, site: &Site, out: &mut Outbox) {
        for station in std::mem::take(&mut self.work.booked) {
            self.tell(Address::Station(station), Job::Unbook, site, out);
        }
    }

    fn tell(&mut self, to: Address, job: Job, site: &Site, out: &mut Outbox) {
        self.work.link.send(to, job, site, out);
    }
}
