//! Orders that wait for room at a station, and which of them matches a station's shelves best.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use crate::protocol::LineId;
use crate::setup::{Item, Lines, ShelfId};
use crate::time::Time;

/// For each item on a shelf, only the oldest this many orders that ask for it are looked at.
const MOST_PER_ITEM: usize = 16;
/// Of a shelf with more items than this, only so many count towards its worth.
const MOST_ITEMS: usize = 256;
/// The oldest order goes first whatever it matches, once this many times the backlog's size have overtaken it.
const BACKLOGS_TO_WAIT: u64 = 3;

/// One line of an order.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub id: LineId,
    pub item: Item,
    /// Its order's release.
    pub since: Time,
    /// The station that it names, by its place.
    pub desk: Option<usize>,
}

/// The lines of one order that are picked at one station. Most orders have one part.
#[derive(Clone, Debug)]
pub struct Part {
    /// They are numbered as they come.
    pub number: u64,
    pub lines: Vec<Line>,
}

/// How well a part suits a station. The greatest is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    is_overdue: bool,
    /// Set if the shelves that are coming serve any of its lines. It holds the number of lines that they do not serve,
    /// the place among those shelves of the last one that it needs, and the number of lines that they do serve.
    served: Option<(Reverse<usize>, Reverse<usize>, usize)>,
    number: Reverse<u64>,
}

/// Waiting parts. A station chooses among the oldest, the backlog.
#[derive(Clone, Debug, Default)]
pub struct Pool {
    /// Each with how many had been taken when it came in.
    backlog: BTreeMap<u64, (Part, u64)>,
    by_item: FxHashMap<Item, BTreeSet<u64>>,
    later: VecDeque<Part>,
    taken: u64,
}

impl Pool {
    pub fn len(&self) -> usize {
        self.backlog.len() + self.later.len()
    }

    /// `most` is the size of the backlog.
    pub fn push(&mut self, part: Part, most: usize) {
        if self.backlog.len() >= most {
            return self.later.push_back(part);
        }
        part.lines.iter().for_each(|line| _ = self.by_item.entry(line.item).or_default().insert(part.number));
        self.backlog.insert(part.number, (part, self.taken));
    }

    /// Takes the part that [`Pool::best`] has named.
    pub fn take(&mut self, Fit { number: Reverse(number), .. }: Fit, most: usize) -> Part {
        let (part, _) = self.backlog.remove(&number).expect("the best is in the backlog");
        for line in &part.lines {
            if self.by_item.get_mut(&line.item).is_some_and(|parts| parts.remove(&number) && parts.is_empty()) {
                self.by_item.remove(&line.item);
            }
        }
        self.taken += 1;
        self.later.pop_front().into_iter().for_each(|next| self.push(next, most));
        part
    }

    /// About how many lines of the backlog a shelf could serve.
    pub fn lines_for(&self, shelf: ShelfId, lines: &Lines) -> usize {
        let items = lines.stock.items_on(shelf).iter().take(MOST_ITEMS);
        items.filter_map(|item| self.by_item.get(item)).map(BTreeSet::len).sum()
    }

    /// The part that suits a station best, given the shelves that are coming to it, the next first.
    pub fn best(&self, shelves: &[ShelfId], lines: &Lines) -> Option<Fit> {
        let (&oldest, &(_, taken_then)) = self.backlog.first_key_value()?;
        if self.taken - taken_then > lines.backlog as u64 * BACKLOGS_TO_WAIT {
            return Some(Fit { is_overdue: true, served: None, number: Reverse(oldest) });
        }
        let fit = |number: u64| {
            let part = &self.backlog[&number].0;
            let first_holder = |line: &Line| shelves.iter().position(|&shelf| lines.stock.holds(shelf, line.item));
            let (count, last) =
                part.lines.iter().filter_map(first_holder).fold((0, 0), |it, at| (it.0 + 1, at.max(it.1)));
            let served = (count > 0).then_some((Reverse(part.lines.len() - count), Reverse(last), count));
            Fit { is_overdue: false, served, number: Reverse(number) }
        };
        let items = || shelves.iter().map(|&shelf| lines.stock.items_on(shelf));
        if self.backlog.len() <= items().map(<[Item]>::len).sum() {
            return self.backlog.keys().copied().map(fit).max();
        }
        let mut best = fit(oldest);
        for of_shelf in items() {
            let asking = of_shelf.iter().filter_map(|item| self.by_item.get(item));
            best = asking.flat_map(|parts| parts.iter().take(MOST_PER_ITEM)).map(|&it| fit(it)).fold(best, Fit::max);
            // No later shelf serves a whole order sooner.
            if best.served.is_some_and(|served| served.0 == Reverse(0)) {
                break;
            }
        }
        Some(best)
    }
}
