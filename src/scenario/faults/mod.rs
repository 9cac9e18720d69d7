//! Turns each `[[fault]]` into faults with fixed times and `targets`. Random series are drawn here, before the run.

mod targets;

use rustc_hash::FxHashMap;

use self::targets::Targets;
use super::build::ENDLESS_SECONDS;
use super::error::{Findings, InputError, Origin, quoted};
use super::ground::Ground;
use super::limits;
use super::settings::{FaultEntry, FaultName, Moment};
use super::sheets::time_of_day;
use crate::chance::{Chance, Purpose};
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
        let robot = entry.robot.as_ref().map(|name| targets::robot(name, &robots, setup, &origin)).transpose()?;
        let nodes = targets::nodes(entry, ground, &origin)?;
        let (first, last) = period(entry, setup, &origin)?;
        let targets = Targets::new(entry, robot, nodes, targets::devices(entry, setup, &origin)?, setup);
        let takeover = standby_after.filter(|&delay| has_servers && is_taken_over(entry, delay));
        let lasts = takeover.or(entry.lasts.map(|lasts| lasts.time()));
        if !entry.is_series() && timed.len() < MOST_COSTED {
            let begins = Time::from_seconds(first);
            timed.push((index, begins, lasts.map(|it| begins + it)));
        }
        let rate = entry.rate.map(|rate| rate.0).or(entry.rate_each.map(|each| each.0 * targets.count() as f64));
        // Times and targets are drawn apart, so that at one `rate` all arbitrations face faults at the same times.
        let [mut timing, mut aiming] =
            [0, 1].map(|part| Chance::new(setup.seed, Purpose::Faults, 2 * index as u64 + part));
        let starts = starts(rate, (first, last), setup, &mut timing, findings);
        for at in starts.into_iter().filter(|_| lasts != Some(Time::ZERO)) {
            let struck = targets.draw(&mut aiming);
            if faults.len() + struck.len() > limits::FAULTS {
                return Err(origin.error(format!("this makes more than the limit of {} faults", limits::FAULTS)));
            }
            for kind in struck {
                faults.push(Fault { kind, at, until: lasts.map(|it| at + it) });
                let area = if let FaultKind::AreaDown(area) = kind { area } else { AreaId::FIRST };
                takeovers.extend(takeover.map(|delay| (at + delay, area)));
            }
        }
    }
    faults.sort_by_key(|fault| fault.at);
    takeovers.sort_unstable();
    (setup.faults, setup.timed_faults, setup.takeovers) = (faults, timed, takeovers);
    Ok(())
}

/// Whether the entry is an outage that lasts long enough for a standby to start after this delay.
fn is_taken_over(entry: &FaultEntry, delay: Time) -> bool {
    entry.kind == FaultName::ArbiterDown && entry.lasts.is_none_or(|lasts| lasts.time() >= delay)
}

/// When the fault or the series begins, and when the series ends if the entry says so. Both are in seconds.
fn period(entry: &FaultEntry, setup: &Setup, origin: &Origin) -> Result<(f64, Option<f64>), InputError> {
    let first = moment(&entry.at, setup, &origin.part("at"))?;
    let last = entry.until.as_ref().map(|until| moment(until, setup, &origin.part("until"))).transpose()?;
    if last.is_some_and(|last| last <= first) {
        return Err(origin.part("until").error("the series ends before it begins"));
    }
    Ok((first, last))
}

/// In seconds from the start of the run. A time of day means the next time that the clock shows it.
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

/// Refuses keys that do not go with the kind of fault or with each other, and a fault that has nothing to strike.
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

/// When each fault of an entry begins: at `first`, or with a rate at Poisson times between `first` and `last`.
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
