//! What an experiment's page shows.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use super::axis::{canonical, number, shown};
use super::figure::{FIGURES, Table};
use super::grid::label;
use super::results::Sample;
use super::{Comparison, Curves, ExperimentError, Kind, Result, Results, Store, Trouble};
use crate::debug::{capital, count};
use crate::record::{Folder, WriteError, atomic};
use crate::report::{self, Chart, Curve, Mark, Point, Side, Study};
use crate::scenario::differences;

/// The file with the map of who wins.
pub const MAP: &str = "winners.svg";
/// More than these make a page that nobody can read. The sheets have them all.
const MOST_CURVES: usize = 12;
const MOST_TABLES: usize = 60;
const MOST_ROWS: usize = 2000;

/// One curve of a chart: its label, and its samples, each with its value of x as text.
type Line<'a> = (String, Vec<(String, &'a Sample)>);

impl Store {
    /// Writes the sheets and the page from the stored rows, and returns the page's path too.
    pub fn publish(&self) -> Result<(Results, PathBuf)> {
        let _lock = Store::lock(&self.path)?;
        let results = Results::read(self)?;
        self.write_sheets(&results)?;
        let mut study = match self.manifest.kind {
            Kind::Sweep => sweep(&Curves::new(self, &results), &results),
            Kind::Compare => {
                let comparison = Comparison::new(self, &results);
                self.write_winners(&comparison)?;
                let scope = format!("{}: {}", self.manifest.name, results.scope(self));
                Study { map: self.write_map(&comparison, scope)?, ..self.comparison(&comparison) }
            }
        };
        study.title.clone_from(&self.manifest.name);
        study.subtitle = format!("Means with 95 % intervals: {}", results.scope(self));
        study.settings = self.shared_settings();
        if results.missing > 0 {
            study.findings.insert(0, format!("Not complete: {} still to do.", count(results.missing, "run")));
        }
        let page = study.write(&self.path).map_err(|error| ExperimentError::Other(error.to_string()))?;
        Ok((results, page))
    }

    /// Writes the map of who wins, and returns it. If there is no map, the file of an earlier comparison is removed.
    fn write_map(&self, comparison: &Comparison, scope: String) -> Result<Option<String>> {
        let (path, svg) = (self.path.join(MAP), comparison.map(scope).map(|map| map.svg()));
        match &svg {
            Some(svg) => atomic::write(&path, |file| file.write_all(svg.as_bytes()))?,
            None if path.is_file() => fs::remove_file(&path).map_err(WriteError::at(&path))?,
            None => {}
        }
        Ok(svg)
    }

    /// The settings that differ from the defaults and that nothing varies.
    fn shared_settings(&self) -> Vec<(String, String)> {
        let of_point = |point: super::grid::Point| {
            Some(differences(&fs::read_to_string(self.scenario(&point.id)).ok()?.parse().ok()?))
        };
        let all = self.manifest.grids.iter().flat_map(|grid| grid.points()).filter_map(of_point);
        all.reduce(|shared, own| shared.into_iter().filter(|it| own.contains(it)).collect()).unwrap_or_default()
    }

    fn comparison(&self, comparison: &Comparison) -> Study {
        let (grid, groups) = (self.manifest.newest(), &comparison.groups);
        let keys = |axes: &[super::Axis]| axes.iter().map(|axis| &*axis.key).collect::<Vec<_>>().join(", ");
        let charts = if let [group] = &groups[..] {
            let line = group.variants.iter().map(|variant| (variant.name.clone(), &variant.sample)).collect();
            charts(&keys(&grid.axes[grid.across..]), &[("mean".to_owned(), line)], false, &[])
        } else {
            let line = |place: usize| groups.iter().map(move |it| (it.values().join(", "), &it.variants[place].sample));
            let lines =
                comparison.sides().iter().enumerate().map(|(place, side)| (side.name.clone(), line(place).collect()));
            charts(&keys(&grid.axes[..grid.across]), &lines.collect::<Vec<_>>(), true, &[])
        };
        let sides = comparison.all().filter_map(|variant| {
            let point = &variant.sample.point;
            let folder = self.run_folder(grid, point, grid.seeds[0]).filter(|it| it.join(Folder::SUMMARY).is_file())?;
            // A bare number does not say what it counts.
            let name_suffices = grid.across == 0 && number(&variant.name).is_none();
            Some(Side { label: if name_suffices { variant.name.clone() } else { label(&point.settings) }, folder })
        });
        Study {
            findings: comparison.findings(),
            charts,
            tables: tables(in_page_order(comparison), &comparison.troubles()),
            sides: sides.collect(),
            ..Study::default()
        }
    }
}

/// A comparison's tables. The one of all variants comes last in a terminal, where the eye rests, but first on a page.
fn in_page_order(comparison: &Comparison) -> Vec<Table> {
    let (mut all, mut details) = (comparison.overviews(), comparison.details());
    let has_many = comparison.sides().len() > 2;
    if has_many {
        let leading = if all.is_empty() { &mut details } else { &mut all };
        leading.rotate_right(1);
    }
    if comparison.groups.len() == 1 {
        // The page's findings already have the notes on single variants.
        details.iter_mut().skip(usize::from(has_many)).for_each(|table| table.notes.clear());
    }
    all.extend(comparison.limits().into_iter().chain(details));
    all
}

