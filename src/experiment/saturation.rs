//! What a variant has run out of: an arbiter's time, or an access point's.

use serde::Serialize;

use super::figure::{ACCESS_POINT_LOAD, ARBITER_LOAD};
use super::results::Sample;

/// What is busy for this share of the time is saturated.
pub const FULL: f64 = 0.9;

/// The busiest arbiter or the busiest access point of a variant, if that is saturated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Saturation {
    pub what: Bottleneck,
    /// The mean over the seeds.
    pub load: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Bottleneck {
    CentralServer,
    AreaController,
    Node,
    /// An arbiter of unknown kind, because its scenario can no longer be read.
    Arbiter,
    AccessPoint,
}

impl Bottleneck {
    /// The arbiter of a stored scenario, which has every setting.
    pub fn arbiter_of(scenario: &str) -> Bottleneck {
        let table = scenario.parse::<toml::Table>().unwrap_or_default();
        match table.get("traffic").and_then(|traffic| traffic.get("arbitration")?.as_str()) {
            Some("centralized") => Bottleneck::CentralServer,
            Some("areas") => Bottleneck::AreaController,
            Some("distributed") => Bottleneck::Node,
            _ => Bottleneck::Arbiter,
        }
    }

    pub fn is_arbiter(self) -> bool {
        self != Bottleneck::AccessPoint
    }

    pub fn name(self) -> &'static str {
        match self {
            Bottleneck::CentralServer => "central server",
            Bottleneck::AreaController => "area controller",
            Bottleneck::Node => "node",
            Bottleneck::Arbiter => "arbiter",
            Bottleneck::AccessPoint => "access point",
        }
    }

    /// Its name in a sentence.
    pub fn subject(self) -> String {
        format!("the {}{}", if self == Bottleneck::CentralServer { "" } else { "busiest " }, self.name())
    }
}

impl Saturation {
    /// All that is saturated in a sample, the arbiter first. `arbiter` may read a file, so it is called only if needed.
    pub fn all_of(sample: &Sample, arbiter: impl FnOnce() -> Bottleneck) -> Vec<Saturation> {
        let full = |figure| sample.mean(figure).map(|it| it.mean).filter(|&load| load >= FULL);
        let arbiter = full(ARBITER_LOAD).map(|load| Saturation { what: arbiter(), load });
        let radio = full(ACCESS_POINT_LOAD).map(|load| Saturation { what: Bottleneck::AccessPoint, load });
        arbiter.into_iter().chain(radio).collect()
    }

    /// `access point 97 %`
    pub fn phrase(&self) -> String {
        format!("{} {:.0} %", self.what.name(), self.load * 100.0)
    }

    pub fn sentences(&self) -> String {
        let load = format!("{:.0} % of the time", self.load * 100.0);
        match self.what {
            Bottleneck::AccessPoint => format!("the busiest access point is saturated. It is on the air {load}."),
            arbiter => format!("the busiest arbiter is saturated. That {} is busy {load}.", arbiter.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn saturated(arbiter: f64, access_point: Option<f64>) -> Vec<String> {
        let mut sample = Sample::of(ARBITER_LOAD, &[arbiter]);
        sample.runs.get_mut(&0).unwrap()[ACCESS_POINT_LOAD] = access_point;
        let all = Saturation::all_of(&sample, || Bottleneck::arbiter_of("traffic.arbitration = 'areas'"));
        all.iter().map(Saturation::phrase).collect()
    }

    #[test]
    fn an_arbiter_and_an_access_point_saturate_each_by_its_own_load() {
        assert_eq!(saturated(0.89, None), [""; 0]);
        assert_eq!(saturated(0.9, Some(0.89)), ["area controller 90 %"]);
        assert_eq!(saturated(0.2, Some(0.95)), ["access point 95 %"]);
        assert_eq!(saturated(1.0, Some(0.97)), ["area controller 100 %", "access point 97 %"]);
    }
}
