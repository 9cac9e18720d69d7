//! A state of the whole floor, and the steps that lead on from it.

use super::case::Case;
use super::numbers::Numbers;
use super::parts::{PartId, Parts, Reaction};
use crate::protocol::{Address, Message, Timer};
use crate::setup::RobotId;

/// The robots, then the nodes, then the messages under way, sorted.
pub type State = Box<[PartId]>;

/// What happens next, and to which message.
#[derive(Clone, Copy)]
pub enum Transition {
    Ring(PartId),
    Deliver(PartId),
    /// It arrives, and a copy stays under way.
    Double(PartId),
    Lose(PartId),
}

/// The rules of the radio and of the timers. The agents bring their own.
pub struct World {
    pub case: Case,
    pub parts: Parts,
    robots: usize,
    agents: usize,
}

impl World {
    pub fn new(case: &Case) -> World {
        let parts = Parts::new(case);
        let robots = parts.blueprint.site.robots().len();
        World { case: case.clone(), robots, agents: robots + parts.blueprint.site.floor.node_count(), parts }
    }

    /// The states in which each robot has heard that the run starts, and nothing else has happened.
    pub fn starts(&mut self) -> Vec<State> {
        let robots = (0..self.robots as u32).map(|robot| Address::Robot(RobotId(robot)));
        let addresses = robots.clone().chain(self.parts.blueprint.site.floor.node_ids().map(Address::Node));
        let mut states = vec![addresses.map(|address| self.parts.new_agent(address)).collect::<State>()];
        for robot in robots {
            let start = Transition::Ring(self.parts.notice(robot, Message::Start));
            states = states.iter().flat_map(|state| self.after(state, start).unwrap()).collect();
        }
        states
    }

    pub fn under_way<'a>(&self, state: &'a [PartId]) -> &'a [PartId] {
        &state[self.agents..]
    }

    pub fn robots<'a>(&self, state: &'a [PartId]) -> &'a [PartId] {
        &state[..self.robots]
    }

    pub fn is_finished(&self, state: &[PartId]) -> bool {
        self.robots(state).iter().all(|&robot| !self.parts.all[robot as usize].has_work)
    }

    /// Whether two robots hold one node, by their own courses. What the nodes believe does not count.
    pub fn has_collision(&self, state: &[PartId]) -> bool {
        let mut taken = 0;
        self.robots(state).iter().any(|&robot| {
            let (ground, before) = (self.parts.all[robot as usize].ground, taken);
            taken |= ground;
            before & ground != 0
        })
    }

    /// Any message can arrive next, and any timer can ring, within the bounds.
    pub fn steps(&self, state: &[PartId]) -> Vec<Transition> {
        let under_way = self.under_way(state);
        let mut steps: Vec<_> = under_way.iter().map(|&message| Transition::Deliver(message)).collect();
        if under_way.len() <= self.case.backlog {
            for &robot in self.robots(state) {
                for &timer in &self.parts.all[robot as usize].timers {
                    // To resend a request that may yet be answered is to double it, which counts as a fault.
                    let resends = matches!(self.parts.envelope(timer).message, Message::Timer(Timer::Resend));
                    if under_way.is_empty() || !resends {
                        steps.push(Transition::Ring(timer));
                    }
                }
            }
        }
        steps
    }

    pub fn faults(&self, state: &[PartId]) -> Vec<Transition> {
        let under_way = self.under_way(state).iter();
        let losses = under_way.clone().map(|&message| Transition::Lose(message));
        losses.chain(under_way.map(|&message| Transition::Double(message))).collect()
    }

    /// The states that a step can lead to, or the text of an agent's panic.
    pub fn after(&mut self, state: &[PartId], step: Transition) -> Result<Vec<State>, String> {
        let (Transition::Ring(message)
        | Transition::Deliver(message)
        | Transition::Double(message)
        | Transition::Lose(message)) = step;
        let mut rest = state.to_vec();
        if let Transition::Deliver(_) | Transition::Lose(_) = step {
            rest.remove(self.agents + self.under_way(state).binary_search(&message).unwrap());
        }
        if let Transition::Lose(_) = step {
            return Ok(vec![self.settle(rest)]);
        }
        let seat = self.parts.all[message as usize].seat;
        let reactions = self.parts.reactions(state[seat], message)?;
        let with = |reaction: &Reaction| {
            let mut next = [&rest[..], &reaction.sent[..]].concat();
            next[seat] = reaction.agent;
            self.settle(next)
        };
        Ok(reactions.iter().map(with).collect())
    }

    /// Brings a state into its canonical form: drops spent messages, renumbers the parts, and sorts the messages. The
    /// search spends most of its time here.
    fn settle(&mut self, mut state: Vec<PartId>) -> State {
        let (mut in_use, mut place) = (Numbers::default(), state.len());
        while place > 0 {
            place -= 1;
            let id = state[place];
            if place >= self.agents && self.is_spent(&state, id) {
                state.swap_remove(place);
            } else {
                in_use.0 |= self.parts.all[id as usize].uses.0;
            }
        }
        let (unsettled, parts) = (!in_use.settled().0, &mut state[..]);
        while place < parts.len() {
            if self.parts.all[parts[place] as usize].depends_on.0 & unsettled != 0 {
                parts[place] = self.parts.renumber(parts[place], in_use);
            }
            place += 1;
        }
        parts[self.agents..].sort_unstable();
        state.into()
    }

    /// Whether a message is an answer that its robot ignores. Tickets only grow, so it would ignore it later too.
    fn is_spent(&mut self, state: &[PartId], message: PartId) -> bool {
        if !matches!(self.parts.envelope(message).message, Message::Deny { .. } | Message::Queued { .. }) {
            return false;
        }
        let agent = state[self.parts.all[message as usize].seat];
        self.parts
            .reactions(agent, message)
            .is_ok_and(|all| all.iter().all(|it| it.agent == agent && it.sent.is_empty()))
    }
}
