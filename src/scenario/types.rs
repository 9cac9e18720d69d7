//! The types of robot: how each is built, and how many of the fleet are of it.

use std::sync::Arc;

use super::error::{Findings, InputError, Origin, did_you_mean, quoted};
use super::limits;
use super::settings::{BatterySettings, Count, Name, Seconds, Settings, TypeEntry};
use crate::floor::{Floor, Size};
use crate::setup::{Battery, Fleet, Rates, RobotType, TypeId};

/// One type, as the scenario gives it.
pub struct Kind {
    /// It is empty for robots that name no type.
    pub name: String,
    pub fleet: Fleet,
    pub battery: Option<BatterySettings>,
    /// The table that describes it.
    pub origin: Origin,
    count: Option<usize>,
}

/// The types that robots of this scenario can have.
pub struct Kinds {
    pub all: Vec<Kind>,
    /// What `[fleet]` says.
    pub defaults: Fleet,
}

impl Kinds {
    /// A type that only an imported floor names is added to the settings.
    pub fn new(settings: &mut Settings, floor: &Floor, findings: &mut Findings) -> Result<Kinds, InputError> {
        // The MovingAI benchmarks have no headings.
        let turn_time = if settings.movingai.is_some() { 0.0 } else { Fleet::default().turn_time.seconds() };
        settings.fleet.turn_time.get_or_insert(Seconds(turn_time));
        if settings.floor.file.is_some() {
            add_imported(settings, floor, findings);
        }
        check_names(settings)?;
        let plain = kind(&TypeEntry::named(Name(String::new())), Origin::key("fleet"), settings)?;
        let (defaults, mut all) = (plain.fleet, Vec::new());
        for (index, entry) in settings.robot_type.iter().enumerate() {
            let kind = kind(entry, Origin::key(format!("robot_type.{index}")), settings)?;
            if kind.count != Some(0) || settings.robot.iter().any(|robot| robot.kind.as_ref() == Some(&entry.name)) {
                all.push(kind);
            }
        }
        if all.is_empty() && !settings.robot_type.is_empty() && settings.robot.is_empty() {
            return Err(InputError::at("robot_type", "every type has a count of 0, so there are no robots"));
        }
        if all.is_empty() || settings.robot.iter().any(|robot| robot.kind.is_none()) {
            all.push(plain);
        }
        Ok(Kinds { all, defaults })
    }

    pub fn sizes(&self) -> Vec<(&str, Size)> {
        self.all.iter().map(|kind| (kind.name.as_str(), kind.fleet.size())).collect()
    }

    pub fn any_brakes(&self) -> bool {
        self.all.iter().any(|kind| kind.fleet.rates.is_some())
    }

    /// The type of a listed robot.
    pub fn named(&self, name: Option<&Name>) -> TypeId {
        let place = self.all.iter().position(|kind| kind.name == name.map_or("", |name| &name.0));
        TypeId(place.expect("the names of listed robots' types have been checked") as u16)
    }

    /// The size of the fleet, if the types' counts give it. `listed` has the type of each robot that is listed.
    pub fn counted(&self, listed: &[TypeId]) -> Option<usize> {
        let of = |(id, kind): (u16, &Kind)| kind.count.unwrap_or(0).max(how_many(listed, TypeId(id)));
        self.all.iter().any(|kind| kind.count.is_some()).then(|| (0..).zip(&self.all).map(of).sum())
    }

    /// The types of the robots that fill the fleet up to `total`.
    ///
    /// A type with a count gets that many, and those with none share the rest. If that does not add up to the fleet,
    /// the counts only give the proportions. Robots are dealt one by one, as Sainte-Laguë's method deals seats, so the
    /// first robots of a fleet have the same mix as all of it.
    pub fn deal(&self, listed: &[TypeId], total: usize) -> impl Iterator<Item = TypeId> + use<> {
        let is_open = |kind: &Kind| kind.count.is_none() && (!kind.name.is_empty() || self.all.len() == 1);
        let rest = total.saturating_sub(self.counted(listed).unwrap_or(0)) as f64;
        let open = self.all.iter().filter(|kind| is_open(kind)).count() as f64;
        let mut quotas: Vec<(f64, f64)> = (0..)
            .zip(&self.all)
            .map(|(id, kind)| {
                let has = how_many(listed, TypeId(id)) as f64;
                (if is_open(kind) { has + rest / open } else { kind.count.unwrap_or(0) as f64 }, has)
            })
            .collect();
        (listed.len()..total).map(move |_| {
            let claim = |&place: &usize| quotas[place].0 / (quotas[place].1 + 0.5);
            let place = (0..quotas.len()).rev().max_by(|a, b| claim(a).total_cmp(&claim(b))).unwrap_or(0);
            quotas[place].1 += 1.0;
            TypeId(place as u16)
        })
    }

