//! Puts shards together, and names the parts that are missing or doubled.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::grid::{Part, Point, label};
use super::row::Row;
use super::{ExperimentError, Kind, Result, Store, changes, refuse};
use crate::debug::count;
use crate::record::atomic;

/// Copies the runs of these folders into `out`. Also returns a sentence for each part that two of them hold.
pub fn merge(sources: &[PathBuf], out: &Path) -> Result<(Store, Vec<String>)> {
    let sources = sources.iter().map(|path| Store::open(path)).collect::<Result<Vec<_>>>()?;
    if let Some(other) = sources.iter().find(|source| source.manifest.kind != Kind::Sweep) {
        return refuse(format!("{} holds a comparison. Only sweeps are merged.", other.path.display()));
    }
    let existing = Store::existing(out)?;
    let all: Vec<_> = existing.iter().chain(&sources).collect();
    check_alike(&all)?;
    let mut merged = Store { path: out.to_owned(), manifest: all[0].manifest.clone() };
    let grids: Vec<_> = all.iter().flat_map(|store| store.manifest.grids.clone()).collect();
    let _lock = Store::lock(out)?;
    merged.manifest.builds.extend(all.iter().flat_map(|store| &store.manifest.builds));
    merged.add(grids)?;
    sources.iter().try_for_each(|source| copy_new(&source.scenarios(), &merged.scenarios()))?;

    let mut doubled = BTreeMap::new();
    for (point, seed, part) in planned(&merged) {
        let mut found = Vec::new();
        for source in &sources {
            found.extend(source.row(&point, seed)?.map(|row| (source.path.display().to_string(), row)));
        }
        if let [(first, _), (second, _), ..] = &found[..] {
            *doubled.entry((part, first.clone(), second.clone())).or_insert(0) += 1;
        }
        let mut own = merged.row(&point, seed)?;
        for (folder, row) in found {
            match (own.as_ref().map(Row::summary), row.summary()) {
                (Some(Some(ours)), Some(theirs)) if ours.digest != theirs.digest => {
                    return refuse(format!(
                        "part {part} is doubled, and {folder} has another result for {} with seed {seed}. \
                         Were the parts run by different builds of giveway?",
                        label(&point.settings)
                    ));
                }
                (None, _) | (Some(None), Some(_)) => merged.put(&point, seed, own.insert(row))?,
                _ => {}
            }
        }
    }
    let sentence = |((part, first, second), runs)| {
        format!("part {part} is doubled: {first} and {second} share {}, counted once", count(runs, "run"))
    };
    Ok((merged, doubled.into_iter().map(sentence).collect()))
}

/// A sentence for each part that lacks runs, of what was last asked for.
pub fn missing(store: &Store) -> Result<Vec<String>> {
    let mut parts: BTreeMap<Part, (usize, usize)> = BTreeMap::new();
    let (grid, points) = (store.manifest.newest(), store.manifest.newest().points());
    for (point, seed, part) in grid.runs() {
        let (lacking, all) = parts.entry(part).or_default();
        (*lacking, *all) = (*lacking + usize::from(store.row(&points[point], seed)?.is_none()), *all + 1);
    }
    let sentence = |(part, (lacking, all))| match part {
        _ if lacking == 0 => None,
        Part::WHOLE => Some(format!("missing: {lacking} of {}", count(all, "run"))),
        _ if lacking == all => Some(format!("part {part} is missing, with {}", count(all, "run"))),
        _ => Some(format!("part {part} is missing {lacking} of its {all} runs")),
    };
    Ok(parts.into_iter().filter_map(sentence).collect())
}

/// Every run that has been asked for, once, with the part that it last fell to.
fn planned(store: &Store) -> Vec<(Rc<Point>, u64, Part)> {
    let (mut runs, mut seen) = (Vec::new(), BTreeSet::new());
    for grid in store.manifest.grids.iter().rev() {
        let points: Vec<_> = grid.points().into_iter().map(Rc::new).collect();
        let new = grid.runs().filter(|&(point, seed, _)| seen.insert((points[point].id.clone(), seed)));
        runs.extend(new.map(|(point, seed, part)| (Rc::clone(&points[point]), seed, part)));
    }
    runs
}

/// Refuses folders that are not parts of one experiment. Each must share a combination with an earlier one, since only
/// then can their scenarios be compared.
fn check_alike(stores: &[&Store]) -> Result<()> {
    let mut first_seen = BTreeMap::new();
    for &store in stores {
        let refuse = |first: &Store, changes| {
            first
                .refuse_changes(changes)
                .or_else(|error| refuse(format!("cannot merge {}: {error}", store.path.display())))
        };
        refuse(stores[0], changes::of_manifest(&stores[0].manifest, &store.manifest))?;
        let mut shares_a_point = first_seen.is_empty();
        for (point, _) in store.manifest.runs() {
            let Ok(new) = fs::read_to_string(store.scenario(&point.id)) else { continue };
            let (first, old) = first_seen.entry(point.id).or_insert((store, new.clone()));
            shares_a_point |= !std::ptr::eq(*first, store);
            refuse(first, changes::of_scenario(old, &new))?;
        }
        if !shares_a_point {
            refuse(
                stores[0],
                vec!["they have no combination in common, to show that the scenario is the same".to_owned()],
            )?;
        }
    }
    Ok(())
}

/// Copies a file or a whole folder, but replaces no file that exists.
fn copy_new(from: &Path, to: &Path) -> Result<()> {
    let cannot = |cause| ExperimentError::Other(format!("cannot read {}: {cause}", from.display()));
    if from.is_file() {
        return Ok(atomic::write_new(to, &fs::read(from).map_err(cannot)?)?);
    }
    for entry in fs::read_dir(from).map_err(cannot)? {
        let name = entry.map_err(cannot)?.file_name();
        copy_new(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}
