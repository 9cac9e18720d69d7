//! Orders of several lines, for which the dispatcher chooses the shelves and stations.

use std::cmp::Reverse;
use std::sync::Arc;

use super::drawn::{self, Served};
use super::stock::Skus;
use super::written::{Wanted, WrittenLine, WrittenOrder};
use crate::chance::{Chance, Purpose};
use crate::floor::{NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, quoted};
use crate::scenario::ground::Ground;
use crate::scenario::limits;
use crate::scenario::reach::Reach;
use crate::scenario::settings::{Count, MeanLines, OrderSettings, ReturnTo, Share, StockSettings};
use crate::setup::{DrawnLines, Item, LineOrders, Lines, ListedOrder, Skew, Stock};

const MEAN_LINES: f64 = 1.55;
const SKEW: [f64; 2] = [0.2, 0.8];
const OPEN_ORDERS: u64 = 12;
const BACKLOG_PER_STATION: usize = 50;

/// Whether the scenario asks for more than a shelf's round trip for each order.
pub fn are_needed(settings: &OrderSettings, has_stock: bool, written: &[WrittenOrder]) -> bool {
    let has_own_demand =
        has_stock || settings.combine == Some(true) || settings.open_orders.is_some() || settings.backlog.is_some();
    has_own_demand
        || settings.return_to == Some(ReturnTo::Nearest)
        || (settings.lines.is_some() && written.is_empty())
        || !written.iter().all(WrittenOrder::is_plain)
}

/// Writes the defaults of drawn demand into the settings.
fn settle_demand(settings: &mut OrderSettings, has_stock: bool, findings: &mut Findings) {
    let is_sized = has_stock || settings.open_orders.is_some() || settings.backlog.is_some();
    let has_lines = is_sized || settings.combine == Some(true);
    if has_lines && !is_sized && (settings.lines.is_none() || settings.skew.is_none()) {
        findings.warn(format!(
            "With orders.combine, drawn orders have {MEAN_LINES} lines and a skew of {SKEW:?} by default. To compare with a \
             run without it, set orders.lines and orders.skew in both."
        ));
    }
    settings.lines.get_or_insert(MeanLines(if has_lines { MEAN_LINES } else { 1.0 }));
    settings.skew.get_or_insert(if has_lines { SKEW } else { [0.5; 2] }.map(Share));
    if settings.two_stations.0 > 0.0 {
        findings.warn("orders.two_stations has no effect, as orders have lines.");
    }
}

pub fn build(
    (settings, stock): (&mut OrderSettings, Option<(&mut StockSettings, Skus)>),
    written: Vec<WrittenOrder>,
    seed: u64,
    ground: &Ground,
    reach: &Reach,
    findings: &mut Findings,
) -> Result<Lines, InputError> {
    let (has_stock, Served { shelves, stations }) = (stock.is_some(), drawn::served(ground, reach, findings)?);
    if written.is_empty() {
        settle_demand(settings, has_stock, findings);
    }
    let skew = drawn::skew(settings)?;
    let (is_drawn, stock) = match stock {
        Some((settings, skus)) => {
            (settings.file.is_none(), skus.into_stock(settings, shelves, (skew, seed), findings)?)
        }
        None => (true, Stock::new(shelves, Vec::new(), Vec::new())),
    };
    let orders = match written.is_empty() {
        true => LineOrders::Drawn(draw(settings, &stock, is_drawn, skew, seed)?),
        false => LineOrders::Listed(listed(written, &stock, &stations, ground, findings)?),
    };
    let is_usable = |&slot: &NodeId| drawn::is_beside(slot, stations[0], reach);
    let slots = || ground.floor.nodes_of(NodeKind::Slot).filter(is_usable).collect::<Arc<[NodeId]>>();
    let slots = (settings.return_to == Some(ReturnTo::Nearest)).then(slots);
    if slots.as_ref().is_some_and(|slots| slots.is_empty()) {
        findings.warn("orders.return_to has no effect, as the floor has no empty slot that a shelf can be carried to.");
    }
    Ok(Lines {
        orders,
        stock: Arc::new(stock),
        slots,
        combine: *settings.combine.get_or_insert(has_stock),
        open_orders: settings.open_orders.get_or_insert(Count(OPEN_ORDERS)).get(),
        backlog: settings.backlog.map_or(stations.len() * BACKLOG_PER_STATION, Count::get),
        pick_time: settings.pick_time.time(),
        stations: stations.into(),
    })
}