fn sweep(curves: &Curves, results: &Results) -> Study {
    let lines = curves.curves.iter().map(|(name, samples)| {
        let line = samples.iter().map(|&sample| (shown(sample.point.value(curves.key)), sample));
        (if name.is_empty() { "mean".to_owned() } else { name.clone() }, line.collect())
    });
    let mut marks: Vec<Mark> = Vec::new();
    if let [sizing] = &curves.sizings()[..] {
        let advised = sizing.target.as_ref().map_or((sizing.enough, "enough"), |met| (met.size, "target"));
        let sizes = [advised, (sizing.knee, "knee"), (sizing.best, "best"), (sizing.first_stuck, "first stuck")];
        for (x, name) in sizes.into_iter().filter_map(|(size, name)| Some((size? as f64, name))) {
            match marks.iter_mut().find(|mark| mark.x == x) {
                Some(mark) => mark.label += &format!(", {name}"),
                None => marks.push(Mark { x, label: name.to_owned() }),
            }
        }
    }
    let mut table = curves.table();
    let mut findings: Vec<_> = table.notes.drain(..).take(MOST_CURVES).collect();
    if curves.curves.len() > MOST_CURVES {
        findings.push(format!("The plots show {MOST_CURVES} of {} curves. All are in means.csv.", curves.curves.len()));
    }
    let charts =
        if curves.key.is_empty() { Vec::new() } else { charts(curves.key, &lines.collect::<Vec<_>>(), true, &marks) };
    Study { findings, charts, tables: tables(vec![table], &results.troubles()), ..Study::default() }
}

/// A chart for each figure that is not 0 throughout. The x axis is numeric, with the points joined, if `may_join` is
/// set and every x is a number. Otherwise it has categories.
fn charts(x_label: &str, lines: &[Line], may_join: bool, marks: &[Mark]) -> Vec<Chart> {
    let lines = &lines[..lines.len().min(MOST_CURVES)];
    let names = lines.iter().flat_map(|(_, line)| line).map(|(name, _)| name);
    let mut categories: Vec<String> = Vec::new();
    if !may_join || names.clone().any(|name| number(name).is_none()) {
        for name in names {
            if !may_join || !categories.iter().any(|known| canonical(known) == canonical(name)) {
                categories.push(name.clone());
            }
        }
    }
    let x = |place: usize, name: &str| match categories.iter().position(|known| canonical(known) == canonical(name)) {
        Some(found) => Some(if may_join { found } else { place } as f64),
        None => number(name),
    };
    let chart = |which: usize| {
        let figure = &FIGURES[which];
        let point = |(place, (name, sample)): (usize, &(String, &Sample))| {
            let mean = sample.mean(which)?;
            // No figure is negative, and no share is above the whole.
            let most = if figure.is_share() { 1.0 } else { f64::INFINITY };
            let interval = mean
                .low
                .zip(mean.high)
                .map(|ends| <[f64; 2]>::from(ends).map(|end| figure.scaled(end.clamp(0.0, most))));
            Some(Point { x: x(place, name)?, y: figure.scaled(mean.mean), interval })
        };
        let curve = |(label, line): &Line| {
            let mut points: Vec<_> = line.iter().enumerate().filter_map(point).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            Curve { label: label.clone(), points }
        };
        Chart {
            title: capital(figure.label),
            x_label: x_label.to_owned(),
            y_label: figure.unit.to_owned(),
            categories: categories.clone(),
            curves: lines.iter().map(curve).collect(),
            marks: marks.to_vec(),
        }
    };
    let shows_something = |chart: &Chart| chart.curves.iter().flat_map(|curve| &curve.points).any(|it| it.y != 0.0);
    (0..FIGURES.len()).map(chart).filter(shows_something).collect()
}

fn tables(tables: Vec<Table>, troubles: &[&Trouble]) -> Vec<report::Table> {
    let row = |it: &&Trouble| vec![it.outcome.clone(), it.command.clone(), it.failure.clone().unwrap_or_default()];
    let troubles = (!troubles.is_empty()).then(|| Table {
        title: "Stuck or failed runs".to_owned(),
        header: ["outcome", "command that repeats it", "cause"].map(String::from).to_vec(),
        rows: troubles.iter().map(row).collect(),
        words: 2,
        notes: Vec::new(),
    });
    let cut = |Table { mut title, header, mut rows, notes, .. }| {
        if rows.len() > MOST_ROWS {
            title += &format!(": the first {MOST_ROWS} of {}", rows.len());
            rows.truncate(MOST_ROWS);
        }
        report::Table { title, columns: header, rows, remark: notes.join(" ") }
    };
    tables.into_iter().take(MOST_TABLES).chain(troubles).map(cut).collect()
}
