//! What each lane costs the fleet, from the routes that robots have lately reported.

use std::collections::VecDeque;
use std::sync::Arc;

use super::costs::FlowCosts;
use super::graph::{DEAREST, MOVE};
use super::jams::Jams;
use super::pressure::Pressure;
use crate::chance::scramble;
use crate::floor::{LaneId, NodeId};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

// What traffic adds to a lane's cost, in moves, for a flow of one robot a move. A pair is for a free floor and a
// crowded one.
/// The factors for the load of the lane's end, and for the square of that load. The load is all flow into the node, and
/// the turning there.
const BUSY: [[f32; 2]; 2] = [[0.3, 0.18], [1.7, 1.0]];
/// The factor for the flow into the lane's end by other lanes.
const CROSSING: [f32; 2] = [6.5, 23.0];
/// A crowded floor adds this to `CROSSING` if the radio is slow, since each robot that has to stop then holds up more.
const CROSSING_ON_A_SLOW_RADIO: f32 = 11.0;
/// The factor for the flow on the lane's reverse.
const ONCOMING: f32 = 42.0;
/// The factor for the opposite flow on the lanes to either side, whose robots are pushed into this one.
const PASSING: [f32; 2] = [0.5, 0.1];
/// Traffic adds at most this many moves to a lane.
const MOST_EXTRA: f32 = 40.0;

/// The flow is that of the last routes: one for each robot, and at least this many.
const LEAST_ROUTES: [f32; 2] = [1000.0, 400.0];
/// A doorway is contested if its flow is at least this each way.
const CONTESTED: f64 = 0.01;
/// A new table is due after one new route for every so many nodes (the first number), and new landmarks likewise (the
/// second). The work per route is then the same on any floor.
const NODES_PER_ROUTE: [usize; 2] = [400, 40];

/// The reported routes, counted by lane.
#[derive(Clone, Debug)]
pub struct Demand {
    routes: VecDeque<Report>,
    /// How many routes have left the list.
    expired: u64,
    /// The number of each robot's last route.
    last_of: Vec<Option<u64>>,
    /// How many routes use each lane, in the order of the cost table. One more entry stays 0, for lanes that are
    /// missing.
    uses: Vec<i32>,
    /// How many routes turn at each node.
    turns: Vec<i32>,
    /// The time that all the routes take to drive.
    driving: Time,
    /// For each lane, the places of the lanes that oppose it: its reverse, and those that come by on both sides.
    opposed: Vec<[u32; 3]>,
    jams: Jams,
    /// Routes since the last table.
    unpublished: usize,
    /// Routes since the landmarks were surveyed.
    unsurveyed: usize,
    table: Arc<FlowCosts>,
    /// When the radio has room for another table.
    may_publish_at: Time,
}

#[derive(Clone, Debug)]
struct Report {
    at: Time,
    lanes: Arc<[LaneId]>,
}

impl Demand {
    pub fn new(plain: &Arc<FlowCosts>, site: &Site) -> Demand {
        let (floor, graph) = (&plain.graph.floor, &plain.graph);
        let none = graph.plain.len() as u32;
        let mut opposed = vec![[none; 3]; none as usize];
        for (id, lane) in floor.open_lanes() {
            let heading = |node: NodeId, quarters: usize| {
                let quadrant = (lane.bearing.quadrant() + quarters) % 4;
                floor.lanes_from(node).find(|&other| floor.lane(other).bearing.quadrant() == quadrant)
            };
            let beside = |side| heading(floor.lane(heading(lane.to, side)?).to, 2);
            opposed[graph.place_of(id)] = [floor.lane_between(lane.to, lane.from), beside(1), beside(3)]
                .map(|other| other.map_or(none, |other| graph.place_of(other) as u32));
        }
        Demand {
            routes: VecDeque::new(),
            expired: 0,
            last_of: vec![None; site.robots().len()],
            uses: vec![0; none as usize + 1],
            turns: vec![0; floor.node_count()],
            driving: Time::ZERO,
            opposed,
            jams: Jams::default(),
            unpublished: 0,
            unsurveyed: 0,
            table: Arc::clone(plain),
            may_publish_at: Time::ZERO,
        }
    }

    /// Counts a robot's new route. If it `replaces` the robot's last one, that no longer counts.
    pub fn report(&mut self, robot: RobotId, lanes: &Arc<[LaneId]>, replaces: bool, site: &Site, now: Time) {
        let number = self.expired + self.routes.len() as u64;
        let last = self.last_of[robot.index()].replace(number).and_then(|last| last.checked_sub(self.expired));
        self.count(lanes, 1, site);
        self.unpublished += 1;
        if let Some(place) = last.filter(|_| replaces) {
            let replaced = std::mem::take(&mut self.routes[place as usize].lanes);
            self.count(&replaced, -1, site);
        }
        self.routes.push_back(Report { at: now, lanes: Arc::clone(lanes) });
        let kept =
            (site.robots().len() * site.rules.routes_per_robot).max(self.table.pressure.between(LEAST_ROUTES) as usize);
        while self.routes.len() > kept
            && let Some(oldest) = self.routes.pop_front()
        {
            self.count(&oldest.lanes, -1, site);
            self.expired += 1;
        }
    }

