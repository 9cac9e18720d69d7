//! The floor as one type of robot drives it: the time for each lane and turn, and where robots can pass each other.

use std::sync::{Arc, LazyLock};

use super::shape::Shape;
use crate::floor::{Bearing, Floor, Lane, LaneId, Load, NodeId, ZoneId};
use crate::setup::{Battery, Fleet, LaneWeights, RobotType, Rules, TypeId};
use crate::time::Time;

/// An angle of so many units of [`Bearing::angle_to`], two hundred-thousandths of a degree, is put down to rounding.
const ROUNDING: u32 = 256;
/// A stop is priced as the time that it adds to a straight run of this many typical lanes.
const LANES_BETWEEN_STOPS: f64 = 4.0;

/// Where a robot is, or will be, and from when on it can leave.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub node: NodeId,
    pub heading: Option<Bearing>,
    pub ready: Time,
}

/// All that motion and routing need to know. Where a robot's load matters, it is an argument.
#[derive(Debug)]
pub struct Roads {
    /// With only the lanes that the type may drive.
    pub floor: Arc<Floor>,
    pub kind: TypeId,
    /// The robot's speed, length and times.
    pub fleet: Fleet,
    pub battery: Option<Battery>,
    pub rules: Rules,
    pub weights: LaneWeights,
    /// It is worked out when it is first needed.
    pub shape: LazyLock<Shape, Box<dyn FnOnce() -> Shape + Send>>,
    /// How long after such a robot has left a node the next may reach it.
    pub gap: Time,
    /// The time for the median lane. Policies count their waits in these.
    pub move_time: Time,
    /// What it costs to brake to a stand and to get back to speed.
    pub stop_time: Time,
    /// Whether robots differ or take time to get to speed. One gap then does not keep all apart, and so each robot
    /// says with its release when it will be clear of the node.
    pub states_clearances: bool,
    /// The largest angle that needs no turn on the spot.
    bend: u32,
    /// At top speed, for an empty robot and for a loaded one.
    travel: [Arc<[Time]>; 2],
}

impl Roads {
    pub fn new(kind: TypeId, robot_type: &RobotType, rules: Rules, states_clearances: bool) -> Roads {
        let &RobotType { ref floor, fleet, battery, .. } = robot_type;
        let time = |lane: &Lane, loaded| match floor.lift_at(lane.to) {
            Some(lift) if lane.is_ride => lift.ride(lane.from, lane.to),
            _ => Time::from_seconds(lane.length / lane.speed(fleet.top_speed(loaded))),
        };
        let times = |loaded| Arc::<[Time]>::from_iter(floor.lanes().iter().map(|lane| time(lane, loaded)));
        let empty = times(false);
        let mut sorted: Vec<Time> =
            floor.open_lanes().filter(|it| !it.1.is_ride).map(|it| empty[it.0.index()]).collect();
        let middle = sorted.len() / 2;
        let move_time = if sorted.is_empty() { Time::SECOND } else { *sorted.select_nth_unstable(middle).1 };
        let run = move_time.seconds() * LANES_BETWEEN_STOPS;
        let is_exact = fleet.bend == 0.0 && fleet.rates.is_none();
        Roads {
            floor: Arc::clone(floor),
            kind,
            fleet,
            battery,
            rules,
            weights: LaneWeights::default(),
            shape: shape_of(floor, Vec::new(), rules),
            gap: Time::from_seconds(fleet.length / fleet.speed) + fleet.headway,
            move_time,
            stop_time: Time::from_seconds(fleet.hop_seconds(run * fleet.speed, fleet.speed) - run),
            states_clearances,
            bend: if is_exact { 0 } else { (fleet.bend / 90.0 * f64::from(Bearing::QUARTER)) as u32 + ROUNDING },
            travel: [Arc::clone(&empty), if fleet.loaded_speed.is_some() { times(true) } else { empty }],
        }
    }

    pub fn weighted(self, weights: &LaneWeights) -> Roads {
        Roads { weights: weights.clone(), ..self }
    }

    /// The same lanes and times, with the shape that the floor has while these nodes are closed. `closed` is sorted.
    pub fn without(&self, closed: &[NodeId]) -> Roads {
        let (floor, travel, weights) = (Arc::clone(&self.floor), self.travel.clone(), self.weights.clone());
        Roads { shape: shape_of(&floor, closed.to_vec(), self.rules), floor, travel, weights, ..*self }
    }

