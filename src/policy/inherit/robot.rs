//! A robot asks for its next node, makes way for higher chains, and refuses the rest.

#[cfg(test)]
#[path = "../../model/inside/negotiator.rs"]
mod canonical;

use super::attempt::Attempt;
use super::escape::Escape;
use super::navigator::Navigator;
use super::tight::{self, Tried};
use crate::cache::Stage;
use crate::floor::{LaneId, NodeId};
use crate::policy::cab::{Cab, Event};
use crate::protocol::{Chain, Claim, LaneCosts, Manner, Message, Rule, Strategy};
use crate::routing::{Pose, Site};
use crate::time::Time;

/// A stop of more than this many moves is worth going round.
const LONG_STOP: u64 = 12;
const ESCAPE_LENGTHS: u8 = 6;

/// A robot's state under `inherit`.
#[derive(Clone, Debug, Default)]
pub struct Negotiator {
    attempt: Option<Attempt>,
    /// Who waits for the tip, and has had no answer.
    waiter: Option<Claim>,
    rests_until: Time,
    escape: Option<Escape>,
    /// How much further than usual its next escape goes. Each goes further than the last, round and round, so that
    /// a crowd at a dead end does not repeat the same steps for ever.
    extra_steps: u8,
    navigator: Navigator,
    /// The last chains that it failed to make way for, and its answer to each.
    served: [Option<(Chain, Rule)>; 4],
    tried: Tried,
}

impl Negotiator {
    pub fn hear(&mut self, event: Event, cab: &mut Cab) {
        match event {
            Event::Mission => {
                (self.attempt, self.rests_until) = (None, Time::ZERO);
                self.waiter.take_if(|_| cab.books.mission.halted);
                self.navigator.on_mission(cab);
            }
            Event::Granted => {
                let made_way = self.attempt.take().is_some_and(|attempt| attempt.steps_aside());
                if made_way {
                    cab.out.fired(Strategy::StepAside);
                }
                let left = cab.books.held[cab.books.held.len() - 2].0;
                self.escape = self.escape.and_then(|escape| escape.stepped(left, cab));
                (self.waiter, self.rests_until) = (None, Time::ZERO);
                self.navigator.on_grant(cab);
            }
            Event::Denied { node, rule, until } => self.on_denial(node, rule, until, cab),
            Event::Wanted(claim) => cab.displace(cab.tip(), self.waiter.replace(claim), claim),
            Event::Other { message: Message::Costs(LaneCosts::Flow(costs)), .. } => self.navigator.on_costs(costs, cab),
            Event::Queued { .. } | Event::Other { .. } => {}
        }
    }

    #[inline]
    pub fn fetch(&self, stage: Stage, site: &Site) {
        if let Some(field) = &self.navigator.field {
            field.fetch(stage, site);
        }
    }

    pub fn steer(&mut self, cab: &mut Cab) {
        if cab.has_arrived() {
            return self.keep_goal(cab);
        }
        let outranked = self.answer_waiter(cab);
        if self.attempt.is_none() || outranked {
            let has_aim = cab.books.mission.goal.is_some() || self.escape.is_some();
            if !(outranked || has_aim && cab.is_past(self.rests_until)) || cab.is_full() {
                return;
            }
            let pose = cab.pose();
            // A robot asks 0.7 of a move before it arrives. One that is pushed does not wait for that. If all asked as
            // they set off, those of one instant would be served by round and not by priority.
            let tenths = if outranked { 10 } else { 7 };
            if !cab.may_ask(pose.ready, cab.site.move_time * tenths / 10) {
                return;
            }
            self.attempt = Some(self.begin(outranked, pose, cab));
            self.ask_or_fail(cab);
        } else if cab.books.ask.is_none() {
            self.ask_or_fail(cab);
        }
        let site = cab.site;
        if let Some(field) = self.navigator.field.as_mut().filter(|_| self.escape.is_none())
            && site.setup.traffic.lookahead > 1
            && self.attempt.as_ref().is_some_and(Attempt::is_on_first_choice)
        {
            cab.ask_ahead(|lane| field.best_from(site.floor.lane(lane).to, Some(site.floor.lane(lane).bearing), site));
        }
    }

    /// A robot with work to do at its goal stays. One that only has to touch it answers once it has.
    fn keep_goal(&mut self, cab: &mut Cab) {
        let stay = cab.books.mission.stay;
        if let Some(claim) = self.waiter.take_if(|_| stay > Time::ZERO) {
            cab.refuse(&claim, if stay > cab.site.move_time * LONG_STOP { Rule::Picking } else { Rule::Refused });
        }
    }

    /// Refuses the waiter if it has no hope. Returns whether the robot has to begin making way for it.
    fn answer_waiter(&mut self, cab: &mut Cab) -> bool {
        let Some(claim) = self.waiter else { return false };
        if self.attempt.as_ref().is_some_and(|attempt| attempt.pusher == Some(claim)) {
            return false;
        }
        let chain = self.attempt.as_ref().map_or_else(|| self.own_chain(cab), |attempt| attempt.chain);
        let is_idle = self.attempt.is_none() && self.escape.is_none() && cab.books.mission.goal.is_none();
        // A cancelled chain could circle a loop for ever within one instant, unless each is served once.
        let served = self.served.iter().flatten().find(|served| served.0 == claim.chain).map(|served| served.1);
        let rule = match served {
            _ if claim.chain.root == cab.books.robot || claim.chain == chain => Rule::NoWayOut,
            Some(rule) => rule,
            None if is_idle || claim.chain.outranks(&chain) => return true,
            // It may follow, if the robot gets away.
            None => return false,
        };
        self.refuse(rule, served == Some(Rule::NoWayOut), cab);
        false
    }

