//! The robots at the start: listed, imported, or placed by the seed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Findings, InputError, Origin, quoted, some_of};
use super::files::Files;
use super::ground::Ground;
use super::import::{league, scen};
use super::limits;
use super::reach::Reach;
use super::settings::{Count, RobotEntry, Settings};
use super::types::how_many;
use crate::chance::{Chance, Purpose};
use crate::floor::{Floor, Load, NodeId, NodeKind};
use crate::setup::{RobotSetup, Transports, TypeId, Work};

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
        let (mut crew, file) = match (&settings.league, &settings.movingai, &settings.robot[..]) {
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
        let types = ground.kinds.deal(&[], crew.robots.len());
        crew.robots.iter_mut().zip(types).for_each(|(robot, kind)| robot.kind = kind);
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
            (robot.kind, robot.dwell) = (ground.kinds.named(entry.kind.as_ref()), entry.dwell.time());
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
        self.robots.push(RobotSetup::new(name, start));
        &mut self.robots[index]
    }

    pub fn origin(&self, robot: usize) -> Origin {
        self.origins.get(robot).cloned().unwrap_or_else(|| Origin::key("fleet.count"))
    }

    /// Where each robot stands once its own goals are done.
    pub fn ends(&self) -> impl Iterator<Item = NodeId> {
        self.robots.iter().map(|robot| robot.goals.last().copied().unwrap_or(robot.start))
    }

    /// The same for the robots of one type.
    pub fn ends_of(&self, kind: usize) -> impl Iterator<Item = NodeId> {
        self.ends().zip(&self.robots).filter(move |(_, robot)| robot.kind.index() == kind).map(|(end, _)| end)
    }

    /// Refuses shared names, shared starts and goals with no way to them.
    pub fn check(&self, ground: &Ground, reaches: &[&Reach], findings: &mut Findings) -> Result<(), InputError> {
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
                        "{both} start at {} and {here}, which are too near, have lanes that cross or share a block",
                        ground.show(other.start)
                    )
                };
                findings.refuse(origin.part("at").error(cause))?;
            }
            let (own, mut from) = (&ground.types[robot.kind.index()], robot.start);
            if ground.floor.lift_at(from).is_some() {
                findings.refuse(origin.part("at").error(format!("{} cannot start in a lift", name())))?;
            } else if own.floor.joined_to(from).next().is_none() && ground.floor.joined_to(from).next().is_some() {
                let cause = format!("{} may not drive any lane at {}", name(), ground.show(from));
                let hint = "Those lanes are for other types. Give the robot its `type`, or another start.";
                findings.refuse(origin.part("at").error(cause).hint(hint))?;
                continue;
            }
            for (index, &goal) in robot.goals.iter().enumerate() {
                let origin = || origin.part(format!("goals.{index}"));
                if ground.floor.lift_at(goal).is_some() {
                    let cause = format!("{} is in a lift, where no robot can stay", ground.show(goal));
                    findings.refuse(
                        origin().error(cause).hint("Name a node beyond it. The robot takes the lift by itself."),
                    )?;
                    break;
                } else if !reaches[robot.kind.index()].leads(from, goal, Load::Empty) {
                    let cause =
                        format!("{} cannot reach its goal {} from {}", name(), ground.show(goal), ground.show(from));
                    let hint = match ground.floor.distance(from, goal, Load::Empty) {
                        Some(_) => "Every way there has a lane that its type may not drive.",
                        None => "No way leads there. Look for walls and one-way lanes.",
                    };
                    findings.refuse(origin().error(cause).hint(hint))?;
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
        settings: &mut Settings,
        ground: &Ground,
        reaches: &[&Reach],
        (has_work, anchor): (bool, Option<NodeId>),
        findings: &mut Findings,
    ) -> Result<(), InputError> {
        let homes: Vec<&[NodeId]> = reaches.iter().map(|reach| reach.home(anchor)).collect();
        let listed: Vec<TypeId> = self.robots.iter().map(|robot| robot.kind).collect();
        let counted = ground.kinds.counted(&listed);
        let count = match settings.fleet.count.map(Count::get).or(counted) {
            Some(count) => count,
            None if self.robots.is_empty() && has_work => {
                let own = |home: &&[NodeId]| home.iter().filter(|&&it| ground.kind(it) != NodeKind::Waypoint).count();
                (homes.iter().map(own).max().unwrap_or(0) / NODES_PER_ROBOT).clamp(homes.len(), DEFAULT_FLEET)
            }
            None => self.robots.len(),
        };
        if count > limits::ROBOTS {
            return Err(InputError::at(
                "robot_type",
                format!("that is more than the limit of {} robots", limits::ROBOTS),
            ));
        } else if count > self.robots.len() {
            self.place(ground.kinds.deal(&listed, count), count, &homes, ground, settings.seed.0)?;
        }
        // Written back beside the types' own counts, the total would hide a later change to those.
        if counted.is_none() {
            settings.fleet.count = (!self.robots.is_empty()).then_some(Count(self.robots.len() as u64));
        } else if counted != Some(self.robots.len()) {
            let types: Vec<TypeId> = self.robots.iter().map(|robot| robot.kind).collect();
            let named = (0..).zip(&ground.types).filter(|(_, it)| !it.name.is_empty());
            let mix = some_of(named.map(|(id, it)| format!("{} {}", how_many(&types, TypeId(id)), quoted(&it.name))));
            findings.warn(format!("fleet.count is not the sum of the types' counts, so the fleet has: {mix}."));
        }
        self.charge(settings, ground)
    }

    fn charge(&mut self, settings: &Settings, ground: &Ground) -> Result<(), InputError> {
        if let Some([low, high]) = settings.battery.as_ref().map(|battery| battery.charge.both().map(|share| share.0))
            && low > high
        {
            return Err(InputError::at("battery.charge", format!("write the lower share first: [{high}, {low}]")));
        }
        for (index, robot) in self.robots.iter_mut().enumerate() {
            let Some(battery) = &ground.kinds.all[robot.kind.index()].battery else { continue };
            let [low, high] = battery.charge.both().map(|share| share.0);
            let drawn = low + (high - low) * Chance::new(settings.seed.0, Purpose::Charge, index as u64).share();
            robot.charge = settings.robot.get(index).and_then(|entry| entry.charge).map_or(drawn, |share| share.0);
        }
        Ok(())
    }

    /// Adds robots of these types, each somewhere in its type's home.
    fn place(
        &mut self,
        types: impl Iterator<Item = TypeId>,
        count: usize,
        homes: &[&[NodeId]],
        ground: &Ground,
        seed: u64,
    ) -> Result<(), InputError> {
        let floor = &*ground.floor;
        let mut taken: FxHashSet<NodeId> = self.robots.iter().map(|robot| room_of(floor, robot.start)).collect();
        let names: FxHashSet<String> = self.robots.iter().map(|robot| robot.name.clone()).collect();
        let busy = service_nodes(floor);
        let mut free: Vec<_> =
            homes.iter().zip(&ground.types).map(|(home, it)| starts(home, &it.floor, &busy)).collect();
        let mut chance = Chance::new(seed, Purpose::Placement, 0);
        for kind in types {
            let mut draw = || {
                let choice = free[kind.index()].iter_mut().find(|choice| !choice.is_empty())?;
                Some(choice.swap_remove(chance.below(choice.len())))
            };
            let Some(start) = std::iter::from_fn(&mut draw).find(|&start| taken.insert(room_of(floor, start))) else {
                let (name, placed) = (&ground.types[kind.index()].name, self.robots.len());
                if name.is_empty() {
                    let cause = format!("{count} robots do not fit: the floor's connected part has room for {placed}");
                    return Err(InputError::at("fleet.count", cause));
                }
                let cause =
                    format!("{count} robots do not fit: after {placed}, no node is left for a {}", quoted(name));
                return Err(ground.kinds.all[kind.index()]
                    .origin
                    .error(cause)
                    .hint("Look at the lanes that it may drive."));
            };
            let robot = self.add(start, None);
            robot.kind = kind;
            while names.contains(&robot.name) {
                robot.name.push('_');
            }
        }
        Ok(())
    }

    /// A charger out of reach is only lost, but one that cannot be left would trap a robot that has more to do.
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

/// Where the seed may place robots, in three choices: parking places, other quiet nodes, and the rest.
fn starts(home: &[NodeId], floor: &Floor, busy: &[bool]) -> [Vec<NodeId>; 3] {
    let mut choices = [const { Vec::new() }; 3];
    // Robots that started on one two-way lane could face each other.
    let fits = |node| floor.zone(node) == floor.tight_place(node) && floor.device_at(node).is_none();
    let has_lanes = |node| !floor.is_restricted() || floor.joined_to(node).next().is_some();
    for &node in home.iter().filter(|&&node| fits(node) && has_lanes(node)) {
        let is_last = busy[node.index()] || floor.node(node).kind == NodeKind::Waypoint;
        let is_parking = floor.plant().parking.binary_search(&node).is_ok();
        choices[if is_parking { 0 } else { 1 + usize::from(is_last) }].push(node);
    }
    choices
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
