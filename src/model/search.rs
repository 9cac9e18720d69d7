//! A breadth-first search forwards for collisions, and a search backwards for states that cannot finish.

use std::fmt;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::case::Case;
use super::trace::Trace;
use super::world::{State, Transition, World};

/// What is wrong with a state.
#[derive(Debug, PartialEq, Eq)]
pub enum Flaw {
    /// Two robots hold one node.
    Collision,
    /// The work can never finish.
    Stuck,
    Panic(String),
}

/// A flaw, and a way to it with the fewest faults.
pub struct Finding {
    pub flaw: Flaw,
    pub faults: usize,
    pub trace: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, after {} faults:\n{}", self.flaw, self.faults, self.trace)
    }
}

/// How many states can be reached with no fault, with up to one, and so on.
pub fn check(case: &Case) -> Result<Vec<usize>, Finding> {
    let mut world = World::new(case);
    let states: IndexSet<_, _> = world.starts().into_iter().collect();
    let origins = vec![None; states.len()];
    let mut search = Exploration { world, states, origins, edges: Vec::new(), faults: 0 };
    // Each state is first found by a way with the fewest faults, which leaves it the most to spend. So the
    // faults left need not be part of it.
    let (mut counts, mut layer) = (Vec::new(), 0..0);
    for faults in 0..=case.faults {
        search.faults = faults;
        for from in layer.clone() {
            for step in search.world.faults(&search.states[from]) {
                search.take(from, step)?;
            }
        }
        search.spread(layer.end)?;
        search.look_back(layer.end)?;
        layer = layer.end..search.states.len();
        counts.push(layer.end);
    }
    Ok(counts)
}

struct Exploration {
    world: World,
    states: IndexSet<State, FxBuildHasher>,
    /// How each state was first reached.
    origins: Vec<Option<(u32, Transition)>>,
    /// The steps of a sound and prompt radio, each as the state after and the state before.
    edges: Vec<(u32, u32)>,
    faults: usize,
}

impl Exploration {
    /// Finds all that follows, with no further fault, from the states from this one on.
    fn spread(&mut self, mut from: usize) -> Result<(), Finding> {
        while from < self.states.len() {
            if self.world.has_collision(&self.states[from]) {
                return Err(self.finding(Flaw::Collision, from, None));
            }
            for step in self.world.steps(&self.states[from]) {
                self.take(from, step)?;
            }
            from += 1;
        }
        Ok(())
    }

    fn take(&mut self, from: usize, step: Transition) -> Result<(), Finding> {
        // A way to finish must not count on a fault, or on a message being late.
        let is_prompt = match step {
            Transition::Deliver(_) => true,
            Transition::Ring(_) => self.world.under_way(&self.states[from]).is_empty(),
            Transition::Double(_) | Transition::Lose(_) => false,
        };
        let after = self.world.after(&self.states[from], step);
        for next in after.map_err(|text| self.finding(Flaw::Panic(text), from, Some(step)))? {
            let (to, is_new) = self.states.insert_full(next);
            if is_new {
                self.origins.push(Some((from as u32, step)));
            }
            if is_prompt {
                self.edges.push((to as u32, from as u32));
            }
        }
        Ok(())
    }

    /// Checks that the states from `first` on can finish. Those before it are known to.
    fn look_back(&mut self, first: usize) -> Result<(), Finding> {
        // For each state, its last edge, and for each edge the one before it into the same state.
        let edges = std::mem::take(&mut self.edges);
        let mut last = vec![None; self.states.len()];
        let earlier: Vec<_> = (0u32..).zip(&edges).map(|(edge, &(to, _))| last[to as usize].replace(edge)).collect();
        let is_goal = |state: usize| state < first || self.world.is_finished(&self.states[state]);
        let mut can_finish: Vec<bool> = (0..self.states.len()).map(is_goal).collect();
        let mut open: Vec<usize> = (0..self.states.len()).filter(|&state| can_finish[state]).collect();
        while let Some(state) = open.pop() {
            while let Some(edge) = last[state] {
                last[state] = earlier[edge as usize];
                let before = edges[edge as usize].1 as usize;
                if !std::mem::replace(&mut can_finish[before], true) {
                    open.push(before);
                }
            }
        }
        can_finish.iter().position(|can| !can).map_or(Ok(()), |state| Err(self.finding(Flaw::Stuck, state, None)))
    }

    fn finding(&mut self, flaw: Flaw, mut state: usize, fatal: Option<Transition>) -> Finding {
        let (end, mut way) = (self.states[state].clone(), Vec::new());
        while let Some((from, step)) = self.origins[state] {
            way.push((step, state));
            state = from as usize;
        }
        let mut trace = Trace::new(&mut self.world, &self.states[state]);
        way.iter().rev().for_each(|&(step, state)| trace.add(step, &self.states[state]));
        fatal.into_iter().for_each(|step| trace.add(step, &end));
        if flaw == Flaw::Stuck {
            trace.go_on(end);
        }
        Finding { flaw, faults: self.faults, trace: trace.text }
    }
}
