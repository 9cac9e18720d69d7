//! The tables of a comparison.

use super::Comparison;
use super::figure::{FIGURES, Table};
use super::grid::label;
use super::group::Group;
use super::variant::Variant;

const HOW_TO_READ: &str =
    "A difference is the lead over the next. With nobody behind, it is the best mean less the worst.";

impl Comparison {
    /// Every figure: of each variant against its baseline, and of all together if there are more than two.
    /// Where that is repeated across other keys, the one table of all is enough.
    pub fn details(&self) -> Vec<Table> {
        let (has_many, mut tables) = (self.sides().len() > 2, Vec::new());
        for group in &self.groups {
            if !has_many || self.groups.len() == 1 {
                tables.extend(group.variants[1..].iter().map(|other| pair(group, other)));
            }
            tables.extend(has_many.then(|| ranking(group)));
        }
        tables
    }

    /// The work done across the other keys: of each variant against the baseline, and of all together.
    pub fn overviews(&self) -> Vec<Table> {
        if self.groups.len() == 1 {
            return Vec::new();
        }
        let (sides, work) = (self.sides(), FIGURES[self.work].title());
        let against_baseline = |place: usize| {
            let cells = |group: &Group| group.variants[place].cells(&group.variants[0], self.work);
            let which = format!(": {} against {}", sides[place].title, sides[0].title);
            self.overview(work.clone() + if sides.len() > 2 { &which } else { "" }, &[0, place], cells)
        };
        let of_all = (sides.len() > 2).then(|| Table {
            notes: vec![HOW_TO_READ.to_owned()],
            ..self.overview(format!("{work}: who is ahead"), &Vec::from_iter(0..sides.len()), |it| it.cells(self.work))
        });
        (1..sides.len()).map(against_baseline).chain(of_all).collect()
    }

    /// A row for each group.
    fn overview(&self, title: String, places: &[usize], cells: impl Fn(&Group) -> Vec<String>) -> Table {
        Table {
            title,
            header: header(self.keys(), places.iter().map(|&place| &self.sides()[place])),
            rows: self.groups.iter().map(|group| [group.values(), cells(group)].concat()).collect(),
            words: 1,
            notes: Vec::new(),
        }
    }

    /// What holds each variant back, across the other keys.
    pub fn limits(&self) -> Option<Table> {
        let row = |group: &Group| {
            group.values().into_iter().chain(group.variants.iter().map(Variant::held_back_by)).collect()
        };
        (self.groups.len() > 1).then(|| Table {
            title: "The limit, and what is saturated".to_owned(),
            header: self.keys().into_iter().chain(self.sides().iter().map(|side| side.name.clone())).collect(),
            rows: self.groups.iter().map(row).collect(),
            words: self.sides().len(),
            notes: Vec::new(),
        })
    }
}

fn pair(group: &Group, other: &Variant) -> Table {
    let (baseline, varied) = (&group.variants[0], &other.sample.point.settings[group.at.len()..]);
    let title = format!("{} against {}", label(varied), baseline.name);
    by_figure(group, title, &[baseline, other], |figure| other.cells(baseline, figure))
}

fn ranking(group: &Group) -> Table {
    let keys: Vec<_> = group.variants[0].sample.point.settings[group.at.len()..].iter().map(|it| &*it.0).collect();
    let title = format!("{}: who is ahead", keys.join(", "));
    let mut table = by_figure(group, title, &Vec::from_iter(&group.variants), |figure| group.cells(figure));
    table.notes.insert(0, format!("Ahead is more work, and less of all else. {HOW_TO_READ}"));
    table
}

fn by_figure(group: &Group, title: String, variants: &[&Variant], cells: impl Fn(usize) -> Vec<String>) -> Table {
    Table {
        title: if group.at.is_empty() { title } else { format!("{title}, at {}", label(&group.at)) },
        header: header(vec![String::new()], variants.iter().copied()),
        rows: Group::figures(variants).map(|it| [vec![FIGURES[it].title()], cells(it)].concat()).collect(),
        words: 1,
        notes: variants.iter().flat_map(|variant| variant.notes()).collect(),
    }
}

fn header<'a>(mut first: Vec<String>, variants: impl Iterator<Item = &'a Variant>) -> Vec<String> {
    first.extend(variants.map(|variant| variant.name.clone()));
    first.extend(["difference", "95 % interval", "verdict"].map(String::from));
    first
}
