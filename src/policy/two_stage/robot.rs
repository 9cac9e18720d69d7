//! A robot follows its plan node by node: it plans by heat (section 3.1), and asks for each node in time.

use std::sync::Arc;

use super::route::{Hearsay, Route};
use super::wait::Wait;
use crate::floor::NodeId;
use crate::policy::cab::{Cab, Event};
use crate::policy::refuge;
use crate::protocol::{Address, Chain, Claim, LaneCosts, Manner, Message, Rule};
use crate::routing::{Search, Target};
use crate::setup::Routing;
use crate::time::Time;

/// A robot's state under `two-stage`.
#[derive(Clone, Debug, Default)]
pub struct Traveller {
    pub(super) route: Route,
    pub(super) hearsay: Hearsay,
    pub(super) mode: Mode,
    /// The claims on the tip that it has yet to look at, each with the time at which it came.
    pub(super) wanted: Vec<(Claim, Time)>,
    /// The instant of its last replan for a clash, and how many it made then.
    pub(super) replans: (Time, u32),
    pub(super) wait: Option<Wait>,
}

/// What a robot is doing about its mission.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Mode {
    #[default]
    Travel,
    /// It is cornered, and keeps to its own route at top priority for this many more moves.
    BreakOut { chain: Chain, moves: u32 },
    /// It drives to a refuge for the sake of this claim, in the given chain.
    Aside { chain: Chain, claim: Claim },
    /// It stands until then, for the heat to come or another robot to pass.
    Rest { until: Time },
}

impl Traveller {
    pub fn hear(&mut self, event: Event, cab: &mut Cab) {
        self.count_wait(cab);
        match event {
            Event::Mission => self.on_mission(cab),
            Event::Granted => self.on_grant(cab),
            Event::Queued { node, rule } => self.on_queued(node, rule, cab),
            Event::Denied { node, rule, until } => {
                cab.report_wait(node, rule);
                match until {
                    Some(until) => self.on_pick(node, until, cab),
                    None => self.on_blocked(node, cab),
                }
            }
            Event::Wanted(claim) => {
                self.wanted.retain(|(other, _)| other.robot != claim.robot);
                self.wanted.push((claim, cab.now()));
            }
            Event::Other { message: Message::Clash(plan), .. } => self.on_clash(plan, cab),
            Event::Other { message: &Message::Busy { until }, from: Address::Node(node) } => {
                self.on_pick(node, until, cab)
            }
            Event::Other { message: Message::Costs(LaneCosts::Heat(heat)), .. } => {
                self.hearsay.heat = Some(Arc::clone(heat));
                if matches!(self.mode, Mode::Rest { .. }) && self.route.plan.is_none() {
                    self.mode = Mode::Travel;
                }
            }
            Event::Other { .. } => {}
        }
    }

    pub fn steer(&mut self, cab: &mut Cab) {
        if cab.has_arrived() {
            return;
        }
        self.count_wait(cab);
        if let Some(wait) = self.wait.filter(|_| cab.books.ask.is_some())
            && cab.is_past(wait.times_out)
        {
            self.on_timeout(wait, cab);
        }
        if self.route.next().is_none() {
            self.set_out(cab);
        }
        self.give_way(cab);
        if cab.books.ask.is_none() {
            self.ask_ahead(cab);
        }
    }

    /// The chain that the robot's claims carry.
    pub(super) fn chain(&self, cab: &Cab) -> Chain {
        match self.mode {
            Mode::BreakOut { chain, .. } | Mode::Aside { chain, .. } => chain,
            Mode::Travel | Mode::Rest { .. } => cab.own_chain(),
        }
    }

