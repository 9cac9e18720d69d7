//! What a run's page shows even without a replay: its heading, its settings, its summary and its plots.

use serde::Serialize;

use super::causes::{self, Waited};
use super::map::{self, Outage};
use super::tally::Plots;
use crate::debug::{SavedRun, Takeover, Wording};
use crate::record::{Host, Summary, word};
use crate::setup::Setup;
use crate::time::Time;

const FAULTS_PLOTTED: usize = 100;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Figures<'a> {
    name: &'a str,
    policy: String,
    arbitration: String,
    seed: String,
    nodes: usize,
    /// Those that differ from the defaults.
    settings: Vec<(String, String)>,
    /// The time of day at which the run starts, where its orders have times of day.
    starts_at: Option<Time>,
    /// Whether its work is counted in order lines, rather than in tasks.
    counts_lines: bool,
    summary: Summary,
    headline: Option<String>,
    /// The different shares below which robots charge. There is none if no battery runs down.
    thresholds: Vec<f64>,
    /// The first few, and how many there are.
    faults: Vec<Outage>,
    fault_count: usize,
    /// Those that follow these faults.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    takeovers: Vec<Outage>,
    causes: Vec<Waited>,
    #[serde(flatten)]
    plots: Plots,
}

impl<'a> Figures<'a> {
    pub fn of(run: &'a SavedRun, takeovers: &[Takeover], plots: Plots) -> Figures<'a> {
        let setup = &**run.setup();
        let mut thresholds: Vec<f64> = setup.types.iter().filter_map(|it| Some(it.battery?.threshold)).collect();
        thresholds.sort_by(f64::total_cmp);
        thresholds.dedup();
        let mut faults = faults(setup, Time::from_seconds(run.summary.sim_time));
        let fault_count = faults.len();
        faults.truncate(FAULTS_PLOTTED);
        let follows = |takeover: &Outage| faults.iter().any(|fault| fault.until == Some(takeover.at));
        Figures {
            name: run.scenario.name(),
            policy: word(setup.traffic.policy),
            arbitration: word(setup.traffic.arbitration),
            seed: setup.seed.to_string(),
            nodes: setup.floor.node_count(),
            starts_at: setup.starts_at,
            counts_lines: setup.work.lines().is_some(),
            settings: run.scenario.differences(),
            // Without the host's figures, one scenario always gives the same page.
            summary: Summary { host: Host::default(), ..run.summary.clone() },
            headline: run.evidence.as_ref().map(|evidence| Wording::new(setup).headline(evidence)),
            thresholds,
            takeovers: map::takeovers(takeovers, setup).filter(follows).collect(),
            faults,
            fault_count,
            causes: run.waits.iter().flat_map(causes::over_time).collect(),
            plots,
        }
    }
}

/// Those of one kind that begin and end together, as on a rectangle of nodes, count as one.
fn faults(setup: &Setup, end: Time) -> Vec<Outage> {
    let mut groups: Vec<(Outage, usize)> = Vec::new();
    for outage in map::outages(setup, end) {
        match groups.last_mut() {
            Some((first, more)) if (first.kind, first.at, first.until) == (outage.kind, outage.at, outage.until) => {
                *more += 1
            }
            _ => groups.push((outage, 0)),
        }
    }
    let worded = |(first, more): (Outage, usize)| match more {
        0 => first,
        _ => Outage { text: format!("{}, and {more} more", first.text), ..first },
    };
    groups.into_iter().map(worded).collect()
}
