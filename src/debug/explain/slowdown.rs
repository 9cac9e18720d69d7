//! Why a fleet was slow in a stretch of its run, from the waits that it saved.

use std::collections::BTreeMap;

use serde::Serialize;

use super::map::{self, Pin};
use super::refusal::closed_nodes;
use crate::debug::{DebugError, Repeat, SavedRun, Wording, count, seconds, whole};
use crate::record::{Cause, Folder, Jam, Limit, Stand, Stretch, Waits, diagnose, word};
use crate::setup::RobotId;
use crate::time::Time;

/// How many jams, stands and stations the text has. The JSON has all that were saved.
const TOLD: usize = 3;
/// The text leaves out a station that was starved for less than this share of the time.
const STARVED: f64 = 0.05;
/// The suggested trace of a jam's beginning lasts this many seconds.
const TRACED: f64 = 10.0;

/// The waiting between two times. A run saves its waits in stretches of time, so `from` and `to` are widened to the
/// ends of those.
#[derive(Serialize)]
pub struct Slowdown {
    from: f64,
    to: f64,
    limit: Option<Limit>,
    limit_reason: Option<String>,
    wait_by_cause: BTreeMap<Cause, f64>,
    jams: Vec<Jam>,
    stands: Vec<Stand>,
    starved: Vec<Starved>,
    #[serde(skip)]
    pub text: String,
}

#[derive(Serialize)]
struct Starved {
    node: u64,
    seconds: f64,
}

impl Slowdown {
    /// Explains the time between `from` and `to`, by default the whole run. A run that saved no waits is repeated.
    pub fn of(run: &SavedRun, how: &Repeat, from: Option<f64>, to: Option<f64>) -> Result<Slowdown, DebugError> {
        run.check_stretch(from, to)?;
        let (end, from) = (run.summary.sim_time, from.unwrap_or(0.0));
        let anew = run.waits.is_none().then(|| run.record_anew(how)).transpose()?;
        let waits = anew.as_ref().map(|result| &result.waits).or(run.waits.as_ref()).expect("it has one of the two");
        let stretch = waits.between(from, to.unwrap_or(end));
        let (limit, limit_reason) = diagnose(&stretch, waits, run.setup()).unzip();
        let mut slowdown = Slowdown {
            from: stretch.from,
            to: stretch.to,
            limit,
            limit_reason,
            wait_by_cause: Cause::ALL.into_iter().zip(stretch.waited).collect(),
            jams: waits.jams_in(&stretch).into_iter().cloned().collect(),
            stands: stretch.stands.clone(),
            // An errand may end at a station, but nobody there waits for it.
            starved: (stretch.starved.iter().filter(|_| run.setup().work.moves_shelves()))
                .map(|&(node, seconds)| Starved { node, seconds })
                .collect(),
            text: String::new(),
        };
        let teller = Teller { run, wording: Wording::new(run.setup()), waits, stretch: &stretch };
        slowdown.text = teller.text(&slowdown).ok_or_else(|| {
            let (path, other) = (run.folder.join(Folder::WAITS), Folder::SCENARIO);
            DebugError::Input(format!("{} names robots or nodes that {other} beside it does not have", path.display()))
        })?;
        Ok(slowdown)
    }
}

/// Puts a slowdown into words. Each method returns `None` if the waits name a node or a robot that the scenario lacks.
struct Teller<'a> {
    run: &'a SavedRun,
    wording: Wording<'a>,
    waits: &'a Waits,
    stretch: &'a Stretch,
}

