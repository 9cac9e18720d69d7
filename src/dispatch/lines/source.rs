//! Where orders with lines come from: the user's list, or the seed.

use crate::chance::{Chance, Purpose};
use crate::dispatch::arrivals::Arrivals;
use crate::floor::NodeId;
use crate::protocol::{Outbox, Timer};
use crate::setup::{DrawnLines, Item, LineOrders, Lines};
use crate::site::Site;

/// With endless orders, an item is drawn up to this many times to find one that is not cut off.
const MOST_DRAWS: usize = 64;

/// An order's number, and for each line its item and any station that it names.
type Order = (u64, Vec<(Item, Option<NodeId>)>);

#[derive(Clone, Debug)]
pub struct Source {
    released: u64,
    chance: Chance,
    arrivals: Arrivals,
}

impl Source {
    pub fn new(site: &Site) -> Source {
        Source { released: 0, chance: Chance::new(site.seed(), Purpose::Orders, 0), arrivals: Arrivals::new(site) }
    }

    /// The orders whose time has come. It sets a timer for the next.
    pub fn due(&mut self, lines: &Lines, out: &mut Outbox) -> Vec<Order> {
        let mut due = Vec::new();
        match &lines.orders {
            LineOrders::Listed(listed) => {
                while let Some(order) = listed.get(self.released as usize) {
                    if order.release > out.now {
                        out.wake(order.release, Timer::Order);
                        break;
                    }
                    due.push(self.number(order.lines.clone()));
                }
            }
            LineOrders::Drawn(drawn @ DrawnLines { rate: Some(rate), .. }) => {
                due.extend(self.arrivals.has_begun.then(|| self.draw(drawn, |_| true)).flatten());
                if self.has_more(drawn) {
                    self.arrivals.wake_at_next(*rate, out);
                }
            }
            LineOrders::Drawn(_) => {}
        }
        due
    }

    /// The next order, if they are drawn as they are needed. An endless supply asks only for what can be picked.
    pub fn on_demand(&mut self, lines: &Lines, mut can_be_picked: impl FnMut(Item) -> bool) -> Option<Order> {
        let LineOrders::Drawn(drawn @ DrawnLines { rate: None, .. }) = &lines.orders else { return None };
        self.has_more(drawn).then(|| self.draw(drawn, |item| drawn.count.is_some() || can_be_picked(item)))?
    }

    fn has_more(&self, drawn: &DrawnLines) -> bool {
        drawn.count.is_none_or(|count| self.released < count)
    }

    fn draw(&mut self, drawn: &DrawnLines, mut will_do: impl FnMut(Item) -> bool) -> Option<Order> {
        let mut lines = Vec::new();
        while lines.is_empty() || self.chance.share() * drawn.mean_lines >= 1.0 {
            let items = std::iter::repeat_with(|| drawn.items[drawn.skew.rank(self.chance.share(), drawn.items.len())]);
            lines.push((items.take(MOST_DRAWS).find(|&item| will_do(item))?, None));
        }
        Some(self.number(lines))
    }

    fn number(&mut self, lines: Vec<(Item, Option<NodeId>)>) -> Order {
        self.released += 1;
        (self.released - 1, lines)
    }
}
