//! The keys that describe the robots.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use toml::Value;

use super::values::{mismatch, number};
use super::{Acceleration, Bend, Count, Metres, Name, OneOrTwo, Period, Place, Seconds, Share, Speed};
use crate::floor::Bearing;
use crate::scenario::limits;
use crate::setup::Fleet;

/// How robots are built. With `[[robot_type]]`, these are the defaults of each type.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FleetSettings {
    /// How many robots. Listed or imported ones come first, and the seed places the rest.
    pub count: Option<Count<1, { limits::ROBOTS as u64 }>>,
    /// Metres a second.
    pub speed: Speed,
    /// Metres a second with a load. By default the speed.
    pub loaded_speed: Option<Speed>,
    /// Metres a second each second. Without it, robots start and stop at once.
    pub acceleration: Option<Acceleration>,
    /// Metres a second each second. By default the acceleration.
    pub braking: Option<Acceleration>,
    /// Degrees that a robot takes at speed, without turning on the spot. By default 0.
    pub bend: Option<Bend>,
    /// Seconds per quarter turn. By default 1, and 0 for a MovingAI scenario.
    pub turn_time: Option<Seconds>,
    /// A robot's length in metres.
    pub length: Metres,
    /// The safety distance is length + headway × speed.
    pub headway: Seconds,
    /// Seconds to lift a shelf, and again to set it down.
    pub lift_time: Seconds,
}

impl Default for FleetSettings {
    fn default() -> FleetSettings {
        let fleet = Fleet::default();
        FleetSettings {
            count: None,
            speed: Speed(fleet.speed),
            loaded_speed: None,
            acceleration: None,
            braking: None,
            bend: None,
            turn_time: None,
            length: Metres(fleet.length),
            headway: Seconds(fleet.headway.seconds()),
            lift_time: Seconds(fleet.lift_time.seconds()),
        }
    }
}

/// Robots that are built alike. A key that is left out has its value from `[fleet]`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TypeEntry {
    pub name: Name,
    /// How many robots of this type, listed ones included. If `fleet.count` is given too, it keeps the mix.
    pub count: Option<Count<0, { limits::ROBOTS as u64 }>>,
    /// Metres a second.
    pub speed: Option<Speed>,
    /// Metres a second with a load.
    pub loaded_speed: Option<Speed>,
    /// Metres a second each second.
    pub acceleration: Option<Acceleration>,
    /// Metres a second each second.
    pub braking: Option<Acceleration>,
    /// Degrees that a robot takes at speed, without turning on the spot.
    pub bend: Option<Bend>,
    /// Seconds per quarter turn.
    pub turn_time: Option<Seconds>,
    /// A robot's length in metres.
    pub length: Option<Metres>,
    /// The safety distance is length + headway × speed.
    pub headway: Option<Seconds>,
    /// Seconds to lift a shelf, and again to set it down.
    pub lift_time: Option<Seconds>,
    pub battery: Option<TypeBattery>,
}

impl TypeEntry {
    /// A type that is built as `[fleet]` says.
    pub fn named(name: Name) -> TypeEntry {
        TypeEntry {
            name,
            count: None,
            speed: None,
            loaded_speed: None,
            acceleration: None,
            braking: None,
            bend: None,
            turn_time: None,
            length: None,
            headway: None,
            lift_time: None,
            battery: None,
        }
    }
}

/// This type's battery. A key that is left out has its value from `[battery]`, or that key's default.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TypeBattery {
    /// Metres on a full charge.
    pub range: Option<Metres>,
    /// Below this share, a robot charges before its next task.
    pub threshold: Option<Share>,
    /// Seconds from empty to full.
    pub charge_time: Option<Period>,
    /// Each robot's share of a full charge at the start, or `[low, high]` to draw it from the seed.
    pub charge: Option<OneOrTwo<Share>>,
    /// The share at which charging ends. By default 1.
    pub charge_to: Option<Share>,
    /// Below this share, an idle robot charges, and breaks off for work. By default 0.
    pub charge_when_idle: Option<Share>,
    /// The share of a full charge that an hour of standing takes. By default 0.
    pub standing_drain: Option<Share>,
}

/// One robot.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RobotEntry {
    /// By default `r` and its place in the fleet, from 0.
    pub name: Option<Name>,
    /// The name of its `[[robot_type]]`. Without one, it is built as `[fleet]` says.
    #[serde(rename = "type")]
    pub kind: Option<Name>,
    /// Where it starts.
    pub at: Place,
    pub heading: Option<Heading>,
    /// Each is one task, done on arrival plus dwell. They come before any other work.
    #[serde(default)]
    pub goals: Vec<Place>,
    /// Seconds that it stands at each goal.
    #[serde(default)]
    pub dwell: Seconds,
    /// Its battery's share of a full charge at the start.
    pub charge: Option<Share>,
}

/// Where it faces at the start: a compass point, or degrees from +x towards +y.
/// Without it, the first move needs no turn.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Heading {
    Compass(Compass),
    Degrees(f64),
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Compass {
    East,
    South,
    West,
    North,
}

impl Heading {
    /// On a grid, rows run south. In a plan in metres, +y is north.
    pub fn bearing(self, on_grid: bool) -> Bearing {
        Bearing::from_degrees(match self {
            Heading::Compass(point) => f64::from(point as u8) * if on_grid { 90.0 } else { -90.0 },
            Heading::Degrees(degrees) => degrees,
        })
    }
}

impl<'de> Deserialize<'de> for Heading {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Heading, D::Error> {
        let value = Value::deserialize(input)?;
        let compass = value.as_str().and_then(|word| Compass::deserialize(Value::from(word.to_lowercase())).ok());
        let degrees = number(&value).filter(|degrees| degrees.abs() <= 360.0);
        let heading = compass.map(Heading::Compass).or(degrees.map(Heading::Degrees));
        heading.ok_or_else(|| mismatch("east, south, west, north, or degrees from -360 to 360", &value))
    }
}

/// Without this table, batteries never run down.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct BatterySettings {
    /// Metres on a full charge.
    pub range: Metres,
    /// Below this share, a robot charges before its next task.
    pub threshold: Share,
    /// Seconds from empty to full.
    pub charge_time: Period,
    /// Each robot's share of a full charge at the start, or `[low, high]` to draw it from the seed.
    pub charge: OneOrTwo<Share>,
    /// The share at which charging ends. By default 1.
    pub charge_to: Option<Share>,
    /// Below this share, an idle robot charges, and breaks off for work. By default 0.
    pub charge_when_idle: Option<Share>,
    /// The share of a full charge that an hour of standing takes. By default 0.
    pub standing_drain: Option<Share>,
}

impl Default for BatterySettings {
    fn default() -> BatterySettings {
        BatterySettings {
            range: Metres(5000.0),
            threshold: Share(0.2),
            charge_time: Period(1800.0),
            charge: OneOrTwo::One(Share(1.0)),
            charge_to: None,
            charge_when_idle: None,
            standing_drain: None,
        }
    }
}
