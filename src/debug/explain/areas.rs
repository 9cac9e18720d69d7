//! What the outage of an area's controller has to do with a robot's wait.

use super::plant::lasting;
use crate::debug::{SavedRun, Takeover, capital, controller_title, count, seconds};
use crate::setup::{AreaId, Fault, FaultKind, Setup};
use crate::time::Time;

/// How many standbys of an area started, but had not finished taking over when the run ended.
pub fn unfinished(run: &SavedRun, area: AreaId) -> usize {
    let end = Time::from_seconds(run.summary.sim_time);
    let started = run.setup().takeovers.iter().filter(|it| it.1 == area && it.0 <= end).count();
    run.summary.controllers.get(area.index()).map_or(0, |it| started.saturating_sub(it.takeovers as usize))
}

/// A sentence for each controller that has a standby which never finished taking over.
pub fn unfinished_takeovers(run: &SavedRun) -> impl Iterator<Item = String> {
    run.setup().area_ids().filter_map(move |area| {
        let unfinished = Some(unfinished(run, area)).filter(|&it| it > 0)?;
        let (standbys, title) = (count(unfinished, "standby"), controller_title(run.setup(), area));
        Some(format!("{standbys} of {title} never granted a node: that takes an answer from each of its robots."))
    })
}

/// The controllers that grant nothing at one time.
pub struct Outages<'a> {
    pub setup: &'a Setup,
    pub time: Time,
    /// A run folder does not hold these, so the list is empty unless the run was repeated.
    pub takeovers: &'a [Takeover],
}

impl Outages<'_> {
    /// The fault that has an area's controller down. Of several at once, it is the one that ends last.
    pub fn fault(&self, area: AreaId) -> Option<&Fault> {
        let strikes = |kind| kind == FaultKind::AreaDown(area) || kind == FaultKind::ArbiterDown(None);
        let faults = self.setup.faults.iter().filter(|fault| strikes(fault.kind) && fault.is_on(self.time));
        faults.max_by_key(|fault| fault.until.unwrap_or(Time::NEVER))
    }

    /// The takeover that is under way in an area, unless a fault has its controller down anyway.
    pub fn takeover(&self, area: AreaId) -> Option<&Takeover> {
        let is_on = |it: &&Takeover| it.since <= self.time && it.until.is_none_or(|until| until > self.time);
        self.takeovers.iter().filter(is_on).find(|it| it.area == area).filter(|_| self.fault(area).is_none())
    }

    /// What is wrong with a controller, as the end of a sentence about it.
    pub fn state(&self, area: AreaId) -> Option<String> {
        let at = |time: Time| seconds(time.seconds());
        if let Some(fault) = self.fault(area) {
            let has_standby = fault.until.is_some_and(|until| self.setup.takeovers.contains(&(until, area)));
            let standby = if has_standby { ", when a standby started" } else { "" };
            return Some(format!("was down from {}, {}{standby}", at(fault.at), lasting(fault.until)));
        }
        let Takeover { since, until, .. } = *self.takeover(area)?;
        let until = until.map_or("the end of the run".to_owned(), at);
        Some(format!("was a standby that was still finding its robots, from {} until {until}", at(since)))
    }

    /// A sentence for each of these places whose area grants nothing. A place is given as the words that begin its
    /// sentence, and its area. No area gets two sentences, and `told`, which the caller has already spoken of, gets
    /// none.
    pub fn about(&self, places: impl IntoIterator<Item = (String, AreaId)>, told: Option<AreaId>) -> Vec<String> {
        let (mut told, mut sentences) = (Vec::from_iter(told), Vec::new());
        for (place, area) in places.into_iter().filter(|_| !self.setup.areas.parts.is_empty()) {
            if let Some(state) = self.state(area).filter(|_| !told.contains(&area)) {
                let title = controller_title(self.setup, area);
                sentences.push(format!("{} in {title}, whose controller {state}.", capital(&place)));
                told.push(area);
            }
        }
        sentences
    }
}
