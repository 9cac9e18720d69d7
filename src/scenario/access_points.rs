//! The access points, and which nodes each one serves.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::error::{Findings, InputError, Origin, quoted};
use super::ground::Ground;
use super::parts;
use super::settings::{AccessPointEntry, BitRate, Count, CountOrList, NetworkSettings, Seconds};
use crate::floor::Partition;
use crate::setup::AccessPoints;

const KEY: &str = "network.access_points";

pub fn access_points(
    settings: &mut NetworkSettings,
    ground: &Ground,
    findings: &mut Findings,
) -> Result<Option<AccessPoints>, InputError> {
    let Some(given) = &settings.access_points else {
        let keys = [
            ("bit_rate", settings.bit_rate.is_some()),
            ("overhead", settings.overhead.is_some()),
            ("buffer", settings.buffer.is_some()),
            ("roaming_gap", settings.roaming_gap.is_some()),
        ];
        for (key, _) in keys.into_iter().filter(|it| it.1) {
            findings.warn(format!("network.{key} has no effect without {KEY}: the radio carries any load."));
        }
        return Ok(None);
    };
    let usual = *settings.bit_rate.get_or_insert(BitRate(6e6));
    let (cells, bit_rates) = match given {
        CountOrList::Count(count) => {
            let even = vec![1.0; ground.floor.node_count()];
            (parts::cut(count.get(), &even, &ground.floor, KEY)?, vec![usual.0; count.get()])
        }
        CountOrList::List(entries) => {
            (nearest(entries, ground)?, entries.iter().map(|entry| entry.bit_rate.unwrap_or(usual).0).collect())
        }
    };
    Ok(Some(AccessPoints {
        cells,
        bit_rates,
        overhead: settings.overhead.get_or_insert(Count(200)).get(),
        buffer: settings.buffer.get_or_insert(Count(1000)).get(),
        roaming_gap: settings.roaming_gap.get_or_insert(Seconds(0.05)).time(),
    }))
}

/// Gives each node to the nearest access point on its level.
fn nearest(entries: &[AccessPointEntry], ground: &Ground) -> Result<Partition, InputError> {
    let (floor, names) = (&ground.floor, parts::names(entries.iter().map(|it| it.name.as_ref()), KEY)?);
    let origin = |place: usize| Origin::key(format!("{KEY}.{place}"));
    let mut on_level = vec![Vec::new(); floor.plant().levels.len().max(1)];
    for (place, entry) in entries.iter().enumerate() {
        let node = floor.node(ground.node(&entry.at, &origin(place).part("at"))?);
        on_level[usize::from(node.level.0)].push(GeomWithData::new(node.position(), place as u16));
    }
    let on_level: Vec<RTree<_>> = on_level.into_iter().map(RTree::bulk_load).collect();
    let cell_of = floor.node_ids().map(|id| {
        let node = floor.node(id);
        let found = on_level[usize::from(node.level.0)].nearest_neighbor(node.position());
        found.map(|point| point.data).ok_or_else(|| {
            let level = quoted(floor.level_name(id).unwrap_or_default());
            InputError::at(KEY, format!("the level {level} has no access point"))
        })
    });
    let cells = Partition::new(names, cell_of.collect::<Result<_, _>>()?);
    match cells.parts.iter().position(|cell| cell.nodes.is_empty()) {
        Some(place) => Err(origin(place).part("at").error("another access point hangs in the same place")),
        None => Ok(cells),
    }
}
