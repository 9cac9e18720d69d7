//! The areas of controllers and the cells of access points, as the page draws them.

use serde::Serialize;

use crate::floor::{Floor, Partition, titled};
use crate::setup::Setup;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Parts<'a> {
    names: Vec<&'a str>,
    /// With the word for their kind, as sentences have them.
    titles: Vec<String>,
    /// By node.
    part_of: Vec<u16>,
}

impl<'a> Parts<'a> {
    pub fn areas(setup: &'a Setup) -> Option<Parts<'a>> {
        Parts::of("area", &setup.areas, &setup.floor)
    }

    pub fn coverage(setup: &'a Setup) -> Option<Parts<'a>> {
        Parts::of("access point", &setup.network.access_points.as_ref()?.cells, &setup.floor)
    }

    fn of(kind: &str, partition: &'a Partition, floor: &Floor) -> Option<Parts<'a>> {
        (!partition.parts.is_empty()).then(|| Parts {
            names: partition.parts.iter().map(|part| part.name.as_str()).collect(),
            titles: partition.parts.iter().map(|part| titled(kind, &part.name)).collect(),
            part_of: floor.node_ids().map(|node| partition.part_of(node)).collect(),
        })
    }
}
