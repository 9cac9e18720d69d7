//! Goods-to-person warehouses of any size.
//!
//! Blocks of shelves fill a rectangle, and a ring road runs round it. Each station and each charger stands in a bay
//! outside the ring: a walled one-way lane that leaves the road and joins it again further on.

use super::error::InputError;
use super::limits;
use super::settings::{Aisles, Count, WarehouseSettings};
use crate::floor::{Cell, Direction, Grid, NodeKind};

/// Columns and rows of shelves in a block.
const BLOCK: [usize; 2] = [4, 2];
const FLOOR: Cell = Cell::Open(NodeKind::Floor);

/// A lane that goes `depth` cells out from the ring road, `run` cells along it, and back.
#[derive(Clone, Copy)]
struct Bay {
    kind: NodeKind,
    /// Cells before the station or charger.
    queue: usize,
    depth: usize,
}

impl Bay {
    const CHARGER: Bay = Bay { kind: NodeKind::Charger, queue: 2, depth: 2 };

    /// The cells along the road. There are at least 2, so that a wall parts the way in from the way out. They go on for
    /// one cell past the station, so that a robot leaves it without turning and the next can come at once.
    fn run(self) -> usize {
        (self.queue + 2 - self.depth).max(2)
    }

    /// With the wall to the next bay.
    fn width(self) -> usize {
        self.run() + 2
    }
}

/// The sizes of one warehouse.
struct Plan {
    blocks: [usize; 2],
    ring: usize,
    /// How many stations and chargers each side has, clockwise from the top.
    bays: [[usize; 2]; 4],
    station: Bay,
}

pub fn warehouse(settings: &mut WarehouseSettings) -> Result<Grid, InputError> {
    let shelves = settings.shelves.get();
    // The edge of a square floor grows only with the root of its area.
    let usual = shelves.div_ceil(125).min(shelves.isqrt() * 4 / 5).max(1) as u64;
    let stations = settings.stations.get_or_insert(Count(usual)).get();
    let chargers = settings.chargers.get_or_insert(Count(usual.div_ceil(2))).get();
    let ring = 2 + 2 * (u64::from(shelves >= 10_000) + u64::from(shelves >= 40_000));
    let ring = settings.ring_width.get_or_insert(Count(ring)).get();
    if settings.empty_slots.0 > 0.9 {
        return Err(InputError::at("floor.generate.empty_slots", "at most 0.9 of the places can be empty"));
    }
    let places = (shelves as f64 / (1.0 - settings.empty_slots.0) - 1e-6).ceil() as usize;
    let plan = Plan::new(places, [stations, chargers], ring, settings.queue_length.get()).ok_or_else(|| {
        let cause = format!("this warehouse would have more than the limit of {} nodes", limits::NODES);
        InputError::at("floor.generate", cause).hint("Ask for fewer shelves, stations or chargers.")
    })?;
    Ok(plan.draw(shelves, settings.aisles))
}

impl Plan {
    /// The squarest floor that has the places and, round its edge, room for the bays.
    fn new(places: usize, counts: [usize; 2], ring: usize, queue: usize) -> Option<Plan> {
        let needed = places.div_ceil(BLOCK[0] * BLOCK[1]);
        let columns = ((needed as f64 * 0.6).sqrt().round() as usize).max(1);
        let station = Bay { kind: NodeKind::Station, queue, depth: 2 };
        let mut plan = Plan { blocks: [columns, needed.div_ceil(columns)], ring, bays: [[0; 2]; 4], station };
        loop {
            let [width, height] = plan.size();
            if width * height > limits::NODES {
                return None;
            }
            // A shallow bay has the shortest way out, and a deep one takes the least of the edge.
            for depth in 2..=(queue - 1).max(2) {
                plan.station.depth = depth;
                if let Some(bays) = plan.share_out(counts) {
                    return Some(Plan { bays, ..plan });
                }
            }
            // A longer, narrower floor has more edge for the same area.
            let [columns, rows] = plan.blocks;
            plan.blocks = if rows > 1 { [needed.div_ceil(rows - 1), rows - 1] } else { [columns + 1, 1] };
        }
    }

