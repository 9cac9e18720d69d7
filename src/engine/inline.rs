//! The engine with no runtime: the same agents and the same clock, in a plain loop.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::cache::fetch;
use super::clock::Clock;
use super::round::{Batch, Round};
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
        let (blueprint, seats) = (&*clock.blueprint, &clock.seats);
        let deliver = AssertUnwindSafe(|| {
            for batch in round.batches() {
                fetch_ahead(&round, &batch, &agents);
                serving = round.receiver(&batch);
                let agent = agents[batch.seat].get_or_insert_with(|| Agent::new(seats.owner(serving), blueprint));
                agent.receive(round.messages(&batch), &blueprint.site, &mut out);
            }
        });
        catch_unwind(deliver).map_err(|payload| clock.panic_in(serving, panic_message(&*payload)))?;
        clock.collect(&mut out);
    }
    Ok(())
}

#[inline]
fn fetch_ahead(round: &Round, batch: &Batch, agents: &[Option<Agent>]) {
    if let Some(seat) = round.seat_after(batch, 8) {
        fetch(&agents[seat]);
        round.fetch_after(batch, 8);
    }
    if let Some(Some(Agent::Robot(robot))) = round.seat_after(batch, 4).map(|seat| &agents[seat]) {
        fetch(&**robot);
    }
}
