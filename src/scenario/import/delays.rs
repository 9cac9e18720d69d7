//! The delays of the League of Robot Runners, drawn as its start kit's `DelayGenerator` draws them.
//!
//! They become faults, so no agent knows of one before it begins.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::chance::{Chance, Purpose};
use crate::scenario::build::ENDLESS_SECONDS;
use crate::scenario::error::{Findings, InputError};
use crate::scenario::limits;
use crate::scenario::settings::{DelayEvents, DelayLengths, DelaySettings};
use crate::setup::{Fault, FaultKind, RobotId, Setup};
use crate::time::Time;

/// In ticks.
pub struct Delay {
    pub robot: usize,
    pub start: u64,
    pub length: u64,
}

/// The delays of a run, as stops of whole seconds.
///
/// The League freezes a robot in the middle of a move. Here it drives on to its next node, where a short delay would
/// already be over. So a stop begins on a whole second, as moves do, and what is rounded off its length is added to
/// the robot's next stop. Each robot loses the time that was drawn, to half a second over the whole run.
pub fn faults(settings: &DelaySettings, setup: &Setup, findings: &mut Findings) -> Result<Vec<Fault>, InputError> {
    if settings.longest.0 < settings.shortest.0 {
        let cause = format!("the longest delay is less than the shortest, {} ticks", settings.shortest.0);
        return Err(InputError::at("league.delays.longest", cause));
    }
    let seconds = setup.duration.map_or(ENDLESS_SECONDS, Time::seconds);
    if setup.duration.is_none() {
        findings.warn(format!("Delays stop at {seconds} s. To change that, set a duration."));
    }
    let (robots, per_second) = (setup.robots.len(), settings.ticks_per_second.0);
    findings.warn(format!(
        "A second is {per_second} of the League's ticks. Its delays are stops of whole seconds at nodes, which add up to \
         the same time."
    ));
    let delays = draw(settings, robots, (seconds * per_second as f64).ceil() as u64, setup.seed);
    if delays.len() > limits::FAULTS {
        let cause = format!("this makes more than the limit of {} delays", limits::FAULTS);
        return Err(InputError::at("league.delays", cause).hint("Set a shorter duration."));
    }
    let rounded = |ticks: u64| (ticks + per_second / 2) / per_second;
    // For each robot, the ticks drawn so far and the place of its last stop.
    let (mut faults, mut so_far) = (Vec::<Fault>::new(), vec![(0, None::<usize>); robots]);
    for Delay { robot, start, length } in delays {
        let (ticks, last) = &mut so_far[robot];
        let lasts = Time::SECOND * (rounded(*ticks + length) - rounded(*ticks));
        *ticks += length;
        let at = Time::SECOND * start.div_ceil(per_second);
        match last.and_then(|last| faults[last].until.as_mut()).filter(|until| **until >= at) {
            Some(until) => *until += lasts,
            None if lasts == Time::ZERO => {}
            None => {
                *last = Some(faults.len());
                faults.push(Fault { kind: FaultKind::RobotStops(RobotId(robot as u32)), at, until: Some(at + lasts) });
            }
        }
    }
    Ok(faults)
}

/// The delays that begin within so many ticks, each robot's in order of time. It stops just past the limit.
pub fn draw(settings: &DelaySettings, robots: usize, ticks: u64, seed: u64) -> Vec<Delay> {
    // Apart from the streams of [[fault]] tables, which count from 0.
    let stream = |user: usize| Chance::new(seed, Purpose::Faults, 1 << 63 | settings.seed.0 << 24 | user as u64);
    let most = limits::FAULTS + 1;
    match settings.events {
        _ if settings.chance.0 == 0.0 || robots == 0 => Vec::new(),
        DelayEvents::Bernoulli => {
            (0..robots).flat_map(|robot| of_robot(settings, robot, ticks, stream(robot))).take(most).collect()
        }
        DelayEvents::Poisson => of_team(settings, robots, ticks, stream(0)).take(most).collect(),
    }
}

/// On each tick that a robot is free, it is delayed with the same chance.
fn of_robot(settings: &DelaySettings, robot: usize, ticks: u64, mut chance: Chance) -> impl Iterator<Item = Delay> {
    let (rate, mut free_from) = (-libm::log1p(-settings.chance.0), 0_u64);
    std::iter::from_fn(move || {
        let start = Some(free_from.saturating_add(chance.exponential(rate) as u64)).filter(|&start| start < ticks)?;
        let length = length(settings, &mut chance);
        free_from = start + length;
        Some(Delay { robot, start, length })
    })
}

/// The team gets delays at one rate, however many of it stand. Each strikes a robot that is free.
fn of_team(settings: &DelaySettings, robots: usize, ticks: u64, mut chance: Chance) -> impl Iterator<Item = Delay> {
    let (mut free, mut standing, mut now) = (Vec::from_iter(0..robots), BinaryHeap::new(), 0.0_f64);
    std::iter::from_fn(move || {
        if let Some(&Reverse((first_free, _))) = standing.peek().filter(|_| free.is_empty()) {
            now = now.max(first_free as f64);
        }
        now += chance.exponential(robots as f64 * settings.chance.0);
        let start = Some(now as u64).filter(|&start| start < ticks)?;
        while let Some(&Reverse((_, robot))) = standing.peek().filter(|Reverse((end, _))| *end <= start) {
            free.push(robot);
            standing.pop();
        }
        let (robot, length) = (free.swap_remove(chance.below(free.len())), length(settings, &mut chance));
        standing.push(Reverse((start + length, robot)));
        Some(Delay { robot, start, length })
    })
}

fn length(settings: &DelaySettings, chance: &mut Chance) -> u64 {
    let (shortest, span) = (settings.shortest.0, settings.longest.0 - settings.shortest.0);
    shortest
        + match settings.lengths {
            DelayLengths::Uniform => chance.below(span as usize + 1) as u64,
            DelayLengths::Gaussian => {
                // Box and Muller's transform.
                let normal = (2.0 * chance.exponential(1.0)).sqrt() * libm::cos(std::f64::consts::TAU * chance.share());
                ((settings.mean.0 + settings.deviation.0 * normal).clamp(0.0, 1.0) * span as f64).round() as u64
            }
        }
}
