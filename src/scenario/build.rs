//! Puts a setup together, and writes each default that depends on other keys back into the settings.

use std::sync::Arc;

use super::error::{Findings, InputError};
use super::files::Files;
use super::ground::Ground;
use super::import::delays;
use super::reach::{Reach, Reaches};
use super::robots::Crew;
use super::settings::{DispatchSettings, Period, Settings};
use super::sheets::{Timeline, answers, time_of_day, weights};
use super::work::{Demand, Hauls};
use super::{areas, faults, limits, network};
use crate::setup::{Arbitration, DispatchRule, LaneWeights, Setup};

/// How long endless work goes on, unless the scenario says.
pub const ENDLESS_SECONDS: f64 = 3600.0;

/// An error ends with the warnings so far, since one of them often names its cause.
pub fn setup(settings: &mut Settings, files: &mut Files, findings: &mut Findings) -> Result<Setup, InputError> {
    assemble(settings, files, findings).map_err(|mut error| {
        if let Some(last) = error.0.last_mut() {
            let warnings = findings.warnings.iter().map(|warning| format!("Also: {warning}"));
            last.hint = last.hint.take().into_iter().chain(warnings).reduce(|above, line| format!("{above}\n  {line}"));
        }
        error
    })
}

fn assemble(settings: &mut Settings, files: &mut Files, findings: &mut Findings) -> Result<Setup, InputError> {
    let seed = settings.seed.0;
    let policy = settings.traffic.policy.0;
    if policy.needs_centre && settings.traffic.arbitration != Arbitration::Centralized {
        let name = policy.name;
        let cause = format!("the policy `{name}` plans all routes in one place, so it needs centralized arbitration");
        let hint = "Set traffic.arbitration to `centralized`, or choose another policy.";
        return Err(InputError::at("traffic.policy", cause).hint(hint));
    }
    let ground = Ground::new(settings, files, findings)?;
    check_lane_times(&ground)?;

    let (reach, reaches) = (Reach::new(&ground.floor), Reaches::new(&ground));
    let reaches = reaches.or(&reach);
    let mut crew = Crew::given(settings, &ground, files)?;
    crew.check(&ground, &reaches, findings)?;
    let mut timeline = Timeline::default();
    let demand = Demand::read(settings, &mut timeline, &ground, &reach, files, findings)?;
    let hauls = Hauls::read(settings, &mut timeline, &ground, files, findings)?;
    let has_work = !matches!(demand, Demand::None) || hauls.anchor().is_some();
    crew.fill(settings, &ground, &reaches, (has_work, demand.anchor().or(hauls.anchor())), findings)?;
    let work = demand.into_work(&crew, &ground, &reaches, findings)?;
    let transports = hauls.check(&crew, &ground, &reaches, findings)?;
    crew.check_chargers(&work, &transports, &ground, &reaches, findings)?;
    findings.verdict()?;

    let mut setup = Setup {
        seed,
        duration: None,
        defaults: ground.kinds.defaults,
        types: ground.types.clone(),
        robots: crew.robots,
        work,
        transports,
        dispatch: settings.dispatch.as_mut().map_or(Ok(DispatchRule::default()), |it| dispatch_rule(it, files))?,
        traffic: settings.traffic.traffic(settings.format.map(|format| format.0)),
        lane_weights: match &settings.traffic.lane_weights_file {
            Some(file) => weights::read(&files.text(file, "traffic.lane_weights_file")?, &ground.floor)?,
            None => LaneWeights::default(),
        },
        areas: Arc::default(),
        network: network::network(&mut settings.network, settings.traffic.arbitration, &ground, findings)?,
        faults: Vec::new(),
        takeovers: Vec::new(),
        timed_faults: Vec::new(),
        starts_at: timeline.time_of_day.or_else(|| time_of_day(settings.orders.as_ref()?.start.as_ref()?)),
        floor: Arc::clone(&ground.floor),
    };
    match setup.task_count() {
        None => drop(settings.duration.get_or_insert(Period(ENDLESS_SECONDS))),
        Some(0) if setup.work.lines().is_none() => {
            findings.warn("There is no work. Give robots goals, or add [errands], [orders] or a [[transport]].")
        }
        Some(_) => {}
    }
    if setup.dispatch != DispatchRule::Nearest && !setup.dispatches() {
        let rule =
            if matches!(setup.dispatch, DispatchRule::Answers(_)) { "A dispatch function" } else { "dispatch.rule" };
        findings.warn(format!("{rule} has no effect, as each robot has tasks of its own."));
    }
    setup.duration = settings.duration.map(Period::time);
    if setup.traffic.arbitration == Arbitration::Areas {
        setup.areas = Arc::new(areas::areas(&mut settings.traffic.areas, &setup, &ground)?);
    }
    faults::expand(&settings.fault, settings.network.standby_after.map(Period::time), &mut setup, &ground, findings)?;
    if let Some(delays) = settings.league.as_ref().and_then(|league| league.delays.as_ref()) {
        let stops = delays::faults(delays, &setup, findings)?;
        setup.faults.extend(stops);
        setup.faults.sort_by_key(|fault| fault.at);
    }
    Ok(setup)
}

fn dispatch_rule(settings: &mut DispatchSettings, files: &mut Files) -> Result<DispatchRule, InputError> {
    let key = "dispatch.answers_file";
    match (&settings.answers_file, &mut settings.rule) {
        (Some(_), Some(_)) => {
            Err(InputError::at(key, "stored answers stand in for a rule").hint("Remove one of the two."))
        }
        (Some(file), None) => Ok(DispatchRule::Answers(answers::read(&files.text(file, key)?)?.into())),
        (None, rule) => Ok(rule.get_or_insert_default().0.clone()),
    }
}

fn check_lane_times(ground: &Ground) -> Result<(), InputError> {
    for (kind, robot_type) in ground.kinds.all.iter().zip(&ground.types) {
        let speeds = [("speed", Some(kind.fleet.speed)), ("loaded_speed", kind.fleet.loaded_speed)];
        for (key, speed) in speeds.into_iter().filter_map(|(key, speed)| Some((key, speed?))) {
            let lanes = robot_type.floor.open_lanes().filter(|it| !it.1.is_ride);
            let mut times = lanes.map(|(_, lane)| (lane, lane.length / lane.speed(speed)));
            if let Some((lane, seconds)) = times.find(|it| !limits::LANE_SECONDS.contains(&it.1)) {
                let (from, to) = (ground.show(lane.from), ground.show(lane.to));
                let cause =
                    format!("the lane from {from} to {to} is {} m long and takes {seconds} s to drive", lane.length);
                return Err(kind.origin.part(key).error(cause).hint("A lane must take between 0.001 s and a day."));
            }
        }
    }
    Ok(())
}
