//! What `giveway explain` says of a saved run.
//!
//! `stuck` says why a run is stuck, `slowdown` why it was slow, and `moment` why one robot stood at one time, which
//! `onlooker` finds out in a repeat. `loads` lists the busiest controllers and access points. The other files supply
//! sentences and a text map to these. This folder imports the rest of `debug`, and no policy or agent.

mod areas;
mod contact;
mod loads;
mod map;
mod moment;
mod onlooker;
mod plant;
mod refusal;
mod slowdown;
mod stuck;

use serde::Serialize;

pub use moment::Moment;
pub use slowdown::Slowdown;

use self::loads::Loads;
use self::plant::Setting;
use self::stuck::Teller;
use super::{SavedRun, Wording, seconds, too_short};
use crate::record::{Outcome, StuckRobot, UnservedTask};
use crate::setup::RobotId;
use crate::time::Time;

/// The answer to `explain`. Serialized, it is the answer to `explain --json`.
#[derive(Serialize)]
pub struct Explanation {
    outcome: Outcome,
    since: Option<f64>,
    stuck: Vec<ExplainedRobot>,
    unserved: Vec<UnservedTask>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moment: Option<Moment>,
    #[serde(flatten)]
    slowdown: Option<Slowdown>,
    #[serde(flatten)]
    loads: Loads,
    pub text: String,
}

/// A stuck robot's evidence, with the reason in words.
#[derive(Serialize)]
struct ExplainedRobot {
    #[serde(flatten)]
    robot: StuckRobot,
    #[serde(flatten)]
    setting: Setting,
    reason: String,
}

impl Explanation {
    /// Adds a slowdown to the JSON. If the user chose its stretch of time, its text replaces all other. Otherwise its
    /// text is appended, but not for a stuck run, whose knots say more.
    pub fn add(&mut self, slowdown: Slowdown, is_chosen: bool) {
        if is_chosen {
            self.text.clone_from(&slowdown.text);
        } else if self.since.is_none() {
            self.text = format!("{}\n\n{}", self.text, slowdown.text);
        }
        self.slowdown = Some(slowdown);
    }

    /// Ends with the busiest controllers and access points, if the run has any.
    pub fn add_loads(&mut self, run: &SavedRun) {
        self.loads = Loads::of(run);
        self.loads.paragraphs().for_each(|paragraph| self.text += &format!("\n\n{paragraph}"));
    }

    /// Says why the run is stuck, or that it is not. This needs no repeat.
    pub fn of(run: &SavedRun) -> Explanation {
        let (outcome, wording) = (run.summary.outcome, Wording::new(run.setup()));
        let Some(evidence) = &run.evidence else {
            let failure = run.summary.failure.as_ref().map(|cause| format!("It failed {cause}.\n")).unwrap_or_default();
            let doubt = too_short(&run.summary).map(|doubt| doubt + "\n").unwrap_or_default();
            let text = format!(
                "Nobody is stuck. The run ended at {} with the outcome `{outcome}`.\n{failure}{doubt}\
                 To ask why a robot stood at some moment: {}",
                seconds(run.summary.sim_time),
                run.command("explain", &["--robot", "NAME", "--at", "SECONDS"])
            );
            return Explanation {
                outcome,
                since: None,
                stuck: Vec::new(),
                unserved: Vec::new(),
                moment: None,
                slowdown: None,
                loads: Loads::default(),
                text,
            };
        };
        let teller = Teller { run, wording: &wording, evidence, end: Time::from_seconds(run.summary.sim_time) };
        let stuck = evidence.stuck.iter().map(|robot| {
            let (at, wanted) = (wording.id(robot.at), robot.waits_for.map(|node| wording.id(node)));
            let setting = Setting::of(run.setup(), RobotId(robot.number), at, wanted);
            ExplainedRobot { robot: robot.clone(), setting, reason: teller.reason(robot).join(" ") }
        });
        Explanation {
            outcome,
            since: Some(evidence.since),
            stuck: stuck.collect(),
            unserved: evidence.unserved.clone(),
            moment: None,
            slowdown: None,
            loads: Loads::default(),
            text: teller.text(),
        }
    }
}
