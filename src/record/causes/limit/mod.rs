//! What limits a fleet: of all that could be eased, what would gain the most.

mod blame;

use serde::{Deserialize, Serialize};

use super::places::worst_place;
use super::{Cause, Stretch, Waits};
use crate::floor::{NodeId, NodeKind};
use crate::setup::{DispatchRule, Setup};

/// The fleet, and not demand, is the limit if work waits for this share of the time.
const PRESSED: f64 = 0.7;
/// So it is if work piles up at the end: if it waits for this share of the last quarter of the time.
const PRESSED_AT_THE_END: f64 = 0.95;
/// A quarter more robots would do a quarter more work, were it not for waiting.
const MORE_ROBOTS: f64 = 0.25;
/// That gain shrinks by this factor times the share of its time that the fleet already waits.
const CROWDING: f64 = 1.6;
/// The share of the waiting for each cause, in the order of [`Cause::ALL`], that goes if the cause is eased. To ease is
/// to double the room, the stations or the chargers, to lift the closure, or to halve the delay of the radio or the
/// device. Traffic never goes altogether. The radio counts in full, since a slow one also causes traffic.
const SAVED: [f64; 6] = [0.5, 0.8, 1.0, 1.0, 1.0, 0.5];
/// A place that has this share of the waiting in traffic is a bottleneck.
const BOTTLENECK: f64 = 0.6;
/// Easing a bottleneck saves so many times the waiting. Robots also make way and drive round there, which costs time
/// but does not count as waiting.
const SAVED_AT_A_BOTTLENECK: f64 = 2.5;
/// Where this share of the fleet is idle though work waits, more robots would not help.
const IDLE: f64 = 0.25;
/// Robots are then idle because the shelves that are asked for are all being carried. If the busy robots wait for this
/// share of their time, easing that would bring the shelves back sooner.
const SLOWS_SHELVES: f64 = 0.1;
/// A server, an access point or a station that is at work for this share of the time is full.
const FULL: f64 = 0.95;

/// What holds a fleet's throughput down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Limit {
    /// The fleet does all that it is given.
    Demand,
    /// More robots would do more.
    Robots,
    /// Picking stations, or the places where loads are handled.
    Stations,
    /// Chargers.
    Chargers,
    /// The room on the floor, or a closure.
    Traffic,
    /// The radio.
    Radio,
    /// Whoever arbitrates.
    Arbiter,
    /// A lift or a door.
    Device,
    /// A user's dispatch rule, which leaves robots idle while tasks are open.
    Dispatch,
}

/// The limit in a stretch of a run, and a sentence with its evidence. There is none if no robot had work.
pub fn diagnose(stretch: &Stretch, waits: &Waits, setup: &Setup) -> Option<(Limit, String)> {
    let seconds = stretch.to - stretch.from;
    let all = seconds * setup.robots.len() as f64;
    if stretch.idle >= all * (1.0 - 1e-9) {
        return None;
    }
    let judge = Judge { stretch, waits, setup };
    let late = waits.between(stretch.to - seconds / 4.0, stretch.to);
    if stretch.pressed >= seconds * PRESSED || late.pressed >= (late.to - late.from) * PRESSED_AT_THE_END {
        let Diagnosis { limit, what, evidence } = judge.when_pressed();
        return Some((limit, format!("The limit is {what}: {evidence}.")));
    }
    let mut text = format!("The limit is demand: robots are idle for {} of their time.", percent(stretch.idle / all));
    if stretch.pressed >= seconds * 0.1 {
        let Diagnosis { what, evidence, .. } = judge.when_pressed();
        text += &format!(
            " For the {} of the time in which work waits, it is {what}: {evidence}.",
            percent(stretch.pressed / seconds)
        );
    }
    Some((Limit::Demand, text))
}

/// A limit, with the parts of the sentence "The limit is `what`: `evidence`."
struct Diagnosis {
    limit: Limit,
    what: String,
    evidence: String,
}

impl Diagnosis {
    fn new(limit: Limit, what: impl Into<String>, evidence: String) -> Diagnosis {
        Diagnosis { limit, what: what.into(), evidence }
    }
}

/// Shares of the fleet's time, over the part of a stretch in which work waited.
struct Shares {
    /// Waiting, in the order of [`Cause::ALL`], and the sum of that.
    by_cause: [f64; 6],
    waiting: f64,
    idle: f64,
}

impl Shares {
    fn of(stretch: &Stretch, robots: usize) -> Shares {
        let all = stretch.pressed * robots as f64;
        let by_cause = stretch.waited_when_pressed.map(|seconds| seconds / all);
        Shares { by_cause, waiting: by_cause.iter().sum(), idle: stretch.idle_when_pressed / all }
    }

    fn idling(&self) -> String {
        format!("robots are idle for {} of their time though work waits", percent(self.idle))
    }
}

