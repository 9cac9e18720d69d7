//! When a robot asks for its next node.

use std::task::Poll;

use super::beat::Beat;
use crate::floor::LaneId;
use crate::passage::Controls;
use crate::time::Time;

/// How long before it arrives a robot asks for the node after. One that is pushed does not wait for that.
///
/// The lead is 0.7 of a move. If all robots asked as they set off, the requests of one instant would arrive in
/// different rounds, and be served in that order and not by priority. Robots that promise their releases have settled
/// their departures earlier, and so ask up to a whole move ahead.
pub fn lead(is_pushed: bool, controls: &Controls) -> Time {
    let move_time = controls.roads.move_time;
    if is_pushed { move_time } else { (move_time * 7 / 10 + controls.site.notice.least).min(move_time) }
}

/// Pending while the robot has to turn for so long that it should not ask yet. Others can pass the node meanwhile.
pub fn wait_for_turning(lane: LaneId, controls: &mut Controls) -> Poll<()> {
    let (roads, pose) = (controls.roads, controls.pose());
    let turn = roads.turn(pose.heading, roads.floor.lane(lane).bearing);
    if turn == Time::ZERO || !roads.rules.turns_before_asking {
        return Poll::Ready(());
    }
    controls.wait_to_ask(pose.ready + turn, roads.move_time)
}

/// Ready once it is time to ask for a lane on the common beat, with the time at which the robot is then to arrive.
pub fn wait_for_beat(beat: Option<Beat>, lane: LaneId, controls: &mut Controls) -> Poll<Option<Time>> {
    let Some(arrival) = beat.and_then(|beat| beat.later_arrival(lane, controls)) else { return Poll::Ready(None) };
    controls.wait_to_ask(arrival - controls.roads.move_time, lead(false, controls)).map(|()| Some(arrival))
}
