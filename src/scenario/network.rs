//! The radio and the servers: presets, dead spots and defaults.

use super::access_points::access_points;
use super::error::{Findings, InputError, Origin};
use super::ground::Ground;
use super::limits;
use super::settings::{Coordinate, NetworkSettings, Preset, Seconds, Share};
use crate::floor::{Floor, NodeId};
use crate::setup::{Arbitration, DeadSpot, Network};
use crate::time::Time;

pub fn network(
    settings: &mut NetworkSettings,
    arbitration: Arbitration,
    ground: &Ground,
    findings: &mut Findings,
) -> Result<Network, InputError> {
    let floor = &*ground.floor;
    let [latency, jitter, loss, duplication] = match settings.preset {
        Preset::Ideal => [0.0; 4],
        Preset::GoodWifi => [0.01, 0.02, 0.001, 0.0],
        Preset::BadWifi => [0.1, 0.2, 0.05, 0.01],
    };
    let (mut dead_spots, mut covered) = (Vec::new(), 0);
    for (index, entry) in settings.dead_spot.iter().enumerate() {
        let key = format!("network.dead_spot.{index}");
        let nodes = rectangle([entry.from, entry.to], floor);
        if nodes.is_empty() {
            let hint = "Its corners are cells [column, row] on a grid, and metres on any other floor.";
            return Err(InputError::at(key, "no node lies in this rectangle").hint(hint));
        }
        if entry.latency.0 + entry.loss.0 + entry.gap.0 == 0.0 {
            return Err(InputError::at(key, "this dead spot has no effect").hint("Give it a latency, a loss or a gap."));
        }
        covered += if floor.grid_size().is_some() { nodes.len() } else { floor.node_count() };
        if covered > limits::DEAD_SPOT_NODES {
            return Err(InputError::at(key, "there are too many dead spots for a floor of this size"));
        }
        dead_spots.push(DeadSpot { nodes, latency: entry.latency.time(), loss: entry.loss.0, gap: entry.gap.time() });
    }
    Ok(Network {
        latency: settings.latency.get_or_insert(Seconds(latency)).time(),
        jitter: settings.jitter.get_or_insert(Seconds(jitter)).time(),
        loss: settings.loss.get_or_insert(Share(loss)).0,
        duplication: settings.duplication.get_or_insert(Share(duplication)).0,
        service_time: settings.service_time.time(),
        decision_time: settings.decision_time.map_or(Time::ZERO, Seconds::time),
        extra_workers: settings.workers.map_or(0, |workers| workers.get() - 1),
        wire_latency: match arbitration {
            Arbitration::Areas => settings.wire_latency.get_or_insert(Seconds(0.001)).time(),
            _ => Time::ZERO,
        },
        dead_spots,
        access_points: access_points(settings, ground, findings)?,
    })
}

/// The nodes within an entry's `from` and `to`. Empty only if it has neither.
pub fn corners(given: [Option<[Coordinate; 2]>; 2], floor: &Floor, origin: &Origin) -> Result<Vec<NodeId>, InputError> {
    match given {
        [Some(from), Some(to)] => Some(rectangle([from, to], floor))
            .filter(|within| !within.is_empty())
            .ok_or_else(|| origin.part("from").error("no node lies within this rectangle")),
        [None, None] => Ok(Vec::new()),
        _ => Err(origin.error("a rectangle needs both its corners, `from` and `to`")),
    }
}

/// The nodes between two corners, which are in cells on a grid and otherwise in metres.
fn rectangle([from, to]: [[Coordinate; 2]; 2], floor: &Floor) -> Vec<NodeId> {
    let spans = [0, 1].map(|axis| from[axis].0.min(to[axis].0)..=from[axis].0.max(to[axis].0));
    let Some(size) = floor.grid_size() else {
        let inside = |&node: &NodeId| spans[0].contains(&floor.node(node).x) && spans[1].contains(&floor.node(node).y);
        return floor.node_ids().filter(inside).collect();
    };
    let cells = |axis: usize| {
        (spans[axis].start().ceil() as i64).max(0)..=(spans[axis].end().floor() as i64).min(size[axis] as i64)
    };
    cells(1).flat_map(|y| cells(0).filter_map(move |x| floor.node_at(x, y))).collect()
}
