//! The engine with no runtime: the same agents and the same clock, in a plain loop.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::clock::Clock;
use super::round::{Batch, Round};
use super::{Failure, panic_message};
use crate::agents::Agent;
use crate::cache::{Stage, fetch};
use crate::protocol::{Address, Observer, Outbox};
use crate::routing::Site;

pub fn run<O: Observer>(mut clock: Clock<O>) -> (O, Result<(), Failure>) {
    let result = drive(&mut clock);
    (clock.observer, result)
}

fn drive<O: Observer>(clock: &mut Clock<O>) -> Result<(), Failure> {
    let mut agents: Vec<Option<Agent>> = vec![None; clock.seats.count()];
    let (mut round, mut out, mut serving) = (Round::default(), Outbox::default(), Address::Clock);
    while clock.next_round(&mut round)? {
        out.now = round.now;
        let (site, seats) = (&*clock.site, &clock.seats);
        let deliver = AssertUnwindSafe(|| {
            for batch in round.batches() {
                fetch_ahead(&round, &batch, &agents, site);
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

#[inline]
fn fetch_ahead(round: &Round, batch: &Batch, agents: &[Option<Agent>], site: &Site) {
    if let Some(seat) = round.seat_after(batch, 8) {
        fetch(&agents[seat]);
        round.fetch_after(batch, 8);
    }
    for (ahead, stage) in [(5, Stage::State), (3, Stage::Route), (1, Stage::Lanes)] {
        if let Some(agent) = round.seat_after(batch, ahead).and_then(|seat| agents[seat].as_ref()) {
            agent.fetch(stage, site);
        }
    }
}
