//! The cases from which shrinking may start, the most promising first.

use toml::Table;

use super::Subject;
use super::case::Case;
use super::snapshot::{Camera, Snapshot};
use crate::debug::knots::knots;
use crate::setup::{Fault, RobotId, Setup, Work};

/// How many of the nearest robots are tried, before the whole fleet is.
const CROWDS: [usize; 4] = [8, 32, 128, 512];
/// What a snapshot keeps of the scenario. Its robots have plain goals instead of the work.
const RULES: [&str; 6] = ["format", "seed", "floor", "fleet", "traffic", "network"];
const WORK: [&str; 4] = ["duration", "errands", "orders", "battery"];

/// Snapshots of the robots round the oldest knot, and last the whole scenario.
pub fn starts(subject: &Subject, camera: Camera) -> Vec<Case> {
    let (setup, settings, mut cases) = (&*subject.setup, &subject.settings, Vec::new());
    if let Some(knot) = knots(&subject.evidence).first() {
        let snapshots = camera.snapshots();
        let heart: Vec<RobotId> = knot.heart.iter().map(|robot| RobotId(robot.number)).collect();
        let crowds = CROWDS.into_iter().filter(|crowd| (heart.len()..setup.robots.len()).contains(crowd));
        for crowd in crowds.chain([setup.robots.len()]) {
            for snapshot in &snapshots {
                let case = around(&heart, crowd, snapshot, setup, settings);
                let any_loaded = snapshot.robots.iter().any(|pose| pose.loaded);
                cases.extend((any_loaded && case.window.is_some()).then(|| Case { walled: true, ..case.clone() }));
                cases.push(case);
            }
        }
    }
    cases.push(whole(setup, settings));
    cases
}

fn keeping(keys: &[&str], setup: &Setup, settings: &Table) -> Case {
    let mut settings: Table = settings.clone().into_iter().filter(|(key, _)| keys.contains(&key.as_str())).collect();
    for (table, key) in [("fleet", "count"), ("orders", "file"), ("orders", "start")] {
        settings.get_mut(table).and_then(|table| table.as_table_mut()?.remove(key));
    }
    let window = setup.floor.grid_size().map(|size| size.map(|cells| [0, cells - 1]));
    Case { settings, robots: Vec::new(), orders: Vec::new(), faults: Vec::new(), window, walled: false }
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
    let to_come = setup.faults.iter().filter(|fault| fault.until.is_none_or(|until| until > snapshot.time));
    let shifted = |fault: &Fault| Fault {
        at: fault.at - snapshot.time,
        until: fault.until.map(|until| until - snapshot.time),
        ..*fault
    };
    Case {
        robots: poses.into_iter().map(|pose| (pose.id, pose.robot.clone())).collect(),
        faults: to_come.map(shifted).collect(),
        ..keeping(&RULES, setup, settings)
    }
}

/// The scenario as it was, with its robots, orders and faults listed one by one.
fn whole(setup: &Setup, settings: &Table) -> Case {
    Case {
        robots: (0..).map(RobotId).zip(setup.robots.iter().cloned()).collect(),
        orders: if let Work::Orders(orders) = &setup.work { orders.listed.to_vec() } else { Vec::new() },
        faults: setup.faults.clone(),
        ..keeping(&[&RULES[..], &WORK].concat(), setup, settings)
    }
}
