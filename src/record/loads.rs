//! How busy the servers and the access points are.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::figures::to_six_places;
use super::{Limit, Summary};
use crate::floor::titled;
use crate::protocol::{Address, Fact};
use crate::setup::Setup;
use crate::time::Time;

/// The busiest server or access point is named only from this load on. Below it, the limit comes from an outage or the
/// latency, and not from the load.
const WORTH_NAMING: f64 = 0.5;

/// The central arbiter, or one area's controller.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ControllerFigures {
    /// As traces name it.
    pub name: String,
    /// How many nodes it owns.
    pub nodes: usize,
    /// The share of its workers' time spent on messages and decisions.
    pub load: f64,
    /// How long the average one of those waited for a worker.
    pub queue_time: f64,
    /// Robots that came to it from other areas.
    pub hand_overs: u64,
    /// How often a standby took over from it, and got as far as granting nodes.
    pub takeovers: u64,
    /// The longest time that a standby needed for that, from its start.
    pub takeover_time: Option<f64>,
}

/// One access point.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AccessPointFigures {
    /// Its `name`, or else its number.
    pub name: String,
    /// How many nodes it serves.
    pub nodes: usize,
    /// The share of the time in which it was on the air.
    pub load: f64,
    /// The part of that which went on broadcasts of lane costs and closures.
    pub broadcast_load: f64,
    /// Messages that it carried, in both directions.
    pub messages: u64,
    /// How long the average one of those waited for the air.
    pub queue_time: f64,
    /// Messages that it dropped because its buffer was full.
    pub overflow: u64,
    /// How often a robot changed to it.
    pub roams: u64,
}

/// What one queue has served.
#[derive(Clone, Copy, Default)]
struct Served {
    count: u64,
    waited: Time,
    busy: Time,
}

#[derive(Clone, Copy, Default)]
struct Controller {
    served: Served,
    hand_overs: u64,
    takeovers: u64,
    takeover_time: Option<Time>,
}

#[derive(Clone, Copy, Default)]
struct Point {
    served: Served,
    broadcast: Time,
    overflow: u64,
    roams: u64,
}

/// Adds up the work that is finished between a time and the end of the run's duration.
pub struct Loads {
    setup: Arc<Setup>,
    since: Time,
    controllers: Vec<Controller>,
    /// For the nodes that have a controller of their own: how long each has worked.
    nodes: FxHashMap<Address, Time>,
    points: Vec<Point>,
}

impl Loads {
    pub fn new(setup: &Arc<Setup>, since: Time) -> Loads {
        let points = setup.network.access_points.as_ref().map_or(0, |points| points.bit_rates.len());
        Loads {
            setup: Arc::clone(setup),
            since,
            controllers: vec![Controller::default(); setup.area_ids().len()],
            nodes: FxHashMap::default(),
            points: vec![Point::default(); points],
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        let done = match fact {
            Fact::Worked { waited, took, .. } | Fact::Aired { waited, took, .. } => now + waited + took,
            _ => now,
        };
        if done < self.since || self.setup.duration.is_some_and(|duration| done > duration) {
            return;
        }
        match fact {
            Fact::Worked { by: Address::Arbiter(area), waited, took } => {
                self.controllers[area.index()].served.add(waited, took)
            }
            Fact::Worked { by: node @ Address::Node(_), took, .. } => *self.nodes.entry(node).or_default() += took,
            Fact::HandedOver { to, .. } => self.controllers[to.index()].hand_overs += 1,
            Fact::TookOver { area, since } => {
                let controller = &mut self.controllers[area.index()];
                controller.takeovers += 1;
                controller.takeover_time = controller.takeover_time.max(Some(now - since));
            }
            Fact::Aired { point, waited, took } => self.points[usize::from(point)].served.add(waited, took),
            Fact::Broadcast { point, took } => self.points[usize::from(point)].broadcast += took,
            Fact::Overflowed { point } => self.points[usize::from(point)].overflow += 1,
            Fact::Roamed { point, .. } => self.points[usize::from(point)].roams += 1,
            _ => {}
        }
    }

    /// The load of the busiest node, area's controller or central arbiter, over so many seconds.
    pub fn of_busiest_arbiter(&self, span: f64) -> f64 {
        let of_nodes = share(self.nodes.values().copied().max().unwrap_or_default(), span);
        self.controllers(span).iter().map(|it| it.load).fold(of_nodes, f64::max)
    }

    fn controllers(&self, span: f64) -> Vec<ControllerFigures> {
        let (setup, workers) = (&self.setup, (1 + self.setup.network.extra_workers) as f64);
        let figures = setup.area_ids().zip(&self.controllers).map(|(area, it)| ControllerFigures {
            name: Address::Arbiter(area).name(setup),
            nodes: setup.areas.parts.get(area.index()).map_or(setup.floor.node_count(), |area| area.nodes.len()),
            load: share(it.served.busy, span * workers),
            queue_time: it.served.queue_time(),
            hand_overs: it.hand_overs,
            takeovers: it.takeovers,
            takeover_time: it.takeover_time.map(Time::seconds),
        });
        figures.collect()
    }

    pub fn access_points(&self, span: f64) -> Vec<AccessPointFigures> {
        let cells = self.setup.network.access_points.iter().flat_map(|points| &points.cells.parts);
        let figures = cells.zip(&self.points).map(|(cell, it)| AccessPointFigures {
            name: cell.name.clone(),
            nodes: cell.nodes.len(),
            load: share(it.served.busy + it.broadcast, span),
            broadcast_load: share(it.broadcast, span),
            messages: it.served.count,
            queue_time: it.served.queue_time(),
            overflow: it.overflow,
            roams: it.roams,
        });
        figures.collect()
    }

    /// Fills in the loads' part of the summary, which has its limit. If that is one of them, it names the busiest.
    pub fn close(self, end: Time, summary: &mut Summary) {
        (summary.controllers, summary.access_points) =
            (self.controllers(end.seconds()), self.access_points(end.seconds()));
        let loads: Vec<(String, f64)> = match summary.limit {
            Some(Limit::Arbiter) => summary.controllers.iter().map(|it| (it.name.clone(), it.load)).collect(),
            Some(Limit::Radio) => {
                summary.access_points.iter().map(|it| (titled("access point", &it.name), it.load)).collect()
            }
            _ => Vec::new(),
        };
        let busiest = loads.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|it| it.1 >= WORTH_NAMING);
        if let Some(((name, load), reason)) = busiest.zip(summary.limit_reason.as_mut()) {
            let who = if loads.len() > 1 {
                format!("The busiest, {name},")
            } else if summary.limit == Some(Limit::Radio) {
                "The one access point".to_owned()
            } else {
                "The one server".to_owned()
            };
            *reason += &format!(" {who} is at work {:.0} % of the time.", load * 100.0);
        }
    }
}

impl Served {
    fn add(&mut self, waited: Time, took: Time) {
        (self.count, self.waited, self.busy) = (self.count + 1, self.waited + waited, self.busy + took);
    }

    fn queue_time(&self) -> f64 {
        (self.waited / self.count.max(1)).seconds()
    }
}

/// A run that ends early may have booked work beyond its end.
fn share(busy: Time, span: f64) -> f64 {
    if span > 0.0 { to_six_places((busy.seconds() / span).min(1.0)) } else { 0.0 }
}
