//! Undelivered messages, by the time at which they are due.

use std::collections::BTreeMap;

use crate::protocol::Envelope;
use crate::time::Time;

/// A list with more messages than this is long. Its memory is worth keeping, but only for other long lists.
const LONG: usize = 64;
/// So many large, empty lists are kept.
const MOST_LARGE: usize = 8;

/// Messages that are due together stay in the order in which they were sent.
#[derive(Debug, Default)]
pub struct Calendar {
    /// For each time at which something is due, the place of its list in `lists`.
    by_time: BTreeMap<Time, usize>,
    /// Lists are emptied and used again, to keep their memory.
    lists: Vec<Vec<Envelope>>,
    /// The places of the lists that are not in use.
    spare: Vec<usize>,
    /// Empty lists with room for many messages. A list that grows long moves into one.
    large: Vec<Vec<Envelope>>,
    /// A small cache of `by_time`. Most messages are due at one of a few times.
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
            // A large list would otherwise be used again for a single far timer, and its memory be tied up until then.
            if self.lists[list].capacity() > LONG {
                self.large.push(std::mem::take(&mut self.lists[list]));
                self.large.truncate(MOST_LARGE);
            }
            self.spare.push(list);
        }
    }
}

/// A time's slot in the cache: the top five bits of its Fibonacci hash.
fn recent_slot(time: Time) -> usize {
    (time.micros().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 59) as usize
}
