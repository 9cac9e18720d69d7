//! The keys that describe the robots.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use toml::Value;

use super::values::{mismatch, number};
use super::{Count, Metres, Name, OneOrTwo, Period, Place, Seconds, Share, Speed};
use crate::floor::Bearing;
use crate::scenario::limits;
use crate::setup::Fleet;

/// What all robots have in common.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FleetSettings {
    /// How many robots. Listed or imported ones come first, and the seed places the rest.
    pub count: Option<Count<1, { limits::ROBOTS as u64 }>>,
    /// Metres a second.
    pub speed: Speed,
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
            turn_time: None,
            length: Metres(fleet.length),
            headway: Seconds(fleet.headway.seconds()),
            lift_time: Seconds(fleet.lift_time.seconds()),
        }
    }
}

/// One robot.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RobotEntry {
    /// By default `r` and its place in the fleet, from 0.
    pub name: Option<Name>,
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

/// Where it faces at the start: a compass point, or degrees from +x towards +y. Without it, the first move needs no turn.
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
}

impl Default for BatterySettings {
    fn default() -> BatterySettings {
        BatterySettings {
            range: Metres(5000.0),
            threshold: Share(0.2),
            charge_time: Period(1800.0),
            charge: OneOrTwo::One(Share(1.0)),
        }
    }
}
