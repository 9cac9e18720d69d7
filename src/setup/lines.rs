//! Orders of several lines, and the stock from which they are picked.

use std::sync::Arc;

use super::work::Skew;
use crate::floor::NodeId;
use crate::time::Time;

/// A shelf's place in the stock's list. It stays the same wherever the shelf is set down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShelfId(pub u32);

/// What a line asks for. The first numbers stand for the shelves themselves, and the rest for the SKUs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item(pub u32);

impl ShelfId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Goods to person, where the dispatcher decides which shelf goes to which station.
#[derive(Clone, Debug)]
pub struct Lines {
    pub orders: LineOrders,
    pub stock: Arc<Stock>,
    /// In rising order. On an open floor, each shelf can be carried to each of them and back.
    pub stations: Arc<[NodeId]>,
    /// If a shelf goes back to the nearest empty slot: the slots that are empty at the start.
    pub slots: Option<Arc<[NodeId]>>,
    /// Whether one visit serves more than one line.
    pub combine: bool,
    /// How many orders a station works on at a time.
    pub open_orders: usize,
    /// How many waiting orders a station chooses from.
    pub backlog: usize,
    /// For each line.
    pub pick_time: Time,
}

/// Where the orders come from.
#[derive(Clone, Debug)]
pub enum LineOrders {
    /// Sorted by release.
    Listed(Arc<[ListedOrder]>),
    Drawn(DrawnLines),
}

/// One order that the user has listed.
#[derive(Clone, Debug)]
pub struct ListedOrder {
    pub release: Time,
    pub name: Option<Box<str>>,
    /// What each line asks for, and the station that it names, if any. Never empty.
    pub lines: Vec<(Item, Option<NodeId>)>,
}

/// Orders drawn from the seed. They name no station.
#[derive(Clone, Debug)]
pub struct DrawnLines {
    /// Without one, orders never run out.
    pub count: Option<u64>,
    /// Poisson arrivals a second. Without one, the backlog is kept full.
    pub rate: Option<f64>,
    /// The mean number of lines in an order. Each has at least one, and the count is geometrically distributed.
    pub mean_lines: f64,
    /// The most wanted first.
    pub items: Arc<[Item]>,
    pub skew: Skew,
}

impl Lines {
    /// How many orders there are, unless they never run out.
    pub fn order_count(&self) -> Option<u64> {
        match &self.orders {
            LineOrders::Listed(listed) => Some(listed.len() as u64),
            LineOrders::Drawn(drawn) => drawn.count,
        }
    }
}

/// Which shelves hold what. A shelf never runs out.
#[derive(Debug)]
pub struct Stock {
    /// Where each shelf stands at the start.
    pub shelves: Vec<NodeId>,
    /// The names of the SKUs.
    pub skus: Vec<String>,
    /// The items on each shelf, in rising order.
    items: Vec<Vec<Item>>,
    /// The shelves that hold each item, in rising order.
    holders: Vec<Vec<ShelfId>>,
}

impl Stock {
    /// Each pair in `held` is an index into `skus`, and a shelf that holds that SKU.
    pub fn new(shelves: Vec<NodeId>, skus: Vec<String>, mut held: Vec<(usize, ShelfId)>) -> Stock {
        let count = shelves.len() as u32;
        let mut items: Vec<Vec<Item>> = (0..count).map(|shelf| vec![Item(shelf)]).collect();
        let mut holders: Vec<Vec<ShelfId>> = (0..count).map(|shelf| vec![ShelfId(shelf)]).collect();
        holders.resize(shelves.len() + skus.len(), Vec::new());
        held.sort_unstable();
        held.dedup();
        for (sku, shelf) in held {
            items[shelf.index()].push(Item(count + sku as u32));
            holders[shelves.len() + sku].push(shelf);
        }
        Stock { shelves, skus, items, holders }
    }

    /// The item that stands for the SKU at this place in the list.
    pub fn sku_item(&self, sku: usize) -> Item {
        Item((self.shelves.len() + sku) as u32)
    }

    /// The name of an item, if it is a SKU.
    pub fn sku_name(&self, item: Item) -> Option<&str> {
        Some(&self.skus[(item.0 as usize).checked_sub(self.shelves.len())?])
    }

    pub fn items_on(&self, shelf: ShelfId) -> &[Item] {
        &self.items[shelf.index()]
    }

    pub fn holders(&self, item: Item) -> &[ShelfId] {
        &self.holders[item.0 as usize]
    }

    pub fn holds(&self, shelf: ShelfId, item: Item) -> bool {
        self.items_on(shelf).binary_search(&item).is_ok()
    }
}
