//! The observer that keeps what a run's page shows, and packs it.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::Serialize;
use tracing::subscriber::{NoSubscriber, with_default};

use super::causes::Roots;
use super::document::{self, MOST_DATA};
use super::figures::Figures;
use super::map::{self, FloorPlan, Outage};
use super::messages::{Kept, Messages};
use super::parts::Parts;
use super::plant::Plant;
use super::tally::{Heat, Tally};
use super::tape::Tape;
use super::wish::Wish;
use crate::debug::{Explanation, Repeat, SavedRun, Takeovers, knots};
use crate::engine::Engine;
use crate::protocol::{Envelope, Fact, Observer};
use crate::setup::Setup;
use crate::time::Time;

/// The most bytes on a tape. Even if gzip saved nothing, over 7 MB of the page would be left for the map.
const TAPE_BYTES: usize = 16_000_000;
/// Beyond either, a browser would choke on the map.
const MOST_NODES: usize = 1_000_000;
const MOST_ROBOTS: usize = 200_000;
/// A stuck run with more messages than this is not repeated for them unless the user asks, as that would take more than
/// a few seconds.
const MOST_REPEATED: u64 = 20_000_000;

/// Watches a run for its page. Its memory depends on the floor, the fleet and the open tasks, but not on the length of
/// the run.
pub struct Gatherer {
    setup: Arc<Setup>,
    wish: Wish,
    tally: Tally,
    tape: Option<Tape>,
    messages: Messages,
    takeovers: Takeovers,
}

/// A run's data as an element of the page, and the stretches that it covers.
pub(super) struct Packed {
    pub element: String,
    pub replay: Option<[f64; 2]>,
    pub messages: Option<[f64; 2]>,
}

/// All that the replay needs besides the tape: `MapData` in `page/types.d.ts`.
#[derive(Serialize)]
struct Map<'a> {
    span: [Time; 2],
    plan: FloorPlan,
    plant: Plant<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    areas: Option<Parts<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coverage: Option<Parts<'a>>,
    types: Vec<map::RobotType<'a>>,
    robots: Vec<map::Robot<'a>>,
    faults: Vec<Outage>,
    heat: Heat,
    roots: Option<Roots>,
    messages: Option<Kept>,
    explanation: Option<Explanation>,
    knots: Vec<Knot>,
}

/// One place where robots are stuck.
#[derive(Serialize)]
struct Knot {
    since: f64,
    heart: Vec<u32>,
    queued: usize,
}

impl Gatherer {
    pub fn new(setup: &Arc<Setup>, wish: Wish) -> Gatherer {
        let fits = setup.floor.node_count() <= MOST_NODES && setup.robots.len() <= MOST_ROBOTS;
        let robots = setup.robots.len();
        Gatherer {
            setup: Arc::clone(setup),
            wish,
            tally: Tally::new(setup),
            tape: fits.then(|| Tape::new(robots, wish.stretch, TAPE_BYTES).including(wish.focus)),
            messages: wish.keeper(robots),
            takeovers: Takeovers::default(),
        }
    }

    /// The messages for the page. `first` holds those kept during the run. For a stuck run, those that led up to it
    /// matter more, but its time is known only at the end, so the run is repeated to get them.
    fn messages_for(run: &SavedRun, wish: Wish, first: Messages, span: [Time; 2]) -> Option<Kept> {
        let focused = wish.for_run(run);
        let is_new = focused.focus.is_some_and(|stall| wish.focus.is_none() && stall >= span[0]);
        let repeated = (is_new && run.summary.messages <= MOST_REPEATED).then(|| {
            let how = Repeat { engine: Engine::Inline, ..Repeat::default() };
            // The repeat logs nothing, or the user would see each line twice.
            with_default(NoSubscriber::new(), || run.repeat(&how, focused.keeper(run.setup().robots.len())))
        });
        match repeated {
            Some((messages, Ok(()))) => messages.close(span, run.setup()),
            _ => first.close(span, run.setup()),
        }
    }

    pub(super) fn pack(self, run: &SavedRun) -> Packed {
        let (setup, end) = (&*self.setup, Time::from_seconds(run.summary.sim_time));
        let (plots, heat) = self.tally.close(end);
        let takeovers = self.takeovers.up_to(end);
        let mut parts = vec![document::pack_json(&Figures::of(run, &takeovers, plots))];
        if let Some((span, tape)) = self.tape.map(|tape| tape.close(end)) {
            let knots = run.evidence.iter().flat_map(knots).map(|knot| Knot {
                since: knot.since(),
                heart: knot.heart.iter().map(|robot| robot.number).collect(),
                queued: knot.queued,
            });
            let map = Map {
                span,
                plan: FloorPlan::of(setup),
                plant: Plant::of(setup),
                areas: Parts::areas(setup),
                coverage: Parts::coverage(setup),
                types: map::types(setup),
                robots: map::robots(setup),
                faults: map::outages(setup, end).chain(map::takeovers(&takeovers, setup)).collect(),
                heat,
                roots: run.waits.as_ref().map(Roots::of),
                messages: Gatherer::messages_for(run, self.wish, self.messages, span),
                explanation: run.evidence.is_some().then(|| Explanation::of(run)),
                knots: knots.collect(),
            };
            parts.extend([document::pack_json(&map), document::pack(&tape)]);
            if parts.iter().map(String::len).sum::<usize>() <= MOST_DATA {
                return Packed {
                    element: document::run_element(&parts, span[0] < span[1]),
                    replay: Some(span.map(Time::seconds)),
                    messages: map.messages.map(|kept| kept.span.map(Time::seconds)),
                };
            }
        }
        Packed { element: document::run_element(&parts[..1], false), replay: None, messages: None }
    }
}

impl Observer for Gatherer {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.facts(now, &[fact]);
    }

    fn facts(&mut self, now: Time, facts: &[Fact]) {
        for &fact in facts {
            self.tally.fact(now, fact);
            self.takeovers.fact(now, fact);
        }
        if let Some(tape) = &mut self.tape {
            facts.iter().for_each(|&fact| tape.fact(now, fact));
        }
    }

    #[inline]
    fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        self.messages.message(envelope, due);
        self.takeovers.message(envelope, due);
        if let Some(tape) = &mut self.tape {
            tape.message(envelope);
        }
    }

    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        if let Some(tape) = &mut self.tape {
            tape.advance(next);
        }
        ControlFlow::Continue(())
    }
}

/// The observer that decides when a run ends, and beside it a gatherer if the run gets a page.
pub struct Beside<O>(pub O, pub Option<Gatherer>);

impl<O: Observer> Observer for Beside<O> {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.facts(now, &[fact]);
    }

    fn facts(&mut self, now: Time, facts: &[Fact]) {
        self.0.facts(now, facts);
        self.1.iter_mut().for_each(|gatherer| gatherer.facts(now, facts));
    }

    #[inline]
    fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        self.0.message(envelope, due);
        self.1.iter_mut().for_each(|gatherer| gatherer.message(envelope, due));
    }

    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        self.1.as_mut().map_or(ControlFlow::Continue(()), |gatherer| gatherer.advance(next))?;
        self.0.advance(next)
    }
}
