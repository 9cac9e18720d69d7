//! The work done over time: whether it collapsed, and what each fault cost.

use crate::record::FaultCost;
use crate::record::figures::to_six_places;
use crate::setup::Setup;
use crate::time::Time;

const MOST_BINS: usize = 4096;
/// In a collapse the fleet finishes less than this share of its best rate before.
const COLLAPSED_WORK: f64 = 0.5;
/// It also makes less than this share of its most moves before.
const COLLAPSED_MOVES: f64 = 0.7;
/// Rates are taken over a window, which is the run's length divided by this.
const WINDOWS: usize = 10;
/// To be more than chance, the fall has to be this many standard deviations of a Poisson count.
const DEVIATIONS: f64 = 4.0;
/// A collapse is dated to when the rate fell below this share of the best.
const FELL: f64 = 0.8;
/// The fleet has recovered from a fault once it works at this share of its rate before, for a minute or more.
const RECOVERED: f64 = 0.9;
/// It takes so many tasks to measure a rate, before a fault and after it.
const LEAST_COUNT: f64 = 30.0;
/// The rate before a fault is taken over up to this many seconds. The first third of the time before it is left out.
const BEFORE: f64 = 1800.0;

#[derive(Clone, Copy, Default)]
struct Bin {
    /// Tasks finished, or lines picked where orders have them.
    done: u64,
    /// The same for those that were released.
    released: u64,
    moves: u64,
    /// Whether at some time robots were idle for want of work.
    was_slack: bool,
}

/// Work and moves in bins of equal width. The width doubles whenever there would be too many.
pub struct Output {
    width: Time,
    bins: Vec<Bin>,
    noted: Time,
}

impl Output {
    pub fn new() -> Output {
        Output { width: Time::SECOND, bins: Vec::new(), noted: Time::ZERO }
    }

    fn place(&self, at: Time) -> usize {
        (at.micros() / self.width.micros()) as usize
    }

    #[inline]
    fn bin(&mut self, at: Time) -> &mut Bin {
        while at >= self.width * self.bins.len() as u64 {
            if self.bins.len() == MOST_BINS {
                let join = |it: &[Bin]| Bin {
                    done: it[0].done + it[1].done,
                    released: it[0].released + it[1].released,
                    moves: it[0].moves + it[1].moves,
                    was_slack: it[0].was_slack || it[1].was_slack,
                };
                (self.bins, self.width) = (self.bins.chunks(2).map(join).collect(), self.width * 2);
            }
            self.bins.push(Bin::default());
        }
        let place = self.place(at);
        &mut self.bins[place]
    }

    pub fn count(&mut self, now: Time) {
        self.bin(now).done += 1;
    }

    pub fn count_release(&mut self, now: Time) {
        self.bin(now).released += 1;
    }

    pub fn count_move(&mut self, now: Time) {
        self.bin(now).moves += 1;
    }

    /// Whether work has waited, from the last note until now.
    pub fn note_pressure(&mut self, now: Time, is_pressed: bool) {
        self.bin(now);
        let (first, last) = (self.place(self.noted), self.place(now));
        self.bins[first..=last].iter_mut().for_each(|bin| bin.was_slack |= !is_pressed);
        self.noted = now;
    }

    fn span(&self, from: usize, length: usize) -> &[Bin] {
        &self.bins[from.min(self.bins.len())..(from + length).min(self.bins.len())]
    }

    /// The time from which the work done fell away while more was waiting.
    pub fn collapse(&self, end: Time) -> Option<Time> {
        let (count, mut best) = (self.place(end), ([0.0; 2], 0));
        let window = (count / WINDOWS).max(1);
        for first in (0..(count + 1).saturating_sub(window)).step_by(window.div_ceil(8)) {
            let bins = self.span(first, window);
            let [done, moves] = [done(bins), bins.iter().map(|bin| bin.moves as f64).sum()];
            let ([best_done, best_moves], from) = best;
            let has_fallen = done < best_done * COLLAPSED_WORK && moves < best_moves * COLLAPSED_MOVES;
            if has_fallen && best_done - done > DEVIATIONS * best_done.sqrt() && is_pressed(bins) {
                // Tasks are few, so their best window is partly luck, and an ordinary one after it looks like a fall.
                // The moves have to have fallen too.
                let since_best = self.span(from, first + window - from);
                let by_work = bins_before_fall(since_best, |bin| bin.done, best_done / window as f64)?;
                let by_moves = bins_before_fall(since_best, |bin| bin.moves, best_moves / window as f64)?;
                return Some(self.width * (from + by_work.max(by_moves)) as u64);
            }
            best = ([best_done.max(done), best_moves.max(moves)], if done > best_done { first } else { from });
        }
        None
    }

