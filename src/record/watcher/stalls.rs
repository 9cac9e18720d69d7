//! Who has stalled when a run ends: for a whole patience, which is to be stuck, or for long enough to raise a doubt.

use super::patience::WORST_LOSS;
use super::{LOOKS_PER_PATIENCE, Watcher};
use crate::record::TooShort;
use crate::record::ledger::Entry;
use crate::setup::FaultKind;
use crate::time::Time;

/// A stall raises a doubt once it has lasted the patience divided by this. In a run that is shorter than the patience,
/// the length of the run takes its place.
const DOUBT: u64 = 3;

impl Watcher {
    /// Brings the excuses up to the end of the run.
    pub(super) fn look_at_the_end(&mut self, end: Time) {
        let late = end - self.patience.min(end) / LOOKS_PER_PATIENCE;
        self.excuse_cut_off(end, late);
        self.look(end, late);
    }

    /// The robots that have something to do. With `idle_too`, also those that would have if their radio worked.
    pub(super) fn with_work(&self, end: Time, open: &[Entry], idle_too: bool) -> Vec<usize> {
        let mut has_task = vec![false; self.tracks.len()];
        let in_hand = open.iter().filter(|entry| entry.unserved.is_none());
        in_hand.filter_map(|entry| entry.robot).for_each(|robot| has_task[robot.index()] = true);
        let mut silent: Vec<bool> = self.tracks.iter().map(|track| self.loss_at(track) > WORST_LOSS).collect();
        for fault in self.lasting_faults(end) {
            if let FaultKind::RadioGap(robot) = fault.kind {
                silent[robot.index()] = true;
            }
        }
        let (lost, idle_too) = (self.lost_robots(end), idle_too && self.work_is_left());
        let has_work = |&robot: &usize| {
            let works = if lost[robot] { has_task[robot] } else { self.tracks[robot].has_work() };
            works || (idle_too && silent[robot])
        };
        (0..self.tracks.len()).filter(has_work).collect()
    }

    /// Whether a run whose time is up might have ended as stuck had it gone on. Call it after [`Watcher::evidence`].
    pub fn too_short(&self, end: Time, open: &[Entry]) -> Option<TooShort> {
        let is_long = |stall: Time, patience: Time| stall > patience.min(end) / DOUBT;
        let fleet_clock = self.fleet_clock(end);
        let all_stalled = is_long(end - fleet_clock, self.longest_patience());
        let tracks = self.with_work(end, open, all_stalled).into_iter().map(|robot| &self.tracks[robot]);
        let stalled = tracks.filter(|track| is_long(track.stalled_for(end), self.patience + track.grace));
        let since: Vec<Time> = stalled.map(|track| track.progress).collect();
        let first = since.iter().copied().min().or((all_stalled && !open.is_empty()).then_some(fleet_clock))?;
        Some(TooShort { robots: since.len(), since: first.seconds() })
    }
}
