//! The map of who wins, small enough for a terminal.

use std::collections::BTreeSet;

use super::Comparison;
use super::axis::shown;
use super::figure::{FIGURES, Table, per_cent};
use super::group::Group;
use super::standing::{Standing, Tie};
use super::winners::Layout;

/// The signs in cells, with their meanings. The notes under the map list those that it uses.
const SIGNS: [(char, &str); 6] = [
    ('≈', "a tie: within noise"),
    ('=', "a tie: no difference"),
    ('?', "cannot be told, for too few seeds or stuck runs"),
    ('*', "its busiest arbiter is saturated"),
    ('^', "its busiest access point is saturated"),
    ('!', "some of its runs are stuck or have no figures"),
];

impl Comparison {
    /// A table for each panel. With one key there are none, as the overview already has a row for each value.
    pub fn maps(&self) -> Vec<Table> {
        let Some(Layout { down: Some(down), across, panels }) = self.layout() else { return Vec::new() };
        let letters = letters(&Vec::from_iter(self.sides().iter().map(|side| &*side.name)));
        let panel = |(at, groups): (String, Vec<&Group>)| {
            let row = |(value, groups): (&String, &[&Group])| {
                [shown(value)].into_iter().chain(groups.iter().map(|group| self.short_cell(group, &letters))).collect()
            };
            let at = if at.is_empty() { at } else { format!(", at {at}") };
            Table {
                title: format!("{}: {} down, {} across{at}", self.map_title(), down.key, across.key),
                header: [String::new()].into_iter().chain(across.values.iter().map(|value| shown(value))).collect(),
                rows: down.values.iter().zip(groups.chunks(across.values.len())).map(row).collect(),
                words: across.values.len(),
                notes: Vec::new(),
            }
        };
        let mut tables: Vec<Table> = panels.into_iter().map(panel).collect();
        let cells: String = tables.iter().flat_map(|table| &table.rows).flat_map(|row| &row[1..]).cloned().collect();
        let names = letters.iter().zip(self.sides()).map(|(letter, side)| format!("{letter} {}", side.title));
        let names = format!("{}. A figure is the lead over the next.", names.collect::<Vec<_>>().join("; "));
        let signs = SIGNS.iter().filter(|it| cells.contains(it.0)).map(|(sign, meaning)| format!("{sign} {meaning}"));
        if let Some(last) = tables.last_mut() {
            last.notes = [names].into_iter().chain(signs).collect();
        }
        tables
    }

    /// `D≈A +33.0 % [C*]`
    fn short_cell(&self, group: &Group, letters: &[String]) -> String {
        let marked = group.variants.iter().zip(letters).filter_map(|(variant, letter)| {
            let signs = variant.saturation.iter().map(|it| if it.what.is_arbiter() { '*' } else { '^' });
            let signs: String =
                signs.chain((variant.sample.stuck() + self.lacking(variant) > 0).then_some('!')).collect();
            (!signs.is_empty()).then(|| format!("{letter}{signs}"))
        });
        let marked = marked.collect::<Vec<_>>().join(" ");
        let winners = group.standing(self.work).map_or("-".to_owned(), |standing| winners(&standing, letters));
        if marked.is_empty() { winners } else { format!("{winners} [{marked}]") }
    }
}

fn winners(standing: &Standing, letters: &[String]) -> String {
    let sign = match standing.tie() {
        Some(Tie::NoDifference) => "=",
        Some(Tie::WithinNoise) | None => "≈",
        Some(Tie::TooFewSeeds | Tie::StuckRuns) => "?",
    };
    let leaders = standing.leaders.iter().map(|&place| &*letters[place]).collect::<Vec<_>>().join(sign);
    let Some(lead) = &standing.lead else { return leaders };
    let figure = &FIGURES[standing.figure];
    let size = match lead.difference.relative {
        Some(share @ 1.0..) => format!("×{:.1}", share + 1.0),
        Some(share) => format!("+{}", per_cent(share)),
        None => format!("{}/h", figure.signed(lead.difference.interval.mean)),
    };
    if lead.is_partial { format!("{leaders} ({} {size})", letters[lead.leader]) } else { format!("{leaders} {size}") }
}

/// The names' initials if those tell them apart, and otherwise A, B and so on, with A2 after Z.
fn letters(names: &[&str]) -> Vec<String> {
    let initial = |name: &&str| name.chars().next().filter(char::is_ascii_alphabetic).map(|it| it.to_ascii_uppercase());
    let initials: Vec<_> = names.iter().filter_map(initial).collect();
    if BTreeSet::from_iter(&initials).len() == names.len() {
        return initials.into_iter().map(String::from).collect();
    }
    let rounds = [String::new()].into_iter().chain((2..).map(|round| round.to_string()));
    rounds.flat_map(|round| ('A'..='Z').map(move |letter| format!("{letter}{round}"))).take(names.len()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_sides_share_a_letter() {
        assert_eq!(letters(&["distributed", "areas", "centralized"]), ["D", "A", "C"]);
        assert_eq!(letters(&["inherit", "Idle"]), ["A", "B"]);
        assert_eq!(letters(&["4"; 28])[25..], ["Z", "A2", "B2"]);
    }
}
