//! Which types of robot may drive each lane, how much room they take, and the floor as one type sees it.

use super::{Floor, Lane, LaneId, NodeId, offsets};

/// A place in the floor's list of permits. Lanes that admit the same types share one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Access(pub u16);

impl Access {
    /// Every type may drive the lane, so it needs no list of permits.
    pub const ALL: Access = Access(0);
}

/// One type's right to drive a lane.
#[derive(Clone, Debug, PartialEq)]
pub struct Permit {
    pub robot_type: String,
    /// A limit for this type alone, besides the lane's own.
    pub speed_limit: Option<f64>,
}

/// The room that a robot takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    pub length: f64,
    /// The distance that it keeps to the robot ahead: its length, plus what it drives in its headway.
    pub spacing: f64,
}

impl Floor {
    /// The floor with the lists that its lanes refer to. The first belongs to `Access(1)`.
    pub fn with_permits(self, permits: Vec<Vec<Permit>>) -> Floor {
        Floor { permits, ..self }
    }

    /// The types that may drive a lane, unless all may.
    pub fn permits(&self, lane: &Lane) -> Option<&[Permit]> {
        Some(&self.permits[usize::from(lane.access.0.checked_sub(1)?)])
    }

    /// Every type that any lane names. Some are listed more than once.
    pub fn named_types(&self) -> impl Iterator<Item = &str> {
        self.permits.iter().flatten().map(|permit| permit.robot_type.as_str())
    }

    /// Notes the size of each type in the fleet. Waypoints and tight places go by the largest that can be there.
    pub fn set_sizes(&mut self, types: &[(&str, Size)]) {
        let largest = |permits: Option<&Vec<Permit>>| {
            let may_drive = |name| permits.is_none_or(|permits| permits.iter().any(|it| it.robot_type == name));
            let sizes = types.iter().filter(|it| may_drive(it.0)).map(|it| it.1);
            sizes.reduce(|a, b| Size { length: a.length.max(b.length), spacing: a.spacing.max(b.spacing) })
        };
        let of_all = largest(None).expect("a fleet has a type");
        let lists = self.permits.iter().map(|permits| largest(Some(permits)).unwrap_or(of_all));
        self.sizes = [of_all].into_iter().chain(lists).collect();
    }

    /// The largest robot that may drive a lane.
    pub fn largest_on(&self, lane: &Lane) -> Size {
        self.sizes[usize::from(lane.access.0)]
    }

    /// The length of the longest robot that can drive to or from a node.
    pub fn longest_at(&self, node: NodeId) -> f64 {
        let ways_in = self.lanes_into(node).iter().copied();
        let lanes = ways_in.chain(self.lanes_from(node)).map(|lane| self.lane(lane)).filter(|lane| !lane.is_ride);
        let longest = || lanes.map(|lane| self.largest_on(lane).length).reduce(f64::max);
        (self.sizes.len() > 1).then(longest).flatten().unwrap_or(self.sizes[0].length)
    }

    /// The floor as a type drives it, with that type's speed limits. None if that is the floor as it is.
    pub fn for_type(&self, name: &str) -> Option<Floor> {
        let permit = |lane: &Lane| self.permits(lane).map(|all| all.iter().find(|it| it.robot_type == name));
        let is_plain = |lane| permit(lane).is_none_or(|permit| permit.is_some_and(|it| it.speed_limit.is_none()));
        if self.permits.is_empty() || self.lanes.iter().all(is_plain) {
            return None;
        }
        let mut floor = self.only(|lane| permit(lane) != Some(None));
        for lane in &mut floor.lanes {
            let own = permit(lane).flatten().and_then(|permit| permit.speed_limit);
            lane.speed_limit = own.map(|own| lane.speed(own)).or(lane.speed_limit);
        }
        Some(floor)
    }

    /// The same floor, on which only the lanes that `keep` accepts lead anywhere. All lanes keep their numbers.
    pub fn only(&self, keep: impl Fn(&Lane) -> bool) -> Floor {
        let lanes_out: Vec<LaneId> = self.open_lanes().filter(|it| keep(it.1)).map(|it| it.0).collect();
        let lanes_in: Vec<LaneId> = self.lanes_in.iter().copied().filter(|&lane| keep(self.lane(lane))).collect();
        Floor {
            first_out: offsets(self.nodes.len(), lanes_out.iter().map(|&lane| self.lane(lane).from)),
            first_in: offsets(self.nodes.len(), lanes_in.iter().map(|&lane| self.lane(lane).to)),
            lanes_out,
            lanes_in,
            ..self.clone()
        }
    }

    /// Whether some of the floor's lanes are left out, as for a type that may not drive them.
    pub fn is_restricted(&self) -> bool {
        self.lanes_in.len() < self.lanes.len()
    }

    /// The lanes that are not left out.
    pub fn open_lanes(&self) -> impl Iterator<Item = (LaneId, &Lane)> + Clone {
        (0..self.lanes_in.len() as u32).map(|place| self.lane_out(place)).map(|lane| (lane, self.lane(lane)))
    }
}
