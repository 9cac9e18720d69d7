//! The lead time and the backlog of each flow of transports.

use super::durations::Durations;
use super::figures::to_six_places;
use super::{FlowFigures, Summary};
use crate::setup::Setup;
use crate::time::Time;

pub struct Flows(Vec<Flow>);

#[derive(Clone)]
struct Flow {
    /// How many are released and not yet delivered, the most that ever were, and the sum of that over time.
    backlog: u64,
    most: u64,
    backlog_seconds: f64,
    changed: Time,
    lead_times: Durations,
    lead_seconds: f64,
}

impl Flow {
    fn settle(&mut self, now: Time) {
        self.backlog_seconds += self.backlog as f64 * (now - std::mem::replace(&mut self.changed, now)).seconds();
    }
}

impl Flows {
    pub fn new(setup: &Setup) -> Flows {
        let lead_times = Durations::new();
        let flow =
            Flow { backlog: 0, most: 0, backlog_seconds: 0.0, changed: Time::ZERO, lead_times, lead_seconds: 0.0 };
        Flows(vec![flow; setup.transports.flows.len()])
    }

    pub fn release(&mut self, flow: u32, now: Time) {
        let flow = &mut self.0[flow as usize];
        flow.settle(now);
        flow.backlog += 1;
        flow.most = flow.most.max(flow.backlog);
    }

    pub fn deliver(&mut self, flow: u32, released: Time, now: Time) {
        let flow = &mut self.0[flow as usize];
        flow.settle(now);
        flow.backlog -= 1;
        flow.lead_times.add(now - released);
        flow.lead_seconds += (now - released).seconds();
    }

    pub fn close(self, end: Time, setup: &Setup, summary: &mut Summary) {
        let figures = |(mut flow, name): (Flow, &String)| {
            flow.settle(end);
            let (done, [lead_time_p50, lead_time_p95, _]) = (flow.lead_times.count(), flow.lead_times.percentiles());
            FlowFigures {
                name: name.clone(),
                done,
                lead_time_mean: (done > 0).then(|| to_six_places(flow.lead_seconds / done as f64)),
                lead_time_p50,
                lead_time_p95,
                backlog: flow.backlog,
                backlog_mean: to_six_places(flow.backlog_seconds / end.seconds().max(f64::MIN_POSITIVE)),
                backlog_max: flow.most,
            }
        };
        summary.flows = self.0.into_iter().zip(&setup.transports.flows).map(figures).collect();
    }
}