    fn own_chain(&self, cab: &Cab) -> Chain {
        let chain = cab.own_chain();
        self.escape.map_or(chain, |escape| Chain { priority: escape.priority, ..chain })
    }

    fn begin(&mut self, makes_way: bool, pose: Pose, cab: &mut Cab) -> Attempt {
        let chain = self.own_chain(cab);
        match (self.waiter.filter(|_| makes_way), self.escape) {
            (Some(claim), _) => {
                cab.out.fired(Strategy::Inherit);
                self.escape = None;
                Attempt::making_way(claim, &self.tried, pose, &mut self.navigator, cab)
            }
            (None, Some(escape)) => escape.attempt(chain, pose, &mut self.navigator, cab),
            (None, None) => Attempt::own(chain, pose, &mut self.navigator, cab),
        }
    }

    fn ask_or_fail(&mut self, cab: &mut Cab) {
        let Some(attempt) = &mut self.attempt else { return };
        let stands = cab.drive.course.is_empty() && cab.now() >= cab.drive.ready;
        attempt.widen(stands, &mut self.navigator, cab);
        match attempt.next() {
            // With look-ahead it may have yet to leave that node. It asks once it has.
            Some((lane, _)) if cab.holds(cab.site.floor.lane(lane).to) => cab.withdraw(),
            Some((lane, _)) if attempt.pusher.is_none() && turns_first(lane, cab) => {
                cab.withdraw();
                cab.face(lane);
            }
            Some((lane, manner)) => {
                let escaping = self.escape.and_then(|escape| escape.after(lane, cab));
                let after = escaping.unwrap_or_else(|| tight::after(lane, &mut self.navigator, cab));
                cab.ask(lane, manner, attempt.chain, after);
            }
            None => self.fail(cab),
        }
    }

    fn on_denial(&mut self, node: NodeId, rule: Rule, until: Option<Time>, cab: &mut Cab) {
        if let Some(attempt) = &mut self.attempt {
            attempt.denied(rule);
            self.tried.note(attempt.chain, node, attempt.hopeless, cab);
        }
        let is_long = until.is_none_or(|until| until > cab.now() + cab.site.move_time * LONG_STOP);
        if rule == Rule::Picking && is_long {
            cab.note_blocked(node);
        }
        if cab.is_blocked(node) {
            self.navigator.on_blocked(node, cab);
        }
        if let Some(until) = until.filter(|_| cab.books.mission.goal == Some(node)) {
            self.rests_until = until;
        }
    }

    /// No neighbour is to be had. The robot tells its waiter so, and rests.
    fn fail(&mut self, cab: &mut Cab) {
        let Some(attempt) = self.attempt.take() else { return };
        cab.withdraw();
        if let Some((lane, rule)) = attempt.setback {
            cab.report_wait(cab.site.floor.lane(lane).to, rule);
            cab.face(lane);
        }
        // Rests end on a coarse grid, so that a large fleet's messages come in few, full rounds.
        let tick = cab.site.move_time / 10;
        let rest = tick * (3 + cab.books.chance.below(5) as u64);
        self.rests_until = self.rests_until.max(cab.now() + rest);
        let rule = if attempt.hopeless && attempt.pusher.is_some() { Rule::NoWayOut } else { Rule::Refused };
        if attempt.pusher.is_some() {
            self.served.rotate_right(1);
            self.served[0] = Some((attempt.chain, rule));
        } else {
            self.escape = self.escape.and_then(Escape::failed);
        }
        self.refuse(rule, rule == Rule::NoWayOut, cab);
        if cab.books.mission.goal.is_some() || self.escape.is_some() {
            cab.is_past(self.rests_until);
        }
    }

    /// A robot that has no way out, and whose pusher has no other, is cornered.
    fn refuse(&mut self, rule: Rule, has_no_way: bool, cab: &mut Cab) {
        let Some(claim) = self.waiter.take() else { return };
        cab.refuse(&claim, rule);
        if has_no_way
            && claim.manner == Manner::Evict
            && let Some(escape) = Escape::from(&claim, self.extra_steps, cab)
        {
            cab.out.fired(Strategy::Escape);
            self.extra_steps = (self.extra_steps + 1) % ESCAPE_LENGTHS;
            cab.withdraw();
            (self.escape, self.attempt) = (Some(escape), None);
            self.rests_until = cab.now() + cab.site.move_time / 10;
        }
    }
}

/// Whether the robot has to turn for so long that it should not ask yet. Others can pass the node meanwhile.
fn turns_first(lane: LaneId, cab: &mut Cab) -> bool {
    let (site, pose) = (cab.site, cab.pose());
    let turn = site.turn(pose.heading, site.floor.lane(lane).bearing);
    turn > Time::ZERO && !site.is_first_edition() && !cab.may_ask(pose.ready + turn, site.move_time)
}
