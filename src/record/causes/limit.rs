//! What limits a fleet: of all that could be eased, what would gain the most.

use serde::{Deserialize, Serialize};

use super::{Cause, Spot, Stretch, Waits};
use crate::floor::{Floor, NodeId, NodeKind};
use crate::setup::{Arbitration, FaultKind, Setup};

/// Demand is the limit if work waits for less than the first share of the time, and the second of its last quarter.
const PRESSED: [f64; 2] = [0.7, 0.95];
/// A quarter more robots would do a quarter more work, were it not for waiting. Each share of the fleet's time that is
/// spent waiting takes so many times that share off the gain.
const MORE_ROBOTS: f64 = 0.25;
const CROWDING: f64 = 1.6;
/// How much of the waiting for each cause goes if it is eased: twice the room, stations or chargers, no closure, and half
/// the delay of the radio or the device. Traffic never goes altogether, and a slow radio causes traffic on top.
const SAVED: [f64; 6] = [0.5, 0.8, 1.0, 1.0, 1.0, 0.5];
/// Where this share of the waiting in traffic is at one place, robots also make way and drive round there, which does not
/// count as waiting. Easing that place then saves so many times the waiting.
const BOTTLENECK: (f64, f64) = (0.6, 2.5);
/// Where this share of the fleet is idle though work waits, more robots would not help.
const IDLE: f64 = 0.25;
/// The shelves are then all out, and come back sooner if their robots wait for at least this share of their time.
const SLOWS_SHELVES: f64 = 0.1;
/// A server or an access point that is at work for this share of the time is full. Robots that it slows down get in each
/// other's way and hold up stations, so it is the limit even where most waiting is for those.
const FULL: f64 = 0.95;
/// Waiting within so many lanes of a node counts as at that place.
const LANES_AROUND: usize = 3;
/// A place is named if it has this share of the waiting in traffic.
const ONE_PLACE: f64 = 0.15;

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
    if stretch.pressed >= seconds * PRESSED[0] || late.pressed >= (late.to - late.from) * PRESSED[1] {
        let (limit, what, evidence) = judge.when_pressed();
        return Some((limit, format!("The limit is {what}: {evidence}.")));
    }
    let mut text = format!("The limit is demand: robots are idle for {} of their time.", percent(stretch.idle / all));
    if stretch.pressed >= seconds * 0.1 {
        let (_, what, evidence) = judge.when_pressed();
        text += &format!(
            " For the {} of the time in which work waits, it is {what}: {evidence}.",
            percent(stretch.pressed / seconds)
        );
    }
    Some((Limit::Demand, text))
}

struct Judge<'a> {
    stretch: &'a Stretch,
    waits: &'a Waits,
    setup: &'a Setup,
}

