//! Making way in a tight place. A robot has to leave all of it, and so chooses among its exits, not its own neighbours.
//!
//! It can ask only for an exit that it stands at. So it drives from one to the next, and remembers where it has failed.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::navigator::Navigator;
use crate::floor::{LaneId, NodeId};
use crate::passage::Controls;
use crate::protocol::{Chain, Claim};
use crate::site::{Pose, Roads};

/// A way out of a place. A node that is in no tight place has one for each of its lanes.
#[derive(Clone, Copy)]
pub struct Exit {
    /// The first node beyond the place.
    pub to: NodeId,
    /// The first lane of the way there.
    pub first: LaneId,
}

/// What a robot has been denied in a tight place, in the last chain that it served there.
#[derive(Clone, Debug, Default)]
pub struct Tried(Option<Box<Denials>>);

#[derive(Clone, Debug)]
struct Denials {
    chain: Chain,
    nodes: Vec<NodeId>,
    hopeless: bool,
}

/// What a pushed robot asks for.
#[derive(Default)]
pub struct Ways {
    /// The first lane of its own route.
    pub own: Option<LaneId>,
    /// Other exits at which it stands.
    pub near: SmallVec<[LaneId; 4]>,
    /// The first lane towards the next exit, should all those fail.
    pub onward: Option<LaneId>,
    /// Whether all exits so far have failed for good.
    pub hopeless: bool,
}

impl Tried {
    pub fn note(&mut self, chain: Chain, node: NodeId, hopeless: bool, controls: &Controls) {
        if controls.roads.tight_place(controls.tip()).is_some() {
            let nodes = [self.in_chain(chain).0, &[node]].concat();
            self.0 = Some(Box::new(Denials { chain, nodes, hopeless }));
        }
    }

    /// The nodes denied, and whether all were so for good.
    fn in_chain(&self, chain: Chain) -> (&[NodeId], bool) {
        self.0.as_ref().filter(|it| it.chain == chain).map_or((&[], true), |it| (&it.nodes, it.hopeless))
    }
}

/// Its own route first, and then the nearest exits. Dead ends come after the others, and the pusher's way last.
pub fn ways_out(pusher: &Claim, tried: &Tried, pose: Pose, navigator: &mut Navigator, controls: &Controls) -> Ways {
    let (roads, floor) = (controls.roads, &controls.roads.floor);
    let (tried, hopeless) = tried.in_chain(pusher.chain);
    let is_new = |node| !tried.iter().chain([&pusher.from]).any(|&other| controls.roads.is_one_place(node, other));
    let depth = |node| roads.shape.depth(node, controls.mission().load);
    let is_deeper = |node| depth(node) > depth(pose.node);
    let in_the_way = |node| controls.roads.is_one_place(node, pusher.next);
    let is_near = |exit: &Exit| floor.lane(exit.first).to == exit.to;

    let first = navigator.field.as_mut().and_then(|field| field.best_from(pose.node, pose.heading));
    let own = first.and_then(|first| Some(Exit { to: first_beyond(pose.node, first, navigator, roads)?, first }));
    let ends_within = |exit: &Exit| controls.roads.is_one_place(exit.to, pose.node) && tried.is_empty();
    let own = own.filter(|own| ends_within(own) || is_new(own.to) && !(in_the_way(own.to) && is_deeper(own.to)));
    let mut ways = Ways { own: own.map(|own| own.first), hopeless, ..Ways::default() };
    if own.is_some_and(|own| !is_near(&own) || ends_within(&own)) {
        return ways;
    }
    let mut exits = exits(pose.node, controls);
    exits.retain(|exit| is_new(exit.to) && own.is_none_or(|own| own.to != exit.to) && !controls.is_blocked(exit.to));
    exits.retain(|exit| roads.shape.can_return(pose.node, exit.to));
    exits.sort_by_key(|exit| {
        (roads.shuns_bay(pose.node, exit.to, controls.mission().load), in_the_way(exit.to), is_deeper(exit.to))
    });
    ways.near = exits.iter().take_while(|exit| is_near(exit)).map(|exit| exit.first).collect();
    ways.onward = exits.get(ways.near.len()).map(|exit| exit.first);
    ways
}

/// Where the robot would go after this lane, or after the tight place that it leads into.
pub fn after(lane: LaneId, navigator: &mut Navigator, controls: &Controls) -> NodeId {
    let to = controls.roads.floor.lane(lane).to;
    let beyond = controls.roads.tight_place(to).and_then(|_| first_beyond(to, lane, navigator, controls.roads));
    beyond.unwrap_or_else(|| navigator.after(lane, controls))
}

/// The first node beyond a place on the robot's own route, whichever way it faces.
pub fn own_exit(from: NodeId, navigator: &mut Navigator, roads: &Roads) -> Option<NodeId> {
    let first = navigator.field.as_mut()?.best_from(from, None)?;
    if roads.tight_place(from).is_some() {
        first_beyond(from, first, navigator, roads)
    } else {
        Some(roads.floor.lane(first).to)
    }
}

/// The first node outside a place on the route that goes on from `first`, or the goal if that comes before.
fn first_beyond(place: NodeId, first: LaneId, navigator: &mut Navigator, roads: &Roads) -> Option<NodeId> {
    let (field, mut lane) = (navigator.field.as_mut()?, roads.floor.lane(first));
    for _ in 0..=roads.floor.zone_by_id(roads.tight_place(place)?).members.len() {
        if !roads.is_one_place(lane.to, place) || lane.to == field.trip.goal {
            return Some(lane.to);
        }
        lane = roads.floor.lane(field.best_from(lane.to, Some(lane.bearing))?);
    }
    None
}

/// The exits that the robot can drive to from a node, the nearest first.
pub fn exits(from: NodeId, controls: &Controls) -> SmallVec<[Exit; 4]> {
    let floor = &controls.roads.floor;
    let mut reached = SmallVec::<[_; 4]>::from_iter([(from, None)]);
    let (mut exits, mut seen, mut done) = (SmallVec::new(), FxHashSet::default(), 0);
    while let Some(&(node, first)) = reached.get(done) {
        done += 1;
        for lane in floor.lanes_from(node).filter(|&lane| controls.admits(floor.lane(lane).to)) {
            let (to, first) = (floor.lane(lane).to, first.unwrap_or(lane));
            if !controls.roads.is_one_place(to, from) {
                exits.push(Exit { to, first });
            } else if to != from && seen.insert(to) {
                reached.push((to, Some(first)));
            }
        }
    }
    exits
}