    /// The types, each with the lanes that it may drive.
    pub fn on(&self, floor: &Arc<Floor>) -> Vec<RobotType> {
        let of = |kind: &Kind| RobotType {
            name: kind.name.clone(),
            fleet: kind.fleet,
            battery: kind.battery.as_ref().map(|battery| Battery {
                range: battery.range.0,
                threshold: battery.threshold.0,
                charge_time: battery.charge_time.time(),
                charge_to: battery.charge_to.map_or(1.0, |share| share.0),
                charge_when_idle: battery.charge_when_idle.unwrap_or_default().0,
                standing_drain: battery.standing_drain.unwrap_or_default().0,
            }),
            floor: floor.for_type(&kind.name).map_or_else(|| Arc::clone(floor), Arc::new),
        };
        self.all.iter().map(of).collect()
    }
}

pub fn how_many(types: &[TypeId], kind: TypeId) -> usize {
    types.iter().filter(|&&it| it == kind).count()
}

/// Adds an entry for each type that only the imported floor names. Those types share the fleet, unless the scenario
/// describes types of its own.
fn add_imported(settings: &mut Settings, floor: &Floor, findings: &mut Findings) {
    let count = (!settings.robot_type.is_empty()).then_some(Count(0));
    let known = settings.robot_type.len();
    for name in floor.named_types().filter_map(Name::new) {
        let is_new = settings.robot_type.iter().all(|entry| entry.name != name);
        if is_new && settings.robot_type.len() <= limits::ROBOT_TYPES {
            settings.robot_type.push(TypeEntry { count, ..TypeEntry::named(name) });
        }
    }
    let added = super::error::some_of(settings.robot_type[known..].iter().map(|entry| quoted(&entry.name.0)));
    if !added.is_empty() {
        let fate = if count.is_some() { "Only listed robots have them" } else { "They share the fleet evenly" };
        findings.warn(format!(
            "The floor names these types of robot: {added}. {fate}, built as [fleet] says. Describe each in a [[robot_type]]."
        ));
    }
}

fn check_names(settings: &Settings) -> Result<(), InputError> {
    let types = &settings.robot_type;
    if types.len() > limits::ROBOT_TYPES {
        return Err(InputError::at(
            "robot_type",
            format!("there are more than the limit of {} types", limits::ROBOT_TYPES),
        ));
    }
    for (index, entry) in types.iter().enumerate() {
        let (key, name) = (format!("robot_type.{index}.name"), quoted(&entry.name.0));
        if types[..index].iter().any(|other| other.name == entry.name) {
            return Err(InputError::at(key, format!("two types are named {name}")));
        } else if entry.name.0.contains('|') {
            return Err(InputError::at(key, format!("{name} has a `|`, which separates types in lanes.csv")));
        }
    }
    let robots =
        settings.robot.iter().enumerate().filter_map(|(index, it)| Some((("robot", index, "type"), it.kind.as_ref()?)));
    let lanes = settings.floor.lanes.iter().enumerate();
    let lanes = lanes
        .flat_map(|(index, it)| it.types.iter().flatten().map(move |name| (("floor.lanes", index, "types"), name)));
    match robots.chain(lanes).find(|(_, name)| types.iter().all(|entry| entry.name != **name)) {
        None => Ok(()),
        Some(((list, index, key), name)) => {
            let hint = did_you_mean(&name.0, types.iter().map(|entry| entry.name.0.as_str()));
            let error =
                InputError::at(format!("{list}.{index}.{key}"), format!("no type is named {}", quoted(&name.0)));
            Err(error.hint(hint.unwrap_or_else(|| "Describe it in a [[robot_type]].".to_owned())))
        }
    }
}

