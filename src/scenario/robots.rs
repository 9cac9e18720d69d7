//! The robots at the start: listed, imported, or placed by the seed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Findings, InputError, Origin, quoted, some_of};
use super::files::Files;
use super::ground::Ground;
use super::import::{league, scen};
use super::reach::Reach;
use super::settings::{RobotEntry, Settings};
use super::work::Demand;
use crate::chance::{Chance, Purpose};
use crate::floor::{Floor, Load, NodeId, NodeKind};
use crate::setup::{RobotSetup, Work};
use crate::time::Time;

/// Without a count, shared work gets one robot for this many nodes, up to `DEFAULT_FLEET`.
const NODES_PER_ROBOT: usize = 20;
const DEFAULT_FLEET: usize = 100;

#[derive(Default)]
pub struct Crew {
    pub robots: Vec<RobotSetup>,
    /// Where the robots that the seed did not place were written down.
    origins: Vec<Origin>,
}

impl Crew {
    /// The robots that the user's files name, cut to `fleet.count`.
    pub fn given(settings: &Settings, ground: &Ground, files: &mut Files) -> Result<Crew, InputError> {
        let count = settings.fleet.count.map_or(usize::MAX, |count| count.get());
        let (crew, file) = match (&settings.league, &settings.movingai, &settings.robot[..]) {
            (None, None, entries) => return Crew::listed(&entries[..count.min(entries.len())], ground),
            (Some(league), None, []) => {
                let text = files.text(&league.agent_file, "league.agent_file")?;
                (league::robots(&text, ground, count)?, text.path)
            }
            (None, Some(movingai), []) => {
                let text = files.text(&movingai.file, "movingai.file")?;
                (scen::robots(&text, ground, count)?, text.path)
            }
            _ => return Err(InputError::at("robot", "give only one of [[robot]], [league] and [movingai]")),
        };
        if settings.fleet.count.is_some() && crew.robots.len() < count {
            let cause = format!("{count} robots are asked for, but {} has only {}", file.display(), crew.robots.len());
            return Err(InputError::at("fleet.count", cause));
        }
        Ok(crew)
    }

    fn listed(entries: &[RobotEntry], ground: &Ground) -> Result<Crew, InputError> {
        let mut crew = Crew::default();
        for (index, entry) in entries.iter().enumerate() {
            let origin = Origin::key(format!("robot.{index}"));
            let goals = entry.goals.iter().enumerate();
            let goals = goals.map(|(index, goal)| ground.node(goal, &origin.part(format!("goals.{index}"))));
            let robot = crew.add(ground.node(&entry.at, &origin.part("at"))?, Some(origin.clone()));
            robot.goals = goals.collect::<Result<_, _>>()?;
            robot.heading = entry.heading.map(|heading| heading.bearing(ground.floor.grid_size().is_some()));
            robot.dwell = entry.dwell.time();
            if let Some(name) = &entry.name {
                robot.name.clone_from(&name.0);
            }
        }
        Ok(crew)
    }

    pub fn add(&mut self, start: NodeId, origin: Option<Origin>) -> &mut RobotSetup {
        let index = self.robots.len();
        let name = format!("r{index}");
        self.origins.extend(origin);
        self.robots.push(RobotSetup { name, start, heading: None, goals: Vec::new(), dwell: Time::ZERO, charge: 1.0 });
        &mut self.robots[index]
    }

    pub fn origin(&self, robot: usize) -> Origin {
        self.origins.get(robot).cloned().unwrap_or_else(|| Origin::key("fleet.count"))
    }

    /// Where each robot stands once its own goals are done.
    pub fn ends(&self) -> impl Iterator<Item = NodeId> {
        self.robots.iter().map(|robot| robot.goals.last().copied().unwrap_or(robot.start))
    }

    /// Refuses shared names, shared starts and goals with no way to them.
    pub fn check(&self, ground: &Ground, reach: &Reach, findings: &mut Findings) -> Result<(), InputError> {
        let (mut names, mut starts) = (FxHashSet::default(), FxHashMap::default());
        for (robot, origin) in self.robots.iter().zip(&self.origins) {
            let name = || quoted(&robot.name);
            if !names.insert(&robot.name) {
                findings.refuse(origin.part("name").error(format!("two robots are named {}", name())))?;
            }
            if let Some(other) = starts.insert(room_of(&ground.floor, robot.start), robot) {
                let (both, here) = (format!("{} and {}", quoted(&other.name), name()), ground.show(robot.start));
                let cause = if other.start == robot.start {
                    format!("{both} both start at {here}")
                } else {
                    format!(
                        "{both} start at {} and {here}, which are too near or have lanes that cross",
                        ground.show(other.start)
                    )
                };
                findings.refuse(origin.part("at").error(cause))?;
            }
            let mut from = robot.start;
            for (index, &goal) in robot.goals.iter().enumerate() {
                if !reach.leads(from, goal, Load::Empty) {
                    let cause =
                        format!("{} cannot reach its goal {} from {}", name(), ground.show(goal), ground.show(from));
                    let hint = "No way leads there. Look for walls and one-way lanes.";
                    findings.refuse(origin.part(format!("goals.{index}")).error(cause).hint(hint))?;
                    break;
                }
                from = goal;
            }
        }
        Ok(())
    }

