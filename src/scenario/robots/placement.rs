//! Fills the fleet up to its size with robots that the seed places, and charges all batteries.

use rustc_hash::FxHashSet;

use super::{Crew, standing_place};
use crate::chance::{Chance, Purpose};
use crate::floor::{Floor, NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, quoted, some_of};
use crate::scenario::ground::Ground;
use crate::scenario::limits;
use crate::scenario::reach::Reach;
use crate::scenario::settings::{Count, Settings};
use crate::scenario::types::how_many;
use crate::setup::TypeId;

/// Without a count, shared work gets one robot for this many nodes, up to `DEFAULT_FLEET`.
const NODES_PER_ROBOT: usize = 20;
const DEFAULT_FLEET: usize = 100;

impl Crew {
    /// Places the rest of the fleet, and gives every battery its charge. A larger fleet keeps the smaller one's starts.
    ///
    /// Robots are placed where they can reach the `anchor`, which is a node of the shared work.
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
        // `fleet.count` is written back only if the types have no counts. Beside those, it would override a later
        // change to them.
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
        let mut taken: FxHashSet<NodeId> = self.robots.iter().map(|robot| standing_place(floor, robot.start)).collect();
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
            let Some(start) = std::iter::from_fn(&mut draw).find(|&start| taken.insert(standing_place(floor, start)))
            else {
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
}

/// Where the seed may place robots, in three lists that are used up in turn: parking places, other quiet nodes, and the
/// rest.
fn starts(home: &[NodeId], floor: &Floor, busy: &[bool]) -> [Vec<NodeId>; 3] {
    let mut choices = [const { Vec::new() }; 3];
    // A node of a zone is left out unless that is a tight place: robots that started on the waypoints of one two-way
    // lane could face each other.
    let fits = |node| floor.zone(node) == floor.tight_place(node) && floor.device_at(node).is_none();
    let has_lanes = |node| !floor.is_restricted() || floor.joined_to(node).next().is_some();
    for &node in home.iter().filter(|&&node| fits(node) && has_lanes(node)) {
        let is_last = busy[node.index()] || floor.node(node).kind == NodeKind::Waypoint;
        let is_parking = floor.plant().parking.binary_search(&node).is_ok();
        choices[if is_parking { 0 } else { 1 + usize::from(is_last) }].push(node);
    }
    choices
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
