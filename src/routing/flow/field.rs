//! What a robot steers by: the cost to go to its goal.

use std::sync::Arc;

use super::corridor::Corridor;
use super::first_edition;
use super::graph::{Cost, SMALL};
use super::route::route;
use super::sweep::{cost_via, sweep};
use super::trip::Trip;
use crate::cache::Stage;
use crate::floor::{Bearing, LaneId, NodeId};
use crate::routing::{Pose, Site};

/// The answer to a trip. On a small floor it covers every node. On a large one it covers the route and the ways beside it.
#[derive(Clone, Debug)]
pub struct Field {
    pub trip: Trip,
    extent: Extent,
}

#[derive(Clone, Debug)]
enum Extent {
    Whole(Arc<[[Cost; 2]]>),
    Narrow(Corridor),
}

/// Whether whole fields are cheap enough.
pub(super) fn is_small(site: &Site) -> bool {
    site.floor.node_count() <= SMALL
}

impl Field {
    /// Also gives the cheapest route, as the robot reports it.
    pub fn new(site: &Site, trip: Trip, from: Pose) -> (Field, Arc<[LaneId]>) {
        if !is_small(site) {
            let search = if site.is_first_edition() { first_edition::route } else { route };
            let lanes = search(site, &trip, from);
            return (Field { extent: Extent::Narrow(Corridor::new(site, &trip, &lanes)), trip }, lanes.into());
        }
        let mut field = Field { extent: Extent::Whole(sweep(site, &trip).into()), trip };
        let first = field.best_from(from.node, from.heading, site);
        let onward =
            |&lane: &LaneId| field.best_from(site.floor.lane(lane).to, Some(site.floor.lane(lane).bearing), site);
        let lanes = std::iter::successors(first, onward).take(site.floor.lanes().len()).collect();
        (field, lanes)
    }

    #[inline]
    pub fn fetch(&self, stage: Stage, site: &Site) {
        if let Extent::Narrow(corridor) = &self.extent {
            corridor.fetch(stage, site);
        }
    }

    /// The cost to go by way of a lane, unless that leads nowhere.
    pub fn cost_via(&mut self, lane: LaneId, site: &Site) -> Option<Cost> {
        match &mut self.extent {
            Extent::Whole(to_go) => cost_via(lane, to_go[site.floor.lane(lane).to.index()], site, &self.trip),
            Extent::Narrow(corridor) => corridor.cost_via(lane, site, &self.trip),
        }
    }

    /// The first lane of the cheapest way from a node. There is none from the goal.
    pub fn best_from(&mut self, node: NodeId, heading: Option<Bearing>, site: &Site) -> Option<LaneId> {
        match &mut self.extent {
            _ if node == self.trip.goal => None,
            Extent::Whole(to_go) => cheapest(node, heading, site, |lane| {
                cost_via(lane, to_go[site.floor.lane(lane).to.index()], site, &self.trip)
            }),
            Extent::Narrow(corridor) => corridor.lane_from(node, heading, site, &self.trip),
        }
    }

    /// Where the cheapest way goes after this lane. Its end, if that is the goal.
    pub fn after(&mut self, lane: LaneId, site: &Site) -> NodeId {
        let lane = site.floor.lane(lane);
        let next = match &mut self.extent {
            Extent::Narrow(corridor) => corridor.node_after(lane.to, Some(lane.bearing), site, &self.trip),
            Extent::Whole(_) => self.best_from(lane.to, Some(lane.bearing), site).map(|next| site.floor.lane(next).to),
        };
        next.unwrap_or(lane.to)
    }

    /// Whether it covers only the route and the ways beside it.
    pub fn is_narrow(&self) -> bool {
        matches!(self.extent, Extent::Narrow(_))
    }

    /// The one lane worth asking for, where the field knows of no other that is as good.
    pub fn only_way(&mut self, from: Pose, site: &Site) -> Option<LaneId> {
        self.is_narrow().then(|| self.best_from(from.node, from.heading, site))?
    }
}

/// The lane from a node that costs least, with the turn towards it.
pub(super) fn cheapest(
    node: NodeId,
    heading: Option<Bearing>,
    site: &Site,
    mut cost_via: impl FnMut(LaneId) -> Option<Cost>,
) -> Option<LaneId> {
    let total = |lane| Some((cost_via(lane)? + site.graph().steering(heading, site.floor.lane(lane).bearing), lane));
    site.floor.lanes_from(node).filter_map(total).min().map(|(_, lane)| lane)
}
