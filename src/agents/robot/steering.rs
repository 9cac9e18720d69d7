//! Where a robot's course comes from: its own pilot, or a controller's over the radio.

use std::sync::Arc;

use crate::motion::Motion;
use crate::passage::Pilot;
use crate::policy::{AnyPolicy, AnyRobotRule};
use crate::protocol::{Address, Command, Envelope, Message, Mission, Outbox, Status, Timer};
use crate::radio::Mirror;
use crate::setup::{AreaId, RobotId};
use crate::site::{Roads, Site};
use crate::time::Time;

/// A robot's link to its pilot.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a robot and its pilot are touched together, on every move")]
pub enum Steering {
    OnBoard(Pilot<AnyRobotRule>),
    /// The pilot is in a controller. The area is the robot's master: the one that has sent its newest command.
    Remote(RobotId, AreaId, Mirror),
}

impl Steering {
    pub fn new(robot: RobotId, policy: &dyn AnyPolicy, site: &Site) -> Steering {
        match site.topology.pilots_are_on_board() {
            true => Steering::OnBoard(Pilot::new(robot, policy.robot(robot), site)),
            false => {
                let area = site.topology.area_of(site.robots()[robot.index()].start);
                Steering::Remote(robot, area, Mirror::on_robot(0, site))
            }
        }
    }

    pub fn handle(
        &mut self,
        envelope: &Envelope,
        mission: &Mission,
        motion: &mut Motion,
        site: &Site,
        out: &mut Outbox,
    ) {
        let (robot, master, mirror) = match self {
            Steering::OnBoard(pilot) => {
                pilot.measure(envelope, out.now);
                return pilot.handle(envelope, motion, site, out);
            }
            Steering::Remote(robot, master, mirror) => (*robot, master, mirror),
        };
        match (&envelope.message, envelope.from) {
            (Message::Command(command), Address::Pilot(_, area)) => {
                let is_news = mirror.receive(command.header, envelope.sent, out.now);
                if is_news {
                    *master = area;
                }
                if is_news && command.breakdowns == mission.breakdowns {
                    obey(command, motion, site.roads(robot), out);
                }
            }
            (&Message::Recall { term }, Address::Pilot(_, area)) if term >= mirror.term() => {
                if term > mirror.term() {
                    (*master, *mirror) = (area, Mirror::on_robot(term, site));
                    motion.halt(site.roads(robot), out.now);
                }
                out.send(envelope.from, Message::Position(Arc::new(motion.position(term, *mission))));
            }
            (Message::Timer(Timer::Resync), _) => mirror.on_timer(out.now),
            _ => {}
        }
    }

    pub fn measure(&mut self, envelope: &Envelope, now: Time) {
        if let Steering::OnBoard(pilot) = self {
            pilot.measure(envelope, now);
        }
    }

    pub fn set_mission(&mut self, mission: Mission, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        match self {
            Steering::OnBoard(pilot) => pilot.set_mission(mission, motion, site, out),
            Steering::Remote(.., mirror) => mirror.changed(),
        }
    }

    pub fn on_departure(&mut self, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        match self {
            Steering::OnBoard(pilot) => pilot.on_departure(motion, site, out),
            // The controller asks after a move that it has not heard of.
            Steering::Remote(.., mirror) if site.rules.saves_answers && !mirror.is_asked() => mirror.changed_slightly(),
            Steering::Remote(.., mirror) => mirror.changed(),
        }
    }

    /// How long a question and its answer take over the radio, as the robot has found it.
    pub fn radio_trip(&self, site: &Site) -> Time {
        match self {
            Steering::OnBoard(pilot) => pilot.radio_trip(site),
            Steering::Remote(.., mirror) => mirror.delay() * 2,
        }
    }

    /// Tells the arbiter what has changed.
    pub fn report(&mut self, mission: &Mission, motion: &Motion, site: &Site, out: &mut Outbox) {
        if let Steering::Remote(robot, master, mirror) = self
            && let Some(header) = mirror.next_header(site, out)
        {
            let mission = *mission;
            let status = Status { header, moves: motion.moves, promise: motion.promise, mission };
            out.send(Address::Pilot(*robot, *master), Message::Status(Arc::new(status)));
        }
    }
}

fn obey(command: &Command, motion: &mut Motion, roads: &Roads, out: &Outbox) {
    let known = (motion.moves - command.moves) as usize + motion.course.len();
    for &leg in command.legs.iter().skip(known) {
        motion.extend(roads, out.now, leg);
    }
    motion.face(roads, out.now, command.facing);
    motion.arrives_for = command.arrives_for;
}
