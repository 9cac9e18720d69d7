//! The free time windows that the other plans leave one robot.

use smallvec::SmallVec;

use super::schedule::Schedule;
use crate::floor::NodeId;
use crate::routing::{Timetable, Window};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// Having a robot moved on costs as much as this many moves.
const TOLL: u64 = 2;
/// It costs this many if that robot is itself waiting for its way to be cleared.
const TOLL_OF_ASKER: u64 = 50;

/// The schedule without one robot's own plan.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub schedule: &'a Schedule,
    pub site: &'a Site,
    pub now: Time,
    pub robot: RobotId,
    /// Whether the robot sets out from the end of its plan, where nobody comes after it. If not, from its tip.
    pub from_end: bool,
    /// If set, the route may push: a node where a plan ends counts as free once that robot could have left. The list
    /// holds the robots for which ways are being cleared.
    pub askers: Option<&'a [RobotId]>,
}

impl Timetable for View<'_> {
    fn free(&self, node: NodeId) -> SmallVec<[Window; 4]> {
        let (site, margin) = (self.site, self.schedule.margin);
        let (mut free, mut opens, mut toll) = (SmallVec::new(), Time::ZERO, Time::ZERO);
        for &turn in self.schedule.order(node, site).iter().filter(|turn| turn.robot != self.robot) {
            let (track, index) = self.schedule.find(turn);
            let closes = track.steps[index].enter - margin;
            if index >= track.fixed && opens < closes {
                free.push(Window { opens, closes, toll });
            }
            opens = track.leave(index) + margin;
            if let Some(askers) = self.askers.filter(|_| index == track.last()) {
                opens = track.pose(index).ready.max(self.now) + track.roads.fleet.turn_time + margin;
                toll = site.move_time * if askers.contains(&turn.robot) { TOLL_OF_ASKER } else { TOLL };
            }
        }
        if opens < Time::NEVER {
            free.push(Window { opens, closes: Time::NEVER, toll });
        }
        free
    }

    fn held_until(&self, node: NodeId, _: Time) -> Time {
        let order = self.schedule.order(node, self.site);
        order.iter().find(|turn| !self.from_end && turn.robot != self.robot).map_or(Time::NEVER, |&turn| {
            let (track, index) = self.schedule.find(turn);
            track.steps[index].enter - self.schedule.margin
        })
    }
}
