//! Puts a setup together, and writes each default that depends on other keys back into the settings.

use std::sync::Arc;

use super::error::{Findings, InputError};
use super::files::Files;
use super::ground::Ground;
use super::reach::Reach;
use super::robots::Crew;
use super::settings::{Count, Period, Seconds, Settings};
use super::work::Demand;
use super::{faults, limits, network};
use crate::setup::{Arbitration, Battery, Fleet, Setup};

/// How long endless work goes on, unless the scenario says.
pub const ENDLESS_SECONDS: f64 = 3600.0;

pub fn setup(settings: &mut Settings, files: &mut Files, findings: &mut Findings) -> Result<Setup, InputError> {
    let seed = settings.seed.0;
    let policy = settings.traffic.policy.0;
    if policy.needs_centre && settings.traffic.arbitration != Arbitration::Centralized {
        let name = policy.name;
        let cause = format!("the policy `{name}` plans all routes in one place, so it needs centralized arbitration");
        let hint = "Set traffic.arbitration to `centralized`, or choose another policy.";
        return Err(InputError::at("traffic.policy", cause).hint(hint));
    }
    let fleet = fleet(settings);
    let ground = Ground::new(&mut settings.floor, &fleet, files, findings)?;
    check_lane_times(&ground, &fleet)?;

    let reach = Reach::new(&ground.floor);
    let mut crew = Crew::given(settings, &ground, files)?;
    crew.check(&ground, &reach, findings)?;
    let demand = Demand::read(settings, &ground, &reach, files, findings)?;
    crew.fill(settings, &ground, &reach, &demand)?;
    settings.fleet.count = (!crew.robots.is_empty()).then_some(Count(crew.robots.len() as u64));
    let work = demand.into_work(&crew, &ground, &reach, findings)?;
    if settings.battery.is_some() {
        crew.check_chargers(&work, &ground, &reach, findings)?;
    }
    findings.verdict()?;

    let mut setup = Setup {
        seed,
        duration: None,
        fleet,
        robots: crew.robots,
        battery: settings.battery.as_ref().map(|battery| Battery {
            range: battery.range.0,
            threshold: battery.threshold.0,
            charge_time: battery.charge_time.time(),
        }),
        work,
        traffic: settings.traffic.traffic(settings.format.map(|format| format.0)),
        network: network::network(&mut settings.network, &ground.floor)?,
        faults: Vec::new(),
        floor: Arc::clone(&ground.floor),
    };
    match setup.task_count() {
        None => drop(settings.duration.get_or_insert(Period(ENDLESS_SECONDS))),
        Some(0) => findings.warn("There is no work. Give robots goals, or add [errands] or [orders]."),
        Some(_) => {}
    }
    setup.duration = settings.duration.map(Period::time);
    setup.faults = faults::expand(&settings.fault, &setup, &ground, findings)?;
    Ok(setup)
}

fn fleet(settings: &mut Settings) -> Fleet {
    // The MovingAI benchmarks have no headings.
    let turn_time = if settings.movingai.is_some() { 0.0 } else { Fleet::default().turn_time.seconds() };
    let fleet = &mut settings.fleet;
    Fleet {
        speed: fleet.speed.0,
        turn_time: fleet.turn_time.get_or_insert(Seconds(turn_time)).time(),
        length: fleet.length.0,
        headway: fleet.headway.time(),
        lift_time: fleet.lift_time.time(),
    }
}

fn check_lane_times(ground: &Ground, fleet: &Fleet) -> Result<(), InputError> {
    for lane in ground.floor.lanes() {
        let seconds = lane.length / lane.speed(fleet.speed);
        if !limits::LANE_SECONDS.contains(&seconds) {
            let (from, to) = (ground.show(lane.from), ground.show(lane.to));
            let cause =
                format!("the lane from {from} to {to} is {} m long and takes {seconds} s to drive", lane.length);
            return Err(InputError::at("fleet.speed", cause).hint("A lane must take between 0.001 s and a day."));
        }
    }
    Ok(())
}
