//! Lane weights in a CSV file: for lanes that it names, or for all in the order of `lanes.csv`.

use super::sheet::{Columns, Row, Sheet};
use crate::floor::{Floor, LaneId, NodeId};
use crate::scenario::error::InputError;
use crate::scenario::files::Text;
use crate::scenario::ground::show;
use crate::setup::LaneWeights;

const COLUMNS: Columns = Columns {
    known: &["from", "to", "weight"],
    hint: "The columns are from, to and weight. On a grid, from_x and from_y can stand for from, and the same for to.",
};

pub fn read(text: &Text, floor: &Floor) -> Result<LaneWeights, InputError> {
    let sheet = Sheet::new(text, &COLUMNS)?;
    let column = sheet.column("weight")?.ok_or_else(|| sheet.missing("weight"))?;
    let ends = match [sheet.node_columns("from", floor)?, sheet.node_columns("to", floor)?] {
        [Some(from), Some(to)] => [from, to],
        [None, None] => return read_all(&sheet, column, floor),
        [from, _] => return Err(sheet.missing(if from.is_none() { "from" } else { "to" })),
    };
    // With the line that gave it.
    let mut weights: Vec<Option<(f64, usize)>> = vec![None; floor.lanes().len()];
    sheet.each_row("lane", |row| {
        let from = row.node(ends[0], floor)?.ok_or_else(|| row.lacks("`from`"))?;
        let to = row.node(ends[1], floor)?.ok_or_else(|| row.lacks("`to`"))?;
        let way = || format!("from {} to {}", show(floor, from), show(floor, to));
        let hint = "Each row is one direction between two neighbours.";
        let lanes =
            pieces(from, to, floor).ok_or_else(|| row.origin.error(format!("no lane leads {}", way())).hint(hint))?;
        let weight = weight(row, column)?;
        for lane in lanes {
            if let Some((_, line)) = weights[lane.index()].replace((weight, row.line)).filter(|it| it.0 != weight) {
                return Err(row.origin.error(format!("the lane {} has another weight in line {line}", way())));
            }
        }
        Ok(())
    })?;
    Ok(LaneWeights::new(weights.into_iter().map(|given| given.map_or(1.0, |it| it.0)).collect()))
}

fn read_all(sheet: &Sheet, column: usize, floor: &Floor) -> Result<LaneWeights, InputError> {
    let mut weights = Vec::new();
    sheet.each_row("weight", |row| weight(row, column).map(|weight| weights.push(weight)))?;
    check_count(weights.len(), floor).map_err(|cause| sheet.text.whole().error(cause).hint(COLUMNS.hint))?;
    Ok(LaneWeights::new(weights))
}

fn weight(row: &Row, column: usize) -> Result<f64, InputError> {
    let weight = row.number(column, "weight")?.ok_or_else(|| row.lacks("weight"))?;
    check_weight(weight).map(|()| weight).map_err(|cause| row.origin.error(cause))
}

fn check_weight(weight: f64) -> Result<(), String> {
    let (least, most) = LaneWeights::RANGE.into_inner();
    let refuse = || format!("a weight has to be from {least} to {most}, found {weight}");
    if LaneWeights::RANGE.contains(&weight) { Ok(()) } else { Err(refuse()) }
}

fn check_count(weights: usize, floor: &Floor) -> Result<(), String> {
    let lanes = floor.lanes().len();
    if weights == lanes { Ok(()) } else { Err(format!("expected a weight for each of {lanes} lanes, found {weights}")) }
}

/// The lane between two nodes, or the pieces into which waypoints have cut it.
fn pieces(from: NodeId, to: NodeId, floor: &Floor) -> Option<Vec<LaneId>> {
    floor.lanes_from(from).find_map(|first| {
        let last = floor.pieces_from(first).position(|piece| floor.lane(piece).to == to)?;
        Some(floor.pieces_from(first).take(last + 1).collect())
    })
}

/// The file for these weights, one for each lane.
pub fn write(weights: &[f64], floor: &Floor) -> Result<String, String> {
    check_count(weights.len(), floor)?;
    for (lane, (ends, &weight)) in floor.lanes().iter().zip(weights).enumerate() {
        let place = || format!("lane {lane}, from {} to {}", show(floor, ends.from), show(floor, ends.to));
        check_weight(weight).map_err(|cause| format!("{}: {cause}", place()))?;
    }
    Ok(weights.iter().fold("weight\n".to_owned(), |text, weight| text + &format!("{weight}\n")))
}
