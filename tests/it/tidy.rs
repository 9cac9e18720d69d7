//! The house rules of the source, as tests.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::in_repository;

/// Each source file below a folder, with its text up to its own unit tests. Files of tests are left out.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_for_tests = |path: &PathBuf| ["tests", "model"].iter().any(|it| path.file_stem().unwrap() == *it);
    let read = |path: PathBuf| match path.extension() {
        None => sources(&path),
        Some(extension) if extension == "rs" => {
            let text = fs::read_to_string(&path).unwrap().replace('\r', "");
            vec![(path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())]
        }
        Some(_) => Vec::new(),
    };
    paths.filter(|path| !is_for_tests(path)).flat_map(read).collect()
}

/// The names that follow a prefix in a text's `use` lines.
fn imports<'a>(text: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let paths = text.lines().filter_map(move |line| line.strip_prefix("use ")?.strip_prefix(prefix));
    paths.filter_map(|path| path.split([':', ';']).next())
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let lib = fs::read_to_string(in_repository("src/lib.rs")).unwrap();
    let order: Vec<&str> = lib
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    assert!(order.len() > 15);
    for (place, module) in order.iter().enumerate().filter(|it| *it.1 != "model") {
        let folder = in_repository(&format!("src/{module}"));
        for (path, text) in if folder.is_dir() { sources(&folder) } else { Vec::new() } {
            let below = imports(&text, "crate::").find(|used| order[place + 1..].contains(used));
            assert_eq!(below, None, "{} imports from below", path.display());
        }
    }
}

#[test]
fn the_files_of_the_core_import_each_other_in_no_circle() {
    for folder in ["site", "protocol", "radio", "routing", "passage", "policy", "dispatch", "plugin"] {
        let mut left: BTreeMap<PathBuf, BTreeSet<PathBuf>> = BTreeMap::new();
        for (path, text) in sources(&in_repository(&format!("src/{folder}"))) {
            let siblings = imports(&text, "super::").map(|name| path.with_file_name(format!("{name}.rs")));
            left.insert(path.clone(), siblings.collect());
        }
        while let Some(leaf) = left.iter().find(|(_, uses)| !uses.iter().any(|it| left.contains_key(it))) {
            left.remove(&leaf.0.clone());
        }
        assert!(left.is_empty(), "these are in a circle, or import from one: {:?}", left.keys());
    }
}

#[test]
fn only_passage_grants_only_the_list_names_policies_and_the_core_knows_no_edition() {
    for folder in ["site", "radio", "routing", "motion", "passage", "policy", "dispatch", "plugin", "agents"] {
        for (path, text) in sources(&in_repository(&format!("src/{folder}"))) {
            let says = |word: &str| assert!(!text.contains(word), "{} has `{word}`", path.display());
            ["edition", "Edition", "prefetch", "traffic().policy", ".faults.iter", "Instant::now"]
                .into_iter()
                .for_each(says);
            if folder != "passage" {
                says("Message::Grant");
            }
        }
    }
}