impl Teller<'_> {
    fn text(&self, slowdown: &Slowdown) -> Option<String> {
        let Slowdown { from, to, .. } = *slowdown;
        let reason = slowdown.limit_reason.as_deref().unwrap_or("No robot had work.");
        let mut head = format!("From {} to {}:\n{reason}", seconds(from), seconds(to));
        if let Some(at) = self.run.summary.collapse.filter(|&at| at <= to) {
            head += &format!("\nThroughput collapsed from {} on, while work was waiting.", seconds(at));
        }
        let first_map = slowdown.jams.first().map(|jam| self.map(jam));
        let jams = slowdown.jams.iter().take(TOLD).map(|jam| self.jam(jam)).chain(first_map);
        let stands = slowdown.stands.iter().take(TOLD).map(|stand| self.stand(stand));
        let starved = slowdown.starved.iter().take(TOLD).filter(|it| it.seconds >= (to - from) * STARVED);
        let shrink = slowdown.stands.first().map(|stand| self.shrink(stand));
        let sections = [
            ("Waiting by its root cause, in robot-seconds:", self.causes()?),
            ("The worst jams:", jams.collect::<Option<_>>()?),
            ("The longest stands:", stands.chain(shrink).collect::<Option<_>>()?),
            ("Starved stations:", starved.map(|it| self.starved(it)).collect::<Option<_>>()?),
        ];
        let filled = sections.into_iter().filter(|section| !section.1.is_empty());
        let parts = [head].into_iter().chain(filled.map(|(title, lines)| format!("{title}\n{}", lines.join("\n"))));
        Some(parts.collect::<Vec<_>>().join("\n\n"))
    }

    fn place(&self, number: u64) -> Option<String> {
        Some(self.wording.place(self.wording.find(number)?))
    }

    fn robot(&self, stand: &Stand) -> Option<&str> {
        Some(&self.run.setup().robots.get(stand.robot as usize)?.name)
    }

    fn causes(&self) -> Option<Vec<String>> {
        let all: f64 = self.stretch.waited.iter().sum();
        let mut causes: Vec<_> = Cause::ALL.into_iter().zip(self.stretch.waited).filter(|it| it.1 >= 0.5).collect();
        causes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let line = |(cause, waited): (Cause, f64)| {
            let most = match self.stretch.spots.iter().find(|spot| spot.cause == cause) {
                Some(spot) => format!("  {} of them at {}", whole(spot.seconds), self.place(spot.node)?),
                None => String::new(),
            };
            Some(format!("  {:<8}{:>12} {:>3.0} %{most}", word(cause), whole(waited), waited / all * 100.0))
        };
        causes.into_iter().map(line).collect()
    }

    fn jam(&self, jam: &Jam) -> Option<String> {
        let (node, robot) = (self.wording.find(jam.node)?, format!("--robot={}", jam.head));
        let [from, to] = [jam.since.floor(), jam.since.floor() + TRACED].map(|time| time.to_string());
        let node_option = format!("--node={}", self.run.setup().floor.name(node));
        Some(format!(
            "  From {} to {}, first at {}, with robot {} at its head ({}).\n    \
             It had {} at {}, and took {} robot-seconds.\n    {}\n    {}",
            seconds(jam.since),
            seconds(jam.until),
            self.wording.place(node),
            jam.head,
            word(jam.cause),
            count(jam.robots, "robot"),
            seconds(jam.peak),
            whole(jam.seconds),
            self.run.command("explain", &[&robot, "--at", &first_seen(jam).to_string()]),
            self.run.command("trace", &[&node_option, "--from", &from, "--to", &to])
        ))
    }

    fn map(&self, jam: &Jam) -> Option<String> {
        let (setup, node) = (self.run.setup(), self.wording.find(jam.node)?);
        let pin = Pin { node, name: "where the first of these began", told: true, stuck: false };
        let closed = closed_nodes(setup, Time::from_seconds(first_seen(jam)));
        Some(format!("\n{}", map::draw(&setup.floor, node, &[pin], &closed)))
    }

    fn stand(&self, stand: &Stand) -> Option<String> {
        let (robot, middle) = (format!("--robot={}", self.robot(stand)?), stand.since.midpoint(stand.until));
        Some(format!(
            "  Robot {} stood for {} from {} at {}. The root was at {} ({}).\n    {}",
            self.wording.robot(RobotId(stand.robot)),
            seconds(stand.until - stand.since),
            seconds(stand.since),
            self.place(stand.node)?,
            self.place(stand.root)?,
            word(stand.cause),
            self.run.command("explain", &[&robot, "--at", &format!("{middle:.1}")])
        ))
    }

    fn shrink(&self, stand: &Stand) -> Option<String> {
        let robot = format!("--robot={}", self.robot(stand)?);
        Some(format!("  A small case: {}", self.run.command("shrink", &[&robot, "--out", "small.toml"])))
    }

    /// A starved station, with a command to look closer at the saved stretch in which it was starved the most.
    fn starved(&self, starved: &Starved) -> Option<String> {
        let within = self.waits.stretches.iter().filter(|it| it.from >= self.stretch.from && it.to <= self.stretch.to);
        let spans = within.filter_map(|it| Some((it, it.starved.iter().find(|other| other.0 == starved.node)?.1)));
        let worst = spans.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(self.stretch, |it| it.0);
        let [from, to] = [worst.from, worst.to].map(|time| time.to_string());
        let node = format!("--node={}", self.run.setup().floor.name(self.wording.find(starved.node)?));
        let command = match (worst.from, worst.to) == (self.stretch.from, self.stretch.to) {
            true => self.run.command("trace", &[&node, "--from", &from, "--to", &to]),
            false => self.run.command("explain", &["--from", &from, "--to", &to]),
        };
        let (place, time) = (self.place(starved.node)?, whole(starved.seconds));
        Some(format!(
            "  The station at {place} stood empty for {time} s while a robot for it was held up.\n    {command}"
        ))
    }
}

/// A time at which the robots that began a jam stood in it.
fn first_seen(jam: &Jam) -> f64 {
    (jam.formed * 10.0).floor() / 10.0
}
