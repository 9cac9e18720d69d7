//! Where a robot's course comes from: its own pilot, or the central arbiter's over the radio.

use std::sync::Arc;

use crate::agents::sync::Sync;
use crate::policy::{Drive, Pilot};
use crate::protocol::{Address, Command, Envelope, Message, Mission, Outbox, Status, Timer};
use crate::routing::Site;
use crate::setup::RobotId;

/// A robot's link to its pilot.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a robot and its pilot are touched together, on every move")]
pub enum Helm {
    Own(Pilot),
    Remote(Sync),
}

impl Helm {
    pub fn new(robot: RobotId, site: &Site) -> Helm {
        if site.centralized { Helm::Remote(Sync::default()) } else { Helm::Own(Pilot::new(robot, site)) }
    }

    pub fn handle(&mut self, envelope: &Envelope, mission: &Mission, drive: &mut Drive, site: &Site, out: &mut Outbox) {
        match (self, &envelope.message) {
            (Helm::Own(pilot), _) => pilot.handle(envelope, drive, site, out),
            (Helm::Remote(sync), Message::Command(command)) => {
                if sync.receive(command.header, envelope.sent, out.now) && command.breakdowns == mission.breakdowns {
                    obey(command, drive, site, out);
                }
            }
            (Helm::Remote(sync), Message::Timer(Timer::Resync)) => sync.on_timer(out.now),
            (Helm::Remote(_), _) => {}
        }
    }

    pub fn set_mission(&mut self, mission: Mission, drive: &mut Drive, site: &Site, out: &mut Outbox) {
        match self {
            Helm::Own(pilot) => pilot.set_mission(mission, drive, site, out),
            Helm::Remote(sync) => sync.changed(),
        }
    }

    pub fn on_departure(&mut self, drive: &mut Drive, site: &Site, out: &mut Outbox) {
        match self {
            Helm::Own(pilot) => pilot.on_departure(drive, site, out),
            Helm::Remote(sync) => sync.changed(),
        }
    }

    /// Tells the arbiter what has changed.
    pub fn report(&mut self, robot: RobotId, mission: &Mission, drive: &Drive, site: &Site, out: &mut Outbox) {
        if let Helm::Remote(sync) = self
            && let Some(header) = sync.due(site, out)
        {
            let mission = *mission;
            let status = Status { header, moves: drive.moves, departed: drive.departed, mission };
            out.send(Address::Pilot(robot), Message::Status(Arc::new(status)));
        }
    }
}

fn obey(command: &Command, drive: &mut Drive, site: &Site, out: &Outbox) {
    let known = (drive.moves - command.moves) as usize + drive.course.len();
    for &leg in command.legs.iter().skip(known) {
        drive.extend(site, out.now, leg);
    }
    drive.face(site, out.now, command.facing);
    drive.arrives_for = command.arrives_for;
}
