//! A robot follows its plan node by node: it plans by heat (section 3.1), and asks for each node in time.

use std::sync::Arc;

use super::note::Note;
use super::state::{Mode, Robot};
use crate::floor::NodeId;
use crate::passage::{Controls, Event, RobotRule};
use crate::policy::refuge;
use crate::protocol::{Address, Chain, Manner, Rule};
use crate::routing::{Search, Target};
use crate::setup::Routing;
use crate::time::Time;

impl RobotRule for Robot {
    fn on(&mut self, event: Event, controls: &mut Controls) {
        self.count_wait(controls);
        match event {
            Event::Mission => self.on_mission(controls),
            Event::Granted => self.on_grant(controls),
            Event::Queued { node, rule } => self.on_queued(node, rule, controls),
            Event::Denied { node, rule, until } => {
                controls.report_wait(node, rule);
                match until {
                    Some(until) => self.on_pick(node, until, controls),
                    None => self.on_blocked(node, controls),
                }
            }
            Event::Wanted(claim) => {
                self.wanted.retain(|(other, _)| other.robot != claim.robot);
                self.wanted.push((claim, controls.now()));
            }
            Event::Closures { before } => {
                let ahead = self.route.ahead().iter().skip(1).map(|visit| visit.node);
                if matches!(self.mode, Mode::Travel)
                    && !controls.mission().halted
                    && controls.is_outdated(ahead, before)
                {
                    self.wait = None;
                    self.set_out(controls);
                }
            }
            Event::Note { from, note } => match (note.read(), from) {
                (Some(Note::Clash(plan)), _) => self.on_clash(plan, controls),
                (Some(&Note::Busy { until }), Address::Node(node)) => self.on_pick(node, until, controls),
                (Some(Note::Costs { heat, .. }), _) => {
                    self.hearsay.heat = Some(Arc::clone(heat));
                    if matches!(self.mode, Mode::Rest { .. }) && self.route.plan.is_none() {
                        self.mode = Mode::Travel;
                    }
                }
                _ => {}
            },
        }
    }

    fn steer(&mut self, controls: &mut Controls) {
        if controls.has_arrived() {
            return;
        }
        self.count_wait(controls);
        if let Some(wait) = self.wait.filter(|_| controls.asked().is_some())
            && controls.wait_until(wait.times_out).is_ready()
        {
            self.on_timeout(wait, controls);
        }
        if self.route.next().is_none() {
            self.set_out(controls);
        }
        self.give_way(controls);
        if controls.asked().is_none() {
            self.ask_for_next(controls);
        }
    }
}

impl Robot {
    /// The chain that the robot's claims carry.
    pub(super) fn chain(&self, controls: &Controls) -> Chain {
        match self.mode {
            Mode::BreakOut { chain, .. } | Mode::Aside { chain, .. } => chain,
            Mode::Travel | Mode::Rest { .. } => controls.own_chain(),
        }
    }

    /// The offline stage begins: the robot reports its plain shortest route, and waits for the heat.
    fn on_mission(&mut self, controls: &mut Controls) {
        self.route.abandon(controls);
        (self.mode, self.wait) = (Mode::Travel, None);
        let (roads, mission) = (controls.roads, controls.mission());
        let is_alone = roads.rules.lone_robot_ignores_heat && controls.site.robots().len() == 1;
        let heated =
            controls.site.traffic().routing == Routing::Heat && !is_alone && !controls.has_arrived() && !mission.halted;
        if let Some(goal) = mission.goal.filter(|_| heated)
            && let Some(visits) =
                Search::new(roads, controls.pose(), Target::Node(goal), mission.load).run(controls.now())
        {
            let lanes = visits.windows(2).filter_map(|pair| roads.floor.lane_between(pair[0].node, pair[1].node));
            controls.mail().send(Address::Dispatcher, Note::Route(lanes.collect()));
            self.mode = Mode::Rest { until: controls.now() + controls.radio_trip() + roads.move_time / 4 };
        }
    }

