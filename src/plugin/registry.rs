//! The policies and dispatch rules that this program has added, by name.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, PoisonError, RwLock};

use super::answers::replay;
use super::choosing::Choosing;
use super::dispatch::DispatchRule;
use super::failure::guard;
use super::floor::Floor;
use super::hosting::{Hosted, Maker};
use super::policy::Policy;
use crate::dispatch::{self, Dispatch};
use crate::policy::{self, AnyPolicy, Listing};
use crate::setup;
use crate::site::Site;

const LONGEST_NAME: usize = 40;

type StartRule = Arc<dyn Fn(&Site) -> Box<dyn Dispatch> + Send + Sync>;

static DISPATCH_RULES: RwLock<Vec<(&'static str, StartRule)>> = RwLock::new(Vec::new());

/// Why a policy or a rule could not be added.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NameError {
    /// Another one has this name, built in or added.
    #[error("the name `{0}` is taken")]
    Taken(String),
    /// It could not be typed as a plain word after `--set`.
    #[error("{0:?} will not do as a name: it needs a letter, and then up to 39 letters, digits, `-`, `_` or `.`")]
    Unfit(String),
}

/// Lets `traffic.policy` name your policy, from now on in this process. `make` is called once in each run.
///
/// To compare values of a parameter, add the policy under one name for each.
pub fn add_policy<P: Policy>(name: &str, make: impl Fn(Floor) -> P + Send + Sync + 'static) -> Result<(), NameError> {
    let (name, make) = (checked(name)?, AssertUnwindSafe::<Maker<P>>(Arc::new(make)));
    let start = move |site: &Site| -> Box<dyn AnyPolicy> { Box::new(Hosted::new(name, &make, site)) };
    let is_new = policy::add(Listing::of_user(name, Box::leak(Box::new(start))));
    if is_new { Ok(()) } else { Err(NameError::Taken(name.to_owned())) }
}

/// Lets `dispatch.rule` name your rule, from now on in this process. `make` is called once in each run.
pub fn add_dispatch_rule<R: DispatchRule>(
    name: &str,
    make: impl Fn(Floor) -> R + Send + Sync + 'static,
) -> Result<(), NameError> {
    let name = checked(name)?;
    let start = move |site: &Site| -> Box<dyn Dispatch> {
        let title = format!("the dispatch rule `{name}`");
        Box::new(Choosing { rule: guard(|| title.clone(), || make(Floor(&site.floor))), title })
    };
    let mut added = DISPATCH_RULES.write().unwrap_or_else(PoisonError::into_inner);
    if setup::DispatchRule::BUILT_IN.iter().any(|it| it.name() == name) || added.iter().any(|it| it.0 == name) {
        return Err(NameError::Taken(name.to_owned()));
    }
    added.push((name, Arc::new(start)));
    Ok(())
}

/// TOML reads a few words as other things than text, and `none` removes a key.
fn checked(name: &str) -> Result<&'static str, NameError> {
    let is_word = name.starts_with(|it: char| it.is_ascii_alphabetic())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || "-_.".contains(it))
        && name.len() <= LONGEST_NAME
        && !["none", "true", "false", "inf", "nan"].contains(&name);
    if is_word { Ok(name.to_owned().leak()) } else { Err(NameError::Unfit(name.to_owned())) }
}

/// Every rule that a scenario can name, the built-in ones first.
pub fn dispatch_rules() -> Vec<setup::DispatchRule> {
    let added = DISPATCH_RULES.read().unwrap_or_else(PoisonError::into_inner);
    setup::DispatchRule::BUILT_IN.into_iter().chain(added.iter().map(|it| setup::DispatchRule::Added(it.0))).collect()
}

/// The rule that a site names, as it is at the start.
pub fn dispatch_rule(site: &Site) -> Box<dyn Dispatch> {
    match site.dispatch_rule() {
        setup::DispatchRule::Nearest => Box::new(dispatch::Nearest),
        setup::DispatchRule::Matching => Box::new(dispatch::Matching),
        setup::DispatchRule::Shortest => Box::new(dispatch::Shortest::default()),
        setup::DispatchRule::Answers(answers) => replay(answers),
        setup::DispatchRule::Added(name) => {
            let added = DISPATCH_RULES.read().unwrap_or_else(PoisonError::into_inner).clone();
            added.iter().find(|it| it.0 == *name).expect("a scenario names only listed rules").1(site)
        }
    }
}

/// This program as its user started it, if it has added anything. The plain command cannot take its place then.
pub fn program() -> Option<String> {
    let has_added = policy::all().iter().any(|it| it.is_added) || dispatch_rules().iter().any(|it| it.is_added());
    std::env::args_os().next().filter(|_| has_added).map(|program| program.to_string_lossy().into_owned())
}
