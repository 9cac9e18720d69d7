//! Doorways: narrow two-way places with room to wait at both ends, found from the floor's shape alone.

use smallvec::SmallVec;

use crate::floor::{Floor, LaneId, NodeId};

/// An end has room if at least the first number of open-floor nodes lie within the second number of steps. Open floor
/// is a node with four neighbours or more. Robots that waited in a corridor would block those that come out.
const ROOM: [usize; 2] = [6, 4];
/// It is no doorway if another way between its mouths takes at most this many steps.
const BYPASS: usize = 6;

/// A run of nodes, each with just two neighbours, that robots can drive through both ways but not past each other.
#[derive(Clone, Debug)]
pub struct Doorway {
    /// The node whose actor says whose turn it is.
    pub keeper: NodeId,
    /// For each side, the lane by which robots enter. It begins on that side's *mouth*.
    pub entries: [LaneId; 2],
    /// How many nodes lie between the mouths.
    pub length: u32,
}

/// What a node is to the doorways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Far,
    /// A robot here may be about to enter one.
    Near,
    Mouth,
    /// Part of the doorway with this number.
    Within(u32),
}

/// All doorways of a floor.
#[derive(Debug)]
pub struct Doorways {
    pub all: Vec<Doorway>,
    roles: Vec<Role>,
}

impl Doorways {
    /// A robot asks for its turn this many steps before a mouth.
    pub const APPROACH: usize = 13;

    pub fn new(floor: &Floor) -> Doorways {
        let (mut all, mut roles) = (Vec::new(), vec![Role::Far; floor.node_count()]);
        let lanes_in = (0..).map(LaneId).zip(floor.lanes()).filter(|(_, lane)| is_narrow(floor, lane.to));
        for (entry, _) in lanes_in.filter(|(_, lane)| !is_narrow(floor, lane.from)) {
            // Each run is met from both ends, and taken from the one with the lower lane.
            let Some((nodes, back)) = run_from(floor, entry).filter(|run| entry < run.1) else { continue };
            let mouths = [entry, back].map(|lane| floor.lane(lane).from);
            if mouths.iter().all(|&mouth| has_room(floor, mouth)) && !is_bypassed(floor, mouths, &nodes) {
                nodes.iter().for_each(|node| roles[node.index()] = Role::Within(all.len() as u32));
                mouths.iter().for_each(|mouth| roles[mouth.index()] = Role::Mouth);
                all.push(Doorway {
                    keeper: nodes[nodes.len() / 2],
                    entries: [entry, back],
                    length: nodes.len() as u32,
                });
            }
        }
        let mut ring: Vec<NodeId> = floor.node_ids().filter(|node| roles[node.index()] != Role::Far).collect();
        for _ in 0..Doorways::APPROACH {
            let before = ring.iter().flat_map(|&node| floor.lanes_into(node)).map(|&lane| floor.lane(lane).from);
            let mut next_ring = Vec::new();
            for node in before {
                if roles[node.index()] == Role::Far {
                    roles[node.index()] = Role::Near;
                    next_ring.push(node);
                }
            }
            ring = next_ring;
        }
        Doorways { all, roles }
    }

    /// Whether a robot on this node could be within the approach of a doorway.
    pub fn is_near(&self, node: NodeId) -> bool {
        self.roles[node.index()] != Role::Far
    }

    /// Whether a robot that stood here would shut a doorway.
    pub fn is_in_the_way(&self, node: NodeId) -> bool {
        matches!(self.roles[node.index()], Role::Mouth | Role::Within(_))
    }

    /// The doorway that a node is part of.
    pub fn at(&self, node: NodeId) -> Option<&Doorway> {
        self.around(node).map(|number| &self.all[number as usize])
    }

    /// The number of the doorway that a node is part of.
    pub fn around(&self, node: NodeId) -> Option<u32> {
        if let Role::Within(number) = self.roles[node.index()] { Some(number) } else { None }
    }
}

/// The nodes that a lane joins to this one in either direction. Storage does not count, as a loaded robot cannot use
/// it.
fn neighbours(floor: &Floor, node: NodeId) -> SmallVec<[NodeId; 8]> {
    let mut all: SmallVec<_> = floor.joined_to(node).filter(|&other| !floor.node(other).kind.is_storage()).collect();
    all.sort_unstable();
    all.dedup();
    all
}

fn is_narrow(floor: &Floor, node: NodeId) -> bool {
    !floor.node(node).kind.is_storage() && floor.lift_at(node).is_none() && neighbours(floor, node).len() == 2
}

/// The narrow nodes that follow a lane, and the lane into them from the far end. None unless all lanes are two-way.
fn run_from(floor: &Floor, entry: LaneId) -> Option<(Vec<NodeId>, LaneId)> {
    let (mut before, mut node, mut nodes) = (floor.lane(entry).from, floor.lane(entry).to, Vec::new());
    if floor.node(before).kind.is_storage() {
        return None;
    }
    loop {
        floor.lane_between(before, node)?;
        let back = floor.lane_between(node, before)?;
        if !is_narrow(floor, node) {
            return Some((nodes, back));
        }
        nodes.push(node);
        (before, node) = (node, neighbours(floor, node).into_iter().find(|&other| other != before)?);
    }
}

/// The nodes within so many steps of one, by way of those that are `open`.
fn within(floor: &Floor, from: NodeId, steps: usize, open: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    let (mut reached, mut done) = (vec![from], 0);
    for _ in 0..steps {
        for place in std::mem::replace(&mut done, reached.len())..reached.len() {
            // A junction of very many lanes has room enough in its first few.
            for next in neighbours(floor, reached[place]).into_iter().take(8) {
                reached.extend((open(next) && !reached.contains(&next)).then_some(next));
            }
        }
    }
    reached
}

fn has_room(floor: &Floor, mouth: NodeId) -> bool {
    let near = within(floor, mouth, ROOM[1], |node| !is_narrow(floor, node));
    near.into_iter().filter(|&node| neighbours(floor, node).len() > 3).count() >= ROOM[0]
}

/// Whether another way between the mouths is hardly longer, as in the corner of a room or beside a pillar.
fn is_bypassed(floor: &Floor, mouths: [NodeId; 2], nodes: &[NodeId]) -> bool {
    within(floor, mouths[0], BYPASS, |node| !nodes.contains(&node)).contains(&mouths[1])
}
