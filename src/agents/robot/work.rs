//! A robot's work cycle (the paper's section 2.1): take a task, make its stops in turn, charge when low.

#[cfg(test)]
#[path = "../../model/inside/work.rs"]
mod canonical;

mod stops;

use std::collections::VecDeque;
use std::sync::Arc;

use super::Robot;
use super::errands::Agenda;
use crate::dispatch::Budget;
use crate::floor::{Load, NodeId};
use crate::protocol::{Address, Aim, Envelope, Fact, Job, Mission, Outbox, Priority, Stop, StopKind, Task, TaskId};
use crate::radio::Link;
use crate::setup::RobotId;
use crate::site::Site;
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
    /// The stations whose lines it is in.
    booked: Vec<NodeId>,
    priority: Priority,
    load: Load,
    stop_began: Time,
    last_goal: (NodeId, Time),
    /// Whether it has driven on no task since its last charge.
    fresh: bool,
    link: Link,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Drive to the shelf. The robot waits under it to be admitted.
    Approach(NodeId),
    Book {
        station: NodeId,
        travel: Time,
    },
    /// Ask the dispatcher whether the task is still the robot's.
    Confirm,
    Stop(Stop),
    AwaitCharger,
    /// The task is out of range for good.
    GiveUp(NodeId),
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
        }
    }

    /// The dispatcher's task, as long as another robot could still take it over.
    fn unbegun(&self) -> Option<TaskId> {
        let task = self.task.as_ref().filter(|_| !self.own)?;
        let stops = self.stages.iter().filter(|stage| matches!(stage, Stage::Stop(..))).count();
        (stops == task.stops.len()).then_some(task.id)
    }
}

