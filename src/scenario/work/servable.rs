//! Checks that the fleet can serve the orders: that a robot gets to each shelf, and can carry it on its whole trip.

use crate::floor::{Load, NodeId};
use crate::scenario::error::{Findings, InputError, Origin, quoted, some_of};
use crate::scenario::ground::Ground;
use crate::scenario::reach::Reach;
use crate::scenario::robots::Crew;
use crate::setup::{DrawnOrders, Lines, Orders, Skew};

/// `origins` says where each listed order was written.
pub fn check_orders(
    orders: &Orders,
    origins: &[Origin],
    crew: &Crew,
    ground: &Ground,
    reaches: &[&Reach],
    findings: &mut Findings,
) -> Result<(), InputError> {
    let check = Check { orders, origins, crew, ground, reaches, reached: crew.reached(reaches) };
    check.fetching(findings)?;
    if check.has_restricted_types() { check.carrying(findings) } else { Ok(()) }
}

/// Any shelf may be called to any station, so orders with lines are checked as drawn orders are.
pub fn check_lines(
    lines: &Lines,
    crew: &Crew,
    ground: &Ground,
    reaches: &[&Reach],
    findings: &mut Findings,
) -> Result<(), InputError> {
    let (shelves, stations) = (lines.stock.shelves[..].into(), lines.stations.clone());
    let drawn = DrawnOrders { count: None, rate: None, two_stations: 0.0, shelves, stations, skew: Skew::default() };
    let visits = Orders { listed: [].into(), drawn: Some(drawn), pick_time: lines.pick_time };
    check_orders(&visits, &[], crew, ground, reaches, findings)
}

struct Check<'a, 'floor> {
    orders: &'a Orders,
    origins: &'a [Origin],
    crew: &'a Crew,
    ground: &'a Ground,
    reaches: &'a [&'a Reach<'floor>],
    /// For each type and each node, whether an empty robot of that type gets there.
    reached: Vec<Vec<bool>>,
}

impl Check<'_, '_> {
    /// Whether some type may not drive every lane.
    fn has_restricted_types(&self) -> bool {
        self.ground.types.iter().any(|it| it.floor.is_restricted())
    }

    /// Every shelf needs a robot that can fetch it. A robot that can fetch none is only idle.
    fn fetching(&self, findings: &mut Findings) -> Result<(), InputError> {
        let &Check { orders, origins, crew, ground, reaches, ref reached } = self;
        let floor = Origin::key("floor");
        // With lanes for some types only, it is enough that any drawn order can be served, which is checked next.
        let is_plain = !self.has_restricted_types();
        let drawn = orders.drawn.iter().filter(|_| is_plain).map(|drawn| (drawn.shelves[0], &floor));
        let shelves = orders.listed.iter().map(|order| order.shelf).zip(origins).chain(drawn);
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
    fn carrying(&self, findings: &mut Findings) -> Result<(), InputError> {
        let &Check { orders, origins, ground, reaches, ref reached, .. } = self;
        let can_be_made = |shelf: NodeId, stations: &[NodeId], to: NodeId| {
            let stops = [&[shelf], stations, &[to]].concat();
            let makes =
                |reach: &Reach| stops.windows(2).all(|it| reach.leads(it[0], it[1], Load::Shelf { from: shelf, to }));
            reaches.iter().zip(reached).any(|(reach, reached)| reached[shelf.index()] && makes(reach))
        };
        let listed = orders.listed.iter().zip(origins);
        for (_, origin) in listed.filter(|(it, _)| !can_be_made(it.shelf, &it.stations, it.return_to)) {
            findings.refuse(origin.error("no type of robot may drive all the lanes that this order needs"))?;
        }
        let Some(drawn) = &orders.drawn else { return Ok(()) };
        let is_served = |shelf| drawn.stations.iter().any(|&station| can_be_made(shelf, &[station], shelf));
        let unserved: Vec<NodeId> = drawn.shelves.iter().copied().filter(|&shelf| !is_served(shelf)).collect();
        if unserved.len() == drawn.shelves.len() {
            return findings
                .refuse(InputError::at("orders", "no type of robot may carry any shelf to a station and back"));
        } else if !unserved.is_empty() {
            let list = some_of(unserved.iter().map(|&shelf| ground.show(shelf)));
            findings
                .warn(format!("No order is drawn for these shelves, which no type may carry to a station: {list}."));
        }
        Ok(())
    }
}