/// A type, with each key that its entry leaves out taken from `[fleet]` or `[battery]`.
fn kind(entry: &TypeEntry, origin: Origin, settings: &Settings) -> Result<Kind, InputError> {
    let (fleet, battery) = (fleet(entry, &origin, settings)?, battery(entry, &origin, settings)?);
    Ok(Kind { name: entry.name.0.clone(), fleet, battery, origin, count: entry.count.map(Count::get) })
}

fn fleet(entry: &TypeEntry, origin: &Origin, settings: &Settings) -> Result<Fleet, InputError> {
    let all = &settings.fleet;
    let speed = entry.speed.unwrap_or(all.speed).0;
    // Only a loaded speed from the type's own table can be a mistake. One from `[fleet]` is cut to the type's speed.
    let own_limit = if entry.name.0.is_empty() { all.loaded_speed } else { entry.loaded_speed };
    if let Some(loaded) = own_limit.filter(|loaded| loaded.0 > speed) {
        let cause = format!("{} is more than the speed without a load, {speed}", loaded.0);
        return Err(origin.part("loaded_speed").error(cause));
    }
    let (acceleration, braking) = (entry.acceleration.or(all.acceleration), entry.braking.or(all.braking));
    // `fleet.braking` may be meant for other types, which do have an acceleration.
    let is_for_types = entry.braking.is_none() && settings.robot_type.iter().any(|it| it.acceleration.is_some());
    if acceleration.is_none() && braking.is_some() && !is_for_types {
        let cause = "a robot that has no acceleration starts and stops at once";
        return Err(origin.part("braking").error(cause).hint("Give `acceleration` too."));
    }
    Ok(Fleet {
        speed,
        loaded_speed: entry.loaded_speed.or(all.loaded_speed).map(|loaded| loaded.0.min(speed)),
        rates: acceleration.map(|rate| Rates { acceleration: rate.0, braking: braking.unwrap_or(rate).0 }),
        bend: entry.bend.or(all.bend).unwrap_or_default().0,
        turn_time: entry.turn_time.or(all.turn_time).unwrap_or_default().time(),
        length: entry.length.unwrap_or(all.length).0,
        headway: entry.headway.unwrap_or(all.headway).time(),
        lift_time: entry.lift_time.unwrap_or(all.lift_time).time(),
    })
}

fn battery(entry: &TypeEntry, origin: &Origin, settings: &Settings) -> Result<Option<BatterySettings>, InputError> {
    let battery = entry.battery.as_ref().map(|own| {
        let all = settings.battery.clone().unwrap_or_default();
        BatterySettings {
            range: own.range.unwrap_or(all.range),
            threshold: own.threshold.unwrap_or(all.threshold),
            charge_time: own.charge_time.unwrap_or(all.charge_time),
            charge: own.charge.unwrap_or(all.charge),
            charge_to: own.charge_to.or(all.charge_to),
            charge_when_idle: own.charge_when_idle.or(all.charge_when_idle),
            standing_drain: own.standing_drain.or(all.standing_drain),
        }
    });
    if let Some([low, high]) = entry.battery.as_ref().and_then(|own| own.charge).map(|it| it.both().map(|it| it.0))
        && low > high
    {
        return Err(origin.part("battery.charge").error(format!("write the lower share first: [{high}, {low}]")));
    }
    let battery = battery.or_else(|| settings.battery.clone());
    if let Some(BatterySettings { charge_to: Some(to), threshold, .. }) = battery
        && to.0 <= threshold.0
    {
        let is_own = entry.battery.as_ref().is_some_and(|own| own.charge_to.is_some());
        let key = if is_own { origin.part("battery.charge_to") } else { Origin::key("battery.charge_to") };
        return Err(
            key.error(format!("charging to {} would leave a robot low, as the threshold is {}", to.0, threshold.0))
        );
    }
    Ok(battery)
}
