//! The work that the fleet shares. It is read before robots are placed, and checked against them afterwards.
//!
//! Orders are `drawn`, or `written` down by the user. Those that are one shelf's round trip each are resolved in
//! `listed`, and all others in `lines`, with the `stock`. `errands` and `transports` are the other kinds of work.
//! `servable` checks that robots can do the orders, and `volume` that there is not too much work for one run.

mod drawn;
mod errands;
mod lines;
mod listed;
mod servable;
mod stock;
mod transports;
mod volume;
mod written;

pub use errands::Tasks;
pub use stock::Skus;
pub use transports::{Hauls, WrittenTransport};
pub use volume::check_volume;
pub use written::{Wanted, WrittenLine, WrittenOrder};

use super::error::{Findings, InputError, Origin};
use super::files::Files;
use super::ground::Ground;
use super::import::league;
use super::reach::Reach;
use super::robots::Crew;
use super::settings::{ErrandGoals, Settings};
use super::sheets::Timeline;
use crate::floor::{NodeId, NodeKind};
use crate::setup::{Lines, Orders, Work};

/// The shared work other than transports, before it has been checked against the fleet.
pub enum Demand {
    None,
    /// The goals to draw from.
    Errands(Vec<NodeId>),
    League(Tasks),
    /// With where each listed order was written.
    Orders(Orders, Vec<Origin>),
    Lines(Lines),
}

impl Demand {
    /// `timeline` gets what a file says of the start of the run.
    pub fn read(
        settings: &mut Settings,
        timeline: &mut Timeline,
        ground: &Ground,
        reach: &Reach,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Result<Demand, InputError> {
        if !settings.order.is_empty() || settings.stock.is_some() {
            settings.orders.get_or_insert_default();
        }
        if !settings.transport.is_empty() && (settings.errands.is_some() || settings.league.is_some()) {
            return Err(InputError::at(
                "transport",
                "transports can run beside orders, but not beside errands or a League's tasks",
            ));
        }
        match (&settings.errands, &settings.league, &settings.orders) {
            (None, None, None) => Ok(Demand::None),
            (Some(errands), None, None) => Ok(Demand::Errands(match errands.goals {
                ErrandGoals::Anywhere => {
                    let is_goal =
                        |node| ground.kind(node) != NodeKind::Waypoint && ground.floor.device_at(node).is_none();
                    ground.floor.node_ids().filter(|&node| is_goal(node)).collect()
                }
                ErrandGoals::Endpoints if ground.endpoints.len() < 2 => {
                    let hint = "Use \"anywhere\", or mark nodes with floor.stations.";
                    return Err(InputError::at("errands.goals", "the floor marks fewer than two endpoints").hint(hint));
                }
                ErrandGoals::Endpoints => ground.endpoints.clone(),
            })),
            (None, Some(league), None) => {
                Ok(Demand::League(league::tasks(&files.text(&league.task_file, "league.task_file")?, ground, league)?))
            }
            (None, None, Some(_)) => Demand::orders(settings, timeline, ground, reach, files, findings),
            (errands, ..) => {
                let key = if errands.is_some() { "errands" } else { "orders" };
                Err(InputError::at(key, "a fleet has one kind of work: errands, orders or a League's tasks"))
            }
        }
    }

    fn orders(
        scenario: &mut Settings,
        timeline: &mut Timeline,
        ground: &Ground,
        reach: &Reach,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Result<Demand, InputError> {
        let (settings, seed) = (scenario.orders.get_or_insert_default(), scenario.seed.0);
        let mut skus = scenario.stock.as_ref().map(|stock| Skus::new(stock, ground, files)).transpose()?;
        let written = written::read((settings, &scenario.order), timeline, skus.as_mut(), ground, files, findings)?;
        if !written.is_empty() && (settings.rate.is_some() || settings.two_stations.0 > 0.0) {
            findings.warn("orders.rate and orders.two_stations have no effect, as the orders are listed.");
        }
        if !written.is_empty() && (settings.lines.is_some() || settings.skew.is_some()) {
            findings.warn("orders.lines and orders.skew have no effect, as the orders are listed.");
        }
        if lines::are_needed(settings, skus.is_some(), &written) {
            let stock = scenario.stock.as_mut().zip(skus);
            return Ok(Demand::Lines(lines::build((settings, stock), written, seed, ground, reach, findings)?));
        }
        let drawn = written.is_empty().then(|| drawn::orders(settings, seed, ground, reach, findings)).transpose()?;
        let (listed, origins) = listed::resolve(written, ground, reach, findings)?;
        Ok(Demand::Orders(Orders { listed: listed.into(), drawn, pick_time: settings.pick_time.time() }, origins))
    }

    /// A node that robots must be able to reach, to take part.
    pub fn anchor(&self) -> Option<NodeId> {
        match self {
            Demand::None | Demand::Errands(_) | Demand::League(_) => None,
            Demand::Orders(Orders { drawn: Some(drawn), .. }, _) => drawn.shelves.first().copied(),
            Demand::Orders(orders, _) => orders.listed.first().map(|order| order.shelf),
            Demand::Lines(lines) => lines.stock.shelves.first().copied(),
        }
    }

    pub fn into_work(
        self,
        crew: &Crew,
        ground: &Ground,
        reaches: &[&Reach],
        findings: &mut Findings,
    ) -> Result<Work, InputError> {
        Ok(match self {
            Demand::None => Work::None,
            Demand::Errands(goals) => Work::Errands(errands::drawn(&goals, crew, ground, reaches, findings)?),
            Demand::League(tasks) => Work::Errands(tasks.assign(crew, ground, reaches, findings)?),
            Demand::Orders(orders, origins) => {
                servable::check_orders(&orders, &origins, crew, ground, reaches, findings)?;
                Work::Orders(orders)
            }
            Demand::Lines(lines) => {
                servable::check_lines(&lines, crew, ground, reaches, findings)?;
                Work::Lines(lines)
            }
        })
    }
}
