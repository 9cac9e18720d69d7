//! A floor's levels, lifts, doors, blocks and parking places, and which types may drive its lanes.

use indexmap::IndexSet;
use serde::Serialize;

use crate::debug::{block_title, device_title};
use crate::floor::{Device, Lane, NodeId};
use crate::setup::Setup;
use crate::time::Time;

/// A list by node or by lane is empty if all its entries would be 0.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Plant<'a> {
    levels: &'a [String],
    level_of: Vec<u16>,
    /// The lifts, and then the doors.
    devices: Vec<Fixture<'a>>,
    blocks: Vec<Fixture<'a>>,
    parking: &'a [NodeId],
    /// Each ride's lane, and the degrees at which a robot faces during it.
    rides: Vec<(usize, f64)>,
    /// The lanes that are not as long as the straight line, each with its metres.
    lengths: Vec<(usize, f64)>,
    /// The different lists of types to which lanes are limited.
    limits: IndexSet<Vec<&'a str>>,
    /// For each lane its place in `limits` + 1, or 0 if the whole fleet may drive it.
    limit_of: Vec<usize>,
}

#[derive(Serialize)]
struct Fixture<'a> {
    name: &'a str,
    /// With the word for its kind, as sentences have it.
    title: String,
    nodes: &'a [NodeId],
    #[serde(flatten)]
    kind: Kind,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase", rename_all_fields = "camelCase")]
enum Kind {
    Lift { travel_time: Time, door_time: Time },
    Door { open_time: Time, stays_open: Time },
    Block { is_one_way: bool },
}

impl Plant<'_> {
    pub fn of(setup: &Setup) -> Plant<'_> {
        let (floor, plant) = (&*setup.floor, setup.floor.plant());
        let devices = plant.device_ids().map(|id| {
            let kind = match plant.device(id) {
                Device::Lift(lift) => Kind::Lift { travel_time: lift.travel_time, door_time: lift.door_time },
                Device::Door(door) => Kind::Door { open_time: door.open_time, stays_open: door.stays_open },
            };
            let (name, nodes) = (plant.device(id).name(), plant.device(id).nodes());
            Fixture { name, title: device_title(floor, id), nodes, kind }
        });
        let blocks = plant.blocks.iter().map(|block| Fixture {
            name: &block.name,
            title: block_title(block),
            nodes: &block.nodes,
            kind: Kind::Block { is_one_way: block.is_one_way },
        });
        let lanes = || floor.lanes().iter().enumerate();
        let is_straight =
            |lane: &Lane| (floor.node(lane.from).distance_to(floor.node(lane.to)) - lane.length).abs() < 1e-3;
        let mut limits = IndexSet::new();
        let limit_of = floor.lanes().iter().map(|lane| limit(lane, setup).map_or(0, |it| limits.insert_full(it).0 + 1));
        Plant {
            limit_of: unless_all_zero(limit_of.collect()),
            limits,
            levels: &plant.levels,
            level_of: unless_all_zero(floor.node_ids().map(|node| floor.node(node).level.0).collect()),
            devices: devices.collect(),
            blocks: blocks.collect(),
            parking: &plant.parking,
            rides: lanes().filter(|it| it.1.is_ride).map(|(id, lane)| (id, lane.bearing.degrees())).collect(),
            lengths: lanes().filter(|it| !it.1.is_ride && !is_straight(it.1)).map(|it| (it.0, it.1.length)).collect(),
        }
    }
}

/// The types that may drive a lane, unless every type of the fleet may.
fn limit<'a>(lane: &Lane, setup: &'a Setup) -> Option<Vec<&'a str>> {
    let names: Vec<&str> = setup.floor.permits(lane)?.iter().map(|permit| permit.robot_type.as_str()).collect();
    setup.types.iter().any(|it| !names.contains(&it.name.as_str())).then_some(names)
}

fn unless_all_zero<T: Default + PartialEq>(values: Vec<T>) -> Vec<T> {
    if values.iter().all(|value| *value == T::default()) { Vec::new() } else { values }
}
