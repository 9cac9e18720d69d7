//! How a fleet's motion fits into a plan's whole steps, and what of a run does not fit.

use crate::floor::NodeKind;
use crate::setup::{Fleet, Setup};
use crate::time::Time;

/// The settings of each type of robot that the run uses.
fn fleets(setup: &Setup) -> impl Iterator<Item = &Fleet> {
    let is_used = |kind| setup.robots.iter().any(|robot| robot.kind.index() == kind);
    setup.types.iter().enumerate().filter(move |it| is_used(it.0)).map(|it| &it.1.fleet)
}

/// The time of the quickest move that any robot can make, if all lanes are alike.
pub fn step(setup: &Setup) -> Option<Time> {
    let (floor, speed) = (&setup.floor, fleets(setup).map(|fleet| fleet.speed).reduce(f64::max).unwrap_or(1.0));
    let mut times = floor.lanes().iter().map(|lane| Time::from_seconds(lane.length / lane.speed(speed)));
    let step = times.next().unwrap_or(Time::SECOND);
    let is_even = times.all(|time| time == step) && floor.nodes_of(NodeKind::Waypoint).next().is_none();
    // The departures of a robot that accelerates are rounded one by one, so two can be a microsecond less than a move
    // apart. The step is shortened by that much, or both could fall into one step.
    let slack = Time::from_micros(u64::from(setup.accelerates()));
    is_even.then_some((step - slack).max(Time::from_micros(1)))
}

/// Whether every robot takes at least a step for a quarter turn, which is what a plan with turns gives it.
pub fn has_turns(setup: &Setup, step: Time) -> bool {
    fleets(setup).all(|fleet| fleet.turn_time >= step && fleet.bend < 90.0)
}

/// What the run has and a plan cannot express, each as a sentence.
pub fn omissions(setup: &Setup, step: Time) -> Vec<String> {
    let (plant, top_speed) = (setup.floor.plant(), fleets(setup).map(|fleet| fleet.speed).fold(0.0, f64::max));
    let any = |has: &dyn Fn(&Fleet) -> bool| fleets(setup).any(has);
    let all = [
        (
            any(&|fleet| fleet.rates.is_some()),
            "acceleration or braking: a move takes one step, and the rest is waiting",
        ),
        (any(&|fleet| fleet.speed < top_speed), "types of different speed: a slower robot waits between its moves"),
        (any(&|it| it.top_speed(true) < it.speed), "loaded speed: a loaded robot waits between its moves"),
        (fleets(setup).count() > 1, "types of robot: all look alike, and fill one cell"),
        (any(&|it| it.turn_time > Time::ZERO) && !has_turns(setup, step), "turn quicker than a step: it has no turns"),
        (!plant.doors.is_empty(), "doors: a robot waits before a cell that looks free"),
        (!plant.blocks.is_empty(), "blocks: a robot waits before a cell that looks free"),
    ];
    all.into_iter().filter(|it| it.0).map(|it| format!("A plan has no {}.", it.1)).collect()
}
