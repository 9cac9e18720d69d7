//! Where a robot's course comes from: its own pilot, or the central arbiter's over the radio.

use std::sync::Arc;

use crate::motion::Motion;
use crate::passage::Pilot;
use crate::policy::{AnyPolicy, AnyRobotRule};
use crate::protocol::{Address, Command, Envelope, Message, Mission, Outbox, Status, Timer};
use crate::radio::Mirror;
use crate::setup::RobotId;
use crate::site::{Roads, Site};
use crate::time::Time;

/// A robot's link to its pilot.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a robot and its pilot are touched together, on every move")]
pub enum Steering {
    OnBoard(Pilot<AnyRobotRule>),
    Remote(RobotId, Mirror),
}

impl Steering {
    pub fn new(robot: RobotId, policy: &dyn AnyPolicy, site: &Site) -> Steering {
        match site.topology.pilots_are_on_board() {
            true => Steering::OnBoard(Pilot::new(robot, policy.robot(robot), site)),
            false => Steering::Remote(robot, Mirror::new(site)),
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
        match (self, &envelope.message) {
            (Steering::OnBoard(pilot), _) => {
                pilot.measure(envelope, out.now);
                pilot.handle(envelope, motion, site, out);
            }
            (Steering::Remote(robot, mirror), Message::Command(command)) => {
                if mirror.receive(command.header, envelope.sent, out.now) && command.breakdowns == mission.breakdowns {
                    obey(command, motion, site.roads(*robot), out);
                }
            }
            (Steering::Remote(_, mirror), Message::Timer(Timer::Resync)) => mirror.on_timer(out.now),
            (Steering::Remote(..), _) => {}
        }
    }

    pub fn set_mission(&mut self, mission: Mission, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        match self {
            Steering::OnBoard(pilot) => pilot.set_mission(mission, motion, site, out),
            Steering::Remote(_, mirror) => mirror.changed(),
        }
    }

    pub fn on_departure(&mut self, motion: &mut Motion, site: &Site, out: &mut Outbox) {
        match self {
            Steering::OnBoard(pilot) => pilot.on_departure(motion, site, out),
            Steering::Remote(_, mirror) => mirror.changed(),
        }
    }

    /// How long a question and its answer take over the radio, as the robot has found it.
    pub fn radio_trip(&self, site: &Site) -> Time {
        match self {
            Steering::OnBoard(pilot) => pilot.radio_trip(site),
            Steering::Remote(_, mirror) => mirror.delay() * 2,
        }
    }

    /// Tells the arbiter what has changed.
    pub fn report(&mut self, mission: &Mission, motion: &Motion, site: &Site, out: &mut Outbox) {
        if let Steering::Remote(robot, mirror) = self
            && let Some(header) = mirror.next_header(site, out)
        {
            let mission = *mission;
            let status = Status { header, moves: motion.moves, promise: motion.promise, mission };
            out.send(Address::Pilot(*robot), Message::Status(Arc::new(status)));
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
