//! The work that the fleet shares. It is read before robots are placed, and checked against them afterwards.

mod drawn;
mod errands;
mod lines;
mod listed;
mod stock;
mod transports;
mod volume;
mod written;

pub use errands::Tasks;
pub use stock::Skus;
pub use transports::{Hauls, WrittenTransport};
pub use volume::check_volume;
pub use written::{Wanted, WrittenLine, WrittenOrder};

use super::error::{Findings, InputError, Origin, quoted, some_of};
use super::files::Files;
use super::ground::Ground;
use super::import::league;
use super::reach::Reach;
use super::robots::Crew;
use super::settings::{ErrandGoals, Settings};
use super::sheets::Timeline;
use crate::floor::{Load, NodeId, NodeKind};
use crate::setup::{DrawnOrders, Lines, Orders, Skew, Work};

pub enum Demand {
    None,
    /// The goals to draw from.
    Errands(Vec<NodeId>),
    League(Tasks),
    /// With the place of each listed order.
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
                check_fetching(&orders, &origins, crew, ground, reaches, findings)?;
                check_carrying(&orders, &origins, crew, ground, reaches, findings)?;
                Work::Orders(orders)
            }
            Demand::Lines(lines) => {
                // Any shelf may be called to any station, as with orders that are drawn.
                let (shelves, stations) = (lines.stock.shelves[..].into(), lines.stations.clone());
                let drawn = DrawnOrders {
                    count: None,
                    rate: None,
                    two_stations: 0.0,
                    shelves,
                    stations,
                    skew: Skew::default(),
                };
                let visits = Orders { listed: [].into(), drawn: Some(drawn), pick_time: lines.pick_time };
                check_fetching(&visits, &[], crew, ground, reaches, findings)?;
                check_carrying(&visits, &[], crew, ground, reaches, findings)?;
                Work::Lines(lines)
            }
        })
    }
}

/// Every shelf needs a robot that can fetch it. A robot that can fetch none is only idle.
fn check_fetching(
    orders: &Orders,
    origins: &[Origin],
    crew: &Crew,
    ground: &Ground,
    reaches: &[&Reach],
    findings: &mut Findings,
) -> Result<(), InputError> {
    let floor = Origin::key("floor");
    // With lanes for some types only, it is enough that any drawn order can be served, which is checked next.
    let is_plain = ground.types.iter().all(|it| !it.floor.is_restricted());
    let drawn = orders.drawn.iter().filter(|_| is_plain).map(|drawn| (drawn.shelves[0], &floor));
    let shelves = orders.listed.iter().map(|order| order.shelf).zip(origins).chain(drawn);
    let reached: Vec<_> =
        reaches.iter().enumerate().map(|(kind, reach)| reach.downstream(crew.ends_of(kind))).collect();
    for (shelf, origin) in shelves.clone().filter(|(shelf, _)| !reached.iter().any(|by| by[shelf.index()])) {
        findings.refuse(origin.error(format!("no robot can reach the shelf at {}", ground.show(shelf))))?;
    }
    let others = orders.drawn.iter().flat_map(|drawn| drawn.shelves.iter().copied()).filter(|_| !is_plain);
    let shelves = shelves.map(|(shelf, _)| shelf).chain(others);
    let leads_to_work: Vec<_> = reaches.iter().map(|reach| reach.upstream(shelves.clone())).collect();
    let idle =
        crew.robots.iter().zip(crew.ends()).filter(|(robot, end)| !leads_to_work[robot.kind.index()][end.index()]);
    let idle = some_of(idle.map(|(robot, _)| quoted(&robot.name)));
    if !idle.is_empty() {
        findings.warn(format!("These robots cannot reach any shelf that is ordered: {idle}."));
    }
    Ok(())
}

/// One type has to be able to make an order's whole trip. Drawn orders that none can make are never released.
fn check_carrying(
    orders: &Orders,
    origins: &[Origin],
    crew: &Crew,
    ground: &Ground,
    reaches: &[&Reach],
    findings: &mut Findings,
) -> Result<(), InputError> {
    if ground.types.iter().all(|it| !it.floor.is_restricted()) {
        return Ok(());
    }
    let reached: Vec<_> =
        reaches.iter().enumerate().map(|(kind, reach)| reach.downstream(crew.ends_of(kind))).collect();
    let can_be_made = |shelf: NodeId, stations: &[NodeId], to: NodeId| {
        let stops = [&[shelf], stations, &[to]].concat();
        let makes =
            |reach: &Reach| stops.windows(2).all(|it| reach.leads(it[0], it[1], Load::Shelf { from: shelf, to }));
        reaches.iter().zip(&reached).any(|(reach, reached)| reached[shelf.index()] && makes(reach))
    };
    let listed = orders.listed.iter().zip(origins);
    for (_, origin) in listed.filter(|(it, _)| !can_be_made(it.shelf, &it.stations, it.return_to)) {
        findings.refuse(origin.error("no type of robot may drive all the lanes that this order needs"))?;
    }
    let Some(drawn) = &orders.drawn else { return Ok(()) };
    let is_served = |shelf| drawn.stations.iter().any(|&station| can_be_made(shelf, &[station], shelf));
    let unserved: Vec<NodeId> = drawn.shelves.iter().copied().filter(|&shelf| !is_served(shelf)).collect();
    if unserved.len() == drawn.shelves.len() {
        return findings.refuse(InputError::at("orders", "no type of robot may carry any shelf to a station and back"));
    } else if !unserved.is_empty() {
        let list = some_of(unserved.iter().map(|&shelf| ground.show(shelf)));
        findings.warn(format!("No order is drawn for these shelves, which no type may carry to a station: {list}."));
    }
    Ok(())
}
