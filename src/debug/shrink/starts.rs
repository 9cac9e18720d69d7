//! The cases from which shrinking may start, the most promising first.

use toml::{Table, Value};

use super::case::{Case, Extent};
use super::snapshot::{Camera, Snapshot};
use super::{Subject, graph};
use crate::debug::{Incident, incidents};
use crate::floor::{Floor, NodeId};
use crate::setup::{Fault, RobotId, RobotSetup, Setup, TypeId, Work};

/// How many of the nearest robots are tried, before the whole fleet is.
const CROWDS: [usize; 4] = [8, 32, 128, 512];
/// What a snapshot keeps of the scenario. Its robots have plain goals instead of the work.
const RULES: [&str; 10] =
    ["format", "seed", "floor", "fleet", "traffic", "network", "robot_type", "lift", "door", "block"];
const WORK: [&str; 5] = ["duration", "errands", "orders", "battery", "dispatch"];
/// Transports and order lines are kept as they were written, and so is the floor that they name.
const AS_WRITTEN: [&str; 4] = ["orders", "order", "stock", "transport"];

/// Snapshots of the robots round the heart of the symptom, and last the whole scenario.
pub fn starts(subject: &Subject, camera: Camera) -> Vec<Case> {
    let (setup, settings, mut cases) = (&*subject.setup, &subject.settings, Vec::new());
    if let Some((heart, _)) = subject.symptom.heart() {
        let snapshots = camera.snapshots();
        let crowds = CROWDS.into_iter().filter(|crowd| (heart.len()..setup.robots.len()).contains(crowd));
        for crowd in crowds.chain([setup.robots.len()]) {
            for snapshot in &snapshots {
                let case = around(&heart, crowd, snapshot, setup, settings);
                let any_loaded = snapshot.robots.iter().any(|pose| pose.loaded);
                cases.extend((any_loaded && case.window().is_some()).then(|| Case { walled: true, ..case.clone() }));
                cases.push(case);
            }
        }
    }
    let whole = whole(setup, settings);
    // An imported file can hold more than its nodes and lanes, such as the places to which errands go. Lane weights too
    // are kept only with the floor as it was given.
    let has_more = matches!(whole.extent, Extent::Graph(_)) || setup.lane_weights.weighted_count() > 0;
    let as_given = has_more.then(|| Case { extent: Extent::AsGiven, ..whole.clone() });
    cases.extend([whole].into_iter().chain(as_given));
    cases
}

fn keeping(keys: &[&str], robots: Vec<(RobotId, RobotSetup)>, setup: &Setup, settings: &Table) -> Case {
    let mut settings: Table = settings.clone().into_iter().filter(|(key, _)| keys.contains(&key.as_str())).collect();
    for (table, key) in [("fleet", "count"), ("orders", "file"), ("orders", "start")] {
        settings.get_mut(table).and_then(|table| table.as_table_mut()?.remove(key));
    }
    let types = settings.get_mut("robot_type").and_then(Value::as_array_mut).into_iter().flatten();
    for entry in types.filter_map(Value::as_table_mut) {
        entry.retain(|key, _| key != "count" && (key != "battery" || keys.contains(&key)));
    }
    let plant = setup.floor.plant();
    let named_types = setup.types.iter().zip((0..).map(TypeId)).filter(|it| !it.0.name.is_empty());
    Case {
        settings,
        extent: extent(&setup.floor, robots.iter().map(|it| it.1.start)),
        robots,
        orders: Vec::new(),
        faults: Vec::new(),
        walled: false,
        types: named_types.map(|it| it.1).collect(),
        devices: plant.device_ids().collect(),
        blocks: plant.blocks.clone(),
        parking: plant.parking.clone(),
    }
}

/// The whole floor, ready to be cropped round robots that start at these nodes.
fn extent(floor: &Floor, starts: impl Iterator<Item = NodeId>) -> Extent {
    if let Some(size) = floor.grid_size() {
        return Extent::Grid(size.map(|cells| [0, cells - 1]));
    } else if !graph::can_be_listed(floor) {
        return Extent::AsGiven;
    }
    let (away, mut nodes) = (floor.distances_to_any(starts, |_| true), Vec::from_iter(graph::own_nodes(floor)));
    nodes.sort_by(|a, b| away[a.index()].total_cmp(&away[b.index()]));
    Extent::Graph(nodes)
}

/// The `crowd` robots nearest to those of the heart, with the snapshot's moment as time 0.
fn around(heart: &[RobotId], crowd: usize, snapshot: &Snapshot, setup: &Setup, settings: &Table) -> Case {
    let mut poses: Vec<_> = snapshot.robots.iter().collect();
    poses.sort_by_cached_key(|pose| {
        let to =
            |other: &RobotId| setup.floor.least_distance(pose.robot.start, snapshot.robots[other.index()].robot.start);
        heart.iter().map(|other| (to(other) * 1e3) as u64).min()
    });
    poses.truncate(crowd);
    poses.sort_by_key(|pose| (pose.assigned, pose.id));
    let to_come = incidents(setup).filter(|it| it.fault.until.is_none_or(|until| until > snapshot.time));
    let shifted = |Incident { fault, device }| {
        let (at, until) = (fault.at - snapshot.time, fault.until.map(|until| until - snapshot.time));
        Incident { fault: Fault { at, until, ..fault }, device }
    };
    let robots = poses.into_iter().map(|pose| (pose.id, pose.robot.clone())).collect();
    Case { faults: to_come.map(shifted).collect(), ..keeping(&RULES, robots, setup, settings) }
}

/// The scenario as it was, with its robots, orders and faults listed one by one.
fn whole(setup: &Setup, settings: &Table) -> Case {
    let robots = (0..).map(RobotId).zip(setup.robots.iter().cloned()).collect();
    let mut case =
        Case { faults: incidents(setup).collect(), ..keeping(&[&RULES[..], &WORK].concat(), robots, setup, settings) };
    if setup.work.lines().is_some() || !setup.transports.is_empty() {
        case.settings.extend(settings.clone().into_iter().filter(|(key, _)| AS_WRITTEN.contains(&key.as_str())));
        case.extent = Extent::AsGiven;
    } else if let Work::Orders(orders) = &setup.work {
        case.orders = orders.listed.to_vec();
    }
    case
}