    /// The storage area with its ring road.
    fn size(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.blocks[axis] * (BLOCK[axis] + 1) - 1 + 2 * self.ring)
    }

    /// How many stations and chargers each side gets, or None if they do not all fit. Each bay goes to the side that
    /// would then be the least full.
    fn share_out(&self, counts: [usize; 2]) -> Option<[[usize; 2]; 4]> {
        let room = |side: usize| self.size()[side % 2] + 1;
        if counts[0] * self.station.width() + counts[1] * Bay::CHARGER.width() > (0..4).map(room).sum() {
            return None;
        }
        let (mut bays, mut used) = ([[0; 2]; 4], [0; 4]);
        for (kind, bay) in [self.station, Bay::CHARGER].into_iter().enumerate() {
            for _ in 0..counts[kind] {
                let open = [0, 2, 1, 3].into_iter().filter(|&side| used[side] + bay.width() <= room(side));
                let side = open.min_by_key(|&side| ((used[side] + bay.width() / 2) << 16) / room(side))?;
                used[side] += bay.width();
                bays[side][kind] += 1;
            }
        }
        Some(bays)
    }

    fn draw(&self, shelves: usize, aisles: Aisles) -> Grid {
        let [width, height] = self.size();
        let margin = self.bays.map(|[stations, chargers]| match (stations, chargers) {
            (0, 0) => 0,
            (0, _) => Bay::CHARGER.depth,
            _ => self.station.depth,
        });
        let (left, top) = (margin[3], margin[0]);
        let full_width = left + width + margin[1];
        let mut cells = vec![Cell::Wall; full_width * (top + height + margin[2])];
        let places = (self.blocks[0] * self.blocks[1] * BLOCK[0] * BLOCK[1]) as u64;
        // Spreads the empty slots evenly.
        let mut storage =
            (0..places).map(|place| (place + 1) * shelves as u64 / places > place * shelves as u64 / places);
        for y in 0..height {
            for x in 0..width {
                cells[(top + y) * full_width + left + x] = match self.road(x, y) {
                    Some(_) if aisles == Aisles::TwoWay => FLOOR,
                    Some(road) => road,
                    None if storage.next() == Some(true) => Cell::Open(NodeKind::Shelf),
                    None => Cell::Open(NodeKind::Slot),
                };
            }
        }
        for side in 0..4 {
            self.draw_bays(side, |x, y, cell| {
                cells[(top as i64 + y) as usize * full_width + (left as i64 + x) as usize] = cell
            });
        }
        Grid { width: full_width, cells, pitch: [1.0; 2] }
    }

    /// The one-way road at a cell, or none in a block. The ring's outer lane runs clockwise.
    fn road(&self, x: usize, y: usize) -> Option<Cell> {
        let alternate = |direction: Direction, index: usize| {
            Cell::OneWay(if index.is_multiple_of(2) { direction } else { direction.opposite() })
        };
        let [width, height] = self.size();
        let from_side = [y, width - 1 - x, height - 1 - y, x];
        let lane = from_side.into_iter().min()?;
        if lane < self.ring {
            let mut sides = (0..4).filter(|&side| from_side[side] == lane);
            let side = sides.next()?;
            return Some(if sides.next().is_some() { FLOOR } else { alternate(Direction::ALL[side], lane) });
        }
        let aisle =
            |at: usize, block: usize| ((at - self.ring) % (block + 1) == block).then(|| (at - self.ring) / (block + 1));
        // The first aisle runs against the ring's inner lane beside it.
        match (aisle(x, BLOCK[0]), aisle(y, BLOCK[1])) {
            (Some(_), Some(_)) => Some(FLOOR),
            (Some(index), None) => Some(alternate(Direction::North, index + self.ring)),
            (None, Some(index)) => Some(alternate(Direction::East, index + self.ring)),
            (None, None) => None,
        }
    }

    /// Spreads one side's bays evenly. Stations get the middle, which is nearest to the shelves, and chargers the ends.
    /// Each bay runs clockwise, so that it is no short cut.
    fn draw_bays(&self, side: usize, mut put: impl FnMut(i64, i64, Cell)) {
        let [stations, chargers] = self.bays[side];
        let runs = [(Bay::CHARGER, chargers / 2), (self.station, stations), (Bay::CHARGER, chargers.div_ceil(2))];
        let bays: Vec<Bay> = runs.into_iter().flat_map(|(bay, count)| std::iter::repeat_n(bay, count)).collect();
        let slack = self.size()[side % 2] + 1 - bays.iter().map(|bay| bay.width()).sum::<usize>();

        let [right, bottom] = self.size().map(|cells| cells as i64 - 1);
        let corner = [(0, 0), (right, 0), (right, bottom), (0, bottom)][side];
        let (along, out) = (Direction::ALL[side], Direction::ALL[(side + 3) % 4]);
        let mut used = 0;
        for (index, &bay) in bays.iter().enumerate() {
            let start = (used + slack * (2 * index + 1) / (2 * bays.len())) as i64;
            let mut x = corner.0 + along.step().0 * start + out.step().0;
            let mut y = corner.1 + along.step().1 * start + out.step().1;
            let legs = [(out, bay.depth - 1), (along, bay.run()), (out.opposite(), bay.depth)];
            let arrows = legs.into_iter().flat_map(|(direction, cells)| std::iter::repeat_n(direction, cells));
            let mut before = out;
            for (cell, arrow) in arrows.enumerate() {
                // The cell after the stop points away from it even at a bend, or it could be left backwards.
                let shown = if cell == bay.queue + 1 { before } else { arrow };
                put(x, y, if cell == bay.queue { Cell::Open(bay.kind) } else { Cell::OneWay(shown) });
                before = arrow;
                (x, y) = (x + arrow.step().0, y + arrow.step().1);
            }
            used += bay.width();
        }
    }
}
