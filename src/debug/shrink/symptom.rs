//! What has to stay as a run is cut down.

use crate::debug::knots::{Knot, knots};
use crate::debug::{DebugError, Repeat, SavedRun, Wording, seconds};
use crate::record::{Cause, Evidence, RunResult, StuckRobot};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

pub enum Symptom {
    Stuck(Evidence),
    Stands(LongStand),
}

/// One robot's longest stand.
pub struct LongStand {
    name: String,
    robot: RobotId,
    since: Time,
    length: Time,
    cause: Cause,
    /// The shortest stand that still counts as the same: half as long as in the user's run.
    least: Time,
    /// Whether the user's run was stuck. If it was not, a smaller case that gets stuck is rejected.
    may_be_stuck: bool,
}

impl LongStand {
    pub fn of(run: &SavedRun, name: &str, how: &Repeat) -> Result<LongStand, DebugError> {
        let robot = Wording::new(run.setup()).robot_named(name)?;
        let Some((since, length, cause)) = run.record_anew(how)?.longest_stands[robot.index()] else {
            let folder = run.folder.display();
            return Err(DebugError::Input(format!("robot {name} never waits for longer than a few moves in {folder}")));
        };
        let may_be_stuck = run.summary.outcome.is_stuck();
        Ok(LongStand { name: name.to_owned(), robot, since, length, cause, least: length / 2, may_be_stuck })
    }
}

impl Symptom {
    /// The robots of the oldest knot, or the one that stands, and since when.
    pub fn heart(&self) -> Option<(Vec<RobotId>, Time)> {
        match self {
            Symptom::Stands(stand) => Some((vec![stand.robot], stand.since)),
            Symptom::Stuck(evidence) => knots(evidence).first().map(|knot| {
                (knot.heart.iter().map(|robot| RobotId(robot.number)).collect(), Time::from_seconds(knot.since()))
            }),
        }
    }

    /// The same symptom in another run, if it has it.
    pub fn in_run(&self, setup: &Setup, result: RunResult) -> Option<Symptom> {
        let is_stuck = result.summary.outcome.is_stuck();
        match self {
            Symptom::Stuck(before) => result.evidence.filter(|it| is_stuck && is_alike(before, it)).map(Symptom::Stuck),
            Symptom::Stands(before) => {
                let robot = RobotId(setup.robots.iter().position(|robot| robot.name == before.name)? as u32);
                let (since, length, cause) = result.longest_stands[robot.index()]?;
                let found = LongStand { name: before.name.clone(), robot, since, length, ..*before };
                let is_alike = length >= before.least && cause == before.cause && (before.may_be_stuck || !is_stuck);
                is_alike.then_some(Symptom::Stands(found))
            }
        }
    }

    pub fn sentence(&self) -> String {
        match self {
            Symptom::Stuck(evidence) => format!("It ends in a {}.", evidence.outcome),
            Symptom::Stands(LongStand { name, since, length, .. }) => {
                format!("Robot {name:?} stands for {} from {}.", seconds(length.seconds()), seconds(since.seconds()))
            }
        }
    }
}

/// Whether a smaller run is stuck as the larger one was. It needs the same outcome, and a knot like the oldest one
/// before: a cycle only if that was one, and with a robot that was stuck before and is halted in the same way. If no
/// robot was stuck before, work must be unserved for the same reason.
fn is_alike(before: &Evidence, found: &Evidence) -> bool {
    let Some(oldest) = knots(before).into_iter().next() else {
        let why = |evidence: &Evidence| evidence.unserved.first().map(|task| task.why.clone());
        return found.stuck.is_empty() && why(found) == why(before);
    };
    let is_familiar = |robot: &&StuckRobot| {
        before.stuck.iter().any(|old| old.robot == robot.robot) && oldest.heart.iter().any(|old| old.halt == robot.halt)
    };
    let has_its_form = |knot: &Knot| knot.is_cycle() == oldest.is_cycle() && knot.heart.iter().any(is_familiar);
    found.outcome == before.outcome && knots(found).iter().any(has_its_form)
}
