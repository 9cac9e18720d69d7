//! Picks one level or one vehicle type of a file.

use std::collections::BTreeMap;

use crate::scenario::error::{Findings, InputError, Origin, quoted, some_of};
use crate::scenario::settings::Name;

/// Settles the level or the vehicle type to simulate: the one that `key` names, or else the largest.
pub fn choose(
    key: &str,
    wanted: &mut Option<Name>,
    sizes: &BTreeMap<String, usize>,
    findings: &mut Findings,
) -> Result<String, InputError> {
    let largest = sizes.iter().rev().max_by_key(|(_, size)| **size).map(|(name, _)| name.clone()).unwrap_or_default();
    let chosen = wanted.as_ref().map_or(largest, |name| name.0.clone());
    let others = some_of(sizes.keys().filter(|name| **name != chosen).map(|name| quoted(name)));
    if wanted.is_some() && !sizes.contains_key(&chosen) {
        return Err(Origin::key(key)
            .error(format!("the file has no {}", quoted(&chosen)))
            .hint(format!("It has: {others}.")));
    }
    if !others.is_empty() {
        findings.warn(format!("Only {} is simulated, not {others}. To choose, set {key}.", quoted(&chosen)));
        *wanted = Name::new(&chosen);
    }
    Ok(chosen)
}
