//! Keeps the waiting by time and place. Its stretches grow longer with the run, so that their number stays bounded.

use rustc_hash::FxHashMap;

use super::roots::Root;
use super::{Cause, Jam, Spot, Stand, Stretch, Waits};
use crate::floor::{Floor, NodeId};
use crate::protocol::{Aim, StopKind};
use crate::setup::RobotId;
use crate::time::Time;

const MOST_STRETCHES: usize = 160;
/// How long the lists of a stretch are, and the whole run's list of spots.
const SPOTS: usize = 48;
const STANDS: usize = 5;
const STARVED: usize = 8;
const SPOTS_IN_ALL: usize = 2000;

/// How many robots do what, at one look.
#[derive(Clone, Copy, Default)]
pub struct Headcount {
    pub idle: usize,
    /// The cause of waiting that keeps the idle robots from open work, if there is one.
    pub held_back_by: Option<Cause>,
    picking: usize,
    charging: usize,
}

impl Headcount {
    #[inline]
    pub fn add(&mut self, aim: Aim, stop: Option<StopKind>) {
        self.idle += usize::from(aim == Aim::Idle);
        self.picking += usize::from(stop == Some(StopKind::Pick));
        self.charging += usize::from(stop == Some(StopKind::Charge));
    }
}

pub struct History {
    length: Time,
    past: Vec<Stretch>,
    present: Stretch,
    /// The spots of the present stretch, and of those before it.
    spots: FxHashMap<(NodeId, Cause), Time>,
    all_spots: FxHashMap<(NodeId, Cause), Time>,
    totals: [Time; 6],
    /// Whether at the last look no robot was idle, or work waited.
    pub is_pressed: bool,
}

impl History {
    /// A stretch is a power of two of seconds, and at first no shorter than this.
    pub fn new(least: Time) -> History {
        let (past, present, spots, all_spots, totals) = Default::default();
        let length = Time::SECOND * (least.seconds().ceil() as u64).next_power_of_two();
        History { length, past, present, spots, all_spots, totals, is_pressed: true }
    }

    pub fn stretch_ends(&self) -> Time {
        self.length * (self.past.len() as u64 + 1)
    }

    pub fn book(&mut self, root: Root, span: Time) {
        *self.spots.entry((root.node, root.cause)).or_default() += span;
        self.totals[root.cause as usize] += span;
        self.present.waited[root.cause as usize] += span.seconds();
        self.present.waited_when_pressed[root.cause as usize] += if self.is_pressed { span.seconds() } else { 0.0 };
    }

    pub fn note_delay(&mut self, in_the_air: Time, at_arbiter: Time) {
        self.present.in_the_air += in_the_air.seconds();
        self.present.at_arbiter += at_arbiter.seconds();
    }

    /// Adds the time at work of the busiest server and the busiest access point in the last `span`. Each one's work is
    /// then reduced by the span, so what it could not do in that time is carried over.
    pub fn note_work(&mut self, queues: &mut [Vec<Time>; 2], span: Time) {
        for (sum, queues) in self.present.busiest.iter_mut().zip(queues) {
            *sum += queues.iter().copied().max().unwrap_or_default().min(span).seconds();
            queues.iter_mut().for_each(|work| *work = *work - span);
        }
    }

    pub fn note_stand(&mut self, robot: RobotId, node: NodeId, [since, until]: [Time; 2], root: Root, floor: &Floor) {
        let (stands, length) = (&mut self.present.stands, (until - since).seconds());
        let place = stands.partition_point(|other| other.until - other.since >= length);
        if place < STANDS {
            let (node, since, until) = (floor.number(node), since.seconds(), until.seconds());
            stands.insert(
                place,
                Stand { robot: robot.0, node, since, until, cause: root.cause, root: floor.number(root.node) },
            );
            stands.truncate(STANDS);
        }
    }

