//! The busiest controllers and access points of a whole run, from its summary.

use serde::Serialize;

use crate::debug::{SavedRun, capital, count, milliseconds, seconds};
use crate::floor::titled;
use crate::record::{AccessPointFigures, ControllerFigures};

/// How many controllers the text lists, and how many access points. The JSON has all.
const TOLD: usize = 3;

/// Each list has the busiest first.
#[derive(Default, Serialize)]
pub struct Loads {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    controllers: Vec<ControllerFigures>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    access_points: Vec<AccessPointFigures>,
}

impl Loads {
    /// A central arbiter that takes no time and has no standby is left out.
    pub fn of(run: &SavedRun) -> Loads {
        let (mut controllers, mut access_points) = (run.summary.controllers.clone(), run.summary.access_points.clone());
        controllers.retain(|it| !run.setup().areas.parts.is_empty() || it.load > 0.0 || it.takeovers > 0);
        controllers.sort_by(|a, b| b.load.total_cmp(&a.load).then(b.hand_overs.cmp(&a.hand_overs)));
        access_points.sort_by(|a, b| b.load.total_cmp(&a.load));
        Loads { controllers, access_points }
    }

    /// A paragraph on the controllers and one on the access points, where there are any.
    pub fn paragraphs(&self) -> impl Iterator<Item = String> {
        let has_borders = self.controllers.len() > 1;
        let controllers = self.controllers.iter().map(|it| controller(it, has_borders)).collect();
        let access_points = self.access_points.iter().map(access_point).collect();
        [paragraph("controller", controllers), paragraph("access point", access_points)].into_iter().flatten()
    }
}

fn paragraph(what: &str, lines: Vec<String>) -> Option<String> {
    let which = match lines.len() {
        0 => return None,
        1 => format!("The {what}"),
        all if all <= TOLD => format!("The {what}s, busiest first,"),
        all => format!("The busiest {TOLD} of {}", count(all, what)),
    };
    Some(format!("{which} over the whole run:\n  {}", lines[..lines.len().min(TOLD)].join("\n  ")))
}

fn controller(it: &ControllerFigures, has_borders: bool) -> String {
    let work = (it.load > 0.0)
        .then(|| format!("at work {} of the time, a mean wait of {}", percent(it.load), milliseconds(it.queue_time)));
    let hand_overs = has_borders.then(|| format!("{} to it", count(it.hand_overs as usize, "hand-over")));
    let takeovers = it.takeover_time.map(|longest| {
        format!("{} by a standby in up to {}", count(it.takeovers as usize, "takeover"), seconds(longest))
    });
    let parts: Vec<String> = [work, hand_overs, takeovers].into_iter().flatten().collect();
    format!("{}: {}.", capital(&it.name), if parts.is_empty() { "no time at work".into() } else { parts.join(", ") })
}

fn access_point(it: &AccessPointFigures) -> String {
    format!(
        "{}: on the air {} of the time, a mean wait of {}, {} dropped, {} to it.",
        capital(&titled("access point", &it.name)),
        percent(it.load),
        milliseconds(it.queue_time),
        count(it.overflow as usize, "message"),
        count(it.roams as usize, "roam")
    )
}

fn percent(share: f64) -> String {
    format!("{:.1} %", share * 100.0)
}
