//! The common beat: on a regular grid, robots along rows and robots along columns reach a node on alternate moves.
//!
//! Colour the cells like a chessboard. A move changes the colour, and a quarter turn changes the axis, each in one beat.
//! So a robot that is on the beat stays on it until it has to wait, and never meets one that crosses its way.

use crate::floor::LaneId;
use crate::passage::Controls;
use crate::site::Site;
use crate::time::Time;

/// A robot keeps the beat only while the radio's round trip is at most a move divided by this. On a slower radio it
/// misses the beat by a little at every grant that is late, and then loses a whole move.
const SLOWEST_RADIO: u64 = 25;

/// Whether every move and every quarter turn takes one beat, with robots no more than a beat apart.
pub fn suits(site: &Site) -> bool {
    let roads = site.typical_roads();
    let is_one_beat = |&time: &Time| time == roads.move_time;
    site.rules.keeps_beat
        && site.floor.grid_size().is_some()
        && roads.gap <= roads.move_time
        && roads.travel_times().iter().chain([&roads.fleet.turn_time]).all(is_one_beat)
}

/// When the robot should reach the end of this lane, if it has to lose time for the beat. It loses at most a move at
/// each node, so one that is just too late is back on the beat at the second.
pub fn later_arrival(lane: LaneId, controls: &Controls) -> Option<Time> {
    let (roads, pose, radio_trip) = (controls.roads, controls.pose(), controls.radio_trip());
    let (beat, lane) = (roads.move_time, roads.floor.lane(lane));
    let [x, y] = roads.floor.cell_of(lane.to).filter(|_| radio_trip * SLOWEST_RADIO <= beat)?;
    let earliest = (pose.ready + roads.turn(pose.heading, lane.bearing)).max(controls.now() + radio_trip) + beat;
    let phase = beat * ((x + y + lane.bearing.quadrant()) % 2) as u64;
    let late = (earliest + phase).micros() % (beat * 2).micros();
    (late > 0).then(|| earliest + beat - Time::from_micros(late % beat.micros()))
}
