//! Placing robots, resolving orders, and what is refused or reported before a run.

use super::*;
use crate::setup::{Errands, Work};

pub fn orders(scenario: &Scenario) -> Vec<String> {
    let Work::Orders(orders) = &scenario.setup.work else { panic!("no orders") };
    let trip = |order: &crate::setup::Order| {
        scenario.names([&[order.shelf], &order.stations[..], &[order.return_to]].concat())
    };
    orders.listed.iter().map(|order| format!("{}: {}", order.release, trip(order))).collect()
}

fn findings(rows: &str, rest: &str) -> String {
    on_grid(rows, rest).unwrap().survey().warnings.join("\n")
}

#[test]
fn a_goal_must_be_reached_but_the_last_need_not_be_left() {
    assert!(on_grid(">>>.", "robot = [{ at = [0, 0], goals = [[1, 0], [3, 0]] }]").is_ok());
    assert_refused(
        on_grid(">>>.", "robot = [{ at = [0, 0], goals = [[3, 0], [1, 0]] }]"),
        &["goal [1, 0] from [3, 0]"],
    );
}

#[test]
fn several_mistakes_are_shown_at_once() {
    let robots = "robot = [{ at = [0, 0], goals = [[2, 0]] }, { at = [2, 0], goals = [[0, 0]] }]";
    assert_refused(on_grid(".#.", robots), &["`r0` cannot reach", "`r1` cannot reach"]);
}

#[test]
fn placed_robots_keep_off_stations_and_queues_while_there_is_room() {
    let starts = |count| on_grid("#>Pv# #^#v# ....S", &format!("fleet.count = {count}\n[orders]")).unwrap().starts();
    let mut first: Vec<String> = starts(5).split(' ').map(String::from).collect();
    first.sort();
    assert_eq!(first, ["0,2", "1,2", "2,2", "3,2", "4,2"]);
    assert!(starts(8).starts_with(&starts(5)));
}

#[test]
fn robots_are_placed_where_the_work_is_even_if_another_part_is_larger() {
    let scenario = on_grid("PS.#....", "fleet.count = 2\n[orders]").unwrap();
    assert!(scenario.starts() == "1,0 2,0" || scenario.starts() == "2,0 1,0");
}

#[test]
fn an_order_finds_its_shelf_where_earlier_orders_left_it() {
    let listed = "order = [
        { release = 9, shelf = [1, 1], stations = [[0, 0]] },
        { release = 1, shelf = [1, 1], stations = [[0, 0]], return_to = [3, 1] },
        { release = 20, shelf = [2, 1], stations = [[0, 0]], return_to = [1, 1] },
        { release = 30, shelf = [1, 1], stations = [[0, 0]], return_to = [2, 1] }]";
    let trips = orders(&on_grid("P... .SSs", listed).unwrap());
    assert_eq!(trips, ["1: 1,1 0,0 3,1", "9: 3,1 0,0 3,1", "20: 2,1 0,0 1,1", "30: 1,1 0,0 2,1"]);
}

#[test]
fn an_order_that_cannot_be_served_is_refused() {
    let order = |keys: &str| on_grid("P.SS ..## S.##", &format!("order = [{{ {keys} }}]"));
    assert_refused(order("shelf = [2, 0], stations = [[0, 0]], return_to = [0, 2]"), &["[0, 2] will not be empty"]);
    assert_refused(
        order("shelf = [3, 0], stations = [[0, 0]]"),
        &["loaded robot cannot get from [3, 0]", "empty robot could"],
    );
    assert_refused(order("shelf = [1, 0], stations = [[0, 0]]"), &["no shelf stands at [1, 0]"]);
    assert_refused(order("shelf = [2, 0], stations = [[1, 1]]"), &["[1, 1] is not a station"]);
}

#[test]
fn drawn_orders_use_only_what_a_loaded_robot_can_reach() {
    let scenario = on_grid("P.SS#P P.S###", "[orders]").unwrap();
    let Work::Orders(orders) = &scenario.setup.work else { panic!("no orders") };
    let drawn = orders.drawn.as_ref().unwrap();
    assert_eq!([&drawn.shelves, &drawn.stations].map(|nodes| scenario.names(nodes.to_vec())), ["2,0 2,1", "0,0 0,1"]);
    assert_says(&scenario.warnings().join("\n"), &["and back: [3, 0].", "or leave: [5, 0]."]);
    assert_refused(on_grid("S>P", "[orders]"), &["no shelf can be carried"]);
}