    /// The offline stage begins: the robot reports its plain shortest route, and waits for the heat.
    fn on_mission(&mut self, cab: &mut Cab) {
        self.route.abandon(cab);
        (self.mode, self.wait) = (Mode::Travel, None);
        let (site, mission) = (cab.site, cab.books.mission);
        let heated = site.setup.traffic.routing == Routing::Heat && !cab.has_arrived() && !mission.halted;
        if let Some(goal) = mission.goal.filter(|_| heated)
            && let Some(visits) = Search::new(site, cab.pose(), Target::Node(goal), mission.load).run(cab.now())
        {
            let lanes = visits.windows(2).filter_map(|pair| site.floor.lane_between(pair[0].node, pair[1].node));
            cab.out.send(Address::Dispatcher, Message::Route { lanes: lanes.collect(), replaces: true });
            self.mode = Mode::Rest { until: cab.now() + site.radio_trip + site.move_time / 4 };
        }
    }

    fn on_grant(&mut self, cab: &mut Cab) {
        self.route.at += 1;
        self.wait = None;
        self.wanted.clear();
        match &mut self.mode {
            Mode::BreakOut { moves: 0, .. } => self.mode = Mode::Travel,
            Mode::BreakOut { moves, .. } => *moves -= 1,
            Mode::Aside { .. } if self.route.next().is_none() => {
                self.mode = Mode::Rest { until: cab.pose().ready + refuge::passing_time(cab.site) };
            }
            _ => {}
        }
    }

    pub(super) fn rest(&mut self, until: Time, cab: &mut Cab) {
        self.route.abandon(cab);
        (self.mode, self.wait) = (Mode::Rest { until }, None);
        cab.is_past(until);
    }

    /// Plans the way to the goal, by heat and turning time, once any rest is over.
    pub(super) fn set_out(&mut self, cab: &mut Cab) {
        if let Mode::Rest { until } = self.mode {
            if !cab.is_past(until) {
                return;
            }
            self.mode = Mode::Travel;
        }
        if cab.books.mission.goal.is_some() {
            match self.hearsay.best(cab, &|_, to| !cab.is_blocked(to)).or_else(|| self.hearsay.best(cab, &|_, _| true))
            {
                Some(visits) => self.route.announce(visits, self.chain(cab), cab),
                None => self.rest(Time::NEVER, cab),
            }
        }
    }

    /// Announces the same route with the times as they now stand.
    pub(super) fn retime(&mut self, cab: &mut Cab) {
        let steps = self.route.steps();
        if let Some(visits) = self.hearsay.best(cab, &|from, to| steps.contains(&(from, to))) {
            self.route.announce(visits, self.chain(cab), cab);
        }
    }

    /// Whether a planned wait here could keep out the very robot that it is for. That is so in a tight place, and
    /// face to face with another, which learns only from a request that it has to make way.
    fn may_hold_up_others(&self, next: NodeId, cab: &Cab) -> bool {
        let faces = || self.wanted.iter().any(|(claim, _)| cab.site.is_one_place(claim.from, next));
        !cab.site.is_first_edition() && (cab.site.tight_place(cab.tip()).is_some() || faces())
    }

    fn ask_ahead(&mut self, cab: &mut Cab) {
        let (site, pose) = (cab.site, cab.pose());
        let on_own_route = !matches!(self.mode, Mode::Aside { .. });
        let behind = |enter: Time| pose.ready > enter + site.move_time;
        if on_own_route && self.route.next().is_some_and(|next| behind(next.enter)) {
            self.retime(cab);
        }
        let Some(&next) = self.route.next().filter(|next| !cab.holds(next.node)) else { return };
        let Some(lane) = site.floor.lane_between(pose.node, next.node) else { return };
        cab.face(lane);
        let held_back = next.held_back && !self.may_hold_up_others(next.node, cab);
        let leaves = if held_back { next.enter } else { pose.ready };
        let pick_ends = self.hearsay.pick_ends(next.node);
        if pick_ends > cab.now() || held_back {
            let rule = if pick_ends > cab.now() { Rule::Picking } else { Rule::NotItsTurn };
            cab.report_wait(next.node, rule);
        }
        if cab.is_past(pick_ends) && cab.may_ask(leaves, site.move_time.scaled(0.7)) {
            let manner = if matches!(self.mode, Mode::Travel) { Manner::Queue } else { Manner::Push };
            let after = self.route.ahead().get(2).map_or(next.node, |visit| visit.node);
            cab.ask(lane, manner, self.chain(cab), after);
        }
    }
}
