//! The lifts and doors of an imported floor. No format gives their times, so they get defaults.

use super::Layout;
use crate::floor::{Lift, NodeId, NodeKind};
use crate::scenario::error::{Findings, quoted, some_of};
use crate::scenario::plant;
use crate::scenario::settings::{Name, Settings};
use crate::time::Time;

/// What Open-RMF's planner allows for the door of a lift.
const LIFT_DOOR_SECONDS: u64 = 4;

impl Layout {
    /// A lift with its cabin on these nodes, in any order. With one stop it is plain floor.
    pub fn add_lift(&mut self, name: &str, mut stops: Vec<NodeId>) -> Result<(), String> {
        check_name("a lift", name)?;
        if stops.len() < 2 {
            self.leave_out("lifts with only one stop");
            return Ok(());
        }
        let level = |stop: &NodeId| usize::from(self.nodes[stop.index()].level.0);
        stops.sort_by_key(level);
        if let Some(pair) = stops.windows(2).find(|pair| level(&pair[0]) == level(&pair[1])) {
            let [one, other] = [pair[0], pair[1]].map(|stop| quoted(&self.names[stop.index()]));
            return Err(format!("{} has two stops on one level, {one} and {other}", quoted(name)));
        }
        // Files list levels by the alphabet, which puts L10 before L2.
        let storey = |stop: &NodeId| numbered(&self.plant.levels[level(stop)]);
        if stops.iter().all(|stop| storey(stop).zip(storey(&stops[0])).is_some_and(|(own, first)| own.0 == first.0)) {
            stops.sort_by_key(storey);
        }
        let door_time = Time::SECOND * LIFT_DOOR_SECONDS;
        self.plant.lifts.push(Lift { door_time, ..plant::lift(name.to_owned(), stops) });
        Ok(())
    }

    /// A door across the lane between two nodes, whichever way that is driven.
    pub fn add_door(&mut self, name: &str, lane: [NodeId; 2]) -> Result<(), String> {
        check_name("a door", name)?;
        let known = self.door_lanes.entry(super::inner::undirected(lane)).or_insert_with(|| name.to_owned());
        if known != name {
            self.leave_out("further doors on one lane");
        }
        Ok(())
    }

    /// No robot can stay in a lift, to be served or to park.
    pub(super) fn clear_cabins(&mut self) {
        let mut stops: Vec<NodeId> = self.plant.lifts.iter().flat_map(|lift| lift.stops.clone()).collect();
        stops.sort_unstable();
        self.plant.parking.retain(|node| stops.binary_search(node).is_err());
        for stop in stops {
            self.serves_both.remove(&stop);
            if std::mem::replace(&mut self.nodes[stop.index()].kind, NodeKind::Floor) != NodeKind::Floor {
                self.leave_out("stations and chargers in lifts");
            }
        }
    }

    /// Tells the user of each default that the scenario has not replaced.
    pub(super) fn warn_of_defaults(&self, scenario: &Settings, findings: &mut Findings) {
        let is = |given: &Option<Name>, name: &str| given.as_ref().is_some_and(|given| given.0 == name);
        let entry = |lift: &Lift| scenario.lift.iter().find(|entry| is(&entry.name, &lift.name));
        let lifts = || self.plant.lifts.iter();
        let mut warn = |lacks: &str, all: Vec<(&String, Time)>, what: &str, key: &str, table: &str| {
            let Some((_, time)) = all.first() else { return };
            let (names, seconds) = (some_of(all.iter().map(|it| quoted(it.0))), time.seconds());
            findings.warn(format!(
                "The floor gives no {lacks} for {names}. The default is {seconds} s {what}. Set `{key}` in a \
                 [[{table}]] of that name."
            ));
        };
        let untimed = lifts().filter(|lift| entry(lift).is_none_or(|it| it.travel_time.is_none()));
        let untimed = untimed.map(|lift| (&lift.name, lift.travel_time)).collect();
        warn("travel time", untimed, "from one stop to the next", "travel_time", "lift");
        let untimed = lifts().filter(|lift| entry(lift).is_none_or(|it| it.door_time.is_none()));
        let untimed = untimed.map(|lift| (&lift.name, lift.door_time)).collect();
        warn("door time", untimed, "to open, and again to close", "door_time", "lift");
        let is_timed = |name: &str| scenario.door.iter().any(|it| is(&it.name, name) && it.open_time.is_some());
        let untimed = self.plant.doors.iter().filter(|door| !is_timed(&door.name));
        warn("opening time", untimed.map(|door| (&door.name, door.open_time)).collect(), "each", "open_time", "door");

        let guessed = lifts().filter(|lift| lift.stops.len() > 2 && entry(lift).is_none_or(|it| it.stops.is_empty()));
        let order = |lift: &Lift| {
            let level = |stop: &NodeId| quoted(&self.plant.levels[usize::from(self.nodes[stop.index()].level.0)]);
            format!("{} passes {}", quoted(&lift.name), lift.stops.iter().map(level).collect::<Vec<_>>().join(" "))
        };
        let guessed = some_of(guessed.map(order));
        if !guessed.is_empty() {
            findings
                .warn(format!("The floor gives no heights, so {guessed}. For another order, set the lift's `stops`."));
        }
    }
}

/// A name such as `L2` or `-1`, as the text before its number and that number.
fn numbered(name: &str) -> Option<(&str, i64)> {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    // In `level-2` the dash is no minus sign.
    let stem = stem.strip_suffix('-').filter(|rest| !rest.ends_with(char::is_alphanumeric)).unwrap_or(stem);
    Some((stem, name[stem.len()..].parse().ok()?))
}

pub(super) fn check_name(what: &str, name: &str) -> Result<(), String> {
    Name::new(name).map(drop).ok_or_else(|| format!("{what} needs {}, found {}", Name::RULE, quoted(name)))
}
