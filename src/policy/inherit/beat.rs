//! The common beat: on a regular grid, robots along rows and robots along columns reach a node on alternate moves.
//!
//! Colour the cells like a chessboard. A move changes the colour, and a quarter turn changes the axis, each in one
//! beat. So a robot that is on the beat stays on it until it has to wait, and never meets one that crosses its way.

use crate::floor::LaneId;
use crate::passage::Controls;
use crate::setup::RobotSetup;
use crate::site::Site;
use crate::time::Time;

/// A robot keeps the beat only while the radio's round trip is at most a move divided by this. On a slower radio it
/// misses the beat by a little at every grant that is late, and then loses a whole move.
const SLOWEST_RADIO: u64 = 25;

/// The colour of the cell that a robot started on. With its count of moves, that gives the colour of any later cell.
#[derive(Clone, Copy, Debug)]
pub struct Beat(u8);

impl Beat {
    /// One for each robot, if every move and every quarter turn takes one beat and robots can follow a beat apart.
    pub fn for_fleet(site: &Site) -> Option<Vec<Beat>> {
        let roads = site.typical_roads();
        let is_one_beat = |&time: &Time| time == roads.move_time;
        let suits = site.rules.keeps_beat
            && !roads.states_clearances
            && roads.fleet.loaded_speed.is_none()
            && roads.gap <= roads.move_time
            && roads.travel_times().iter().chain([&roads.fleet.turn_time]).all(is_one_beat);
        let colour = |robot: &RobotSetup| site.floor.cell_of(robot.start).map(|[x, y]| Beat(((x + y) % 2) as u8));
        suits.then(|| site.robots().iter().map(colour).collect())?
    }

    /// When the robot should reach the end of this lane, if it has to lose time for the beat. It loses at most a move
    /// at each node, so one that is just too late is back on the beat at the second.
    pub fn later_arrival(self, lane: LaneId, controls: &Controls) -> Option<Time> {
        let (roads, pose, radio_trip, motion) =
            (controls.roads, controls.pose(), controls.radio_trip(), controls.motion());
        let (beat, bearing) = (roads.move_time, roads.floor.lane(lane).bearing);
        let earliest = (pose.ready + roads.turn(pose.heading, bearing)).max(controls.now() + radio_trip) + beat;
        let colour = usize::from(self.0) + motion.moves as usize + motion.course.len() + 1;
        let phase = beat * ((colour + bearing.quadrant()) % 2) as u64;
        let late = (earliest + phase).micros() % (beat * 2).micros();
        // Time that is lost in a station's queue or on the station itself is lost to its picker.
        let holds_up_station = || {
            roads.floor.node(pose.node).kind.is_service() || roads.shape.is_in_bay(pose.node, controls.mission().load)
        };
        let waits =
            late > 0 && radio_trip * SLOWEST_RADIO <= beat && !(controls.site.has_orders() && holds_up_station());
        waits.then(|| earliest + beat - Time::from_micros(late % beat.micros()))
    }
}
