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
    /// A robot that has turned round in a two-way lane is told the true priority of the one that waits to enter, and
    /// not the lowest.
    pub heeds_turned_robots: bool,
    /// A robot that is face to face with another asks for its node, even during a planned wait.
    pub asks_face_to_face: bool,
    /// A robot that is cornered while it makes way leaves the dead end, and does not take up its own route.
    pub breaks_out_while_aside: bool,
    /// A robot makes way into a one-way bay, behind whoever picks or charges there, only if nothing else helps. Under
    /// `inherit` it is as wary of a lane from which no way leads back.
    pub keeps_out_of_bays: bool,
    /// A cornered robot gets past its pusher at the nearest fork, and outranks only what that pusher outranks.
    /// Without this rule it makes for the floor's core at top priority.
    pub passes_at_forks: bool,
    /// A lane that is nearly as good as the best counts as a robot's route only if it leads nearer to the goal.
    pub only_draws_nearer: bool,
    /// A robot may step into a two-way lane to make way, although another stands in the dead end beyond it.
    pub makes_way_into_lanes: bool,
    /// The expected flow is that of this many routes for each robot.
    pub routes_per_robot: usize,
    /// Routes on a large floor are found by the search that leaps over aisles and samples parallel lines.
    pub searches_by_leaps: bool,
    /// Agents measure the radio. Without this rule they are told its delay, and whether it will ever lose a message.
    pub measures_radio: bool,
    /// A controller takes an overdue status as the sign of a lost message, so its commands need no answers of their
    /// own. It also tells a robot to turn only if no grant follows at once. Without this rule, each command gets an
    /// answer once any message has been lost.
    pub saves_answers: bool,
    /// Fields know which way a robot faces, and not only along which axis, so turning round is priced too.
    pub prices_headings: bool,
    /// A fleet of one does not plan by heat, which could only be that of its own route.
    pub lone_robot_ignores_heat: bool,
    /// Robots report where they wait, lanes are priced by that, and a robot that loses time plans again.
    pub prices_jams: bool,
    /// A robot releases its node before it sets off, with the time by which it will have.
    pub promises_releases: bool,
    /// Where oncoming traffic meets at a narrow place, the two directions take turns.
    pub takes_turns: bool,
    /// Orders are held back while more robots on the road would finish fewer of them.
    pub holds_work_back: bool,
    /// On a regular grid, robots along rows and robots along columns cross nodes on alternate beats.
    pub keeps_beat: bool,
    /// As floors grow, trips go over to the cheaper searches a few at a time, and not all at one size.
    pub blends_searches: bool,
    /// A pilot whose robot is overdue to set off waits to hear that it has, and sets no timer meanwhile.
    pub awaits_late_departures: bool,
    /// Nodes report closures and broken robots to the dispatcher, which tells all robots. Work that is cut off is
    /// given back.
    pub shares_closures: bool,
    /// A place at a station or a charger lapses if its robot falls silent, and a charger can be exchanged.
    pub leases: bool,
    /// A robot never drives out of reach of a charger, and charges on the way if a trip is too long.
    pub guards_battery: bool,
    /// An imported floor has all its levels and vehicle types, and its lifts, doors, blocks and parking places. Without
    /// this rule it is the nodes and lanes of one level, for one type.
    pub reads_whole_plants: bool,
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
            keeps_out_of_bays: third,
            passes_at_forks: third,
            only_draws_nearer: third,
            makes_way_into_lanes: third,
            routes_per_robot: if second { 1 } else { 2 },
            searches_by_leaps: second,
            measures_radio: third,
            saves_answers: third,
            prices_headings: third,
            lone_robot_ignores_heat: third,
            prices_jams: third,
            promises_releases: third,
            takes_turns: third,
            holds_work_back: third,
            keeps_beat: third,
            blends_searches: third,
            awaits_late_departures: third,
            shares_closures: third,
            leases: third,
            guards_battery: third,
            reads_whole_plants: third,
        }
    }
}

impl Default for Rules {
    fn default() -> Rules {
        Rules::of_edition(NEWEST_EDITION)
    }
}