    /// Each fault that the user has given a time is set against the stretch before it.
    pub fn fault_costs(&self, setup: &Setup, end: Time) -> Vec<FaultCost> {
        let is_on_demand = setup.work.comes_on_demand() || setup.robots.iter().any(|robot| !robot.goals.is_empty());
        let cost = |&(fault, at, until): &(usize, Time, Option<Time>)| {
            let (work_lost, recovery_time) =
                if until == Some(at) { (Some(0.0), Some(0.0)) } else { self.cost(at, until, end, is_on_demand) };
            FaultCost { fault, at: at.seconds(), until: until.map(Time::seconds), work_lost, recovery_time }
        };
        setup.timed_faults.iter().filter(|it| it.1 < end).map(cost).collect()
    }

    /// The work that a fault cost, and the seconds from its end until the fleet had recovered. Either may be unknown.
    fn cost(&self, at: Time, until: Option<Time>, end: Time, is_on_demand: bool) -> (Option<f64>, Option<f64>) {
        let (first, last) = (self.place(at), self.place(end));
        let from = (first / 3).max(self.place(at - Time::from_seconds(BEFORE)));
        let before = self.span(from, first - from);
        let mut after = until.map_or(last, |until| self.place(until))..last;
        let since_end = |place: usize| until.map(|until| (self.width * place as u64 - until).seconds());
        if !is_pressed(before) {
            // Robots had time to spare, so no work is lost, only put off. The fleet has recovered once it has time to
            // spare again, or no more work is open than when the fault began.
            let mut behind = left_open(self.span(first, after.start - first));
            let recovered = after.find(|&place| {
                let has_caught_up = behind <= 0.0;
                behind += left_open(self.span(place, 1));
                has_caught_up || self.bins[place].was_slack
            });
            return (recovered.map(|_| 0.0), recovered.and_then(since_end));
        } else if done(before) < LEAST_COUNT {
            return (None, None);
        }
        let rate = done(before) / before.len() as f64;
        let window = ((LEAST_COUNT / rate) as usize).max(self.place(Time::SECOND * 60)).max(1);
        let keeps_up = |place: usize, length: usize| done(self.span(place, length)) >= RECOVERED * rate * length as f64;
        // The first part of the window has to keep up too, or a standstill could be its beginning.
        let recovered = after
            .find(|&place| place + window <= last && keeps_up(place, window) && keeps_up(place, window.div_ceil(3)));
        let judged = self.span(first, recovered.map_or(last, |place| place + window) - first);
        // The rate before may have been that of catching up. No more can be lost than the work that was there to do.
        let to_do = if is_on_demand { f64::INFINITY } else { left_open(self.span(0, first + judged.len())) };
        (Some(to_six_places((rate * judged.len() as f64 - done(judged)).min(to_do))), recovered.and_then(since_end))
    }
}

fn done(bins: &[Bin]) -> f64 {
    bins.iter().map(|bin| bin.done as f64).sum()
}

fn left_open(bins: &[Bin]) -> f64 {
    bins.iter().map(|bin| bin.released as f64).sum::<f64>() - done(bins)
}

/// A count begins to fall where its running sum, less the share [`FELL`] of the `best` for each bin, has its maximum.
fn bins_before_fall(bins: &[Bin], count: impl Fn(&Bin) -> u64, best: f64) -> Option<usize> {
    let mut sum = 0.0;
    let lead = bins.iter().map(|bin| {
        sum += count(bin) as f64 - FELL * best;
        sum
    });
    lead.zip(1..).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
}

/// Whether work waited nearly all the time.
fn is_pressed(bins: &[Bin]) -> bool {
    bins.iter().filter(|bin| bin.was_slack).count() * 10 <= bins.len()
}
