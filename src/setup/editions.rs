//! The one place that knows editions. It maps each to the named rules that hold under it.
//!
//! `trace`, `report` and `shrink` repeat a stored run, so the rules of a released edition never change. All other code
//! asks for a rule by its name.

/// The edition that a scenario gets unless it names an older edition or format.
pub const NEWEST_EDITION: u64 = 3;

/// The ways in which the behaviour of agents differs between editions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    /// A robot that has to turn asks for its next node only near the end of the turn.
    pub turns_before_asking: bool,
    /// On a large floor, a robot that is briefly held up does not step aside for one that only follows it.
    pub stays_in_line: bool,
    /// Robots treat a tight place as one node with several exits.
    pub knows_tight_places: bool,
    /// A robot that has turned round in a two-way lane hears the true priority of the one that waits to enter.
    pub heeds_turned_robots: bool,
    /// A robot that is face to face with another asks for its node, even during a planned wait.
    pub asks_face_to_face: bool,
    /// A robot that is cornered while it makes way leaves the dead end, and does not take up its own route.
    pub breaks_out_while_aside: bool,
    /// The expected flow is that of this many routes for each robot.
    pub routes_per_robot: usize,
    /// Routes on a large floor are found by the search that leaps over aisles and samples parallel lines.
    pub searches_by_leaps: bool,
    /// Agents measure the radio. Without this rule they are told its delay, and whether it will ever lose a message.
    pub measures_radio: bool,
}

impl Rules {
    pub fn of_edition(edition: u64) -> Rules {
        let (second, third) = (edition >= 2, edition >= 3);
        Rules {
            turns_before_asking: second,
            stays_in_line: second,
            knows_tight_places: second,
            heeds_turned_robots: second,
            asks_face_to_face: second,
            breaks_out_while_aside: second,
            routes_per_robot: if second { 1 } else { 2 },
            searches_by_leaps: second,
            measures_radio: third,
        }
    }
}

impl Default for Rules {
    fn default() -> Rules {
        Rules::of_edition(NEWEST_EDITION)
    }
}
