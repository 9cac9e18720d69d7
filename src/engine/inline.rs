//! The engine with no runtime: the same agents and the same clock, in a plain loop.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::clock::Clock;
use super::round::Round;
use super::{Failure, panic_message};
use crate::agents::Agent;
use crate::protocol::{Address, Observer, Outbox};

pub fn run<O: Observer>(mut clock: Clock<O>) -> (O, Result<(), Failure>) {
    let result = drive(&mut clock);
    (clock.observer, result)
}

fn drive<O: Observer>(clock: &mut Clock<O>) -> Result<(), Failure> {
    let mut agents: Vec<Option<Agent>> = vec![None; clock.seats.count()];
    let (mut round, mut out, mut serving) = (Round::default(), Outbox::default(), Address::Clock);
    while clock.next_round(&mut round)? {
        out.now = round.now;
        let (site, seats) = (&*clock.site, clock.seats);
        let deliver = AssertUnwindSafe(|| {
            for batch in round.batches() {
                serving = round.receiver(&batch);
                let agent = agents[batch.seat].get_or_insert_with(|| Agent::new(seats.owner(serving), site));
                agent.receive(round.messages(&batch), site, &mut out);
            }
        });
        catch_unwind(deliver).map_err(|payload| clock.panic_in(serving, panic_message(&*payload)))?;
        clock.collect(&mut out);
    }
    Ok(())
}
