//! Adds the scenario's own lifts, doors, blocks and parking places to those of an imported floor, and checks them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{InputError, Origin, quoted};
use super::ground::{find, show};
use super::limits;
use super::settings::{Admits, Name, Place, Settings};
use crate::floor::{Block, Door, Floor, Lift, NodeId, NodeKind, Plant};
use crate::time::Time;

/// A lift with the default times.
pub fn lift(name: String, stops: Vec<NodeId>) -> Lift {
    Lift { name, stops, travel_time: Time::SECOND * 10, door_time: Time::ZERO }
}

/// A door with the default times.
pub fn door(name: String, nodes: Vec<NodeId>) -> Door {
    Door { name, nodes, open_time: Time::SECOND * 4, stays_open: Time::SECOND * 2 }
}

/// An entry with the name of an imported lift or door changes that one.
pub fn complete(mut plant: Plant, settings: &Settings, floor: &Floor) -> Result<Plant, InputError> {
    let (lift_origins, door_origins) =
        (add_lifts(&mut plant, settings, floor)?, add_doors(&mut plant, settings, floor)?);
    for (index, entry) in settings.block.iter().enumerate() {
        let origin = Origin::key(format!("block.{index}.nodes"));
        if entry.nodes.is_empty() {
            return Err(origin.error("a block needs a node"));
        }
        let (name, nodes) = (name_of(entry.name.as_ref(), "block", index), nodes(&entry.nodes, &origin, floor)?);
        plant.blocks.push(Block { name, nodes, is_one_way: entry.admits == Admits::OneWay });
    }
    plant.parking.extend(nodes(&settings.floor.parking, &Origin::key("floor.parking"), floor)?);
    plant.parking.sort_unstable();
    plant.parking.dedup();
    plant.lifts.iter().zip(&lift_origins).try_for_each(|(lift, origin)| check_lift(lift, &plant, origin, floor))?;
    check_devices(&plant, lift_origins.iter().chain(&door_origins), floor)?;
    Ok(plant)
}

/// Applies each `[[lift]]`, and returns where each of the plant's lifts was written.
fn add_lifts(plant: &mut Plant, settings: &Settings, floor: &Floor) -> Result<Vec<Origin>, InputError> {
    let imported = plant.lifts.len();
    let mut origins = vec![Origin::key("floor.file"); imported];
    for (index, entry) in settings.lift.iter().enumerate() {
        let (origin, name) = (Origin::key(format!("lift.{index}")), name_of(entry.name.as_ref(), "lift", index));
        let place = plant.lifts[..imported].iter().position(|lift| lift.name == name).unwrap_or_else(|| {
            plant.lifts.push(lift(name, Vec::new()));
            origins.push(origin.clone());
            plant.lifts.len() - 1
        });
        let lift = &mut plant.lifts[place];
        if !entry.stops.is_empty() {
            (lift.stops, origins[place]) = (nodes(&entry.stops, &origin.part("stops"), floor)?, origin.part("stops"));
        }
        lift.travel_time = entry.travel_time.map_or(lift.travel_time, |time| time.time());
        lift.door_time = entry.door_time.map_or(lift.door_time, |time| time.time());
    }
    Ok(origins)
}

/// Applies each `[[door]]`, and returns where each of the plant's doors was written.
fn add_doors(plant: &mut Plant, settings: &Settings, floor: &Floor) -> Result<Vec<Origin>, InputError> {
    let imported = plant.doors.len();
    let mut origins = vec![Origin::key("floor.file"); imported];
    for (index, entry) in settings.door.iter().enumerate() {
        let (origin, name) = (Origin::key(format!("door.{index}")), name_of(entry.name.as_ref(), "door", index));
        let place = plant.doors[..imported].iter().position(|door| door.name == name).unwrap_or_else(|| {
            plant.doors.push(door(name, Vec::new()));
            origins.push(origin.clone());
            plant.doors.len() - 1
        });
        let door = &mut plant.doors[place];
        if !entry.nodes.is_empty() {
            (door.nodes, origins[place]) = (nodes(&entry.nodes, &origin.part("nodes"), floor)?, origin.part("nodes"));
        }
        door.open_time = entry.open_time.map_or(door.open_time, |time| time.time());
        door.stays_open = entry.stays_open.map_or(door.stays_open, |time| time.time());
    }
    Ok(origins)
}

fn name_of(given: Option<&Name>, kind: &str, index: usize) -> String {
    given.map_or_else(|| format!("{kind} {}", index + 1), |name| name.0.clone())
}

fn nodes(places: &[Place], origin: &Origin, floor: &Floor) -> Result<Vec<NodeId>, InputError> {
    places.iter().enumerate().map(|(index, place)| find(floor, place, &origin.part(index))).collect()
}

fn check_lift(lift: &Lift, plant: &Plant, origin: &Origin, floor: &Floor) -> Result<(), InputError> {
    let name = quoted(&lift.name);
    if !(2..=limits::LIFT_STOPS).contains(&lift.stops.len()) {
        let cause = format!("{name} needs from 2 to {} stops, and has {}", limits::LIFT_STOPS, lift.stops.len());
        return Err(origin.error(cause).hint("List the cabin's node on each level as `stops`."));
    }
    for &stop in &lift.stops {
        let here = show(floor, stop);
        if floor.node(stop).kind != NodeKind::Floor {
            return Err(origin.error(format!("{here} is a stop of {name}, so it has to be plain floor")));
        }
        if let Some(other) = floor.joined_to(stop).find(|other| plant.lifts.iter().any(|it| it.stops.contains(other))) {
            let cause = format!("a lane joins {here} and {}, which are both in a lift", show(floor, other));
            return Err(origin.error(cause).hint("Remove that lane. The lift itself takes robots from stop to stop."));
        }
    }
    Ok(())
}

fn check_devices<'a>(
    plant: &Plant,
    origins: impl Iterator<Item = &'a Origin>,
    floor: &Floor,
) -> Result<(), InputError> {
    let (mut owners, mut names) = (FxHashMap::default(), FxHashSet::default());
    for (id, origin) in plant.device_ids().zip(origins) {
        let (device, name) = (plant.device(id), quoted(plant.device(id).name()));
        if !names.insert(device.name()) {
            return Err(origin.error(format!("two lifts or doors are named {name}")));
        } else if device.nodes().is_empty() {
            return Err(origin.error(format!("{name} has no nodes")).hint("List those in its doorway as `nodes`."));
        }
        for &node in device.nodes() {
            let cause = match owners.insert(node, id) {
                None => continue,
                Some(other) if other == id => format!("{name} lists {} twice", show(floor, node)),
                Some(other) => {
                    format!("{} belongs to both {} and {name}", show(floor, node), quoted(plant.device(other).name()))
                }
            };
            return Err(origin.error(cause));
        }
    }
    match plant.parking.iter().find(|node| owners.contains_key(node)) {
        Some(&node) => Err(InputError::at("floor.parking", format!("{} is in a lift or a door", show(floor, node)))),
        None => Ok(()),
    }
}