    /// Places the rest of the fleet, and gives every battery its charge. A larger fleet keeps the smaller one's starts.
    pub fn fill(
        &mut self,
        settings: &Settings,
        ground: &Ground,
        reach: &Reach,
        demand: &Demand,
    ) -> Result<(), InputError> {
        let home = reach.home(demand.anchor());
        let count = match settings.fleet.count {
            Some(count) => count.get(),
            None if self.robots.is_empty() && !matches!(demand, Demand::None) => {
                (home.iter().filter(|&&node| ground.kind(node) != NodeKind::Waypoint).count() / NODES_PER_ROBOT)
                    .clamp(1, DEFAULT_FLEET)
            }
            None => self.robots.len(),
        };
        if count > self.robots.len() {
            self.place(count, home, &ground.floor, settings.seed.0)?;
        }
        let Some(battery) = &settings.battery else { return Ok(()) };
        let [low, high] = battery.charge.both().map(|share| share.0);
        if low > high {
            return Err(InputError::at("battery.charge", format!("write the lower share first: [{high}, {low}]")));
        }
        for (index, robot) in self.robots.iter_mut().enumerate() {
            let drawn = low + (high - low) * Chance::new(settings.seed.0, Purpose::Charge, index as u64).share();
            robot.charge = settings.robot.get(index).and_then(|entry| entry.charge).map_or(drawn, |share| share.0);
        }
        Ok(())
    }

    fn place(&mut self, count: usize, home: &[NodeId], floor: &Floor, seed: u64) -> Result<(), InputError> {
        let mut taken: FxHashSet<NodeId> = self.robots.iter().map(|robot| room_of(floor, robot.start)).collect();
        let names: FxHashSet<String> = self.robots.iter().map(|robot| robot.name.clone()).collect();
        let busy = service_nodes(floor);
        // Robots that started on one two-way lane could face each other.
        let (last_choice, first_choice): (Vec<NodeId>, Vec<NodeId>) = home
            .iter()
            .filter(|&&node| floor.zone(node) == floor.tight_place(node))
            .partition(|&&node| busy[node.index()] || floor.node(node).kind == NodeKind::Waypoint);
        let mut chance = Chance::new(seed, Purpose::Placement, 0);
        for mut free in [first_choice, last_choice] {
            while self.robots.len() < count && !free.is_empty() {
                let start = free.swap_remove(chance.below(free.len()));
                if !taken.insert(room_of(floor, start)) {
                    continue;
                }
                let robot = self.add(start, None);
                while names.contains(&robot.name) {
                    robot.name.push('_');
                }
            }
        }
        if self.robots.len() < count {
            let cause =
                format!("{count} robots do not fit: the floor's connected part has room for {}", self.robots.len());
            return Err(InputError::at("fleet.count", cause));
        }
        Ok(())
    }

    /// A charger out of reach is only lost, but one that cannot be left would trap a robot that has more to do.
    pub fn check_chargers(
        &self,
        work: &Work,
        ground: &Ground,
        reach: &Reach,
        findings: &mut Findings,
    ) -> Result<(), InputError> {
        let reached = reach.downstream(self.robots.iter().map(|robot| robot.start));
        let (usable, lost): (Vec<NodeId>, Vec<NodeId>) =
            ground.floor.nodes_of(NodeKind::Charger).partition(|node| reached[node.index()]);
        if !lost.is_empty() {
            findings.warn(format!(
                "No robot can reach these chargers: {}.",
                some_of(lost.iter().map(|&node| ground.show(node)))
            ));
        }
        if usable.is_empty() {
            findings.warn("Batteries run down, but no robot can reach a charger.");
        }
        if matches!(work, Work::None) {
            return Ok(());
        }
        let anchor = match work {
            Work::Orders(orders) => {
                orders.drawn.as_ref().map(|drawn| drawn.shelves[0]).or(orders.listed.last().map(|order| order.shelf))
            }
            _ => None,
        };
        let leads_back = reach.upstream(self.ends().chain(anchor));
        for &charger in usable.iter().filter(|node| !leads_back[node.index()]) {
            let cause =
                format!("the charger at {} can be reached, but no way leads back from it", ground.show(charger));
            findings.refuse(InputError::at("floor", cause))?;
        }
        Ok(())
    }
}

/// Stands for all the nodes that hold one robot between them.
fn room_of(floor: &Floor, node: NodeId) -> NodeId {
    floor.tight_place(node).map_or(node, |zone| floor.zone_by_id(zone).members[0])
}

/// For each node, whether it is a station or a charger, or on a one-way lane that only leads into or out of one.
fn service_nodes(floor: &Floor) -> Vec<bool> {
    let joined = |node| floor.joined_to(node);
    let in_lane =
        |&node: &NodeId| joined(node).take(4).count() < 4 && joined(node).collect::<FxHashSet<_>>().len() == 2;
    let mut busy = vec![false; floor.node_count()];
    let mut open: Vec<NodeId> = floor.node_ids().filter(|&node| floor.node(node).kind.is_service()).collect();
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut busy[node.index()], true) {
            open.extend(joined(node).filter(in_lane));
        }
    }
    busy
}
