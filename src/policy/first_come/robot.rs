//! A robot follows its shortest route, and gives way only when it is idle, or to let an idle robot out.

use crate::floor::NodeId;
use crate::policy::cab::{Cab, Event};
use crate::policy::refuge;
use crate::protocol::{Claim, Manner, Strategy, Visit};
use crate::routing::{Search, Target};
use crate::time::Time;

/// A robot's state under `first-come`.
#[derive(Clone, Debug, Default)]
pub struct Follower {
    /// The nodes after the tip, the next one last.
    route: Vec<NodeId>,
    /// The newest claim on the tip, and when it came.
    wanted: Option<(Claim, Time)>,
    /// Whether the route leads out of a dead end, or out of the way of a robot that leaves one.
    evades: bool,
    /// The node that it waits for, and from when on it stands. Never, once that wait is counted.
    wait: Option<(NodeId, Time)>,
    gives_up_at: Time,
    rests_until: Time,
}

impl Follower {
    pub fn hear(&mut self, event: Event, cab: &mut Cab) {
        self.count_wait(cab);
        match event {
            Event::Mission => *self = Follower { wanted: self.wanted, ..Follower::default() },
            Event::Granted => {
                self.route.pop();
                (self.wanted, self.wait) = (None, None);
                if self.route.is_empty() && std::mem::take(&mut self.evades) {
                    self.rests_until = cab.pose().ready + refuge::passing_time(cab.site);
                }
            }
            Event::Queued { node, rule } => {
                if self.wait.is_none_or(|wait| wait.0 != node) {
                    self.wait = Some((node, refuge::ready_for(node, cab)));
                }
                cab.report_wait(node, rule);
            }
            Event::Denied { node, rule, until } => {
                cab.report_wait(node, rule);
                if until.is_some() || !self.go_round(node, cab) {
                    self.rests_until = until.unwrap_or(cab.now() + cab.site.move_time * 2);
                }
            }
            Event::Wanted(claim) => self.wanted = Some((claim, cab.now())),
            Event::Other { .. } => {}
        }
    }

    pub fn steer(&mut self, cab: &mut Cab) {
        if cab.has_arrived() || !cab.is_past(self.rests_until) {
            return;
        }
        self.count_wait(cab);
        // A robot that still waits asks again at each timeout.
        let stale = cab.now() - (cab.site.setup.traffic.wait_for_node + cab.site.move_time + cab.site.radio_trip) * 2;
        self.wanted.take_if(|&mut (_, came)| came < stale);
        self.let_out(cab);
        if let Some(ask) = cab.books.ask {
            if !cab.is_past(self.gives_up_at) {
                return;
            }
            if self.go_round(cab.site.floor.lane(ask.lane).to, cab) {
                cab.out.fired(Strategy::TimeoutReplan);
            }
            cab.withdraw();
        }
        if self.route.is_empty() {
            let route = if cab.books.mission.goal.is_some() { shortest(cab, None) } else { self.step_aside(cab) };
            self.follow(route);
        }
        let pose = cab.pose();
        let Some(&next) = self.route.last().filter(|&&next| !cab.holds(next)) else { return };
        if let Some(lane) = cab.site.floor.lane_between(pose.node, next)
            && cab.may_ask(pose.ready, cab.site.move_time.scaled(0.7))
        {
            let after = self.route.iter().rev().nth(1).map_or(next, |&node| node);
            cab.ask(lane, if self.evades { Manner::Push } else { Manner::Queue }, cab.own_chain(), after);
            // Two robots that met must not both give up at once, and meet again on the other side.
            let patience = cab.site.setup.traffic.wait_for_node.scaled(1.0 + cab.books.chance.share());
            self.gives_up_at = pose.ready + patience.max(cab.site.move_time) + cab.site.radio_trip;
            cab.is_past(self.gives_up_at);
        }
    }

    /// Takes a route that avoids this node, if there is one. An idle robot gives up instead, until asked again.
    fn go_round(&mut self, node: NodeId, cab: &Cab) -> bool {
        if std::mem::take(&mut self.evades) || cab.books.mission.goal.is_none() {
            self.route.clear();
        }
        self.follow(shortest(cab, Some(node)))
    }

    fn step_aside(&mut self, cab: &mut Cab) -> Option<Vec<Visit>> {
        let (claim, _) = self.wanted.take()?;
        let route = refuge::nearest(cab, &|node| node == claim.next, &[claim.from])
            .or_else(|| refuge::nearest(cab, &|_| false, &[claim.from]));
        // With no other way it leaves through the asker's node, unless the asker is doing just that.
        self.evades = route.is_none() || claim.manner == Manner::Push;
        let route = route.or_else(|| refuge::way_out(cab).filter(|_| claim.manner != Manner::Push))?;
        cab.out.fired(Strategy::StepAside);
        Some(route)
    }

    /// Backs off, if the robot ahead can only make way through this one's node.
    fn let_out(&mut self, cab: &mut Cab) {
        let next =
            self.route.iter().rev().find(|&&node| !cab.site.is_one_place(node, cab.tip())).filter(|_| !self.evades);
        let is_ahead = |claim: &Claim| next.is_some_and(|&next| cab.site.is_one_place(next, claim.from));
        let Some((claim, _)) = self.wanted.take_if(|(claim, _)| claim.manner == Manner::Push && is_ahead(claim)) else {
            return;
        };
        let route = refuge::nearest(cab, &|node| node == claim.next, &[claim.from]);
        if self.follow(route) {
            self.evades = true;
            cab.out.fired(Strategy::StepAside);
            cab.withdraw();
        }
    }

    /// A wait counts once the robot has stood for it.
    fn count_wait(&mut self, cab: &mut Cab) {
        if let Some((_, since)) = self.wait.as_mut().filter(|wait| wait.1 < cab.now()) {
            *since = Time::NEVER;
            cab.out.fired(Strategy::WaitForNode);
        }
    }

    fn follow(&mut self, route: Option<Vec<Visit>>) -> bool {
        let Some(visits) = route else { return false };
        self.route = visits[1..].iter().rev().map(|visit| visit.node).collect();
        true
    }
}

fn shortest(cab: &Cab, shunned: Option<NodeId>) -> Option<Vec<Visit>> {
    let mission = &cab.books.mission;
    let search =
        Search { counts_turns: true, ..Search::new(cab.site, cab.pose(), Target::Node(mission.goal?), mission.load) };
    let open = Search { allows: &|_, to| Some(to) != shunned && !cab.is_blocked(to), ..search }.run(cab.now());
    open.or_else(|| if shunned.is_none() { search.run(cab.now()) } else { None })
}
