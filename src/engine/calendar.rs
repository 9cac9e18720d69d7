//! Undelivered messages, by the time at which they are due.

use std::collections::BTreeMap;

use crate::protocol::Envelope;
use crate::time::Time;

/// A list with more messages than this holds a crowd.
const LONG: usize = 64;
/// The memory of this many crowds is kept for later ones.
const MOST_LARGE: usize = 8;

/// Messages that are due together stay in the order in which they were sent.
#[derive(Debug, Default)]
pub struct Calendar {
    by_time: BTreeMap<Time, usize>,
    /// The lists that `by_time` points into. Emptied ones are used again.
    lists: Vec<Vec<Envelope>>,
    spare: Vec<usize>,
    /// Empty lists that have held a crowd, for the next times at which a crowd is due.
    large: Vec<Vec<Envelope>>,
    /// A few times that were looked up lately. Most messages are due at one of them.
    recent: [Option<(Time, usize)>; 32],
}

impl Calendar {
    pub fn push(&mut self, due: Time, envelope: Envelope) {
        let recent = &mut self.recent[recent_slot(due)];
        let list = match *recent {
            Some((time, list)) if time == due => list,
            _ => *self.by_time.entry(due).or_insert_with(|| {
                self.spare.pop().unwrap_or_else(|| {
                    self.lists.push(Vec::new());
                    self.lists.len() - 1
                })
            }),
        };
        *recent = Some((due, list));
        let list = &mut self.lists[list];
        if list.len() == LONG
            && let Some(mut large) = self.large.pop()
        {
            large.append(list);
            *list = large;
        }
        list.push(envelope);
    }

    pub fn next_due(&self) -> Time {
        self.by_time.first_key_value().map_or(Time::NEVER, |(&due, _)| due)
    }

    /// Moves all that is due next into an empty list.
    pub fn pop_into(&mut self, envelopes: &mut Vec<Envelope>) {
        if let Some((due, list)) = self.by_time.pop_first() {
            self.recent[recent_slot(due)] = None;
            if self.lists[list].len() <= LONG {
                envelopes.append(&mut self.lists[list]);
            } else {
                std::mem::swap(envelopes, &mut self.lists[list]);
            }
            // A list that once held a crowd would otherwise keep that room for a single far timer.
            if self.lists[list].capacity() > LONG {
                self.large.push(std::mem::take(&mut self.lists[list]));
                self.large.truncate(MOST_LARGE);
            }
            self.spare.push(list);
        }
    }
}

fn recent_slot(time: Time) -> usize {
    (time.micros().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 59) as usize
}
