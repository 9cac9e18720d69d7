//! The engine with no runtime: the same agents and the same clock, in a plain loop.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Failure;
use super::cache::fetch;
use super::clock::Clock;
use super::foresight::{Foresight, fetch_payload, receive_fetching};
use super::round::{Batch, Round};
use crate::agents::Agent;
use crate::plugin::panic_message;
use crate::protocol::{Address, Observer, Outbox};
use crate::site::Site;

/// A robot is fetched this many messages before its turn.
const AHEAD: usize = 4;

pub fn run<O: Observer>(mut clock: Clock<O>) -> (O, Result<(), Failure>) {
    let result = drive(&mut clock);
    (clock.observer, result)
}

fn drive<O: Observer>(clock: &mut Clock<O>) -> Result<(), Failure> {
    let mut agents: Vec<Option<Agent>> = vec![None; clock.seats.count()];
    let (mut round, mut out, mut serving) = (Round::default(), Outbox::default(), Address::Clock);
    let mut foresight = Foresight::new(&clock.blueprint.site);
    let spans = clock.spans();
    while clock.next_round(&mut round)? {
        out.now = round.now;
        let (blueprint, seats) = (&*clock.blueprint, &clock.seats);
        foresight.follow(&round.envelopes, &blueprint.site.floor);
        let deliver = AssertUnwindSafe(|| {
            for batch in round.batches() {
                fetch_ahead(&round, &batch, &agents, &foresight, &blueprint.site);
                serving = round.receiver(&batch);
                let _span = spans.as_ref().map(|spans| spans.of(seats.owner(serving)).entered());
                let agent = agents[batch.seat].get_or_insert_with(|| Agent::new(seats.owner(serving), blueprint));
                receive_fetching(agent, &round, &batch, &blueprint.site, &mut out);
            }
        });
        catch_unwind(deliver).map_err(|payload| clock.panic_in(serving, panic_message(&*payload)))?;
        clock.collect(&mut out);
    }
    Ok(())
}

/// Fetches in two stages. A robot's state is boxed, so its entry in `agents` has to be in the cache before the address
/// of that state can be read.
#[inline]
fn fetch_ahead(round: &Round, batch: &Batch, agents: &[Option<Agent>], foresight: &Foresight, site: &Site) {
    for (seat, envelope) in round.ahead_of(batch, 2 * AHEAD) {
        fetch(&agents[seat]);
        fetch(envelope);
    }
    for (seat, envelope) in round.ahead_of(batch, AHEAD) {
        if let Some(Agent::Robot(robot)) = &agents[seat] {
            fetch(&**robot);
            fetch_payload(envelope);
            foresight.fetch_lanes(envelope, site);
        }
    }
}