    fn on_grant(&mut self, controls: &mut Controls) {
        self.route.at += 1;
        self.wait = None;
        self.wanted.clear();
        match &mut self.mode {
            Mode::BreakOut { moves: 0, .. } => self.mode = Mode::Travel,
            Mode::BreakOut { moves, .. } => *moves -= 1,
            Mode::Aside { .. } if self.route.next().is_none() => {
                self.mode = Mode::Rest { until: controls.pose().ready + refuge::passing_time(controls) };
            }
            _ => {}
        }
    }

    pub(super) fn rest(&mut self, until: Time, controls: &mut Controls) {
        self.route.abandon(controls);
        (self.mode, self.wait) = (Mode::Rest { until }, None);
        controls.steer_at(until);
    }

    /// Plans the way to the goal, by heat and turning time, once any rest is over.
    pub(super) fn set_out(&mut self, controls: &mut Controls) {
        if let Mode::Rest { until } = self.mode {
            if controls.wait_until(until).is_pending() {
                return;
            }
            self.mode = Mode::Travel;
        }
        if controls.mission().goal.is_some() {
            // With no way round what it has found blocked, it drives up to that and waits.
            let open = || self.hearsay.best(controls, &|_, to| controls.closures.lets_pass(controls.tip(), to));
            let free = self.hearsay.detour(controls, &|_, to| !controls.is_blocked(to));
            match free.or_else(open).or_else(|| self.hearsay.best(controls, &|_, _| true)) {
                Some(visits) => self.route.announce(visits, self.chain(controls), controls),
                None => self.rest(Time::NEVER, controls),
            }
        }
    }

    /// Announces the same route with the times as they now stand.
    pub(super) fn retime(&mut self, controls: &mut Controls) {
        let steps = self.route.steps();
        if let Some(visits) = self.hearsay.best(controls, &|from, to| steps.contains(&(from, to))) {
            self.route.announce(visits, self.chain(controls), controls);
        }
    }

    /// Whether a planned wait here could keep out the very robot that it is for. That is so in a tight place, and
    /// face to face with another, which learns only from a request that it has to make way.
    fn may_hold_up_others(&self, next: NodeId, controls: &Controls) -> bool {
        let faces = || self.wanted.iter().any(|(claim, _)| controls.roads.is_one_place(claim.from, next));
        controls.roads.rules.asks_face_to_face && (controls.roads.tight_place(controls.tip()).is_some() || faces())
    }

    fn ask_for_next(&mut self, controls: &mut Controls) {
        let (roads, pose) = (controls.roads, controls.pose());
        let on_own_route = !matches!(self.mode, Mode::Aside { .. });
        let behind = |enter: Time| pose.ready > enter + roads.move_time;
        if on_own_route && self.route.next().is_some_and(|next| behind(next.enter)) {
            self.retime(controls);
        }
        let Some(&next) = self.route.next().filter(|next| !controls.holds(next.node)) else { return };
        let Some(lane) = roads.floor.lane_between(pose.node, next.node) else { return };
        controls.face(lane);
        let held_back = next.held_back && !self.may_hold_up_others(next.node, controls);
        let leaves = if held_back { next.enter } else { pose.ready };
        let pick_ends = self.hearsay.pick_ends(next.node);
        if pick_ends > controls.now() || held_back {
            let rule = if pick_ends > controls.now() { Rule::Picking } else { Rule::NotItsTurn };
            controls.report_wait(next.node, rule);
        }
        if controls.wait_until(pick_ends).is_ready()
            && controls.wait_to_ask(leaves, roads.move_time.scaled(0.7)).is_ready()
        {
            let manner = if matches!(self.mode, Mode::Travel) { Manner::Queue } else { Manner::Push };
            let after = self.route.ahead().get(2).map_or(next.node, |visit| visit.node);
            controls.ask(lane, manner, self.chain(controls), after);
        }
    }
}
