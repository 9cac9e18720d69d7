//! The floor as one type of robot drives it: the time for each lane and turn, and where robots can pass each other.

use std::sync::{Arc, LazyLock};

use super::shape::Shape;
use crate::floor::{Bearing, Floor, LaneId, Load, NodeId, ZoneId};
use crate::setup::{Fleet, Rules};
use crate::time::Time;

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
    pub floor: Arc<Floor>,
    /// The robot's speed, length and times.
    pub fleet: Fleet,
    pub rules: Rules,
    /// It is worked out when it is first needed.
    pub shape: LazyLock<Shape, Box<dyn FnOnce() -> Shape + Send>>,
    /// How long after such a robot has left a node the next may reach it.
    pub gap: Time,
    /// The time for the median lane. Policies count their waits in these.
    pub move_time: Time,
    travel: Arc<[Time]>,
}

impl Roads {
    pub fn new(floor: &Arc<Floor>, fleet: Fleet, rules: Rules) -> Roads {
        let travel: Vec<Time> =
            floor.lanes().iter().map(|lane| Time::from_seconds(lane.length / lane.speed(fleet.speed))).collect();
        let mut sorted = travel.clone();
        let middle = sorted.len() / 2;
        Roads {
            floor: Arc::clone(floor),
            fleet,
            rules,
            shape: shape_of(floor, Vec::new(), rules),
            gap: Time::from_seconds(fleet.length / fleet.speed) + fleet.headway,
            move_time: if sorted.is_empty() { Time::SECOND } else { *sorted.select_nth_unstable(middle).1 },
            travel: travel.into(),
        }
    }

    /// The same lanes and times, with the shape that the floor has while these nodes are closed. `closed` is sorted.
    pub fn without(&self, closed: &[NodeId]) -> Roads {
        let (floor, travel) = (Arc::clone(&self.floor), Arc::clone(&self.travel));
        Roads { shape: shape_of(&floor, closed.to_vec(), self.rules), floor, travel, ..*self }
    }

    #[inline]
    pub fn travel(&self, lane: LaneId) -> Time {
        self.travel[lane.index()]
    }

    /// The same for all lanes, in their order.
    pub fn travel_times(&self) -> &[Time] {
        &self.travel
    }

    /// The time to turn on the spot, rounded up. A robot with no heading yet needs none.
    #[inline]
    pub fn turn(&self, from: Option<Bearing>, to: Bearing) -> Time {
        let angle = u128::from(from.map_or(0, |from| from.angle_to(to)));
        let scaled = angle * u128::from(self.fleet.turn_time.micros());
        Time::from_micros(scaled.div_ceil(u128::from(Bearing::QUARTER)) as u64)
    }

    /// The time to drive this many metres at top speed.
    pub fn drive_time(&self, metres: f64) -> Time {
        Time::from_seconds(metres / self.fleet.speed)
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

fn shape_of(
    floor: &Arc<Floor>,
    closed: Vec<NodeId>,
    rules: Rules,
) -> LazyLock<Shape, Box<dyn FnOnce() -> Shape + Send>> {
    let floor = Arc::clone(floor);
    LazyLock::new(Box::new(move || {
        let cut = (!closed.is_empty()).then(|| floor.cut(|node| closed.binary_search(&node).is_ok()));
        Shape::new(cut.as_ref().unwrap_or(&floor), if rules.knows_tight_places { floor.zones() } else { &[] })
    }))
}