    /// The fleet has been like this for a `span` up to now.
    pub fn advance(
        &mut self,
        now: Time,
        span: Time,
        fleet: Headcount,
        starved: impl Iterator<Item = NodeId>,
        is_pressed: bool,
        floor: &Floor,
    ) {
        let (present, seconds) = (&mut self.present, span.seconds());
        let pressed = if is_pressed { seconds } else { 0.0 };
        present.pressed += pressed;
        present.idle += fleet.idle as f64 * seconds;
        let held_back = fleet.held_back_by.map(|cause| &mut present.waited_when_pressed[cause as usize]);
        *held_back.unwrap_or(&mut present.idle_when_pressed) += fleet.idle as f64 * pressed;
        present.picking += fleet.picking as f64 * seconds;
        present.charging += fleet.charging as f64 * seconds;
        for number in starved.map(|node| floor.number(node)) {
            match present.starved.binary_search_by_key(&number, |it| it.0) {
                Ok(place) => present.starved[place].1 += seconds,
                Err(place) => present.starved.insert(place, (number, seconds)),
            }
        }
        self.is_pressed = is_pressed;
        if now >= self.stretch_ends() {
            self.end_stretch(now, floor);
        }
    }

    fn end_stretch(&mut self, now: Time, floor: &Floor) {
        let mut ended = std::mem::replace(&mut self.present, Stretch { from: now.seconds(), ..Stretch::default() });
        ended.to = now.seconds();
        self.spots.iter().for_each(|(&spot, &span)| *self.all_spots.entry(spot).or_default() += span);
        ended.spots = worst(self.spots.drain(), SPOTS, floor);
        self.past.push(cut(ended));
        if self.past.len() == MOST_STRETCHES {
            let join = |pair: &[Stretch]| {
                let mut both = pair[0].clone();
                both.absorb(&pair[1]);
                cut(both)
            };
            (self.past, self.length) = (self.past.chunks(2).map(join).collect(), self.length * 2);
        }
    }

    /// Ends the last stretch. `excess` was booked as waiting but turned out to be turning, and is taken off the cause
    /// with the most waiting.
    pub fn close(
        mut self,
        end: Time,
        excess: Time,
        jams: Vec<Jam>,
        arrivals: impl Fn(NodeId) -> u32,
        floor: &Floor,
    ) -> Waits {
        // A short last stretch is joined to the one before. Waits are booked a little late, and all open ones at the
        // end, so on its own it would seem to be full of them.
        if let Some(mut last) = self.past.pop_if(|last| end.seconds() - last.to < self.length.seconds()) {
            last.absorb(&self.present);
            self.present = last;
        }
        let earlier = std::mem::take(&mut self.present.spots);
        let mut last = Stretch { to: end.seconds(), ..std::mem::take(&mut self.present) };
        self.spots.iter().for_each(|(&spot, &span)| *self.all_spots.entry(spot).or_default() += span);
        last.spots = [earlier, worst(self.spots.drain(), SPOTS, floor)].concat();
        self.past.push(cut(last));
        self.totals.iter_mut().max().into_iter().for_each(|most| *most = *most - excess);
        let counts: FxHashMap<u64, u32> =
            self.all_spots.keys().map(|it| (floor.number(it.0), arrivals(it.0))).collect();
        let mut spots = worst(self.all_spots.into_iter(), SPOTS_IN_ALL, floor);
        let all = self.past.iter_mut().flat_map(|stretch| &mut stretch.spots).chain(&mut spots);
        all.for_each(|spot| spot.arrivals = counts[&spot.node]);
        let by_cause = Cause::ALL.into_iter().zip(self.totals.map(Time::seconds)).collect();
        Waits { by_cause, stretches: self.past, spots, jams }
    }
}

/// The spots with the most waiting, the worst first. Their arrivals are filled in later.
fn worst(spots: impl Iterator<Item = ((NodeId, Cause), Time)>, most: usize, floor: &Floor) -> Vec<Spot> {
    let mut all: Vec<_> = spots.map(|(spot, span)| (std::cmp::Reverse(span), spot)).collect();
    if all.len() > most {
        all.select_nth_unstable(most);
        all.truncate(most);
    }
    all.sort_unstable();
    let spot = |(span, (node, cause)): (std::cmp::Reverse<Time>, _)| Spot {
        node: floor.number(node),
        cause,
        seconds: span.0.seconds(),
        arrivals: 0,
    };
    all.into_iter().map(spot).collect()
}

/// Sorts the lists of a stretch, and keeps only the worst of each.
fn cut(mut stretch: Stretch) -> Stretch {
    stretch.sort();
    stretch.spots.truncate(SPOTS);
    stretch.stands.truncate(STANDS);
    stretch.starved.truncate(STARVED);
    stretch.spots.shrink_to_fit();
    stretch
}
