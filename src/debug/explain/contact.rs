//! Which controller decided for a robot at one moment, which access point it used, and how they fared.

use std::sync::Arc;

use serde::Serialize;

use super::areas::Outages;
use crate::debug::{controller_title, count, milliseconds, seconds};
use crate::floor::{NodeId, titled};
use crate::protocol::{Address, Envelope, Fact, Message};
use crate::setup::{AreaId, RobotId, Setup};
use crate::time::Time;

/// A queue's waits and drops are counted over this many seconds before the moment.
const RECENT: f64 = 5.0;
/// The text leaves out a mean wait of fewer seconds.
const NOTABLE_WAIT: f64 = 0.01;

/// Follows the pilots from controller to controller, and counts what the queues got just before the moment.
pub struct Contacts {
    setup: Arc<Setup>,
    /// The start of the time in which queues are counted, and the moment itself.
    recent: [Time; 2],
    pilots: Vec<Pilot>,
    controllers: Vec<Queue>,
    points: Vec<Queue>,
}

#[derive(Clone, Copy)]
struct Pilot {
    /// The controller that has it, or that it is on its way to.
    area: AreaId,
    /// The area that it last came from, with the time of its arrival, or of its departure while it is on its way.
    came: Option<(AreaId, Time)>,
    has_arrived: bool,
}

#[derive(Clone, Copy, Default)]
struct Queue {
    served: u64,
    waited: Time,
    dropped: usize,
}

/// One robot's controller and access point, as `--json` has them. Each is left out if the run has none.
#[derive(Serialize)]
pub struct Contact {
    #[serde(skip_serializing_if = "Option::is_none")]
    controller: Option<Controller>,
    #[serde(skip_serializing_if = "Option::is_none")]
    access_point: Option<AccessPoint>,
    #[serde(skip)]
    pub sentences: Vec<String>,
}

#[derive(Serialize)]
struct Controller {
    name: String,
    state: &'static str,
    queue_time: Option<f64>,
}

#[derive(Serialize)]
struct AccessPoint {
    name: String,
    queue_time: Option<f64>,
    overflow: usize,
}

impl Contacts {
    pub fn new(setup: &Arc<Setup>, time: Time) -> Contacts {
        let pilot = |start| Pilot { area: AreaId(setup.areas.part_of(start)), came: None, has_arrived: true };
        let points = setup.network.access_points.as_ref().map_or(0, |points| points.cells.parts.len());
        Contacts {
            setup: Arc::clone(setup),
            recent: [time - Time::from_seconds(RECENT), time],
            pilots: setup.robots.iter().map(|robot| pilot(robot.start)).collect(),
            controllers: vec![Queue::default(); setup.area_ids().len()],
            points: vec![Queue::default(); points],
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        match fact {
            _ if now > self.recent[1] => {}
            Fact::HandedOver { robot, from, to } => {
                self.pilots[robot.index()] = Pilot { area: to, came: Some((from, now)), has_arrived: true };
            }
            _ if now < self.recent[0] => {}
            Fact::Worked { by: Address::Arbiter(area), waited, .. } => self.controllers[area.index()].add(waited),
            Fact::Aired { point, waited, .. } => self.points[usize::from(point)].add(waited),
            Fact::Overflowed { point } => self.points[usize::from(point)].dropped += 1,
            _ => {}
        }
    }

    pub fn message(&mut self, envelope: &Envelope) {
        if let (Message::HandOver { .. }, Address::Pilot(robot, from), Address::Pilot(_, area)) =
            (&envelope.message, envelope.from, envelope.to)
            && envelope.sent <= self.recent[1]
        {
            self.pilots[robot.index()] = Pilot { area, came: Some((from, envelope.sent)), has_arrived: false };
        }
    }

    /// The area whose controller has the robot's pilot. None if robots decide for themselves.
    pub fn area_of(&self, robot: RobotId) -> Option<AreaId> {
        (!self.controllers.is_empty()).then(|| self.pilots[robot.index()].area)
    }

    /// The contact of a robot that stands on this node, or drives to it.
    pub fn of(&self, robot: RobotId, node: NodeId, outages: &Outages) -> Contact {
        let mut sentences = Vec::new();
        let controller = (!self.setup.areas.parts.is_empty()).then(|| self.controller(robot, outages, &mut sentences));
        let access_point = self.setup.network.access_points.as_ref().map(|points| {
            let point = usize::from(points.cells.part_of(node));
            self.access_point(&points.cells.parts[point].name, self.points[point], &mut sentences)
        });
        Contact { controller, access_point, sentences }
    }

    fn controller(&self, robot: RobotId, outages: &Outages, sentences: &mut Vec<String>) -> Controller {
        let Pilot { area, came, has_arrived } = self.pilots[robot.index()];
        let (name, queue_time) = (controller_title(&self.setup, area), self.controllers[area.index()].queue_time());
        let came = came.map(|(from, time)| (controller_title(&self.setup, from), seconds(time.seconds())));
        sentences.extend(match came {
            // The sentence on the outage already names the controller.
            None if outages.state(area).is_some() => None,
            None => Some(format!("Its controller was that of {name}.")),
            Some((from, time)) if has_arrived => {
                Some(format!("Its controller was that of {name}, which had got it from {from} at {time}."))
            }
            Some((from, time)) => Some(format!("It was being handed over from {from} to {name}, since {time}.")),
        });
        sentences.extend(self.wait(queue_time, "that controller"));
        let state = match (outages.fault(area), outages.takeover(area)) {
            (Some(_), _) => "down",
            (_, Some(_)) => "taking-over",
            _ => "up",
        };
        Controller { name, state, queue_time }
    }

    fn access_point(&self, name: &str, queue: Queue, sentences: &mut Vec<String>) -> AccessPoint {
        let title = titled("access point", name);
        sentences.push(match queue.dropped {
            0 => format!("It used {title}."),
            dropped => {
                let (dropped, span) = (count(dropped, "message"), self.span());
                format!("It used {title}, which had been full and had dropped {dropped} in the last {span}.")
            }
        });
        sentences.extend(self.wait(queue.queue_time(), "that access point"));
        AccessPoint { name: name.to_owned(), queue_time: queue.queue_time(), overflow: queue.dropped }
    }

    fn wait(&self, queue_time: Option<f64>, what: &str) -> Option<String> {
        let wait = milliseconds(queue_time.filter(|&time| time >= NOTABLE_WAIT)?);
        Some(format!("In the last {}, the mean wait for {what} was {wait}.", self.span()))
    }

    fn span(&self) -> String {
        seconds((self.recent[1] - self.recent[0]).seconds())
    }
}

impl Queue {
    fn add(&mut self, waited: Time) {
        (self.served, self.waited) = (self.served + 1, self.waited + waited);
    }

    fn queue_time(&self) -> Option<f64> {
        (self.served > 0).then(|| (self.waited / self.served).seconds())
    }
}
