//! Which robots a controller decides for, and how its messages find the pilots of all others.
//!
//! A pilot is in one controller, or on the wire between two. A node's message goes to where the pilot was last heard
//! from, and from there follows it from one hand-over to the next. The wire keeps the order, so it never gets ahead.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::remote::RemoteRobot;
use crate::protocol::{Address, Envelope, Forwarded, Message, Outbox, Parcel};
use crate::setup::{AreaId, RobotId};
use crate::site::Site;

#[derive(Clone, Debug)]
pub struct Roster {
    area: AreaId,
    here: FxHashMap<RobotId, Box<RemoteRobot>>,
    /// Where each robot went when it last left.
    handed_to: FxHashMap<RobotId, AreaId>,
    /// For the robots that have sent to this area's nodes since they were last here: from where.
    heard_from: FxHashMap<RobotId, AreaId>,
}

impl Roster {
    pub fn new(area: AreaId) -> Roster {
        Roster { area, here: FxHashMap::default(), handed_to: FxHashMap::default(), heard_from: FxHashMap::default() }
    }

    /// Those that the controller decides for, in order.
    pub fn robots(&self) -> Vec<RobotId> {
        let mut robots: Vec<RobotId> = self.here.keys().copied().collect();
        robots.sort_unstable();
        robots
    }

    pub fn get(&self, robot: RobotId) -> Option<&RemoteRobot> {
        self.here.get(&robot).map(|remote| &**remote)
    }

    #[inline]
    pub fn get_mut(&mut self, robot: RobotId) -> Option<&mut RemoteRobot> {
        self.here.get_mut(&robot).map(|remote| &mut **remote)
    }

    pub fn admit(&mut self, robot: RobotId, remote: Box<RemoteRobot>) {
        self.heard_from.remove(&robot);
        self.here.insert(robot, remote);
    }

    pub fn remove(&mut self, robot: RobotId) -> Option<Box<RemoteRobot>> {
        self.here.remove(&robot)
    }

    /// Sends a pilot to the area in which its robot's course ends.
    pub fn hand_over(&mut self, robot: RobotId, site: &Site, out: &mut Outbox) {
        let Some(remote) = self.here.remove(&robot) else { return };
        let at = remote.tip(site);
        let to = site.topology.area_of(at);
        self.handed_to.insert(robot, to);
        self.heard_from.remove(&robot);
        out.send(Address::Pilot(robot, to), Message::HandOver { at, pilot: Box::new(Parcel::new(remote)) });
    }

    /// Sends a message on after a pilot that has left. Timers stay behind, and each controller has the closures.
    pub fn forward(&self, robot: RobotId, envelope: &Envelope, out: &mut Outbox) {
        if let Some(&to) = self.handed_to.get(&robot)
            && !envelope.message.is_local()
            && !matches!(envelope.message, Message::Closures(_))
        {
            let forwarded = Forwarded { from: envelope.from, sent: envelope.sent, message: envelope.message.clone() };
            out.send(Address::Pilot(robot, to), Message::Forward(Arc::new(forwarded)));
        }
    }

    /// Notes who has sent to a node, and fills in the area of each pilot that the node's `answers` go to.
    pub fn address(&mut self, sender: Address, answers: &mut [Envelope]) {
        if let Address::Pilot(robot, area) = sender
            && area != self.area
            && !self.here.contains_key(&robot)
        {
            self.heard_from.insert(robot, area);
        }
        for answer in answers {
            if let Address::Pilot(robot, area) = &mut answer.to {
                *area = self.heard_from.get(robot).copied().unwrap_or(self.area);
            }
        }
    }
}