    /// A robot has lost so much time since its last report, and has waited long for these nodes.
    pub fn report_waits(&mut self, lost: Time, waits: &[(NodeId, Time)], radio_trip: Time, site: &Site) {
        self.jams.report(lost, waits, radio_trip, site);
    }

    /// The newest table. A new one is worked out once enough routes have come in to pay for it.
    pub fn table(&mut self, site: &Site, now: Time) -> Arc<FlowCosts> {
        if self.unpublished >= (site.floor.node_count() / NODES_PER_ROUTE[0]).max(10) && now >= self.may_publish_at {
            self.may_publish_at = now + site.radio.between_tables(self.table.bytes() * site.all_roads().len());
            self.jams.fade(now, site);
            let lanes = self.price(site, now);
            self.unsurveyed += std::mem::take(&mut self.unpublished);
            let is_due = self.unsurveyed >= site.floor.node_count() / NODES_PER_ROUTE[1];
            if is_due {
                self.unsurveyed = 0;
            }
            let (lost_share, contested) = (self.jams.lost_share(site), self.contested(site, now));
            self.table = Arc::new(FlowCosts {
                lost_share,
                contested,
                pressure: self.pressure(site),
                ..self.table.next(lanes, is_due)
            });
        }
        Arc::clone(&self.table)
    }

    fn count(&mut self, lanes: &[LaneId], by: i32, site: &Site) {
        let mut heading = None;
        let graph = &self.table.graph;
        // Another type's route counts on the lanes that this one shares.
        for &id in lanes.iter().filter(|&&id| graph.place_of(id) < graph.plain.len()) {
            let (lane, travel) = (site.floor.lane(id), graph.roads.travel(id, false));
            self.uses[graph.place_of(id)] += by;
            self.driving = if by > 0 { self.driving + travel } else { self.driving - travel };
            if heading.replace(lane.bearing.quadrant()).is_some_and(|before| before != lane.bearing.quadrant()) {
                self.turns[lane.from.index()] += by;
            }
        }
    }

    fn pressure(&self, site: &Site) -> Pressure {
        let occupied = site.robots().len() as f32 / site.floor.node_count() as f32;
        let share = if site.rules.prices_jams { self.table.graph.whole_share } else { 0.0 };
        Pressure::new(occupied, self.jams.lost_share(site), share)
    }

    /// The doorways at which robots are likely to meet.
    fn contested(&self, site: &Site, now: Time) -> Arc<[u32]> {
        if !site.rules.takes_turns {
            return Arc::default();
        }
        let least = CONTESTED * self.span(site, now) / site.move_time.seconds();
        let is_used = |&lane: &LaneId| f64::from(self.uses[self.table.graph.place_of(lane)]) >= least;
        (0..).zip(&site.doorways.all).filter(|(_, it)| it.entries.iter().all(is_used)).map(|it| it.0).collect()
    }

    /// The seconds in which the routes were driven: the time since the oldest, but no less than the whole fleet needs.
    fn span(&self, site: &Site, now: Time) -> f64 {
        let since = now - self.routes.front().map_or(now, |oldest| oldest.at);
        // Lost time is left out, or a jam would lower the flow and so look cheap.
        let since = since.scaled(1.0 - f64::from(self.jams.lost_share(site)));
        let least = self.driving / site.robots().len() as u64;
        since.max(least).max(site.move_time).seconds()
    }

    /// Each lane's cost under the present flow and jams, in the order of the cost table.
    fn price(&self, site: &Site, now: Time) -> Arc<[u16]> {
        let (graph, roads, span) = (&self.table.graph, &self.table.graph.roads, self.span(site, now));
        let per_use = (site.move_time.max(roads.gap).seconds() / span) as f32;
        let per_turn = ((roads.fleet.turn_time + roads.stop_time).seconds() / span) as f32;
        let pressure = self.pressure(site);
        let [busy, [crossing, passing]] = [BUSY, [CROSSING, PASSING]].map(|pair| pair.map(|it| pressure.between(it)));
        let crossing = crossing + pressure.between([0.0, CROSSING_ON_A_SLOW_RADIO]) * self.jams.slowness();
        let mut table = graph.plain.to_vec();
        for node in site.floor.node_ids() {
            let inlets = graph.inlets_of(node);
            let inflow = self.uses[inlets.clone()].iter().sum::<i32>() as f32 * per_use;
            let load = inflow + self.turns[node.index()] as f32 * per_turn;
            for place in inlets {
                let flow = |place: usize| self.uses[place] as f32 * per_use;
                let [reverse, left, right] = self.opposed[place].map(|other| flow(other as usize));
                let extra = (busy[0] + busy[1] * load) * load
                    + crossing * (inflow - flow(place))
                    + ONCOMING * reverse
                    + passing * (left + right);
                // A fixed random rounding keeps the small differences that whole sixteenths would lose.
                let rounding = (scramble(place as u64 ^ site.seed() << 32) >> 40) as f32 / (1 << 24) as f32;

                let extra = (extra.min(MOST_EXTRA) * MOVE as f32 + rounding) as u16;
                table[place] = (table[place] + extra).min(DEAREST as u16);
            }
        }
        for (node, toll) in self.jams.tolls(pressure) {
            for place in graph.inlets_of(node) {
                table[place] = (table[place] + (toll * MOVE as f32) as u16).min(DEAREST as u16);
            }
        }
        table.into()
    }
}
