//! Checks the robots' names, starts and goals, and that they can get to chargers and back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Crew, standing_place};
use crate::floor::{Load, NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, Origin, quoted, some_of};
use crate::scenario::ground::Ground;
use crate::scenario::reach::Reach;
use crate::setup::{RobotSetup, Transports, Work};

impl Crew {
    /// Refuses shared names, shared starts and goals with no way to them.
    pub fn check(&self, ground: &Ground, reaches: &[&Reach], findings: &mut Findings) -> Result<(), InputError> {
        let (mut names, mut starts) = (FxHashSet::default(), FxHashMap::default());
        for (robot, origin) in self.robots.iter().zip(&self.origins) {
            let (name, start) = (|| quoted(&robot.name), robot.start);
            if !names.insert(&robot.name) {
                findings.refuse(origin.part("name").error(format!("two robots are named {}", name())))?;
            }
            if let Some(other) = starts.insert(standing_place(&ground.floor, start), robot) {
                findings.refuse(origin.part("at").error(shared_start(other, robot, ground)))?;
            }
            let own = &ground.types[robot.kind.index()];
            if ground.floor.lift_at(start).is_some() {
                findings.refuse(origin.part("at").error(format!("{} cannot start in a lift", name())))?;
            } else if own.floor.joined_to(start).next().is_none() && ground.floor.joined_to(start).next().is_some() {
                let cause = format!("{} may not drive any lane at {}", name(), ground.show(start));
                let hint = "Those lanes are for other types. Give the robot its `type`, or another start.";
                findings.refuse(origin.part("at").error(cause).hint(hint))?;
                continue;
            }
            if let Err(error) = check_goals(robot, origin, ground, reaches[robot.kind.index()]) {
                findings.refuse(error)?;
            }
        }
        Ok(())
    }

    /// Warns of chargers that no robot can reach. Refuses one that can be reached but not left, since it would trap a
    /// robot that has more to do.
    pub fn check_chargers(
        &self,
        work: &Work,
        transports: &Transports,
        ground: &Ground,
        reaches: &[&Reach],
        findings: &mut Findings,
    ) -> Result<(), InputError> {
        let chargers = || ground.floor.nodes_of(NodeKind::Charger);
        let anchor = match work {
            Work::Orders(orders) => {
                orders.drawn.as_ref().map(|drawn| drawn.shelves[0]).or(orders.listed.last().map(|order| order.shelf))
            }
            Work::Lines(lines) => lines.stock.shelves.first().copied(),
            _ => None,
        };
        let has_work = !matches!(work, Work::None) || !transports.is_empty();
        let (mut used, mut stranded) = (FxHashSet::default(), Vec::new());
        let with_battery = || ground.types.iter().zip(reaches).enumerate().filter(|(_, it)| it.0.battery.is_some());
        for (kind, (robot_type, reach)) in with_battery() {
            let reached = reach.downstream(self.robots.iter().filter(|it| it.kind.index() == kind).map(|it| it.start));
            let usable: Vec<NodeId> = chargers().filter(|node| reached[node.index()]).collect();
            stranded.extend(usable.is_empty().then_some(&robot_type.name));
            let leads_back = reach.upstream(self.ends_of(kind).chain(anchor));
            for &charger in usable.iter().filter(|node| has_work && !leads_back[node.index()]) {
                let cause =
                    format!("the charger at {} can be reached, but no way leads back from it", ground.show(charger));
                findings.refuse(InputError::at("floor", cause))?;
            }
            used.extend(usable);
        }
        let lost = some_of(chargers().filter(|node| !used.contains(node)).map(|node| ground.show(node)));
        if !lost.is_empty() && with_battery().next().is_some() {
            findings.warn(format!("No robot can reach these chargers: {lost}."));
        }
        for name in stranded {
            let robot = if name.is_empty() { "robot".to_owned() } else { quoted(name) };
            findings.warn(format!("Batteries run down, but no {robot} can reach a charger."));
        }
        Ok(())
    }
}

/// Says why two robots cannot both start where they do.
fn shared_start(first: &RobotSetup, second: &RobotSetup, ground: &Ground) -> String {
    let (both, here) = (format!("{} and {}", quoted(&first.name), quoted(&second.name)), ground.show(second.start));
    if first.start == second.start {
        return format!("{both} both start at {here}");
    }
    let there = ground.show(first.start);
    format!("{both} start at {there} and {here}, which are too near, have lanes that cross or share a block")
}

/// Fails at the first goal that is in a lift, or that the robot cannot reach from the one before.
fn check_goals(robot: &RobotSetup, origin: &Origin, ground: &Ground, reach: &Reach) -> Result<(), InputError> {
    let mut from = robot.start;
    for (index, &goal) in robot.goals.iter().enumerate() {
        let origin = || origin.part(format!("goals.{index}"));
        if ground.floor.lift_at(goal).is_some() {
            let cause = format!("{} is in a lift, where no robot can stay", ground.show(goal));
            return Err(origin().error(cause).hint("Name a node beyond it. The robot takes the lift by itself."));
        } else if !reach.leads(from, goal, Load::Empty) {
            let name = quoted(&robot.name);
            let cause = format!("{name} cannot reach its goal {} from {}", ground.show(goal), ground.show(from));
            let hint = match ground.floor.distance(from, goal, Load::Empty) {
                Some(_) => "Every way there has a lane that its type may not drive.",
                None => "No way leads there. Look for walls and one-way lanes.",
            };
            return Err(origin().error(cause).hint(hint));
        }
        from = goal;
    }
    Ok(())
}