    /// The time for a lane at top speed, or for a ride.
    #[inline]
    pub fn travel(&self, lane: LaneId, loaded: bool) -> Time {
        self.travel[usize::from(loaded)][lane.index()]
    }

    /// The same for an empty robot on all lanes, in their order.
    pub fn travel_times(&self) -> &[Time] {
        &self.travel[0]
    }

    /// How long a robot waits before a lane for its door to open, if nobody has just gone through.
    #[inline]
    pub fn door_time(&self, lane: &Lane) -> Time {
        let enters = |_: &_| self.floor.device_at(lane.from) != self.floor.device_at(lane.to);
        self.floor.door_at(lane.to).filter(enters).map_or(Time::ZERO, |door| door.open_time)
    }

    /// Whether a robot has to stand and turn on the spot to get from one heading to another.
    /// One with none yet need not.
    #[inline]
    pub fn is_corner(&self, from: Option<Bearing>, to: Bearing) -> bool {
        from.is_some_and(|from| from.angle_to(to) > self.bend)
    }

    /// The time to turn on the spot, rounded up. A gentle bend needs none.
    #[inline]
    pub fn turn(&self, from: Option<Bearing>, to: Bearing) -> Time {
        if self.is_corner(from, to) { self.spin(from, to) } else { Time::ZERO }
    }

    /// The same for a robot that has begun to turn on the spot, and so does it for any angle.
    #[inline]
    pub fn spin(&self, from: Option<Bearing>, to: Bearing) -> Time {
        let angle = u128::from(from.map_or(0, |from| from.angle_to(to)));
        let scaled = angle * u128::from(self.fleet.turn_time.micros());
        Time::from_micros(scaled.div_ceil(u128::from(Bearing::QUARTER)) as u64)
    }

    /// What a change of heading adds to a route: the turn, and the stop for it.
    #[inline]
    pub fn corner(&self, from: Option<Bearing>, to: Bearing) -> Time {
        if self.is_corner(from, to) { self.spin(from, to) + self.stop_time } else { Time::ZERO }
    }

    /// The time to drive this many metres at top speed.
    pub fn drive_time(&self, metres: f64) -> Time {
        Time::from_seconds(metres / self.fleet.speed)
    }

    /// The last tick up to this time. Braking puts events at odd times, so robots that brake take their decisions on
    /// ticks, a little early. The messages of a large fleet then come in few, full rounds.
    pub fn tick_before(&self, at: Time) -> Time {
        let tick = (self.move_time.micros() / 10).max(1);
        if at == Time::NEVER { at } else { Time::from_micros(at.micros() / tick * tick) }
    }

    /// The tight place that a node is in, if robots take notice of those.
    #[inline]
    pub fn tight_place(&self, node: NodeId) -> Option<ZoneId> {
        self.floor.tight_place(node).filter(|_| self.rules.knows_tight_places)
    }

    /// Whether a robot that only makes way should keep from this step, as it leads into a bay.
    #[inline]
    pub fn shuns_bay(&self, from: NodeId, to: NodeId, load: Load) -> bool {
        self.rules.keeps_out_of_bays && self.shape.enters_bay(from, to, load)
    }

    /// Whether two nodes have room for only one robot between them.
    #[inline]
    pub fn is_one_place(&self, a: NodeId, b: NodeId) -> bool {
        a == b || self.tight_place(a).is_some_and(|zone| self.floor.zone(b) == Some(zone))
    }
}

/// No robot makes way by lift, so each level has a shape of its own.
fn shape_of(
    floor: &Arc<Floor>,
    closed: Vec<NodeId>,
    rules: Rules,
) -> LazyLock<Shape, Box<dyn FnOnce() -> Shape + Send>> {
    let floor = Arc::clone(floor);
    LazyLock::new(Box::new(move || {
        let is_cut = |node| closed.binary_search(&node).is_ok() || floor.lift_at(node).is_some();
        let cut = (!closed.is_empty() || !floor.plant().lifts.is_empty()).then(|| floor.cut(is_cut));
        Shape::new(cut.as_ref().unwrap_or(&floor), if rules.knows_tight_places { floor.zones() } else { &[] })
    }))
}
