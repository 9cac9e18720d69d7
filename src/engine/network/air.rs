//! The radio's capacity: which access point each robot talks through, and what its messages cost there.

use rustc_hash::FxHashMap;

use super::access_point::AccessPoint;
use crate::floor::NodeId;
use crate::protocol::{Fact, Message};
use crate::setup::{AccessPoints, RobotId, RobotSetup};
use crate::time::Time;

#[derive(Debug)]
pub struct Air {
    points: Vec<AccessPoint>,
    /// Each robot's access point, and when it has finished changing to that.
    joined: Vec<(u16, Time)>,
    /// The newest version of each table that has been broadcast, by its kind of message and its series.
    versions: FxHashMap<(&'static str, usize), u64>,
}

impl Air {
    pub fn new(given: &AccessPoints, robots: &[RobotSetup]) -> Air {
        Air {
            points: given.bit_rates.iter().map(|&rate| AccessPoint::new(rate, given.overhead, given.buffer)).collect(),
            joined: robots.iter().map(|robot| (given.cells.part_of(robot.start), Time::ZERO)).collect(),
            versions: FxHashMap::default(),
        }
    }

    /// A robot changes to a node's access point as it sets off for that node.
    pub fn follow(&mut self, robot: RobotId, to: NodeId, now: Time, given: &AccessPoints, facts: &mut Vec<Fact>) {
        let point = given.cells.part_of(to);
        if self.joined[robot.index()].0 != point {
            self.joined[robot.index()] = (point, now + given.roaming_gap);
            facts.push(Fact::Roamed { robot, point });
        }
    }

    /// Sends a message to or from a robot, and returns when it is through, along with any table that it refers to. None
    /// if the access point has no room for it.
    pub fn send(&mut self, robot: RobotId, message: &Message, now: Time, facts: &mut Vec<Fact>) -> Option<Time> {
        let (payload, (point, joined_at)) = (message.payload(), self.joined[robot.index()]);
        // A table with no version is the plain one, which each robot can work out from the floor.
        if let Some(table) = payload.table
            && let newest = self.versions.entry((message.kind(), table.series)).or_default()
            && table.version > *newest
        {
            *newest = table.version;
            for (point, each) in (0..).zip(&mut self.points) {
                facts.push(Fact::Broadcast { point, took: each.broadcast(now, table.bytes) });
            }
        }
        let access_point = &mut self.points[usize::from(point)];
        let Some([start, end]) = access_point.send(now, payload.bytes) else {
            facts.push(Fact::Overflowed { point });
            return None;
        };
        facts.push(Fact::Aired { point, waited: start - now, took: end - start });
        let through = if payload.table.is_some() { access_point.tables_sent_at() } else { end };
        Some(through.max(joined_at + (end - start)))
    }
}
