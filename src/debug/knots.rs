//! Sorts stuck robots into the separate places where they are stuck.

use rustc_hash::FxHashMap;

use crate::record::{Evidence, StuckRobot};

/// A cycle of robots that wait for each other, or one that waits for no stuck robot, and the line behind.
pub struct Knot<'a> {
    /// The robots of the cycle, each of which waits for the next, or else the one robot at the head of the line.
    pub heart: Vec<&'a StuckRobot>,
    /// How many more robots are stuck behind those.
    pub queued: usize,
}

impl Knot<'_> {
    pub fn is_cycle(&self) -> bool {
        self.heart.len() > 1
    }

    /// When the last of its robots stopped advancing.
    pub fn since(&self) -> f64 {
        self.heart.iter().map(|robot| robot.since).fold(0.0, f64::max)
    }
}

/// The knots, oldest first: later ones often follow from it.
pub fn knots(evidence: &Evidence) -> Vec<Knot<'_>> {
    let by_name: FxHashMap<&str, &StuckRobot> = evidence.stuck.iter().map(|robot| (&*robot.robot, robot)).collect();
    let ahead_of = |robot: &StuckRobot| by_name.get(robot.held_by.as_deref()?).copied();
    let mut knot_of: FxHashMap<u32, usize> = FxHashMap::default();
    let mut knots = Vec::new();
    for first in evidence.stuck.iter().filter(|robot| !robot.queued) {
        let (mut heart, mut next) = (Vec::new(), Some(first));
        while let Some(robot) = next.filter(|robot| !knot_of.contains_key(&robot.number)) {
            knot_of.insert(robot.number, knots.len());
            heart.push(robot);
            next = ahead_of(robot);
        }
        if !heart.is_empty() {
            knots.push(Knot { heart, queued: 0 });
        }
    }
    for robot in evidence.stuck.iter().filter(|robot| robot.queued) {
        let mut line = std::iter::successors(Some(robot), |robot| ahead_of(robot)).take(by_name.len());
        if let Some(&knot) = line.find_map(|robot| knot_of.get(&robot.number)) {
            knots[knot].queued += 1;
            knot_of.insert(robot.number, knot);
        }
    }
    knots.sort_by(|a, b| a.since().total_cmp(&b.since()));
    knots
}