#[test]
fn each_robot_runs_errands_in_its_own_part_of_the_floor() {
    let scenario = on_grid("..#..>.", "robot = [{ at = [0, 0] }, { at = [3, 0] }]\n[errands]").unwrap();
    let Work::Errands(Errands::Drawn { goals_of }) = &scenario.setup.work else { panic!("no errands") };
    assert_eq!([0, 1].map(|robot| scenario.names(goals_of[robot].to_vec())), ["0,0 1,0", "3,0 4,0"]);
    assert_refused(on_grid("..>.", "robot = [{ at = [3, 0] }]\n[errands]"), &["`r0` cannot reach any errand"]);
}

#[test]
fn a_charger_that_cannot_be_left_is_refused() {
    assert_refused(on_grid("..>C", "[errands]\n[battery]"), &["charger at [3, 0]", "no way leads back"]);
}

#[test]
fn a_survey_finds_dead_ends_traps_and_loops_that_the_fleet_can_fill() {
    assert_says(&findings("... #P#", "fleet.count = 1"), &["stations are dead ends", "[1, 1]"]);
    assert_says(
        &findings("S#..>P", "fleet.count = 1"),
        &["reach these shelves: [0, 0]", "back from these stations: [5, 0]"],
    );
    assert_says(&findings("P.SS", "fleet.count = 1"), &["from these shelves to a station and back: [3, 0]."]);
    assert_says(&findings(">v ^<", "fleet.count = 4"), &["4 robots can fill", "[0, 0], [1, 0], [1, 1], [0, 1]"]);
    assert_eq!(findings(">v ^<", "fleet.count = 3\n[errands]"), "");
}

#[test]
fn a_flood_of_orders_is_refused_and_a_long_shift_is_not() {
    let with = |overrides| read("floor.grid = \"P...\\n.SS.\"\nfleet.count = 2\n[orders]\nrate = 1e6", overrides);
    assert_refused(with(""), &["line 4", "orders.rate", "3,600,000,000 orders", "limit of 100,000,000"]);
    assert_refused(with("orders.count=1000000000"), &["1,000,000,000 orders would be released"]);
    assert_refused(with("duration=20"), &["19,999,960 or more orders would be open", "limit of 10,000,000"]);
    assert_refused(with("orders.count=20000000"), &["19,999,960 or more"]);
    assert_refused(with("orders.rate=none orders.count=100000001"), &["--set orders.count", "set a duration"]);
    for sensible in [
        "orders.count=5000",
        "duration=10",
        "orders.rate=1 duration=31536000",
        "orders.rate=1 orders.count=1000000000 duration=3600",
        "orders.rate=none orders.count=1000000000 duration=3600",
        "orders.rate=none",
    ] {
        assert!(with(sensible).is_ok(), "{sensible}");
    }
}

#[test]
fn a_pool_may_not_open_more_tasks_than_the_limit() {
    let team = 10_001;
    let scenario = "floor.file = 'row.map'
                    league = { agent_file = 'agents', task_file = 'tasks', assignment = 'pool', tasks_revealed = 1000 }";
    let files = [
        ("pool.toml", scenario.to_owned()),
        ("row.map", format!("type octile\nheight 1\nwidth {team}\nmap\n{}", ".".repeat(team))),
        ("agents", (0..team).fold(team.to_string(), |list, cell| list + "\n" + &cell.to_string())),
        ("tasks", "1\n0".to_owned()),
    ];
    assert_refused(load(&files, ""), &["pool.toml", "line 2", "10,001,000 tasks would be open"]);
    assert!(load(&files, "league.tasks_revealed=999").is_ok());
}

#[test]
fn na_is_an_empty_field_unless_something_has_that_name_or_it_is_guarded() {
    let transport = |kind: &str, row: &str| {
        let site = format!(
            "floor = {{ grid = '....', names = {{ NA = [1, 0], end = [3, 0] }} }}\ntransport = [{{ file = 't.csv' }}]\n\
             robot_type = [{{ name = '{kind}', count = 1 }}, {{ name = 'other', count = 1 }}]"
        );
        load(&[("site.toml", site), ("t.csv", format!("release,from,to,type,flow\n{row}"))], "")
    };
    let is_for_one_type =
        |kind: &str| transport(kind, "0,NA,end,NA,").unwrap().setup.transports.listed[0].1.only.is_some();
    assert!(is_for_one_type("NA") && !is_for_one_type("cart"));
    assert_eq!(&*transport("cart", "0,NA,end,,'NA").unwrap().setup.transports.flows[0], "NA");
    assert_refused(transport("cart", "0,NULL,end,,"), &["`from` is missing", "`NULL` counts as empty"]);
}
