//! The largest inputs that are accepted. Within them, no sum of times or distances overflows.

pub const FILE_BYTES: u64 = 256 << 20;
pub const NODES: usize = 8_000_000;
/// Walls included.
pub const CELLS: usize = 32_000_000;
pub const ROBOTS: usize = 4_000_000;
pub const ROBOT_TYPES: usize = 64;
pub const LEVELS: usize = 1000;
/// Of one lift. It has a ride from each to each other.
pub const LIFT_STOPS: usize = 200;
/// Different lists of types among a floor's lanes.
pub const LISTS_OF_TYPES: usize = 10_000;
pub const FAULTS: usize = 1_000_000;
/// Released in one run.
pub const TASKS: u64 = 100_000_000;
/// Released and unfinished at one time. Each takes a few hundred bytes.
pub const OPEN_TASKS: u64 = 10_000_000;
/// At one station.
pub const OPEN_ORDERS: u64 = 1000;
/// Of one order.
pub const ORDER_LINES: usize = 1000;
/// Pairs of a shelf and a SKU that it holds.
pub const STOCK: usize = 50_000_000;
/// Flows that are reported by themselves. Any further ones are reported together, as `others`.
pub const FLOWS: usize = 200;
/// Of all dead spots together.
pub const DEAD_SPOT_NODES: usize = 4 * NODES;
/// Areas, and access points.
pub const PARTS: usize = 4096;
/// The nodes that have to be looked at to find those of all listed areas.
pub const AREA_NODES: usize = 16 * NODES;
pub const NAME_CHARS: usize = 200;
/// Parts of a key in an override.
pub const KEY_DEPTH: usize = 8;
/// Levels of YAML. The TOML and JSON readers have limits of their own, and the XML reader needs none.
pub const NESTING: usize = 128;
/// A leap year.
pub const SECONDS: f64 = 366.0 * 86_400.0;
pub const METRES: f64 = 1e7;
/// The time to drive one lane.
pub const LANE_SECONDS: std::ops::RangeInclusive<f64> = 0.001..=86_400.0;
/// A check stops after this many errors.
pub const ERRORS_SHOWN: usize = 20;
