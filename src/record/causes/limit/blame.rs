//! Puts a limit into words, with its evidence and its place.

use super::super::Cause;
use super::super::places::{name, node_numbered};
use super::{Diagnosis, Judge, Limit, Shares, percent};
use crate::floor::{NodeId, NodeKind};
use crate::setup::{Arbitration, FaultKind};

/// A place or a jam is named if it has this share of the waiting.
const WORTH_NAMING: f64 = 0.15;

impl Judge<'_> {
    /// The record cannot tell a task that a user's rule has passed over from one that it was not offered.
    pub(super) fn blame_dispatch(&self, shares: &Shares) -> Diagnosis {
        let others = [
            (self.setup.work.moves_shelves(), ", or a lack of free shelves"),
            (self.setup.work.lines().is_some(), ", or the orders that the stations have open"),
            (self.setup.types.len() > 1, ", or the mix of types"),
        ];
        let others: String = others.into_iter().filter(|it| it.0).map(|it| it.1).collect();
        Diagnosis::new(Limit::Dispatch, format!("the dispatch rule{others}"), shares.idling())
    }

    /// Names a cause of waiting as the limit.
    pub(super) fn blame(&self, cause: Cause, shares: &Shares) -> Diagnosis {
        let (stretch, floor, place) = (self.stretch, &self.setup.floor, self.worst_place(cause));
        let or_idle = if matches!(cause, Cause::Charger | Cause::Closure) { " or stay idle" } else { "" };
        let spent = format!("robots wait{or_idle} for {} of their time", percent(shares.by_cause[cause as usize]));
        let at = place.map(|it| format!(", most at {}", name(it.0, floor))).unwrap_or_default();
        let used = |time: f64, kind| percent(time / self.seconds() / floor.nodes_of(kind).count().max(1) as f64);
        match cause {
            Cause::Station if stretch.picking == 0.0 => {
                Diagnosis::new(Limit::Stations, "the places of work", format!("{spent} behind one{at}"))
            }
            Cause::Station => {
                let used = used(stretch.picking, NodeKind::Station);
                let evidence = format!("they pick {used} of the time, and {spent} for one{at}");
                Diagnosis::new(Limit::Stations, "the stations", evidence)
            }
            Cause::Charger => {
                let used = used(stretch.charging, NodeKind::Charger);
                let evidence = format!("they are in use {used} of the time, and {spent} for want of one");
                Diagnosis::new(Limit::Chargers, "the chargers", evidence)
            }
            Cause::Device => {
                let device = place.map_or("a lift or a door".into(), |it| name(it.0, floor));
                Diagnosis::new(Limit::Device, device, format!("{spent} for lifts and doors"))
            }
            Cause::Radio if self.is_arbiter_at_fault() => {
                let (who, whose) = self.servers();
                Diagnosis::new(Limit::Arbiter, who, format!("{spent} for {whose} answers"))
            }
            Cause::Radio => {
                Diagnosis::new(Limit::Radio, "the radio", format!("{spent} for messages, or behind a robot that does"))
            }
            Cause::Closure => {
                let is_device = place.is_some_and(|it| floor.device_at(it.0).is_some());
                let limit = if is_device { Limit::Device } else { Limit::Traffic };
                Diagnosis::new(limit, "a closure", format!("{spent} on account of closed nodes or broken robots{at}"))
            }
            Cause::Traffic => self.blame_traffic(place, &spent),
        }
    }

    /// Names the worst `place` too, if it has a fair part of the waiting. `spent` says how long robots wait.
    fn blame_traffic(&self, place: Option<(NodeId, f64)>, spent: &str) -> Diagnosis {
        let waited = self.stretch.waited[Cause::Traffic as usize];
        let Some((node, seconds)) = place.filter(|it| it.1 >= waited * WORTH_NAMING) else {
            return Diagnosis::new(Limit::Traffic, "traffic", format!("{spent} for each other, all over the floor"));
        };
        let evidence = format!("{spent} for each other, {} of it rooted around there", percent(seconds / waited));
        Diagnosis::new(Limit::Traffic, format!("traffic at {}", name(node, &self.setup.floor)), evidence)
    }

    /// Whoever arbitrates, and the pronoun for that.
    pub(super) fn servers(&self) -> (&'static str, &'static str) {
        let by_areas = self.setup.traffic.arbitration == Arbitration::Areas;
        if by_areas { ("the areas' controllers", "their") } else { ("the arbiter", "its") }
    }

    /// Names the worst jam, if it has a fair part of all waiting.
    pub(super) fn great_jam(&self) -> String {
        let is_great = |seconds: f64| seconds >= self.stretch.waited.iter().sum::<f64>() * WORTH_NAMING;
        let jam = self.waits.jams_in(self.stretch).into_iter().next().filter(|jam| is_great(jam.seconds));
        let told = jam.and_then(|jam| {
            let place = name(node_numbered(jam.node, &self.setup.floor)?, &self.setup.floor);
            Some(format!(". The worst jam began at {:.0} s at {place}, and grew to {} robots", jam.since, jam.robots))
        });
        told.unwrap_or_default()
    }

    /// Whether robots that wait for messages do so more because a server is busy or down than because of the radio.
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
}
