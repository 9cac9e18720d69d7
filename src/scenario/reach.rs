//! Whether a robot can get from one node to another.
//!
//! Within a region the answer takes no search, so checking a floor that users would build is linear in its size.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::ground::Ground;
use crate::floor::{Floor, Load, NodeId, Regions};

/// A [`Reach`] for each type of robot that may not drive the whole floor.
pub struct Reaches<'a>(Vec<Option<Reach<'a>>>);

impl<'a> Reaches<'a> {
    pub fn new(ground: &'a Ground) -> Reaches<'a> {
        Reaches(ground.types.iter().map(|it| it.floor.is_restricted().then(|| Reach::new(&it.floor))).collect())
    }

    /// The reach of each type. Those that may drive everywhere share `whole`.
    pub fn or(&'a self, whole: &'a Reach<'a>) -> Vec<&'a Reach<'a>> {
        self.0.iter().map(|own| own.as_ref().unwrap_or(whole)).collect()
    }
}

/// Answers which nodes lead to which on one floor, and keeps what it has had to search for.
pub struct Reach<'a> {
    floor: &'a Floor,
    /// For robots that carry nothing.
    pub empty: Regions,
    loaded: OnceCell<Regions>,
    searched: RefCell<FxHashMap<(NodeId, NodeId, Load), bool>>,
}

impl<'a> Reach<'a> {
    pub fn new(floor: &'a Floor) -> Reach<'a> {
        Reach { floor, empty: Regions::new(floor, |_| true), loaded: OnceCell::new(), searched: RefCell::default() }
    }

    /// The regions of the floor without its storage.
    pub fn loaded(&self) -> &Regions {
        self.loaded.get_or_init(|| Regions::new(self.floor, |node| !self.floor.node(node).kind.is_storage()))
    }

    pub fn leads(&self, from: NodeId, to: NodeId, load: Load) -> bool {
        let search = || self.floor.distance(from, to, load).is_some();
        self.share_a_region(from, to, load)
            || *self.searched.borrow_mut().entry((from, to, load)).or_insert_with(search)
    }

    /// Whether both nodes lie in one region, so that a way is certain without a search. For a loaded robot, either may
    /// also be a storage node beside that region.
    pub fn share_a_region(&self, from: NodeId, to: NodeId, load: Load) -> bool {
        if load == Load::Empty {
            return self.empty.of(from) == self.empty.of(to);
        }
        let (floor, loaded) = (self.floor, self.loaded());
        let entered_from = |region| match loaded.of(to) {
            Some(own) => own == region,
            None => floor.lanes_into(to).iter().any(|&lane| loaded.of(floor.lane(lane).from) == Some(region)),
        };
        match loaded.of(from) {
            Some(region) => entered_from(region),
            None => floor.lanes_from(from).filter_map(|lane| loaded.of(floor.lane(lane).to)).any(entered_from),
        }
    }

    /// For each node, whether an empty robot gets there from one of `starts`.
    pub fn downstream(&self, starts: impl IntoIterator<Item = NodeId>) -> Vec<bool> {
        self.flood(starts, |node| self.floor.lanes_from(node).map(|lane| self.floor.lane(lane).to))
    }

    /// For each node, whether an empty robot gets from there to one of `ends`.
    pub fn upstream(&self, ends: impl IntoIterator<Item = NodeId>) -> Vec<bool> {
        self.flood(ends, |node| self.floor.lanes_into(node).iter().map(|&lane| self.floor.lane(lane).from))
    }

    fn flood<Next: Iterator<Item = NodeId>>(
        &self,
        starts: impl IntoIterator<Item = NodeId>,
        next: impl Fn(NodeId) -> Next,
    ) -> Vec<bool> {
        let mut reached = vec![false; self.floor.node_count()];
        let mut open: Vec<NodeId> = starts.into_iter().collect();
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut reached[node.index()], true) {
                open.extend(next(node).filter(|node| !reached[node.index()]));
            }
        }
        reached
    }

    /// The largest region from which `work` can be reached, or with no work, the largest of all.
    pub fn home(&self, work: Option<NodeId>) -> &[NodeId] {
        let leads_there = work.map(|work| self.upstream([work]));
        let regions =
            self.empty.members().iter().filter(|nodes| leads_there.as_ref().is_none_or(|to| to[nodes[0].index()]));
        let home = regions.max_by_key(|nodes| nodes.len()).map_or(&[][..], Vec::as_slice);
        // A type whose lanes do not lead to that work may have other work, so it gets its largest region.
        if home.len() < 2 && work.is_some() && self.floor.is_restricted() { self.home(None) } else { home }
    }
}
