//! Lane costs, published from the routes that robots report.

use std::sync::Arc;

use crate::protocol::{Address, Envelope, LaneCosts, Message, Outbox, Timer};
use crate::routing::{Demand, Heat, Site};
use crate::setup::Policy;
use crate::time::Time;

/// A table of heat serves for one move per this many robots, as working it out takes time with the fleet's size.
const ROBOTS_PER_MOVE: u64 = 100;

/// What the dispatcher knows of routes.
#[derive(Clone, Debug, Default)]
pub struct Costs {
    /// Only under `inherit`. The rest serves `two-stage`.
    demand: Option<Demand>,
    heat: Heat,
    published: Option<(Time, Arc<[f32]>)>,
    askers: Vec<Address>,
}

impl Costs {
    pub fn new(site: &Site) -> Costs {
        Costs { demand: (site.setup.traffic.policy == Policy::Inherit).then(|| Demand::new(site)), ..Costs::default() }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        match (&envelope.message, envelope.from, &mut self.demand) {
            (Message::Route { lanes, replaces }, Address::Robot(robot) | Address::Pilot(robot), Some(demand)) => {
                demand.report(robot, lanes, *replaces, site, out.now);
            }
            (Message::AskCosts, asker, Some(demand)) => {
                out.send(asker, Message::Costs(LaneCosts::Flow(demand.table(site, out.now))));
            }
            (Message::Route { lanes, .. }, Address::Robot(robot) | Address::Pilot(robot), None) => {
                self.heat.report(robot, out.now, Arc::clone(lanes));
                // All who report in one round get one table, which has all their routes in it.
                if self.askers.is_empty() {
                    out.wake(out.now, Timer::Publish);
                }
                self.askers.push(envelope.from);
            }
            (Message::Timer(Timer::Publish), ..) => {
                let serves = site.move_time * (site.setup.robots.len() as u64 / ROBOTS_PER_MOVE);
                self.published.take_if(|(since, _)| *since + serves <= out.now);
                let (_, weights) = self.published.get_or_insert_with(|| (out.now, self.heat.weights(site, out.now)));
                for asker in self.askers.drain(..) {
                    out.send(asker, Message::Costs(LaneCosts::Heat(Arc::clone(weights))));
                }
            }
            _ => {}
        }
    }
}