/// The items that lines are drawn from, the most wanted first. Drawn SKUs are ranked already. Of the SKUs in a file of
/// stock, those on the most shelves are taken to be the most wanted.
fn draw(
    settings: &OrderSettings,
    stock: &Stock,
    is_ranked: bool,
    skew: Skew,
    seed: u64,
) -> Result<DrawnLines, InputError> {
    let skus = (0..stock.skus.len()).map(|sku| stock.sku_item(sku)).filter(|&item| !stock.holders(item).is_empty());
    let mut items: Vec<Item> =
        if stock.skus.is_empty() { (0..stock.shelves.len() as u32).map(Item).collect() } else { skus.collect() };
    if items.is_empty() {
        return Err(InputError::at("stock.file", "none of its shelves can be carried to the stations and back"));
    } else if stock.skus.is_empty() || !is_ranked {
        Chance::new(seed, Purpose::Stock, 1).shuffle(&mut items);
        items.sort_by_key(|&item| Reverse(stock.holders(item).len()));
    }
    let (count, rate) = (settings.count.map(|count| count.0), settings.rate.map(|rate| rate.0));
    Ok(DrawnLines { count, rate, mean_lines: settings.lines.map_or(1.0, |mean| mean.0), items: items.into(), skew })
}

fn listed(
    written: Vec<WrittenOrder>,
    stock: &Stock,
    stations: &[NodeId],
    ground: &Ground,
    findings: &mut Findings,
) -> Result<Arc<[ListedOrder]>, InputError> {
    let lines = || written.iter().flat_map(|order| &order.lines);
    let (free, all) = (lines().filter(|line| line.station.is_none()).count(), lines().count());
    if free > 0 && (free < all || stock.skus.is_empty()) {
        findings.warn(format!("{free} of {all} listed lines name no station, so the dispatcher chooses one."));
    }
    let mut orders = Vec::with_capacity(written.len());
    for order in written {
        let lines = order.lines.iter().map(|line| resolve(line, &order, stock, stations, ground));
        match check(&order).and_then(|()| lines.collect()) {
            Ok(lines) => orders.push(ListedOrder { release: order.release, name: order.name, lines }),
            Err(error) => findings.refuse(error)?,
        }
    }
    findings.verdict()?;
    Ok(orders.into())
}

fn check(order: &WrittenOrder) -> Result<(), InputError> {
    if order.lines.len() > limits::ORDER_LINES {
        return Err(order.origin.error(format!("this order has more than the limit of {} lines", limits::ORDER_LINES)));
    }
    if order.return_to.is_some_and(|slot| order.lines.iter().any(|line| line.wanted != Wanted::Shelf(slot))) {
        let hint =
            "Where orders have lines, shelves are not fetched in the orders' turn. orders.return_to says where all go.";
        return Err(order.origin.part("return_to").error("this order cannot name a return slot").hint(hint));
    }
    Ok(())
}

fn resolve(
    line: &WrittenLine,
    order: &WrittenOrder,
    stock: &Stock,
    stations: &[NodeId],
    ground: &Ground,
) -> Result<(Item, Option<NodeId>), InputError> {
    let refuse = |cause: String| order.origin_of(line).error(cause);
    if let Some(station) = line.station.filter(|station| stations.binary_search(station).is_err()) {
        ground.station(station, &order.origin_of(line))?;
        return Err(refuse(format!(
            "loaded robots cannot get between {} and the other stations",
            ground.show(station)
        )));
    }
    let item = match line.wanted {
        Wanted::Sku(sku) if !stock.holders(stock.sku_item(sku)).is_empty() => stock.sku_item(sku),
        Wanted::Sku(sku) => {
            return Err(refuse(format!(
                "no shelf with {} can be carried to the stations and back",
                quoted(&stock.skus[sku])
            )));
        }
        Wanted::Shelf(node) => Item(stock.shelves.binary_search(&node).map_err(|_| match ground.kind(node) {
            NodeKind::Shelf => {
                refuse(format!("the shelf at {} cannot be carried to the stations and back", ground.show(node)))
            }
            _ => ground.no_shelf(node, &order.origin_of(line)),
        })? as u32),
    };
    Ok((item, line.station))
}
