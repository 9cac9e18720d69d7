//! Orders as the user has listed them, in the scenario or in a file.

use super::stock::Skus;
use crate::floor::NodeId;
use crate::scenario::error::{Findings, InputError, Origin};
use crate::scenario::files::Files;
use crate::scenario::ground::Ground;
use crate::scenario::settings::{OrderEntry, OrderSettings};
use crate::scenario::sheets::{Start, Timeline, orders};
use crate::time::Time;

/// An order before it is known where its shelves will stand.
pub struct WrittenOrder {
    pub origin: Origin,
    pub name: Option<Box<str>>,
    pub release: Time,
    /// Never empty.
    pub lines: Vec<WrittenLine>,
    pub return_to: Option<NodeId>,
}

pub struct WrittenLine {
    pub wanted: Wanted,
    pub station: Option<NodeId>,
    /// Its line in a file.
    pub row: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Shelf(NodeId),
    /// By its place among the SKUs.
    Sku(usize),
}

impl WrittenOrder {
    /// Whether it is one shelf's round trip past stations that it names.
    pub fn is_plain(&self) -> bool {
        let first = self.lines[0].wanted;
        matches!(first, Wanted::Shelf(_))
            && self.lines.iter().all(|line| line.wanted == first && line.station.is_some())
    }

    pub fn origin_of(&self, line: &WrittenLine) -> Origin {
        if let Origin::Line(path, _) = &self.origin {
            Origin::Line(path.clone(), line.row)
        } else {
            self.origin.clone()
        }
    }
}

/// The first `orders.count` listed orders by release. There are none if they are to be drawn.
pub fn read(
    (settings, entries): (&OrderSettings, &[OrderEntry]),
    timeline: &mut Timeline,
    mut skus: Option<&mut Skus>,
    ground: &Ground,
    files: &mut Files,
    findings: &mut Findings,
) -> Result<Vec<WrittenOrder>, InputError> {
    let mut written = match &settings.file {
        None => {
            let orders = entries.iter().enumerate().map(|(index, it)| order(it, index, skus.as_deref_mut(), ground));
            orders.collect::<Result<Vec<_>, _>>()?
        }
        Some(_) if !entries.is_empty() => {
            return Err(InputError::at("orders.file", "give only one of `file` and [[order]]"));
        }
        Some(file) => {
            let start = Start { key: "orders.start".to_owned(), given: settings.start.as_deref(), timeline };
            orders::read(&files.text(file, "orders.file")?, start, &ground.floor, skus, findings)?
        }
    };
    written.sort_by_key(|order| order.release);
    if let Some(count) = settings.count.map(|count| count.get()).filter(|&count| count < written.len()) {
        findings.warn(format!("orders.count keeps the first {count} of {} listed orders.", written.len()));
        written.truncate(count);
    }
    Ok(written)
}

fn order(
    entry: &OrderEntry,
    index: usize,
    mut skus: Option<&mut Skus>,
    ground: &Ground,
) -> Result<WrittenOrder, InputError> {
    let (origin, mut wanted) = (Origin::key(format!("order.{index}")), Vec::new());
    for (key, place) in entry.shelf.iter().map(|it| ("shelf", it)).chain(entry.shelves.iter().map(|it| ("shelves", it)))
    {
        wanted.push(Wanted::Shelf(ground.node(place, &origin.part(key))?));
    }
    for name in &entry.skus {
        let no_stock = || origin.part("skus").error("no shelf holds a SKU, as the scenario has no [stock]");
        wanted.push(Wanted::Sku(skus.as_deref_mut().ok_or_else(no_stock)?.ordered(&name.0, &origin.part("skus"))?));
    }
    let stations = entry.stations.iter().map(|station| ground.node(station, &origin.part("stations")));
    let stations: Vec<NodeId> = stations.collect::<Result<_, _>>()?;
    let line = |wanted, station| WrittenLine { wanted, station, row: 0 };
    let lines = match (&wanted[..], &stations[..]) {
        ([], _) => {
            return Err(origin
                .error("the key `shelf` is missing")
                .hint("An order needs `shelf`, `shelves` or `skus`."));
        }
        (_, [] | [_]) => wanted.iter().map(|&wanted| line(wanted, stations.first().copied())).collect(),
        (&[only], _) => stations.iter().map(|&station| line(only, Some(station))).collect(),
        _ => {
            return Err(origin
                .part("stations")
                .error("an order for several shelves or SKUs names one station at most"));
        }
    };
    let return_to = entry.return_to.as_ref().map(|slot| ground.node(slot, &origin.part("return_to"))).transpose()?;
    Ok(WrittenOrder { origin, name: None, release: entry.release.time(), lines, return_to })
}