/// Weighs the possible limits of one stretch against each other.
struct Judge<'a> {
    stretch: &'a Stretch,
    waits: &'a Waits,
    setup: &'a Setup,
}

impl Judge<'_> {
    /// The limit during the time in which work waits.
    fn when_pressed(&self) -> Diagnosis {
        let shares = Shares::of(self.stretch, self.setup.robots.len());
        let (cause, saved) = self.best_to_ease(&shares);
        if let Some(diagnosis) = self.full_server_or_radio(cause, &shares) {
            return diagnosis;
        }
        let are_many_idle = shares.idle > IDLE.max(shares.waiting);
        if are_many_idle && self.setup.dispatches() && !DispatchRule::BUILT_IN.contains(&self.setup.dispatch) {
            return self.blame_dispatch(&shares);
        }
        let has_spare_robots = are_many_idle && self.setup.transports.is_empty();
        let other = if has_spare_robots { self.too_few_tasks(&shares) } else { too_few_robots(saved, &shares) };
        if let Some(diagnosis) = other {
            return diagnosis;
        }
        let mut diagnosis = self.blame(cause, &shares);
        diagnosis.evidence += &self.great_jam();
        if has_spare_robots {
            let want = if self.setup.work.moves_shelves() { ", for want of a free shelf" } else { "" };
            diagnosis.evidence += &format!(
                ". More robots would not help: they are idle for {} of their time{want}",
                percent(shares.idle)
            );
        }
        diagnosis
    }

    /// The cause of waiting whose easing would save the most, and the share of the fleet's time that it would save.
    fn best_to_ease(&self, shares: &Shares) -> (Cause, f64) {
        let (mut saved, traffic) = (SAVED, Cause::Traffic as usize);
        if self.worst_place(Cause::Traffic).is_some_and(|it| it.1 >= self.stretch.waited[traffic] * BOTTLENECK) {
            saved[traffic] = SAVED_AT_A_BOTTLENECK;
        }
        let gain = |cause: &Cause| shares.by_cause[*cause as usize] * saved[*cause as usize];
        let cause = Cause::ALL.into_iter().max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(Cause::Traffic);
        (cause, gain(&cause))
    }

    /// Robots that a full server or access point slows down get in each other's way and hold up stations. So it is the
    /// limit even where most waiting is in traffic, or for stations that have time to spare.
    fn full_server_or_radio(&self, cause: Cause, shares: &Shares) -> Option<Diagnosis> {
        let [server, radio] = self.stretch.busiest.map(|seconds| seconds / self.seconds());
        let stations = self.setup.floor.nodes_of(NodeKind::Station).count() as f64;
        let stations_starve = cause == Cause::Station && self.stretch.picking < FULL * stations * self.seconds();
        let is_to_blame =
            (stations_starve || matches!(cause, Cause::Traffic | Cause::Radio)) && server.max(radio) >= FULL;
        let (limit, what, full) = if server > radio {
            (Limit::Arbiter, self.servers().0, "a server")
        } else {
            (Limit::Radio, "the radio", "an access point")
        };
        let evidence = format!("{full} is full, and robots wait for {} of their time", percent(shares.waiting));
        is_to_blame.then(|| Diagnosis::new(limit, what, evidence))
    }

    /// Why many robots get no task though work waits, unless that is because the busy ones are held up.
    fn too_few_tasks(&self, shares: &Shares) -> Option<Diagnosis> {
        let evidence = shares.idling();
        if self.setup.work.lines().is_some() {
            Some(Diagnosis::new(Limit::Stations, "the orders that the stations have open", evidence))
        } else if shares.waiting < (1.0 - shares.idle) * SLOWS_SHELVES {
            let what = if self.setup.work.moves_shelves() {
                "the shelves that are asked for"
            } else {
                "the tasks that are given out"
            };
            Some(Diagnosis::new(Limit::Demand, what, evidence))
        } else {
            None
        }
    }

    fn seconds(&self) -> f64 {
        self.stretch.to - self.stretch.from
    }

    fn worst_place(&self, cause: Cause) -> Option<(NodeId, f64)> {
        worst_place(self.stretch, cause, &self.setup.floor)
    }
}

/// The number of robots is the limit if more would gain more work than having `saved` that share of the fleet's time.
fn too_few_robots(saved: f64, shares: &Shares) -> Option<Diagnosis> {
    let by_easing = saved / (1.0 - saved).max(0.0);
    let by_more_robots = MORE_ROBOTS * (1.0 - CROWDING * shares.waiting);
    let evidence =
        format!("work is waiting for them, and they wait for only {} of their time", percent(shares.waiting));
    (by_easing < by_more_robots).then(|| Diagnosis::new(Limit::Robots, "the number of robots", evidence))
}

fn percent(share: f64) -> String {
    format!("{:.0} %", share.min(1.0) * 100.0)
}
