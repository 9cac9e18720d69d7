//! What areas and access points have in common: each is a number of parts of the floor, or a list of them.

use rustc_hash::FxHashSet;

use super::error::{InputError, Origin, quoted};
use super::limits;
use super::settings::Name;
use crate::floor::{Floor, Partition};

/// So many parts of about equal weight, named by their numbers.
pub fn cut(count: usize, weights: &[f64], floor: &Floor, key: &str) -> Result<Partition, InputError> {
    let most = floor.owners().count();
    if count > most {
        let cause = format!("this floor cannot be cut into {count} parts, only into {most} at most");
        return Err(
            InputError::at(key, cause).hint("Each needs a node, and nodes that admit robots together stay together.")
        );
    }
    Ok(Partition::new((0..count).map(|number| number.to_string()), floor.cut_evenly(count, weights)))
}

/// The names of a list's entries. One without a name goes by its place.
pub fn names<'a>(given: impl ExactSizeIterator<Item = Option<&'a Name>>, key: &str) -> Result<Vec<String>, InputError> {
    if !(1..=limits::PARTS).contains(&given.len()) {
        return Err(InputError::at(
            key,
            format!("the list has {} entries, and needs 1 to {}", given.len(), limits::PARTS),
        ));
    }
    let names: Vec<String> = given.enumerate().map(|(at, it)| it.map_or(at.to_string(), |it| it.0.clone())).collect();
    let mut seen = FxHashSet::default();
    match names.iter().position(|name| !seen.insert(name)) {
        Some(at) => Err(Origin::key(format!("{key}.{at}")).error(format!("two are named {}", quoted(&names[at])))),
        None => Ok(names),
    }
}
