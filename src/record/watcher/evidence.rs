//! Who is stuck, where and on whom, in the user's names. A stuck run saves this as `stuck.json`.

use serde::{Deserialize, Serialize};

use crate::record::Outcome;

/// All that the watcher knew when the run ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub outcome: Outcome,
    /// The time from which none of the robots at the heart of it advanced.
    pub since: f64,
    pub stuck: Vec<StuckRobot>,
    pub unserved: Vec<UnservedTask>,
    /// Open lines for which no shelf can be brought to a station.
    #[serde(default)]
    pub lines_unserved: u64,
    /// Where every robot stood, in the fleet's order.
    pub fleet: Vec<Place>,
}

/// One stuck robot. Nodes are given by their numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StuckRobot {
    pub robot: String,
    /// Its place in the fleet.
    pub number: u32,
    pub at: u64,
    pub goal: Option<u64>,
    pub halt: Halt,
    /// Its last progress.
    pub since: f64,
    pub waits_for: Option<u64>,
    pub held_by: Option<String>,
    /// By which rule it was refused, and when first and last.
    pub rule: Option<String>,
    pub refused: Option<[f64; 2]>,
    /// Whether it merely waits behind other stuck robots.
    pub queued: bool,
}

/// In what way a robot is stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Halt {
    Standing,
    /// It moves, to no end.
    Circling,
    /// Others keep getting the node that it waits for.
    PassedOver,
    /// It waits for a station to admit it.
    NotAdmitted,
    /// It waits for a lift to call it.
    NotCalled,
    NoCharger,
    /// No way leads to its goal.
    NoRoute,
    OutOfRange,
    Flat,
    Broken,
    NoRadio,
    /// No message has ever got through to it or from it.
    NeverInContact,
    /// It stands where all messages are lost, or nearly all.
    NoReception,
}

/// An open task that no robot can take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnservedTask {
    pub task: u64,
    pub why: String,
}

/// A robot's node, and whether it could give way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub robot: String,
    pub at: u64,
    pub idle: bool,
    /// Whether it is flat, or broken or silent for good.
    pub lost: bool,
    /// Whether its battery is flat. The files of older releases do not say.
    #[serde(default)]
    pub flat: Option<bool>,
}
