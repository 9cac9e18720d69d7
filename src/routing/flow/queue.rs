//! The queue of the searches: a ring of buckets, one for each cost.

use super::graph::{Cost, DEAREST};

/// No step raises a key by as much as the ring's length.
const BUCKETS: usize = (DEAREST as usize * 8).next_power_of_two();
const END: u32 = u32::MAX;

/// Gives out the item with the least key, and among equals the newest. It keeps all items until it is cleared.
pub struct Queue<T> {
    /// The newest item of each bucket.
    heads: Box<[u32; BUCKETS]>,
    /// Each with the one before it in its bucket.
    items: Vec<(T, u32)>,
    /// No item that waits has a key outside these.
    key: Cost,
    last_key: Cost,
}

impl<T> Default for Queue<T> {
    fn default() -> Queue<T> {
        let heads = vec![END; BUCKETS].try_into().expect("the length is right");
        Queue { heads, items: Vec::new(), key: 0, last_key: 0 }
    }
}

impl<T: Copy> Queue<T> {
    /// A key below the last one given out counts as that one.
    #[inline]
    pub fn push(&mut self, item: T, key: Cost) {
        if self.items.is_empty() {
            (self.key, self.last_key) = (key, key);
        }
        let key = key.clamp(self.key, self.key + BUCKETS as Cost - 1);
        self.last_key = self.last_key.max(key);
        let before = std::mem::replace(&mut self.heads[key as usize % BUCKETS], self.items.len() as u32);
        self.items.push((item, before));
    }

    /// The next item, with its number.
    #[inline]
    pub fn pop(&mut self) -> Option<(u32, T)> {
        while self.heads[self.key as usize % BUCKETS] == END {
            if self.key == self.last_key {
                return None;
            }
            self.key += 1;
        }
        let head = &mut self.heads[self.key as usize % BUCKETS];
        let (item, before) = self.items[*head as usize];
        Some((std::mem::replace(head, before), item))
    }

    pub fn item(&self, number: u32) -> T {
        self.items[number as usize].0
    }

    /// Empties the queue, and shows all that was ever in it.
    pub fn clear(&mut self) -> impl Iterator<Item = T> {
        (self.key..=self.last_key).for_each(|key| self.heads[key as usize % BUCKETS] = END);
        self.items.drain(..).map(|(item, _)| item)
    }
}