impl Robot {
    /// Takes up the present stage, or finds new work if there is none.
    pub(super) fn carry_on(&mut self, site: &Site, out: &mut Outbox) {
        if self.work.stages.is_empty() {
            self.find_work(site, out);
        }
        let (load, priority) = (self.work.load, self.work.priority);
        let waiting =
            Mission { load, halted: self.mission.halted, breakdowns: self.mission.breakdowns, ..Mission::IDLE };
        let heading_for =
            |node, stay| (Aim::Reach { node, load }, Mission { goal: Some(node), stay, priority, ..waiting });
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
            Some(Stage::AwaitCharger) => (Aim::Charger, waiting),
            None => (Aim::Idle, waiting),
        };
        if !self.flat {
            out.report(Fact::Aims { robot: self.id, aim });
        }
        self.set_mission(mission, site, out);
        self.on_nudged(site, out);
    }

    /// A robot that is low charges first. It takes none of its own tasks that its charge cannot finish.
    fn find_work(&mut self, site: &Site, out: &mut Outbox) {
        let at = self.motion.tip(site.roads(self.id));
        if self.work.task.is_none()
            && let Some(task) = self.work.agenda.next(self.work.last_goal.0, site, out.now)
        {
            out.report(Fact::Released { task: task.id, at: task.released });
            out.report(Fact::Assigned { task: task.id, robot: self.id });
            (self.work.task, self.work.own) = (Some(Arc::new(task)), true);
        }
        let budget = Budget { site, at, range: self.range, fresh: self.work.fresh };
        let task = self.work.task.clone();
        let covered = task.as_ref().is_none_or(|task| budget.covers(task));
        if (budget.is_low() || !covered) && budget.can_gain() {
            self.work.stages.push_back(Stage::AwaitCharger);
        } else if let Some(task) = task {
            if covered { self.take(task, site) } else { self.work.stages.push_back(Stage::GiveUp(task.stops[0].node)) }
        }
    }

    fn take(&mut self, task: Arc<Task>, site: &Site) {
        let work = &mut *self.work;
        let (Stop { kind, node: first, .. }, roads) = (task.stops[0], site.roads(self.id));
        let confirms = site.radio.may_lose && !work.own;
        if kind == StopKind::Lift || confirms {
            work.stages.push_back(Stage::Approach(first));
        }
        let (mut bookings, mut travel) = (Vec::new(), task.stops[0].duration);
        for pair in task.stops.windows(2).filter(|pair| pair[1].kind == StopKind::Pick) {
            let metres = roads.floor.distance(pair[0].node, pair[1].node, pair[0].load_after);
            travel += roads.drive_time(metres.unwrap_or(0.0));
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

    pub(super) fn on_jobs(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        for job in self.work.link.receive(envelope, site, out) {
            let stage = self.work.stages.front().copied();
            let free = matches!(stage, None | Some(Stage::AwaitCharger)) && !self.mission.halted;
            match (job, stage) {
                (Job::Assign(task), None) if free => {
                    self.work.own = false;
                    self.take(task, site);
                }
                (Job::Assign(task), _) => {
                    self.tell(Address::Dispatcher, Job::GiveBack { task: task.id }, site, out);
                    continue;
                }
                (Job::Charge { charger }, _) if free => {
                    self.work.stages = [Stage::Stop(Stop::at(charger, StopKind::Charge))].into();
                    self.work.priority = Priority::of_task(out.now, TaskId(u64::from(self.id.0)));
                }
                (Job::Admit, Some(Stage::Book { station, .. })) if envelope.from == Address::Station(station) => {
                    self.work.stages.pop_front();
                }
                (Job::Begin { task }, Some(Stage::Confirm)) if self.work.unbegun() == Some(task) => {
                    self.work.stages.pop_front();
                }
                (Job::Revoke { task }, _) if self.work.unbegun() == Some(task) => self.drop_task(site, out),
                (Job::Undock, _) => {
                    self.end_stop(site, out);
                    continue;
                }
                _ => continue,
            }
            self.carry_on(site, out);
        }
    }

    /// A robot that waits for the dispatcher tells it where it is, also after it has made way for another.
    pub(super) fn on_nudged(&mut self, site: &Site, out: &mut Outbox) {
        let (at, range_mm, fresh) = (self.motion.node, (self.range * 1e3) as u64, self.work.fresh);
        match self.work.stages.front() {
            _ if self.mission.halted => {}
            None if site.dispatches() => self.tell(Address::Dispatcher, Job::Idle { at, range_mm, fresh }, site, out),
            Some(Stage::AwaitCharger) => self.tell(Address::Dispatcher, Job::NeedsCharge { at, range_mm }, site, out),
            _ => {}
        }
    }

    /// The robot has broken down. What it has not begun goes to others.
    pub(super) fn stand_down(&mut self, site: &Site, out: &mut Outbox) {
        // Its places in the stations' lines must not stay empty for the length of the fault.
        self.leave_lines(site, out);
        if self.at_stop {
            return;
        }
        let unbegun = self.work.unbegun();
        let to_charger = matches!(self.work.stages.front(), Some(Stage::Stop(Stop { kind: StopKind::Charge, .. })));
        self.tell(Address::Dispatcher, Job::Unavailable, site, out);
        if let Some(task) = unbegun {
            self.tell(Address::Dispatcher, Job::GiveBack { task }, site, out);
            self.drop_task(site, out);
        } else if to_charger {
            self.work.stages.clear();
        } else {
            return;
        }
        self.carry_on(site, out);
    }

    fn drop_task(&mut self, site: &Site, out: &mut Outbox) {
        self.leave_lines(site, out);
        self.work.stages.clear();
        self.work.task = None;
    }

    fn leave_lines(&mut self, site: &Site, out: &mut Outbox) {
        for station in std::mem::take(&mut self.work.booked) {
            self.tell(Address::Station(station), Job::Unbook, site, out);
        }
    }

    fn tell(&mut self, to: Address, job: Job, site: &Site, out: &mut Outbox) {
        self.work.link.send(to, job, site, out);
    }
}
