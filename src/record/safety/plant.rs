//! Rule 8: a lift carries one robot, whose cabin has to come first, and a block holds what it admits.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::SLACK;
use super::driving::Finding;
use crate::floor::{Floor, Lane, NodeId};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// Follows who is in each block and lift.
pub struct Occupancy {
    /// The blocks, and then the lifts.
    groups: Vec<Group>,
    groups_of: FxHashMap<NodeId, SmallVec<[usize; 1]>>,
}

struct Group {
    is_one_way: bool,
    /// Who is within or driving in, and at which node it has entered. One that started within has none.
    within: Vec<(RobotId, Option<NodeId>)>,
    /// For a lift: where its last rider got out, and when.
    cabin: Option<(NodeId, Time)>,
}

impl Occupancy {
    /// A floor with no block and no lift has none.
    pub fn new(setup: &Setup) -> Option<Occupancy> {
        let plant = setup.floor.plant();
        let blocks = plant.blocks.iter().map(|it| (&it.nodes, it.is_one_way, None));
        let lifts = plant.lifts.iter().map(|it| (&it.stops, false, Some((it.stops[0], Time::ZERO))));
        let mut all = Occupancy { groups: Vec::new(), groups_of: FxHashMap::default() };
        for (nodes, is_one_way, cabin) in blocks.chain(lifts) {
            nodes.iter().for_each(|&node| all.groups_of.entry(node).or_default().push(all.groups.len()));
            all.groups.push(Group { is_one_way, within: Vec::new(), cabin });
        }
        for (robot, it) in (0..).map(RobotId).zip(&setup.robots) {
            all.groups_of
                .get(&it.start)
                .into_iter()
                .flatten()
                .for_each(|&it| all.groups[it].within.push((robot, None)));
        }
        (!all.groups.is_empty()).then_some(all)
    }

    pub fn depart(&mut self, now: Time, robot: RobotId, lane: &Lane, floor: &Floor) -> Finding {
        let [before, after] = [lane.from, lane.to].map(|node| self.groups_of.get(&node).map_or(&[][..], |it| it));
        for &left in before.iter().filter(|group| !after.contains(group)) {
            let group = &mut self.groups[left];
            group.within.retain(|it| it.0 != robot);
            group.cabin = group.cabin.map(|_| (lane.from, now));
        }
        for &entered in after.iter().filter(|group| !before.contains(group)) {
            let group = &mut self.groups[entered];
            let is_with_it =
                |other: &(RobotId, Option<NodeId>)| group.is_one_way && other.1.is_none_or(|at| at == lane.to);
            if !group.within.iter().all(is_with_it) {
                return Err(match (group.cabin, group.is_one_way) {
                    (Some(_), _) => "is the second in the lift at",
                    (None, true) => "drives against the others in the block at",
                    (None, false) => "is the second in the block at",
                });
            }
            if let Some(((stop, since), lift)) = group.cabin.zip(floor.lift_at(lane.to))
                && stop != lane.to
                && now + SLACK < since + lift.travel(stop, lane.to) + lift.door_time
            {
                return Err("boards before the cabin can have come to");
            }
            group.within.push((robot, Some(lane.to)));
        }
        Ok(())
    }
}
