//! MovingAI `.scen` files: one robot a line, with its start and its goal.

use std::path::{Path, PathBuf};

use crate::scenario::error::{InputError, quoted};
use crate::scenario::files::Text;
use crate::scenario::ground::Ground;
use crate::scenario::robots::Crew;
use crate::scenario::settings::Place;

/// How many folders in one folder are searched for the map.
const FOLDERS_SEARCHED: usize = 200;

struct Row<'a> {
    line: usize,
    map: &'a str,
    size: [i64; 2],
    start: [i64; 2],
    goal: [i64; 2],
}

fn rows(text: &Text) -> impl Iterator<Item = Result<Row<'_>, InputError>> {
    let lines = text.lines().filter(|(_, line)| !line.starts_with('#') && !line.to_lowercase().starts_with("version"));
    lines.map(|(number, line)| {
        let fields: Vec<&str> = if line.contains('\t') {
            line.split('\t').map(str::trim).collect()
        } else {
            line.split_whitespace().collect()
        };
        let pair = |first: usize| Some([fields.get(first)?.parse().ok()?, fields.get(first + 1)?.parse().ok()?]);
        let row = || Some(Row { line: number, map: fields.get(1)?, size: pair(2)?, start: pair(4)?, goal: pair(6)? });
        row().ok_or_else(|| {
            let hint = "A line holds: bucket, map, width, height, start x, start y, goal x, goal y, length.";
            text.line(number).error(format!("cannot read {}", quoted(&line.replace('\t', " ")))).hint(hint)
        })
    })
}

/// The scenario that a `.scen` stands for. If the map is nowhere near, `floor.file` has to be overridden.
pub fn instance(text: &Text) -> Result<toml::Table, InputError> {
    let first = rows(text).next().ok_or_else(|| text.whole().error("the file lists no robot"))??;
    let map = find_map(text.path.parent().unwrap_or(Path::new("")), first.map);
    let map = map.map_or(first.map.to_owned(), |path| path.to_string_lossy().into_owned());
    let file = super::file_name(text);
    Ok(toml::toml! {
        floor.file = map
        movingai.file = file
    })
}

/// Looks in the folder of the `.scen`, in the two above it, and in the folders directly within those.
fn find_map(base: &Path, written: &str) -> Option<PathBuf> {
    let name = written.rsplit(['/', '\\']).next()?;
    [".", "..", "../.."].into_iter().map(Path::new).find_map(|up| {
        let entries = std::fs::read_dir(base.join(up)).into_iter().flatten().flatten();
        let folders = entries.filter(|entry| entry.path().is_dir()).take(FOLDERS_SEARCHED);
        let mut within: Vec<PathBuf> = folders.map(|entry| up.join(entry.file_name()).join(name)).collect();
        within.sort();
        [up.join(written), up.join(name)].into_iter().chain(within).find(|path| base.join(path).is_file())
    })
}

/// The first `count` robots.
pub fn robots(text: &Text, ground: &Ground, count: usize) -> Result<Crew, InputError> {
    let size =
        ground.floor.grid_size().ok_or_else(|| InputError::at("movingai", "a MovingAI scenario needs a grid"))?;
    let mut crew = Crew::default();
    for row in rows(text).take(count) {
        let row = row?;
        let origin = text.line(row.line);
        if row.size != size.map(|cells| cells as i64) {
            let ([width, height], [columns, rows]) = (row.size, size);
            return Err(
                origin.error(format!("this is for a map of {width} × {height}, but the map is {columns} × {rows}"))
            );
        }
        let goal = ground.node(&Place::Cell(row.goal), &origin)?;
        crew.add(ground.node(&Place::Cell(row.start), &origin)?, Some(origin)).goals = vec![goal];
    }
    Ok(crew)
}