impl Judge<'_> {
    /// The limit while work waits, a phrase for it, and the evidence.
    fn when_pressed(&self) -> (Limit, String, String) {
        let (stretch, setup) = (self.stretch, self.setup);
        let all = stretch.pressed * setup.robots.len() as f64;
        let (shares, idle) =
            (stretch.waited_when_pressed.map(|seconds| seconds / all), stretch.idle_when_pressed / all);
        let waiting: f64 = shares.iter().sum();
        let (mut saved, in_traffic) = (SAVED, self.worst_place(Cause::Traffic));
        if in_traffic.is_some_and(|it| it.1 >= stretch.waited[Cause::Traffic as usize] * BOTTLENECK.0) {
            saved[Cause::Traffic as usize] = BOTTLENECK.1;
        }
        let gain = |cause: &Cause| shares[*cause as usize] * saved[*cause as usize];
        let cause = Cause::ALL.into_iter().max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(Cause::Traffic);
        let [server, radio] = stretch.busiest.map(|seconds| seconds / (stretch.to - stretch.from));
        let stations = setup.floor.nodes_of(NodeKind::Station).count() as f64;
        let stations_starve =
            cause == Cause::Station && stretch.picking < FULL * stations * (stretch.to - stretch.from);
        if (stations_starve || matches!(cause, Cause::Traffic | Cause::Radio)) && server.max(radio) >= FULL {
            let (limit, what) =
                if server > radio { (Limit::Arbiter, self.servers().0) } else { (Limit::Radio, "the radio") };
            let full = if server > radio { "a server" } else { "an access point" };
            return (
                limit,
                what.into(),
                format!("{full} is full, and robots wait for {} of their time", percent(waiting)),
            );
        }
        let or_idle = if matches!(cause, Cause::Charger | Cause::Closure) { " or stay idle" } else { "" };
        let spent = format!("robots wait{or_idle} for {} of their time", percent(shares[cause as usize]));
        let has_spare = idle > IDLE.max(waiting) && setup.transports.is_empty();
        let spare = format!("robots are idle for {} of their time though work waits", percent(idle));
        if has_spare && setup.work.lines().is_some() {
            return (Limit::Stations, "the orders that the stations have open".into(), spare);
        } else if has_spare && waiting < (1.0 - idle) * SLOWS_SHELVES {
            return (Limit::Demand, "the shelves that are asked for".into(), spare);
        } else if !has_spare && gain(&cause) / (1.0 - gain(&cause)).max(0.0) < MORE_ROBOTS * (1.0 - CROWDING * waiting)
        {
            let evidence =
                format!("work is waiting for them, and they wait for only {} of their time", percent(waiting));
            return (Limit::Robots, "the number of robots".into(), evidence);
        }
        let (floor, place) = (&setup.floor, if cause == Cause::Traffic { in_traffic } else { self.worst_place(cause) });
        let at = place.map(|it| format!(", most at {}", name(it.0, floor))).unwrap_or_default();
        let used =
            |time: f64, kind| percent(time / (stretch.to - stretch.from) / floor.nodes_of(kind).count().max(1) as f64);
        let (limit, what, evidence) = match cause {
            Cause::Station if stretch.picking == 0.0 => {
                (Limit::Stations, "the places of work".into(), format!("{spent} behind one{at}"))
            }
            Cause::Station => (
                Limit::Stations,
                "the stations".into(),
                format!("they pick {} of the time, and {spent} for one{at}", used(stretch.picking, NodeKind::Station)),
            ),
            Cause::Charger => (
                Limit::Chargers,
                "the chargers".into(),
                format!(
                    "they are in use {} of the time, and {spent} for want of one",
                    used(stretch.charging, NodeKind::Charger)
                ),
            ),
            Cause::Device => (
                Limit::Device,
                place.map_or("a lift or a door".into(), |it| name(it.0, floor)),
                format!("{spent} for lifts and doors"),
            ),
            Cause::Radio if self.is_arbiter_at_fault() => {
                let (who, whose) = self.servers();
                (Limit::Arbiter, who.into(), format!("{spent} for {whose} answers"))
            }
            Cause::Radio => {
                (Limit::Radio, "the radio".into(), format!("{spent} for messages, or behind a robot that does"))
            }
            Cause::Closure => {
                let is_device = place.is_some_and(|it| floor.device_at(it.0).is_some());
                let limit = if is_device { Limit::Device } else { Limit::Traffic };
                (limit, "a closure".into(), format!("{spent} on account of closed nodes or broken robots{at}"))
            }
            Cause::Traffic => match place.filter(|it| it.1 >= stretch.waited[cause as usize] * ONE_PLACE) {
                Some((node, seconds)) => {
                    let there = percent(seconds / stretch.waited[cause as usize]);
                    (
                        Limit::Traffic,
                        format!("traffic at {}", name(node, floor)),
                        format!("{spent} for each other, {there} of it rooted there"),
                    )
                }
                None => (Limit::Traffic, "traffic".into(), format!("{spent} for each other, all over the floor")),
            },
        };
        let spare = has_spare.then(|| {
            format!(
                ". More robots would not help: they are idle for {} of their time, for want of a free shelf",
                percent(idle)
            )
        });
        (limit, what, evidence + &self.great_jam() + &spare.unwrap_or_default())
    }

    /// Whoever arbitrates, and the pronoun for that.
    fn servers(&self) -> (&'static str, &'static str) {
        let by_areas = self.setup.traffic.arbitration == Arbitration::Areas;
        if by_areas { ("the areas' controllers", "their") } else { ("the arbiter", "its") }
    }

    /// Names the worst jam, if it has a fair part of all waiting.
    fn great_jam(&self) -> String {
        let is_great = |seconds: f64| seconds >= self.stretch.waited.iter().sum::<f64>() * ONE_PLACE;
        let jam = self.waits.jams_in(self.stretch).into_iter().next().filter(|jam| is_great(jam.seconds));
        let told = jam.and_then(|jam| {
            let place = name(node_numbered(jam.node, &self.setup.floor)?, &self.setup.floor);
            Some(format!(". The worst jam began at {:.0} s at {place}, and grew to {} robots", jam.since, jam.robots))
        });
        told.unwrap_or_default()
    }

    fn is_arbiter_at_fault(&self) -> bool {
        let (stretch, setup) = (self.stretch, self.setup);
        // Robots are taken to be spread evenly, so an outage stops as large a share of them as of the nodes.
        let stood = setup.faults.iter().map(|it| {
            let share = match it.kind {
                FaultKind::ArbiterDown(None) => 1.0,
                FaultKind::AreaDown(_) => {
                    setup.nodes_struck_by(&it.kind).len() as f64 / setup.floor.node_count() as f64
                }
                _ => 0.0,
            };
            let until = it.until.map_or(stretch.to, |until| until.seconds().min(stretch.to));
            (until - it.at.seconds().max(stretch.from)).max(0.0) * share * setup.robots.len() as f64
        });
        let is_down = stood.sum::<f64>() * 2.0 > stretch.waited[Cause::Radio as usize];
        is_down || stretch.at_arbiter > stretch.in_the_air
    }

    /// Where most waiting of a cause is rooted, and how much. In traffic, heads stand all round a narrow place, so that
    /// is the busiest node of the neighbourhood that has the most.
    fn worst_place(&self, cause: Cause) -> Option<(NodeId, f64)> {
        let floor = &self.setup.floor;
        let spots = self.stretch.spots.iter().filter(|spot| spot.cause == cause).take(200);
        let spots: Vec<(NodeId, &Spot)> =
            spots.filter_map(|spot| Some((node_numbered(spot.node, floor)?, spot))).collect();
        if cause != Cause::Traffic {
            return spots.first().map(|it| (it.0, it.1.seconds));
        }
        let around = |centre: NodeId| {
            let mut near = vec![centre];
            for _ in 0..LANES_AROUND {
                near.extend(near.iter().flat_map(|&node| floor.joined_to(node)).collect::<Vec<_>>());
                near.sort_unstable();
                near.dedup();
            }
            spots.iter().filter(|it| near.binary_search(&it.0).is_ok()).collect::<Vec<_>>()
        };
        let sum = |group: &Vec<&(NodeId, &Spot)>| group.iter().map(|it| it.1.seconds).sum::<f64>();
        let worst = spots.iter().take(32).rev().map(|it| around(it.0)).max_by(|a, b| sum(a).total_cmp(&sum(b)))?;
        let busiest = worst.iter().rev().max_by_key(|it| (is_narrow(it.0, floor), it.1.arrivals))?;
        Some((busiest.0, sum(&worst)))
    }
}

/// Numbers rise with the nodes.
fn node_numbered(number: u64, floor: &Floor) -> Option<NodeId> {
    let (mut low, mut high) = (0, floor.node_count() as u32);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if floor.number(NodeId(middle)) < number { (middle + 1, high) } else { (low, middle) };
    }
    Some(NodeId(low)).filter(|&node| node.index() < floor.node_count() && floor.number(node) == number)
}

/// Whether a cell has walls on both sides.
fn is_narrow(node: NodeId, floor: &Floor) -> bool {
    let Some([x, y]) = floor.cell_of(node).map(|cell| cell.map(|index| index as i64)) else { return false };
    [[1, 0], [0, 1]].iter().any(|[a, b]| floor.node_at(x + a, y + b).or(floor.node_at(x - a, y - b)).is_none())
}

fn name(node: NodeId, floor: &Floor) -> String {
    match floor.device_at(node) {
        Some(device) => floor.plant().device(device).title(),
        None if is_narrow(node, floor) && floor.node(node).kind == NodeKind::Floor => {
            format!("the narrow passage at node {}", floor.name(node))
        }
        None => format!("node {}", floor.name(node)),
    }
}

fn percent(share: f64) -> String {
    format!("{:.0} %", share.min(1.0) * 100.0)
}
