//! Faults: scheduled ones, and random series drawn before the run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::ENDLESS_SECONDS;
use super::error::{Findings, InputError, Origin, did_you_mean, quoted};
use super::ground::Ground;
use super::limits;
use super::network::corners;
use super::settings::{FaultEntry, FaultName, Moment};
use super::sheets::time_of_day;
use crate::chance::{Chance, Purpose};
use crate::floor::{Device, NodeId};
use crate::setup::{Arbitration, AreaId, Fault, FaultKind, RobotId, Setup};
use crate::time::Time;

/// So many faults with a time of their own get a cost in the summary.
const MOST_COSTED: usize = 20;
const DAY: Time = Time::from_micros(86_400_000_000);

/// Fills in the setup's faults. A standby ends each outage of a server that would last `standby_after` or longer.
pub fn expand(
    entries: &[FaultEntry],
    standby_after: Option<Time>,
    setup: &mut Setup,
    ground: &Ground,
    findings: &mut Findings,
) -> Result<(), InputError> {
    let (mut faults, mut timed, mut takeovers) = (Vec::new(), Vec::new(), Vec::new());
    if entries.is_empty() {
        return Ok(());
    }
    let robots: FxHashMap<&str, RobotId> =
        setup.robots.iter().map(|robot| &*robot.name).zip((0..).map(RobotId)).collect();
    let has_servers = setup.traffic.arbitration != Arbitration::Distributed;
    if standby_after.is_some() && !has_servers && entries.iter().any(|entry| entry.kind == FaultName::ArbiterDown) {
        findings.warn("network.standby_after has no effect under distributed arbitration: a node has no standby.");
    }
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
        let is_in_time = |delay: &Time| lasts.is_none_or(|lasts| lasts >= *delay);
        let takeover = standby_after.filter(|_| has_servers && entry.kind == FaultName::ArbiterDown).filter(is_in_time);
        let lasts = takeover.or(lasts);
        timed.extend(
            (!entry.is_series() && timed.len() < MOST_COSTED).then(|| (index, begins, lasts.map(|it| begins + it))),
        );
        let devices = devices(entry, setup, &origin)?;
        let strikes_each = entry.kind == FaultName::ArbiterDown && entry.rate_each.is_some();
        let all = if strikes_each { controllers(setup) } else { Vec::new() };
        let named = outages_of(&nodes, setup);
        let rate = entry.rate.map(|rate| rate.0).or(entry.rate_each.map(|each| {
            let count = match entry.kind {
                FaultName::RobotStops | FaultName::RadioGap => setup.robots.len(),
                FaultName::NodeBlocked => setup.floor.node_count(),
                FaultName::ArbiterDown => all.len(),
                FaultName::LiftFails | FaultName::DoorFails => devices.len(),
            };
            each.0 * count as f64
        }));
        // Times and targets have streams of their own, so that at one `rate` all arbitrations face faults at the same times.
        let [mut timing, mut targets] =
            [0, 1].map(|part| Chance::new(setup.seed, Purpose::Faults, 2 * index as u64 + part));
        for at in
            starts(rate, (first, last), setup, &mut timing, findings).into_iter().filter(|_| lasts != Some(Time::ZERO))
        {
            if faults.len() + nodes.len().max(1) > limits::FAULTS {
                return Err(origin.error(format!("this makes more than the limit of {} faults", limits::FAULTS)));
            }
            let robot = robot.unwrap_or_else(|| RobotId(targets.below(setup.robots.len()) as u32));
            let drawn = nodes.is_empty().then(|| NodeId(targets.below(setup.floor.node_count()) as u32));
            let (nodes, mut add) = (nodes.iter().copied().chain(drawn), |kind| {
                faults.push(Fault { kind, at, until: lasts.map(|it| at + it) });
                let area = if let FaultKind::AreaDown(area) = kind { area } else { AreaId::FIRST };
                takeovers.extend(takeover.map(|delay| (at + delay, area)));
            });
            match entry.kind {
                FaultName::RobotStops => add(FaultKind::RobotStops(robot)),
                FaultName::RadioGap => add(FaultKind::RadioGap(robot)),
                FaultName::NodeBlocked => nodes.for_each(|node| add(FaultKind::NodeBlocked(node))),
                FaultName::ArbiterDown if strikes_each => add(all[targets.below(all.len())]),
                FaultName::ArbiterDown => match drawn {
                    Some(node) => add(outage_of(node, setup)),
                    None => named.iter().copied().for_each(add),
                },
                FaultName::LiftFails | FaultName::DoorFails => devices[targets.below(devices.len())]
                    .nodes()
                    .iter()
                    .for_each(|&node| add(FaultKind::NodeBlocked(node))),
            }
        }
    }
    faults.sort_by_key(|fault| fault.at);
    takeovers.sort_unstable();
    (setup.faults, setup.timed_faults, setup.takeovers) = (faults, timed, takeovers);
    Ok(())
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

/// The nodes that a fault names, one by one or as a rectangle.
fn nodes(entry: &FaultEntry, ground: &Ground, origin: &Origin) -> Result<Vec<NodeId>, InputError> {
    let named = entry.node.iter().map(|it| ("node", it)).chain(entry.nodes.iter().map(|it| ("nodes", it)));
    let mut nodes: Vec<NodeId> =
        named.map(|(key, place)| ground.node(place, &origin.part(key))).collect::<Result<_, _>>()?;
    nodes.extend(corners([entry.from, entry.to], &ground.floor, origin)?);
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
    } else if entry.rate_each.is_some() && entry.rate.is_some() {
        Err(origin.part("rate_each").error("a series has either `rate` or `rate_each`"))
    } else if entry.rate_each.is_some() && named {
        let cause = format!("this rate is for each one that there is, and the fault names a {own}");
        Err(origin.part("rate_each").error(cause).hint("Use `rate` for a series that strikes only that one."))
    } else if !named && !entry.is_series() && !central {
        Err(origin.error(format!("the key `{own}` is missing")).hint("Name it, or give a `rate` for random faults."))
    } else if strikes_robot && setup.robots.is_empty() {
        Err(origin.error("there is no robot for this fault to strike"))
    } else if entry.until.is_some() && !entry.is_series() {
        Err(origin
            .part("until")
            .error("only a series with a `rate` has this key")
            .hint("Give the fault's length as `for`."))
    } else {
        Ok(())
    }
}

fn starts(
    rate: Option<f64>,
    (first, last): (f64, Option<f64>),
    setup: &Setup,
    chance: &mut Chance,
    findings: &mut Findings,
) -> Vec<Time> {
    let Some(rate) = rate else { return vec![Time::from_seconds(first)] };
    let end = last.or(setup.duration.map(Time::seconds)).unwrap_or_else(|| {
        let end = first + ENDLESS_SECONDS;
        findings.warn(format!("Random faults stop at {end} s. To change that, give them an `until`."));
        end
    });
    let times = std::iter::successors(Some(first), |at| Some(at + chance.exponential(rate)));
    times.skip(1).take_while(|&at| at < end).take(limits::FAULTS + 1).map(Time::from_seconds).collect()
}
