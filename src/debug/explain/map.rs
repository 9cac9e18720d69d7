//! A small text map of one spot.

use rustc_hash::FxHashMap;

use crate::debug::picture;
use crate::floor::{Floor, NodeId, Plant};

/// How many columns and rows the map shows on each side of its centre.
const REACH: [usize; 2] = [10, 4];
/// The signs for the robots that the text speaks of. `C` is left out, since it shows a charger.
const SIGNS: &str = "123456789ABD";

/// A robot on the map.
pub struct Pin<'a> {
    pub node: NodeId,
    pub name: &'a str,
    /// Whether the text speaks of it. Then it gets a sign.
    pub told: bool,
    pub stuck: bool,
}

/// Draws the cells round `centre`, on its level. A floor that is no grid is laid over one.
pub fn draw(floor: &Floor, centre: NodeId, pins: &[Pin], closed: &[NodeId]) -> String {
    let cell = cells(floor, centre);
    let [x, y] = cell(centre);
    let is_near = |node| {
        let ([a, b], is_level) = (cell(node), floor.node(node).level == floor.node(centre).level);
        is_level && a.abs_diff(x) <= REACH[0] as u64 && b.abs_diff(y) <= REACH[1] as u64
    };
    let plain = picture::symbols(floor);
    let near = floor.node_ids().filter(|&node| is_near(node));
    let mut symbols: FxHashMap<[i64; 2], char> = near.map(|node| (cell(node), plain[node.index()])).collect();
    let mut legend = Vec::new();
    let pins = || pins.iter().filter(|pin| is_near(pin.node));
    let fixtures = [&fixtures(floor.plant())[..], &[('!', "closed", closed.to_vec())]].concat();
    for (mark, _, nodes) in &fixtures {
        let is_plain = |node| is_near(node) && (*mark == '!' || !floor.node(node).kind.is_service());
        symbols.extend(nodes.iter().filter(|&&node| is_plain(node)).map(|&node| (cell(node), *mark)));
    }
    for (mark, stuck, meaning) in [('o', false, "another robot"), ('x', true, "another stuck robot")] {
        let others: Vec<_> = pins().filter(|pin| !pin.told && pin.stuck == stuck).collect();
        symbols.extend(others.iter().map(|pin| (cell(pin.node), mark)));
        legend.extend(others.first().map(|_| format!("{mark} = {meaning}")));
    }
    for (place, (pin, sign)) in pins().filter(|pin| pin.told).zip(SIGNS.chars()).enumerate() {
        symbols.insert(cell(pin.node), sign);
        legend.insert(place, format!("{sign} = {}", pin.name));
    }
    let shown = fixtures.iter().filter(|it| symbols.values().any(|&symbol| symbol == it.0));
    legend.extend(shown.map(|(mark, meaning, _)| format!("{mark} = {meaning}")));
    lay_out(floor, centre, &symbols, &legend)
}

/// The symbols as rows of text, with the legend below. A grid gets the numbers of its columns and rows.
fn lay_out(floor: &Floor, centre: NodeId, symbols: &FxHashMap<[i64; 2], char>, legend: &[String]) -> String {
    let span = |axis: usize| {
        let along = || symbols.keys().map(move |cell| cell[axis]);
        along().min().unwrap_or(0)..=along().max().unwrap_or(0)
    };
    let (columns, is_grid) = (span(0), floor.grid_size().is_some());
    let mut lines = Vec::new();
    if let Some(level) = floor.level_name(centre).filter(|_| floor.plant().levels.len() > 1) {
        lines.push(format!("{:7}Level {level}", ""));
    }
    if is_grid {
        let ticks = columns.clone().step_by(5).map(|column| format!("{column:<10}"));
        lines.push(format!("{:7}{}", "", ticks.collect::<String>().trim_end()));
    }
    for row in span(1) {
        let label = if is_grid { row.to_string() } else { String::new() };
        let empty = if is_grid { '#' } else { ' ' };
        let cells = columns.clone().flat_map(|column| [' ', symbols.get(&[column, row]).copied().unwrap_or(empty)]);
        lines.push(format!("{label:>5} {}", cells.collect::<String>().trim_end()));
    }
    lines.push(format!("{:7}{}", "", legend.join(", ")));
    lines.join("\n")
}

/// The sign, the word and the nodes of each kind of fixture. A later one is drawn over an earlier one.
fn fixtures(plant: &Plant) -> [(char, &'static str, Vec<NodeId>); 3] {
    [
        (':', "block", plant.blocks.iter().flat_map(|block| block.nodes.clone()).collect()),
        ('|', "door", plant.doors.iter().flat_map(|door| door.nodes.clone()).collect()),
        ('L', "lift", plant.lifts.iter().flat_map(|lift| lift.stops.clone()).collect()),
    ]
}

/// Each node's column and row. Off a grid, north is up, and a cell is half as wide as the shortest lane at the centre.
fn cells(floor: &Floor, centre: NodeId) -> impl Fn(NodeId) -> [i64; 2] {
    let lanes = floor.lanes_from(centre).chain(floor.lanes_into(centre).iter().copied());
    let width = lanes
        .map(|lane| floor.lane(lane))
        .filter(|lane| !lane.is_ride)
        .map(|lane| lane.length)
        .reduce(f64::min)
        .unwrap_or(1.0)
        / 2.0;
    move |node| match floor.cell_of(node) {
        Some(cell) => cell.map(|index| index as i64),
        None => [floor.node(node).x, -floor.node(node).y].map(|metres| (metres / width).round() as i64),
    }
}
