//! Which shelves hold which SKU: as a file says, or drawn in proportion to demand.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::chance::{Chance, Purpose};
use crate::floor::NodeId;
use crate::scenario::error::{Findings, InputError, Origin, did_you_mean, quoted};
use crate::scenario::files::Files;
use crate::scenario::ground::Ground;
use crate::scenario::limits;
use crate::scenario::settings::{Count, StockSettings};
use crate::scenario::sheets;
use crate::setup::{ShelfId, Skew, Stock};

const SKUS: usize = 1000;
const SKUS_PER_SHELF: u64 = 12;

/// The SKUs that the user's files name.
#[derive(Default)]
pub struct Skus {
    names: IndexSet<String, FxBuildHasher>,
    /// How many listed lines ask for each.
    demand: Vec<f64>,
    /// If there is a file of stock, its rows.
    held: Option<Vec<(usize, NodeId)>>,
}

impl Skus {
    /// Reads the file of stock, if there is one.
    pub fn new(settings: &StockSettings, ground: &Ground, files: &mut Files) -> Result<Skus, InputError> {
        let mut skus = Skus::default();
        if let Some(file) = &settings.file {
            if settings.skus.is_some() || settings.skus_per_shelf.is_some() {
                return Err(InputError::at("stock.file", "give only one of `file`, and `skus` with `skus_per_shelf`"));
            }
            skus.held = Some(sheets::stock::read(&files.text(file, "stock.file")?, ground, &mut skus)?);
        }
        Ok(skus)
    }

    /// Adds a SKU unless it is known, and returns its place.
    pub fn stocked(&mut self, name: String) -> usize {
        let (place, _) = self.names.insert_full(name);
        self.demand.resize(self.names.len(), 0.0);
        place
    }

    /// Counts a line that asks for this SKU, and returns its place. A SKU that is not known is added, unless a file
    /// gives the stock.
    pub fn ordered(&mut self, name: &str, origin: &Origin) -> Result<usize, InputError> {
        let place = match self.names.get_index_of(name) {
            Some(place) => place,
            None if self.held.is_none() => self.stocked(name.to_owned()),
            None => {
                let hint = did_you_mean(name, self.names.iter().map(String::as_str));
                return Err(origin.error(format!("no shelf holds the SKU {}", quoted(name))).hint_if(hint));
            }
        };
        self.demand[place] += 1.0;
        Ok(place)
    }

    /// The stock on these shelves, which are in rising order. Drawn SKUs are listed with the most wanted first.
    pub fn into_stock(
        mut self,
        settings: &mut StockSettings,
        shelves: Vec<NodeId>,
        (skew, seed): (Skew, u64),
        findings: &mut Findings,
    ) -> Result<Stock, InputError> {
        if let Some(held) = self.held {
            let on_shelf = |(sku, node)| Some((sku, ShelfId(shelves.binary_search(&node).ok()? as u32)));
            let held = held.into_iter().filter_map(on_shelf).collect();
            return Ok(Stock::new(shelves, self.names.into_iter().collect(), held));
        }
        let per_shelf = settings.skus_per_shelf.get_or_insert(Count(SKUS_PER_SHELF)).get();
        let (room, named) = (shelves.len() * per_shelf, self.names.len());
        let count = settings.skus.map_or(if named > 0 { named } else { SKUS.min(room) }, Count::get);
        if room > limits::STOCK {
            let cause = format!("the shelves would hold more than the limit of {} SKUs in all", limits::STOCK);
            return Err(InputError::at("stock.skus_per_shelf", cause));
        } else if count < named {
            return Err(InputError::at("stock.skus", format!("the orders name {named} SKUs, which is more")));
        } else if count > room {
            let cause = format!("{} shelves of {per_shelf} have no room for {count} SKUs", shelves.len());
            return Err(InputError::at("stock", cause).hint("Raise stock.skus_per_shelf."));
        } else if named > 0 {
            findings
                .warn("The stock is drawn in proportion to the listed orders' demand. For your own, set stock.file.");
        }
        for number in (0..).take_while(|_| count > named) {
            if self.stocked(number.to_string()) + 1 == count {
                break;
            }
        }
        let share =
            |sku: usize| skew.demand_of((sku + 1) as f64 / count as f64) - skew.demand_of(sku as f64 / count as f64);
        let demand = if named > 0 { self.demand } else { (0..count).map(share).collect() };
        let held = spread(&demand, shelves.len(), per_shelf.min(count), Chance::new(seed, Purpose::Stock, 0));
        Ok(Stock::new(shelves, self.names.into_iter().collect(), held))
    }
}

/// Fills each shelf with so many different SKUs. Each is on one shelf, and on further ones in proportion to its demand.
fn spread(demand: &[f64], shelves: usize, per_shelf: usize, mut chance: Chance) -> Vec<(usize, ShelfId)> {
    let mut by_demand: Vec<usize> = (0..demand.len()).collect();
    by_demand.sort_by(|&a, &b| demand[b].total_cmp(&demand[a]));
    let (mut spare, mut wanted) = (shelves * per_shelf - demand.len(), demand.iter().sum::<f64>());
    // The shelves that have room are dealt like cards, so all fill evenly. A pack is shuffled anew when it runs out.
    let (mut pack, mut held): (Vec<u32>, Vec<(usize, ShelfId)>) = (Vec::new(), Vec::new());
    for (place, &sku) in by_demand.iter().enumerate() {
        let due = if wanted > 0.0 { spare as f64 * demand[sku] / wanted } else { 0.0 };
        // No SKU is on a shelf twice. So this one has to fill whatever the remaining SKUs could not, even on every
        // shelf.
        let least = spare.saturating_sub((demand.len() - 1 - place) * (shelves - 1));
        let further = ((due + chance.share()) as usize).max(least).min(spare).min(shelves - 1);
        (spare, wanted) = (spare - further, wanted - demand[sku]);
        let mut own: Vec<u32> = pack.split_off(pack.len().saturating_sub(further + 1));
        if own.len() <= further {
            own.sort_unstable();
            pack = (0..shelves as u32).filter(|shelf| own.binary_search(shelf).is_err()).collect();
            chance.shuffle(&mut pack);
            let rest = pack.split_off(pack.len() - (further + 1 - own.len()));
            pack.extend(&own);
            chance.shuffle(&mut pack);
            own.extend(rest);
        }
        held.extend(own.into_iter().map(|shelf| (sku, ShelfId(shelf))));
    }
    held
}
