//! Holds work back from a jammed floor, by limiting how many robots a station has on their way to it.
//!
//! Each robot that docks says how much longer its loaded trips have taken than they would have on a free floor. The
//! limit follows that delay, as the window of FAST TCP follows a network's.

use crate::site::Site;
use crate::time::Time;

/// The limit settles where robots take this many times as long as on a free floor, or a little longer if it is low.
const BEARABLE: f64 = 1.4;
/// Robots that have no storage node to wait on slow the others, whatever is held back. So the bearable delay grows by
/// this many times the share of the road that they stand on.
const PARKED: f64 = 4.0;
/// How far one report can move the limit.
const GAIN: f64 = 2.0;
/// However slow the floor is, a station lets this many robots be on their way.
const LEAST: f64 = 2.0;

/// Until the first robot has come, the limit grows by one for every this many moves of the way. It has to start low, as
/// a jam of the first robots would delay the very reports that tell of it.
const MOVES_PER_ROBOT: u64 = 10;

/// How many robots may be admitted at once, as learnt from those that have come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Window(Option<f64>);

impl Window {
    /// A robot has docked, while so many were `admitted`. Its trips took `slowdown` times as long as on a free floor.
    pub fn on_arrival(&mut self, slowdown: f64, admitted: usize, first: f64, site: &Site) {
        let (admitted, bearable) = (admitted.max(1) as f64, BEARABLE + PARKED * site.share_of_road_parked_on);
        let (limit, change) = (self.limit(first), (bearable / slowdown - 1.0 + 0.5 / admitted) * GAIN);
        // A limit that is far from being reached has not been put to the test, and so does not grow.
        let most = if change < 0.0 { admitted + 1.0 } else { (admitted * 2.0 + LEAST).max(first).max(limit) };
        self.0 = Some((limit.min(most) + change).min(most).max(LEAST));
    }

    /// The limit, given the one that holds until a robot has come.
    pub fn limit(self, first: f64) -> f64 {
        self.0.unwrap_or(first)
    }

    /// The limit until a robot has come, for one whose way takes so long. A station whose own `cycle` keeps robots far
    /// enough apart needs none.
    pub fn first_limit(travel: Time, cycle: Time, site: &Site) -> f64 {
        let spacing = site.move_time * MOVES_PER_ROBOT;
        if site.rules.holds_work_back && cycle < spacing {
            LEAST + travel.seconds() / spacing.seconds()
        } else {
            f64::INFINITY
        }
    }
}
