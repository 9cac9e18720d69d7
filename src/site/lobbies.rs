//! Where robots wait for a lift, so that they do not block the one that gets out. It follows from the floor's shape.

use rustc_hash::FxHashSet;

use super::roads::Roads;
use crate::floor::{Floor, NodeId, NodeKind};

/// A lobby has up to this many waiting places.
const MOST_PLACES: usize = 16;
/// They are chosen among this many nodes, the nearest to the cabin.
const NEAREST_NODES: usize = 400;
/// On open floor no robot waits within this many steps of the cabin.
const STEPS_KEPT_FREE: usize = 2;
/// A robot tells the lift that it is near this many moves before it is as close to the cabin as the third waiting
/// place. Any later, and it would have to turn back for the place that it is given.
const MOVES_TO_REPORT: f64 = 3.0;
/// The index of that place.
const THIRD: usize = 2;
/// The search for a way round a waiting robot looks at this many nodes.
const NODES_OF_A_WAY_ROUND: usize = 300;

/// The surroundings of one stop, for one type of robot.
#[derive(Debug)]
pub struct Lobby {
    /// Each with the metres from there to the cabin, the nearest first.
    pub places: Vec<(NodeId, f64)>,
    /// The nodes from which a robot reports that it is near.
    approach: FxHashSet<NodeId>,
}

impl Lobby {
    pub fn new(stop: NodeId, roads: &Roads) -> Lobby {
        let floor = &*roads.floor;
        let inwards = || floor.inwards_to([stop], move |node| node == stop || floor.lift_at(node).is_none());
        let on_level = || inwards().filter(|it| floor.lift_at(it.0).is_none());
        let mut kept_free = vec![stop];
        for _ in 0..STEPS_KEPT_FREE {
            let onward = kept_free.iter().flat_map(|&node| floor.joined_to(node));
            kept_free.extend(Vec::from_iter(onward.filter(|&node| floor.lift_at(node).is_none())));
        }
        let (mut places, mut taken) = (Vec::new(), FxHashSet::default());
        for (node, metres) in on_level().take(NEAREST_NODES).filter(|it| is_for_waiting(it.0, floor)) {
            let has_room = || !kept_free.contains(&node) && !floor.joined_to(node).any(|other| taken.contains(&other));
            let is_aside = || is_dead_end(node, floor) || floor.plant().parking.contains(&node) || has_room();
            if places.len() < MOST_PLACES
                && (is_in_queue_lane(node, stop, floor) || is_aside() && has_way_round(node, &taken, floor))
            {
                places.push((node, metres));
                taken.insert(node);
            }
        }
        let third = places.get(THIRD).or(places.last()).map_or(0.0, |place| place.1);
        let radius = third + MOVES_TO_REPORT * roads.move_time.seconds() * roads.fleet.speed;
        let before = floor.lanes_into(stop).iter().map(|&lane| floor.lane(lane).from);
        let near = on_level().take_while(|it| it.1 <= radius).map(|it| it.0);
        let mut approach: FxHashSet<NodeId> = near.chain(before).chain(taken).collect();
        approach.retain(|&node| floor.lift_at(node).is_none());
        Lobby { places, approach }
    }

    pub fn is_near(&self, node: NodeId) -> bool {
        self.approach.contains(&node)
    }
}

/// Whether a robot may wait on this node. In a zone it would keep others out of more than its own node.
fn is_for_waiting(node: NodeId, floor: &Floor) -> bool {
    let kind = floor.node(node).kind;
    matches!(kind, NodeKind::Floor | NodeKind::Waypoint)
        && floor.zone(node).is_none()
        && floor.device_at(node).is_none()
}

fn is_dead_end(node: NodeId, floor: &Floor) -> bool {
    let mut joined = floor.joined_to(node);
    joined.next().is_some_and(|first| joined.all(|other| other == first))
}

/// Whether one-way lanes lead from a node to the stop and nowhere else.
fn is_in_queue_lane(node: NodeId, stop: NodeId, floor: &Floor) -> bool {
    let onward = |&node: &NodeId| {
        let lane = floor.lane(floor.lanes_from(node).next()?);
        (floor.lanes_from(node).len() == 1 && floor.opposite(lane).is_none()).then_some(lane.to)
    };
    std::iter::successors(Some(node), onward).take(MOST_PLACES + 1).any(|it| it == stop)
}

/// Whether each neighbour of a node can still reach each other if robots stand on it and on those that are `taken`.
fn has_way_round(node: NodeId, taken: &FxHashSet<NodeId>, floor: &Floor) -> bool {
    let after = |node| floor.lanes_from(node).map(|lane| floor.lane(lane)).filter(|it| !it.is_ride).map(|it| it.to);
    floor.lanes_into(node).iter().all(|&lane| {
        let (mut reached, mut done) = (vec![floor.lane(lane).from], 0);
        while let Some(&from) = reached.get(done).filter(|_| done < NODES_OF_A_WAY_ROUND) {
            let passes = !taken.contains(&from) && floor.lift_at(from).is_none() && !floor.node(from).kind.is_storage();
            if done == 0 || passes {
                reached.extend(Vec::from_iter(after(from).filter(|to| *to != node && !reached.contains(to))));
            }
            done += 1;
            if after(node).all(|to| reached.contains(&to)) {
                return true;
            }
        }
        false
    })
}
