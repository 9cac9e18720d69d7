//! A dispatch function that exists for one run only. Its answers are kept, and stand in for it in a repeat.

use std::sync::{Arc, Mutex, PoisonError};

use super::choosing::Choosing;
use super::dispatch::{DispatchRule, IdleRobot, OpenTask};
use super::failure::mistake;
use crate::chance::scramble;
use crate::dispatch::Dispatch;
use crate::setup::Answer;
use crate::time::Time;

/// Answers as [`DispatchRule::assign`] does, or says why it cannot.
pub type Function = dyn Fn(f64, Vec<OpenTask>, Vec<IdleRobot>) -> Result<Vec<(u64, u32)>, String> + Send + Sync;

/// Asks a function, and notes what it answers. Clones share the notes.
#[derive(Clone)]
pub struct Recording {
    function: Arc<Function>,
    answers: Arc<Mutex<Vec<Answer>>>,
}

impl Recording {
    pub fn new(function: Arc<Function>) -> Recording {
        Recording { function, answers: Arc::default() }
    }

    pub fn rule(&self) -> Box<dyn Dispatch> {
        Box::new(Choosing { title: "the dispatch function".to_owned(), rule: self.clone() })
    }

    pub fn answers(&self) -> Vec<Answer> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl DispatchRule for Recording {
    fn assign(&mut self, now: f64, tasks: &[OpenTask], robots: &[IdleRobot]) -> Vec<(u64, u32)> {
        let pairs = (self.function)(now, tasks.to_vec(), robots.to_vec()).unwrap_or_else(|cause| mistake(cause));
        let answer = Answer { time: Time::from_seconds(now), lists: hash(tasks, robots), pairs: pairs.clone() };
        self.answers.lock().unwrap_or_else(PoisonError::into_inner).push(answer);
        pairs
    }
}

/// Gives stored answers, one for each call.
#[derive(Clone)]
struct Replay {
    answers: Arc<[Answer]>,
    calls: usize,
}

pub fn replay(answers: &Arc<[Answer]>) -> Box<dyn Dispatch> {
    let rule = Replay { answers: Arc::clone(answers), calls: 0 };
    Box::new(Choosing { title: "the dispatch by stored answers".to_owned(), rule })
}

impl DispatchRule for Replay {
    /// Answers that were given in another run would lead to figures that look right and mean nothing.
    fn assign(&mut self, now: f64, tasks: &[OpenTask], robots: &[IdleRobot]) -> Vec<(u64, u32)> {
        let (call, hint) =
            (self.calls, "They fit only the run that stored them, as far as it got. For any other, set dispatch.rule");
        self.calls += 1;
        match self.answers.get(call) {
            Some(answer) if answer.time != Time::from_seconds(now) => {
                mistake(format!("call {call} was answered at {} s. {hint}", answer.time))
            }
            Some(answer) if answer.lists != hash(tasks, robots) => {
                mistake(format!("call {call} was answered for other tasks or robots. {hint}"))
            }
            Some(answer) => answer.pairs.clone(),
            None => mistake(format!("they end before call {call}. {hint}")),
        }
    }
}

/// Run folders hold this hash, so it must never change.
fn hash(tasks: &[OpenTask], robots: &[IdleRobot]) -> u32 {
    let of_tasks = tasks.iter().map(|it| [it.id(), it.0.released.micros(), it.0.stops[0].node.0.into()]);
    let of_robots = robots.iter().map(|it| [it.id().into(), it.idle.at.0.into(), it.range().map_or(0, f64::to_bits)]);
    of_tasks.chain(of_robots).flatten().fold(0, |hash, word| scramble(hash ^ word)) as u32
}
