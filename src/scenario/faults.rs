//! Faults: scheduled ones, and random series drawn before the run.

use rustc_hash::FxHashMap;

use super::build::ENDLESS_SECONDS;
use super::error::{Findings, InputError, Origin, did_you_mean, quoted};
use super::ground::Ground;
use super::limits;
use super::settings::{FaultEntry, FaultName};
use crate::chance::{Chance, Purpose};
use crate::floor::{Device, NodeId};
use crate::setup::{Arbitration, Fault, FaultKind, RobotId, Setup};
use crate::time::Time;

pub fn expand(
    entries: &[FaultEntry],
    setup: &Setup,
    ground: &Ground,
    findings: &mut Findings,
) -> Result<Vec<Fault>, InputError> {
    let mut faults = Vec::new();
    if entries.is_empty() {
        return Ok(faults);
    }
    let robots: FxHashMap<&str, RobotId> =
        setup.robots.iter().map(|robot| &*robot.name).zip((0..).map(RobotId)).collect();
    let centralized = setup.traffic.arbitration == Arbitration::Centralized;
    for (index, entry) in entries.iter().enumerate() {
        let origin = Origin::key(format!("fault.{index}"));
        check_keys(entry, setup, &origin)?;
        let robot = entry.robot.as_ref().map(|name| {
            robots.get(&*name.0).copied().ok_or_else(|| {
                let hint = did_you_mean(&name.0, setup.robots.iter().map(|robot| &*robot.name));
                let hint =
                    hint.unwrap_or_else(|| "Robots without a name of their own are r0, r1 and so on.".to_owned());
                origin.part("robot").error(format!("no robot is named {}", quoted(&name.0))).hint(hint)
            })
        });
        let robot = robot.transpose()?;
        let node = entry.node.as_ref().map(|place| ground.node(place, &origin.part("node"))).transpose()?;
        let devices = devices(entry, setup, &origin)?;
        // Times and targets have streams of their own, so that both arbitrations face faults at the same times.
        let [mut timing, mut targets] =
            [0, 1].map(|part| Chance::new(setup.seed, Purpose::Faults, 2 * index as u64 + part));
        for at in starts(entry, setup, &mut timing, findings) {
            if faults.len() >= limits::FAULTS {
                return Err(origin.error(format!("this makes more than the limit of {} faults", limits::FAULTS)));
            }
            let robot = robot.unwrap_or_else(|| RobotId(targets.below(setup.robots.len()) as u32));
            let node = node.unwrap_or_else(|| NodeId(targets.below(setup.floor.node_count()) as u32));
            let mut add = |kind| faults.push(Fault { kind, at, until: entry.lasts.map(|lasts| at + lasts.time()) });
            match entry.kind {
                FaultName::RobotStops => add(FaultKind::RobotStops(robot)),
                FaultName::RadioGap => add(FaultKind::RadioGap(robot)),
                FaultName::NodeBlocked => add(FaultKind::NodeBlocked(node)),
                FaultName::ArbiterDown => add(FaultKind::ArbiterDown((!centralized).then_some(node))),
                FaultName::LiftFails | FaultName::DoorFails => devices[targets.below(devices.len())]
                    .nodes()
                    .iter()
                    .for_each(|&node| add(FaultKind::NodeBlocked(node))),
            }
        }
    }
    faults.sort_by_key(|fault| fault.at);
    Ok(faults)
}

/// The lifts or doors that a fault may strike. It closes all the nodes of one.
fn devices<'a>(entry: &FaultEntry, setup: &'a Setup, origin: &Origin) -> Result<Vec<Device<'a>>, InputError> {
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

fn check_keys(entry: &FaultEntry, setup: &Setup, origin: &Origin) -> Result<(), InputError> {
    let keys = [("robot", entry.robot.is_some()), ("node", entry.node.is_some()), ("device", entry.device.is_some())];
    let (own, named) = match entry.kind {
        FaultName::RobotStops | FaultName::RadioGap => keys[0],
        FaultName::NodeBlocked | FaultName::ArbiterDown => keys[1],
        FaultName::LiftFails | FaultName::DoorFails => keys[2],
    };
    let strikes_robot = own == "robot";
    let central = entry.kind == FaultName::ArbiterDown && setup.traffic.arbitration == Arbitration::Centralized;
    if let Some((other, _)) = keys.into_iter().find(|&(key, is_given)| is_given && key != own) {
        Err(origin.part(other).error(format!("this kind of fault strikes a {own}, not a {other}")))
    } else if !named && entry.rate.is_none() && !central {
        Err(origin.error(format!("the key `{own}` is missing")).hint("Name it, or give a `rate` for random faults."))
    } else if strikes_robot && setup.robots.is_empty() {
        Err(origin.error("there is no robot for this fault to strike"))
    } else if entry.until.is_some() && entry.rate.is_none() {
        Err(origin
            .part("until")
            .error("only a series with a `rate` has this key")
            .hint("Give the fault's length as `for`."))
    } else if entry.until.is_some_and(|until| until.0 <= entry.at.0) {
        Err(origin.part("until").error("the series ends before it begins"))
    } else {
        Ok(())
    }
}

fn starts(entry: &FaultEntry, setup: &Setup, chance: &mut Chance, findings: &mut Findings) -> Vec<Time> {
    let Some(rate) = entry.rate else { return vec![entry.at.time()] };
    let end = entry.until.map(|until| until.0).or(setup.duration.map(Time::seconds)).unwrap_or_else(|| {
        let end = entry.at.0 + ENDLESS_SECONDS;
        findings.warn(format!("Random faults stop at {end} s. To change that, give them an `until`."));
        end
    });
    let times = std::iter::successors(Some(entry.at.0), |at| Some(at + chance.exponential(rate.0)));
    times.skip(1).take_while(|&at| at < end).take(limits::FAULTS + 1).map(Time::from_seconds).collect()
}
