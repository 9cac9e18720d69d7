//! Waiting by time and place, as `waits.json` holds it. Units are seconds, and nodes and robots go by their numbers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What stands at the head of a line of waiting robots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// Robots that drive, turn, lift or wait for each other.
    Traffic,
    /// A picking station, or a place where loads are handled.
    Station,
    /// A charger.
    Charger,
    /// A closed node, or a robot that is broken or flat.
    Closure,
    /// Messages that are slow or lost, or an arbiter that is busy or down.
    Radio,
    /// A lift or a door.
    Device,
}

impl Cause {
    pub(crate) const ALL: [Cause; 6] =
        [Cause::Traffic, Cause::Station, Cause::Charger, Cause::Closure, Cause::Radio, Cause::Device];
}

/// A whole run's waiting.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Waits {
    /// These add up to the summary's `wait_time`.
    pub by_cause: BTreeMap<Cause, f64>,
    /// Of equal length, but for the last.
    pub stretches: Vec<Stretch>,
    /// The roots of the most waiting in the whole run, the worst first.
    pub spots: Vec<Spot>,
    /// The worst first.
    pub jams: Vec<Jam>,
}

/// The waiting between two times.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
    /// By cause, in the order of [`Cause::ALL`].
    pub waited: [f64; 6],
    /// For how long no robot was idle or work waited for one, and the waiting in that time. That includes robots that
    /// were left idle for want of a charger or by a closure.
    pub pressed: f64,
    pub waited_when_pressed: [f64; 6],
    /// Robot-seconds: idle, idle while work waited, at a pick, and charging.
    pub idle: f64,
    pub idle_when_pressed: f64,
    pub picking: f64,
    pub charging: f64,
    /// The seconds that messages took in the air, and at an arbiter. They are kept only where something has a queue: an
    /// access point, or an arbiter whose work takes time.
    pub in_the_air: f64,
    pub at_arbiter: f64,
    /// The seconds at work of whichever server was the busiest at each look, and then the same for access points.
    #[serde(default)]
    pub busiest: [f64; 2],
    /// Each of these lists has the worst first, and is cut short.
    pub spots: Vec<Spot>,
    /// The stands that ended in it.
    pub stands: Vec<Stand>,
    /// Stations, and for how long each stood empty while a robot that was bound for it was held up.
    pub starved: Vec<(u64, f64)>,
}

/// The root of so many robot-seconds of waiting.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spot {
    pub node: u64,
    pub cause: Cause,
    pub seconds: f64,
    /// How many moves led there in the whole run.
    pub arrivals: u32,
}

/// One robot's long wait on one node, and its last root.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stand {
    pub robot: u32,
    pub node: u64,
    pub since: f64,
    pub until: f64,
    pub cause: Cause,
    pub root: u64,
}

/// Robots that stood on the road behind one head, and all who came to stand behind them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Jam {
    /// Its head and its cause when it began.
    pub node: u64,
    pub cause: Cause,
    /// The robot that stood at that head, or else the first to wait.
    pub head: String,
    /// When its first robot stopped, when enough stood behind that to count as a jam, and when the last did.
    pub since: f64,
    pub formed: f64,
    pub until: f64,
    /// The most that stood in it at a time, and when.
    pub robots: usize,
    pub peak: f64,
    /// The robot-seconds that it took.
    pub seconds: f64,
}

impl Stretch {
    /// Takes in the one after it. The lists are joined, but neither sorted nor cut.
    pub fn absorb(&mut self, later: &Stretch) {
        self.to = later.to;
        let own =
            [&mut self.pressed, &mut self.idle, &mut self.idle_when_pressed, &mut self.picking, &mut self.charging];
        let more = [later.pressed, later.idle, later.idle_when_pressed, later.picking, later.charging];
        let sums =
            own.into_iter().chain(&mut self.waited).chain(&mut self.waited_when_pressed).chain(&mut self.busiest);
        sums.zip(more.into_iter().chain(later.waited).chain(later.waited_when_pressed).chain(later.busiest))
            .for_each(|(sum, part)| *sum += part);
        (self.in_the_air, self.at_arbiter) = (self.in_the_air + later.in_the_air, self.at_arbiter + later.at_arbiter);
        self.spots.extend(&later.spots);
        self.stands.extend(&later.stands);
        self.starved.extend(&later.starved);
    }

    /// Adds up what its lists say of one place, and puts the worst first.
    pub fn sort(&mut self) {
        self.spots.sort_by_key(|spot| (spot.node, spot.cause));
        self.spots.dedup_by(|next, kept| {
            (next.node, next.cause) == (kept.node, kept.cause) && add(&mut kept.seconds, next.seconds)
        });
        self.starved.sort_by_key(|it| it.0);
        self.starved.dedup_by(|next, kept| next.0 == kept.0 && add(&mut kept.1, next.1));
        self.spots.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        self.starved.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.stands.sort_by(|a, b| (b.until - b.since).total_cmp(&(a.until - a.since)));
    }
}

/// Always returns true, so that `dedup_by` drops the entry that has been added.
fn add(sum: &mut f64, part: f64) -> bool {
    *sum += part;
    true
}

impl Waits {
    /// The stretches that overlap this span of time, joined into one. Stands that began in it and ended later are
    /// included.
    pub fn between(&self, from: f64, to: f64) -> Stretch {
        let mut within = self.stretches.iter().filter(|it| it.to > from && (it.from < to || it.from == from));
        let mut all = within.next().or(self.stretches.last()).cloned().unwrap_or_default();
        within.for_each(|later| all.absorb(later));
        let later = self.stretches.iter().filter(|it| it.from >= all.to).flat_map(|it| &it.stands);
        all.stands.extend(later.filter(|stand| stand.since < all.to).copied().collect::<Vec<_>>());
        if self
            .stretches
            .first()
            .zip(self.stretches.last())
            .is_some_and(|it| (it.0.from, it.1.to) == (all.from, all.to))
        {
            all.spots.clone_from(&self.spots);
            all.waited = Cause::ALL.map(|cause| self.by_cause.get(&cause).copied().unwrap_or_default());
        }
        all.sort();
        all
    }

    /// The jams that reach into a stretch, the worst within it first.
    pub fn jams_in(&self, stretch: &Stretch) -> Vec<&Jam> {
        let within = |jam: &Jam| {
            jam.seconds * (jam.until.min(stretch.to) - jam.since.max(stretch.from)) / (jam.until - jam.since)
        };
        let mut jams: Vec<&Jam> = self.jams.iter().filter(|jam| within(jam) > 0.0).collect();
        jams.sort_by(|a, b| within(b).total_cmp(&within(a)));
        jams
    }
}
