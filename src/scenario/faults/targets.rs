//! Which robots, nodes, controllers, lifts or doors a `[[fault]]` strikes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::chance::Chance;
use crate::floor::{Device, NodeId};
use crate::scenario::error::{InputError, Origin, did_you_mean, quoted};
use crate::scenario::ground::Ground;
use crate::scenario::network::corners;
use crate::scenario::settings::{FaultEntry, FaultName, Name};
use crate::setup::{Arbitration, AreaId, FaultKind, RobotId, Setup};

/// What one entry names. Whatever it leaves open is drawn anew for each of its faults.
pub struct Targets<'a> {
    setup: &'a Setup,
    kind: FaultName,
    robot: Option<RobotId>,
    nodes: Vec<NodeId>,
    /// The outages of the controllers of those nodes.
    outages: Vec<FaultKind>,
    /// The outage of every controller, if each is as likely to fail as any other.
    any_controller: Option<Vec<FaultKind>>,
    devices: Vec<Device<'a>>,
}

impl<'a> Targets<'a> {
    pub fn new(
        entry: &FaultEntry,
        robot: Option<RobotId>,
        nodes: Vec<NodeId>,
        devices: Vec<Device<'a>>,
        setup: &'a Setup,
    ) -> Targets<'a> {
        let strikes_each = entry.kind == FaultName::ArbiterDown && entry.rate_each.is_some();
        let (outages, any_controller) = (outages_of(&nodes, setup), strikes_each.then(|| controllers(setup)));
        Targets { setup, kind: entry.kind, robot, nodes, outages, any_controller, devices }
    }

    /// How many there are for `rate_each` to apply to.
    pub fn count(&self) -> usize {
        match self.kind {
            FaultName::RobotStops | FaultName::RadioGap => self.setup.robots.len(),
            FaultName::NodeBlocked => self.setup.floor.node_count(),
            FaultName::ArbiterDown => self.any_controller.as_ref().map_or(0, Vec::len),
            FaultName::LiftFails | FaultName::DoorFails => self.devices.len(),
        }
    }

    /// All that one fault of the entry strikes together.
    pub fn draw(&self, chance: &mut Chance) -> Vec<FaultKind> {
        // Every kind of fault draws a robot and a node, used or not. To skip a draw would change all later ones.
        let robot = self.robot.unwrap_or_else(|| RobotId(chance.below(self.setup.robots.len()) as u32));
        let drawn = self.nodes.is_empty().then(|| NodeId(chance.below(self.setup.floor.node_count()) as u32));
        match self.kind {
            FaultName::RobotStops => vec![FaultKind::RobotStops(robot)],
            FaultName::RadioGap => vec![FaultKind::RadioGap(robot)],
            FaultName::NodeBlocked => self.nodes.iter().copied().chain(drawn).map(FaultKind::NodeBlocked).collect(),
            FaultName::ArbiterDown => match (&self.any_controller, drawn) {
                (Some(all), _) => vec![all[chance.below(all.len())]],
                (None, Some(node)) => vec![outage_of(node, self.setup)],
                (None, None) => self.outages.clone(),
            },
            FaultName::LiftFails | FaultName::DoorFails => {
                let device = &self.devices[chance.below(self.devices.len())];
                device.nodes().iter().copied().map(FaultKind::NodeBlocked).collect()
            }
        }
    }
}

/// The robot that a fault names. `robots` has the whole fleet by name.
pub fn robot(
    name: &Name,
    robots: &FxHashMap<&str, RobotId>,
    setup: &Setup,
    origin: &Origin,
) -> Result<RobotId, InputError> {
    robots.get(&*name.0).copied().ok_or_else(|| {
        let hint = did_you_mean(&name.0, setup.robots.iter().map(|robot| &*robot.name));
        let hint = hint.unwrap_or_else(|| "Robots without a name of their own are r0, r1 and so on.".to_owned());
        origin.part("robot").error(format!("no robot is named {}", quoted(&name.0))).hint(hint)
    })
}

/// The nodes that a fault names, one by one or as a rectangle.
pub fn nodes(entry: &FaultEntry, ground: &Ground, origin: &Origin) -> Result<Vec<NodeId>, InputError> {
    let named = entry.node.iter().map(|it| ("node", it)).chain(entry.nodes.iter().map(|it| ("nodes", it)));
    let mut nodes: Vec<NodeId> =
        named.map(|(key, place)| ground.node(place, &origin.part(key))).collect::<Result<_, _>>()?;
    nodes.extend(corners([entry.from, entry.to], &ground.floor, origin)?);
    nodes.sort_unstable();
    nodes.dedup();
    Ok(nodes)
}

/// The lifts or doors that a fault may strike. It closes all the nodes of one.
pub fn devices<'a>(entry: &FaultEntry, setup: &'a Setup, origin: &Origin) -> Result<Vec<Device<'a>>, InputError> {
    let plant = setup.floor.plant();
    let (what, mut all): (_, Vec<Device>) = match entry.kind {
        FaultName::LiftFails => ("lift", plant.lifts.iter().map(Device::Lift).collect()),
        FaultName::DoorFails => ("door", plant.doors.iter().map(Device::Door).collect()),
        _ => return Ok(Vec::new()),
    };
    if let Some(name) = &entry.device {
        let hint = did_you_mean(&name.0, all.iter().map(|device| device.name()));
        all.retain(|device| device.name() == name.0);
        if all.is_empty() {
            return Err(origin.part("device").error(format!("no {what} is named {}", quoted(&name.0))).hint_if(hint));
        }
    }
    if all.is_empty() { Err(origin.error(format!("there is no {what} for this fault to strike"))) } else { Ok(all) }
}

/// The outage of whoever arbitrates for a node.
fn outage_of(node: NodeId, setup: &Setup) -> FaultKind {
    match setup.traffic.arbitration {
        Arbitration::Distributed => FaultKind::ArbiterDown(Some(node)),
        Arbitration::Centralized => FaultKind::ArbiterDown(None),
        Arbitration::Areas => FaultKind::AreaDown(AreaId(setup.areas.part_of(node))),
    }
}

/// The same for several nodes, with each controller once.
fn outages_of(nodes: &[NodeId], setup: &Setup) -> Vec<FaultKind> {
    let mut seen = FxHashSet::default();
    nodes.iter().map(|&node| outage_of(node, setup)).filter(|&kind| seen.insert(kind)).collect()
}

/// The outage of each controller that there is.
fn controllers(setup: &Setup) -> Vec<FaultKind> {
    outages_of(&setup.floor.owners().collect::<Vec<_>>(), setup)
}
