//! Transports, order lines, dispatch rules, charging and parking.

mod charging;
mod lines;
mod parking;
mod rules;
mod theory;
mod transports;

use std::collections::BTreeMap;

use crate::support::{Desk, Picture};

/// Each policy, under each arbitration that it has.
fn under_all(picture: &Picture) -> impl Iterator<Item = Picture> {
    let both =
        ["inherit", "two-stage", "first-come"].into_iter().flat_map(|it| [(it, "distributed"), (it, "centralized")]);
    both.chain([("reserve", "centralized")]).map(|(policy, arbitration)| {
        picture.clone().set(&format!("traffic.policy={policy}")).set(&format!("traffic.arbitration={arbitration}"))
    })
}

type Row = BTreeMap<String, String>;

fn table(desk: &Desk, name: &str) -> Vec<Row> {
    csv::Reader::from_path(desk.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The picture, run into the folder `r` with this exit status.
fn ran(picture: &Picture, status: i32) -> Desk {
    let desk = picture.desk();
    desk.giveway("run scenario.toml --out r --engine inline --no-report", status);
    desk
}

fn summary(desk: &Desk) -> serde_json::Value {
    serde_json::from_str(&desk.read("r/summary.json")).unwrap()
}
