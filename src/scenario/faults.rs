//! Faults: scheduled ones, and random series drawn before the run.

use rustc_hash::FxHashMap;

use super::build::ENDLESS_SECONDS;
use super::error::{Findings, InputError, Origin, did_you_mean, quoted};
use super::ground::Ground;
use super::limits;
use super::network::rectangle;
use super::settings::{FaultEntry, FaultName, Moment};
use super::sheets::time_of_day;
use crate::chance::{Chance, Purpose};
use crate::floor::{Device, NodeId};
use crate::setup::{Arbitration, Fault, FaultKind, RobotId, Setup};
use crate::time::Time;

/// So many faults with a time of their own get a cost in the summary.
const MOST_COSTED: usize = 20;
const DAY: Time = Time::from_micros(86_400_000_000);

/// Fills in the setup's faults.
pub fn expand(
    entries: &[FaultEntry],
    setup: &mut Setup,
    ground: &Ground,
    findings: &mut Findings,
) -> Result<(), InputError> {
    let (mut faults, mut timed) = (Vec::new(), Vec::new());
    if entries.is_empty() {
        return Ok(());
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
        let nodes = nodes(entry, ground, &origin)?;
        let first = moment(&entry.at, setup, &origin.part("at"))?;
        let last = entry.until.as_ref().map(|until| moment(until, setup, &origin.part("until"))).transpose()?;
        if last.is_some_and(|last| last <= first) {
            return Err(origin.part("until").error("the series ends before it begins"));
        }
        let (lasts, begins) = (entry.lasts.map(|lasts| lasts.time()), Time::from_seconds(first));
        timed.extend(
            (entry.rate.is_none() && timed.len() < MOST_COSTED).then(|| (index, begins, lasts.map(|it| begins + it))),
        );
        let devices = devices(entry, setup, &origin)?;
        // Times and targets have streams of their own, so that both arbitrations face faults at the same times.
        let [mut timing, mut targets] =
            [0, 1].map(|part| Chance::new(setup.seed, Purpose::Faults, 2 * index as u64 + part));
        for at in
            starts(entry, (first, last), setup, &mut timing, findings).into_iter().filter(|_| lasts != Some(Time::ZERO))
        {
            if faults.len() + nodes.len().max(1) > limits::FAULTS {
                return Err(origin.error(format!("this makes more than the limit of {} faults", limits::FAULTS)));
            }
            let robot = robot.unwrap_or_else(|| RobotId(targets.below(setup.robots.len()) as u32));
            let drawn = nodes.is_empty().then(|| NodeId(targets.below(setup.floor.node_count()) as u32));
            let (nodes, mut add) = (nodes.iter().copied().chain(drawn), |kind| {
                faults.push(Fault { kind, at, until: lasts.map(|it| at + it) })
            });
            match entry.kind {
                FaultName::RobotStops => add(FaultKind::RobotStops(robot)),
                FaultName::RadioGap => add(FaultKind::RadioGap(robot)),
                FaultName::NodeBlocked => nodes.for_each(|node| add(FaultKind::NodeBlocked(node))),
                FaultName::ArbiterDown if centralized => add(FaultKind::ArbiterDown(None)),
                FaultName::ArbiterDown => nodes.for_each(|node| add(FaultKind::ArbiterDown(Some(node)))),
                FaultName::LiftFails | FaultName::DoorFails => devices[targets.below(devices.len())]
                    .nodes()
                    .iter()
                    .for_each(|&node| add(FaultKind::NodeBlocked(node))),
            }
        }
    }
    faults.sort_by_key(|fault| fault.at);
    (setup.faults, setup.timed_faults) = (faults, timed);
    Ok(())
}

/// The nodes that a fault names, one by one or as a rectangle.
fn nodes(entry: &FaultEntry, ground: &Ground, origin: &Origin) -> Result<Vec<NodeId>, InputError> {
    let named = entry.node.iter().map(|it| ("node", it)).chain(entry.nodes.iter().map(|it| ("nodes", it)));
    let mut nodes: Vec<NodeId> =
        named.map(|(key, place)| ground.node(place, &origin.part(key))).collect::<Result<_, _>>()?;
    match (entry.from, entry.to) {
        (Some(from), Some(to)) => {
            let within = rectangle([from, to], &ground.floor);
            if within.is_empty() {
                return Err(origin.part("from").error("no node lies within this rectangle"));
            }
            nodes.extend(within);
        }
        (None, None) => {}
        _ => return Err(origin.error("a rectangle needs both its corners, `from` and `to`")),
    }
    nodes.sort_unstable();
    nodes.dedup();
    Ok(nodes)
}

/// In seconds from the start. A time of day is the first such after it.
fn moment(moment: &Moment, setup: &Setup, origin: &Origin) -> Result<f64, InputError> {
    let text = match moment {
        Moment::After(seconds) => return Ok(seconds.0),
        Moment::Clock(text) => text,
    };
    let is_bare = text.trim_start().split(':').next().is_some_and(|hours| hours.len() <= 2);
    let time = time_of_day(text).filter(|_| is_bare);
    let time = time.ok_or_else(|| origin.error(format!("{} is not a time of day, such as \"08:30\"", quoted(text))))?;
    let hint = "Give seconds, or set orders.start to the time at which the run starts.";
    let start =
        setup.starts_at.ok_or_else(|| origin.error("this is a time of day, and the work has none").hint(hint))?;
    Ok((if time < start { time + DAY } else { time } - start).seconds())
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
    let has_nodes = entry.node.is_some() || !entry.nodes.is_empty() || entry.from.is_some() || entry.to.is_some();
    let keys = [("robot", entry.robot.is_some()), ("node", has_nodes), ("device", entry.device.is_some())];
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
    } else {
        Ok(())
    }
}

fn starts(
    entry: &FaultEntry,
    (first, last): (f64, Option<f64>),
    setup: &Setup,
    chance: &mut Chance,
    findings: &mut Findings,
) -> Vec<Time> {
    let Some(rate) = entry.rate else { return vec![Time::from_seconds(first)] };
    let end = last.or(setup.duration.map(Time::seconds)).unwrap_or_else(|| {
        let end = first + ENDLESS_SECONDS;
        findings.warn(format!("Random faults stop at {end} s. To change that, give them an `until`."));
        end
    });
    let times = std::iter::successors(Some(first), |at| Some(at + chance.exponential(rate.0)));
    times.skip(1).take_while(|&at| at < end).take(limits::FAULTS + 1).map(Time::from_seconds).collect()
}
