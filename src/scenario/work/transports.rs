//! Transports: reads them, groups them into flows, and checks that a robot can make each.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::floor::{Load, NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, Origin, did_you_mean, quoted};
use crate::scenario::files::Files;
use crate::scenario::ground::Ground;
use crate::scenario::limits;
use crate::scenario::reach::Reach;
use crate::scenario::robots::Crew;
use crate::scenario::settings::{Name, Place, Settings, TransportEntry};
use crate::scenario::sheets::{self, Start, Timeline};
use crate::setup::{Transport, Transports, TypeId};
use crate::time::Time;

/// A transport as the user has given it.
pub struct WrittenTransport {
    pub origin: Origin,
    /// Where it leads from and to, each with the name that was used, if any.
    pub ends: [(NodeId, Option<Box<str>>); 2],
    /// To load, and to unload.
    pub times: [Time; 2],
    pub kind: Option<Name>,
    pub flow: Option<Name>,
}

/// The transports so far, and where each different one was first written.
#[derive(Default)]
pub struct Hauls {
    flows: IndexSet<String>,
    listed: Vec<(Time, Transport)>,
    drawn: Vec<(f64, Transport)>,
    /// For each different start, end and type: its place in the order of writing, and where it was first written.
    origins: FxHashMap<(NodeId, NodeId, Option<TypeId>), (usize, Origin)>,
}

impl Hauls {
    pub fn read(
        settings: &Settings,
        timeline: &mut Timeline,
        ground: &Ground,
        files: &mut Files,
        findings: &mut Findings,
    ) -> Result<Hauls, InputError> {
        let mut hauls = Hauls::default();
        for (index, entry) in settings.transport.iter().enumerate() {
            let (key, origin) = (format!("transport.{index}"), Origin::key(format!("transport.{index}")));
            match (&entry.file, entry.per_hour, entry.release) {
                (Some(_), None, None) if entry.from.is_some() || entry.to.is_some() => {
                    return Err(origin.error("give only one of `file`, and `from` with `to`"));
                }
                (Some(file), None, None) => {
                    let given = entry.start.as_deref().or(settings.orders.as_ref().and_then(|it| it.start.as_deref()));
                    let start = Start { key: format!("{key}.start"), given, timeline };
                    let text = files.text(file, &format!("{key}.file"))?;
                    for (release, written) in sheets::transports::read(&text, entry, start, ground, findings)? {
                        let transport = hauls.resolve(written, settings, ground)?;
                        hauls.listed.push((release, transport));
                    }
                }
                (None, Some(per_hour), None) => {
                    let transport = hauls.resolve(written(entry, origin, ground)?, settings, ground)?;
                    hauls.drawn.push((per_hour.0 / 3600.0, transport));
                }
                (None, None, release) => {
                    let transport = hauls.resolve(written(entry, origin, ground)?, settings, ground)?;
                    hauls.listed.push((release.unwrap_or_default().time(), transport));
                }
                _ => return Err(origin.error("give only one of `per_hour`, `release` and `file`")),
            }
        }
        Ok(hauls)
    }

    fn resolve(
        &mut self,
        written: WrittenTransport,
        settings: &Settings,
        ground: &Ground,
    ) -> Result<Transport, InputError> {
        let WrittenTransport { origin, ends, times: [load_time, unload_time], kind, flow } = written;
        for (key, &(node, _)) in ["from", "to"].into_iter().zip(&ends) {
            let what = match ground.kind(node) {
                NodeKind::Shelf => "a shelf stands",
                NodeKind::Slot if settings.orders.is_some() => "a shelf may be set down",
                _ if ground.floor.device_at(node).is_some() => "there is a lift or a door",
                _ => continue,
            };
            return Err(origin
                .part(key)
                .error(format!("no load can be handled at {}, where {what}", ground.show(node))));
        }
        let only = kind.map(|name| type_named(&name, &origin, settings, ground)).transpose()?;
        let [from, to] = [ends[0].0, ends[1].0];
        let shown = |(node, name): &(NodeId, Option<Box<str>>)| {
            name.as_deref().map_or_else(|| ground.floor.name(*node).to_string(), str::to_owned)
        };
        let mut name = flow.map_or_else(|| format!("{} to {}", shown(&ends[0]), shown(&ends[1])), |name| name.0);
        if self.flows.len() >= limits::FLOWS && !self.flows.contains(&name) {
            "others".clone_into(&mut name);
        }
        let place = self.origins.len();
        self.origins.entry((from, to, only)).or_insert((place, origin));
        Ok(Transport { from, to, load_time, unload_time, only, flow: self.flows.insert_full(name).0 as u32 })
    }

    /// A node that robots must be able to reach, to take part.
    pub fn anchor(&self) -> Option<NodeId> {
        self.origins.iter().min_by_key(|it| it.1.0).map(|it| it.0.0)
    }

    /// Each needs a robot that can get to its load and carry it.
    pub fn check(
        mut self,
        crew: &Crew,
        ground: &Ground,
        reaches: &[&Reach],
        findings: &mut Findings,
    ) -> Result<Transports, InputError> {
        let mut all: Vec<_> = self.origins.into_iter().collect();
        all.sort_by_key(|it| it.1.0);
        let reached = if all.is_empty() { Vec::new() } else { crew.reached(reaches) };
        for ((from, to, only), (_, origin)) in all {
            let kinds = only.map_or(0..reaches.len(), |kind| kind.index()..kind.index() + 1);
            let who = only.map_or("robot".to_owned(), |kind| quoted(&ground.types[kind.index()].name));
            let mut able = kinds.filter(|&kind| reached[kind][from.index()]).peekable();
            let cause = if able.peek().is_none() {
                format!("no {who} can reach {}", ground.show(from))
            } else if !able.any(|kind| reaches[kind].leads(from, to, Load::Shelf { from, to })) {
                format!("no loaded {who} can get from {} to {}", ground.show(from), ground.show(to))
            } else {
                continue;
            };
            findings.refuse(origin.error(cause))?;
        }
        self.listed.sort_by_key(|it| it.0);
        Ok(Transports { flows: self.flows.into_iter().collect(), listed: self.listed.into(), drawn: self.drawn.into() })
    }
}

fn written(entry: &TransportEntry, origin: Origin, ground: &Ground) -> Result<WrittenTransport, InputError> {
    let end = |key: &str, place: &Option<Place>| {
        let place = place.as_ref().ok_or_else(|| origin.error(format!("the key `{key}` is missing")))?;
        let name = if let Place::Named(name) = place { Some(name.as_str().into()) } else { None };
        Ok((ground.node(place, &origin.part(key))?, name))
    };
    Ok(WrittenTransport {
        ends: [end("from", &entry.from)?, end("to", &entry.to)?],
        times: [entry.load_time.time(), entry.unload_time.time()],
        kind: entry.kind.clone(),
        flow: entry.name.clone(),
        origin,
    })
}

fn type_named(name: &Name, origin: &Origin, settings: &Settings, ground: &Ground) -> Result<TypeId, InputError> {
    if let Some(place) = ground.types.iter().position(|kind| kind.name == name.0) {
        return Ok(TypeId(place as u16));
    }
    let (described, origin) = (|| settings.robot_type.iter().map(|entry| entry.name.0.as_str()), origin.part("type"));
    Err(match described().any(|known| known == name.0) {
        true => origin.error(format!("the fleet has no robot of the type {}", quoted(&name.0))),
        false => {
            origin.error(format!("no type is named {}", quoted(&name.0))).hint_if(did_you_mean(&name.0, described()))
        }
    })
}
