//! Traffic on floors that are graphs: platoons, two-way lanes and tight places.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::Value;

use crate::support::{Desk, in_repository, quoted};

const CENTRAL: &str = "--set traffic.arbitration=centralized";
const BAD_RADIO: &str = "--set network.preset=bad-wifi --set traffic.lookahead=2";

/// Every policy under each arbitration that it has.
pub fn every_policy() -> Vec<String> {
    let both = ["inherit", "two-stage", "first-come"].into_iter().flat_map(|policy| [(policy, ""), (policy, CENTRAL)]);
    both.chain([("reserve", CENTRAL)]).map(|(policy, how)| format!("--set traffic.policy={policy} {how}")).collect()
}

#[derive(Default)]
struct Plant {
    nodes: String,
    lanes: String,
    tables: String,
}

impl Plant {
    fn node(&mut self, name: &str, x: f64, y: f64) -> &mut Plant {
        write!(self.nodes, "{{ name = '{name}', x = {x}, y = {y} }},").unwrap();
        self
    }

    /// Lanes such as `a>b`, or `a=b` for both ways.
    fn lanes(&mut self, lanes: &str) -> &mut Plant {
        for lane in lanes.split_whitespace() {
            let ((from, to), two_way) = (lane.split_once(['>', '=']).unwrap(), lane.contains('='));
            write!(self.lanes, "{{ from = '{from}', to = '{to}', two_way = {two_way} }},").unwrap();
        }
        self
    }

    fn robot(&mut self, at: &str, goal: &str) -> &mut Plant {
        writeln!(self.tables, "[[robot]]\nat = '{at}'\ngoals = ['{goal}']").unwrap();
        self
    }

    /// Nodes `name1`, `name2` and so on, a metre apart from `end` on. One-way lanes lead to `end`, or from it.
    fn line(&mut self, name: &str, length: u32, (end, x): (&str, f64), [dx, dy]: [f64; 2], leads_in: bool) {
        for step in 1..=length {
            let (far, near) =
                (format!("{name}{step}"), if step == 1 { end.into() } else { format!("{name}{}", step - 1) });
            self.node(&far, x + dx * f64::from(step), dy * f64::from(step));
            self.lanes(&if leads_in { format!("{far}>{near}") } else { format!("{near}>{far}") });
        }
    }

    fn run(&self, options: &str) -> Driven {
        let desk = Desk::new();
        desk.write(
            "plant.toml",
            &format!("[floor]\nnodes = [{}]\nlanes = [{}]\n{}", self.nodes, self.lanes, self.tables),
        );
        Driven::of(&desk, &format!("plant.toml {options}"))
    }
}

impl Driven {
    fn of(desk: &Desk, arguments: &str) -> Driven {
        let summary = desk.giveway(&format!("run {arguments} --out run --json"), 0).json();
        let rows = |file| -> Vec<Vec<String>> {
            desk.read(file).lines().skip(1).map(|row| row.split(',').map(String::from).collect()).collect()
        };
        let names: BTreeMap<_, _> =
            rows("run/nodes.csv").into_iter().map(|row| (row[0].clone(), row[1].clone())).collect();
        let to_move = |row: Vec<String>| Move {
            robot: row[0].parse().unwrap(),
            from: names[&row[1]].clone(),
            to: names[&row[2]].clone(),
            depart: row[3].parse().unwrap(),
            arrive: row[4].parse().unwrap(),
        };
        let mut moves: Vec<Move> = rows("run/moves.csv").into_iter().map(to_move).collect();
        moves.sort_by(|a, b| a.depart.total_cmp(&b.depart));
        Driven { summary, moves }
    }
}

struct Move {
    robot: usize,
    from: String,
    to: String,
    depart: f64,
    arrive: f64,
}

struct Driven {
    summary: Value,
    moves: Vec<Move>,
}

/// A two-way lane from `W` to `E`, with a line of robots before each end. Their priorities alternate if `mixed`.
fn opposite_platoons(metres: f64, robots: u32, mixed: bool) -> Plant {
    let mut plant = Plant::default();
    plant.node("W", 0.0, 0.0).node("E", metres, 0.0).lanes("W=E");
    for end in [("W", 0.0), ("E", metres)] {
        plant.line(&format!("{}in", end.0), robots, end, [0.0, 1.0], true);
        plant.line(&format!("{}out", end.0), robots, end, [0.0, -1.0], false);
    }
    let mut order: Vec<_> = (1..=robots).flat_map(|place| [("W", "E", place), ("E", "W", place)]).collect();
    if !mixed {
        order.sort();
    }
    for (from, to, place) in order {
        plant.robot(&format!("{from}in{place}"), &format!("{to}out{}", robots + 1 - place));
    }
    plant
}

/// How many robots enter the lane in each turn. None may enter before all from the other end are out.
#[track_caller]
fn turns(run: &Driven) -> Vec<usize> {
    let entries: Vec<&Move> = run.moves.iter().filter(|it| it.to.contains('~') && !it.from.contains('~')).collect();
    let exits: Vec<&Move> = run.moves.iter().filter(|it| it.from.contains('~') && !it.to.contains('~')).collect();
    let mut entered = 0;
    let turn = |turn: &[&Move]| {
        assert!(entered == 0 || exits[entered - 1].arrive <= turn[0].depart, "both directions are on the lane");
        entered += turn.len();
        turn.len()
    };
    entries.chunk_by(|a, b| a.from == b.from).map(turn).collect()
}

#[test]
fn ten_robots_drive_a_long_lane_as_a_platoon() {
    let mut plant = Plant::default();
    plant.node("W", 0.0, 0.0).node("E", 20.0, 0.0).lanes("W>E");
    plant.line("in", 10, ("W", 0.0), [-1.0, 0.0], true);
    plant.line("out", 10, ("E", 20.0), [1.0, 0.0], false);
    (1..=10).for_each(|place| _ = plant.robot(&format!("in{place}"), &format!("out{}", 11 - place)));
    for policy in every_policy() {
        let summary = plant.run(&policy).summary;
        assert!(summary["tasks_done"] == 10 && summary["sim_time"].as_f64() <= Some(35.0), "{policy}: {summary}");
    }
    assert!(plant.run("--set floor.split_lanes=false").summary["sim_time"].as_f64() > Some(200.0));
}

#[test]
fn opposite_platoons_take_turns() {
    for policy in every_policy() {
        let run = opposite_platoons(20.0, 10, false).run(&policy);
        assert_eq!((turns(&run), &run.summary["tasks_done"]), (vec![10, 10], &20.into()), "{policy}");
    }
}

#[test]
fn a_higher_robot_outside_does_not_turn_a_platoon_back() {
    let run = opposite_platoons(20.0, 10, true).run("");
    assert_eq!((turns(&run), run.moves.len()), (vec![10, 10], 20 * 31));
}

#[test]
fn a_long_platoon_lets_the_other_side_have_its_turn() {
    for options in ["", "--set traffic.policy=first-come", BAD_RADIO] {
        let turns = turns(&opposite_platoons(6.0, 14, false).run(options));
        assert!(turns.len() >= 4 && (4..=7).contains(&turns[0]), "{options}: {turns:?}");
    }
}

#[test]
fn lanes_that_cross_take_one_robot_at_a_time() {
    let mut plant = Plant::default();
    for (name, x, y) in [("w", -2.0, 0.0), ("e", 2.0, 0.0), ("n", 0.0, -2.0), ("s", 0.0, 2.0)] {
        plant.node(name, x, y).node(&name.to_uppercase(), 2.0 * x, 2.0 * y);
    }
    plant.lanes("W>w w>e e>E N>n n>s s>S").robot("w", "E").robot("n", "S");
    for policy in every_policy() {
        let run = plant.run(&format!("{policy} --set floor.split_lanes=false"));
        let across: Vec<&Move> = run.moves.iter().filter(|it| it.from == "w" || it.from == "n").collect();
        assert!(run.summary["tasks_done"] == 2 && across[0].arrive <= across[1].depart, "{policy}");
    }
}

#[test]
fn an_idle_robot_leaves_a_tight_place_that_another_needs() {
    let mut plant = Plant::default();
    plant.node("a", 0.0, 0.0).node("b", 1.5, 0.0).node("c", 3.0, 0.0).node("near", 1.5, 0.6).node("bay", 1.5, 2.0);
    plant.lanes("a=b b=c b=near near=bay").robot("a", "c").robot("near", "near");
    for policy in every_policy() {
        let run = plant.run(&policy);
        assert!(run.summary["tasks_done"] == 2 && run.moves.iter().any(|it| it.to == "bay"), "{policy}");
    }
}

/// The middle robot steps aside for the one that comes out, and then meets a higher one that wants to go in.
#[test]
fn under_two_stage_a_robot_that_is_cornered_while_it_makes_way_breaks_out() {
    let mut plant = Plant::default();
    plant.node("a", 0.0, 0.0).node("b", 3.0, 0.0).node("c", 3.0, 3.0).node("d", 0.0, 3.0);
    plant.node("bend", 5.0, 0.0).node("dock", 5.0, 3.0).lanes("a=b b=c c=d d=a b=bend bend=dock");
    plant.robot("b", "dock").robot("dock", "a").robot("bend", "dock");
    assert_eq!(plant.run("--set traffic.policy=two-stage").summary["tasks_done"], 3);
}

/// A ring of slanted two-way lanes, with a chord that another crosses, a tight corner and a dead end.
#[test]
fn errands_go_on_through_every_kind_of_zone_on_a_bad_radio() {
    let mut plant = Plant::default();
    plant.node("a", 0.0, 0.0).node("b", 7.0, -1.0).node("c", 8.0, 6.0).node("d", 0.5, 5.5).node("d2", 0.0, 5.0);
    plant.node("dock", 12.0, 7.0).lanes("a=b b=c c=d d=d2 d2=a a>c b>d c=dock");
    for options in [String::new(), BAD_RADIO.to_owned(), format!("{BAD_RADIO} {CENTRAL}")] {
        let summary = plant
            .run(&format!("--set fleet.count=3 --set errands.goals=anywhere --set duration=900 {options}"))
            .summary;
        assert!(summary["stuck"] == 0 && summary["tasks_done"].as_u64() > Some(45), "{options}: {summary}");
    }
}

#[test]
fn a_corner_made_of_two_nodes_in_one_place_costs_one_turn_however_the_floor_lies() {
    for (x, y) in [(0.0, 5.0), (-5.0, 0.0), (0.0, -5.0), (5.0, 0.0), (3.0, 4.0)] {
        let mut plant = Plant::default();
        plant.node("s", 0.0, 0.0).node("k1", x, y).node("k2", x, y).node("t", x - y, y + x);
        let lanes = "{ from = 's', to = 'k1' }, { from = 'k1', to = 'k2' }, { from = 'k2', to = 't' }";
        let robot = "robot = [{ at = 's', goals = ['t'] }]";
        let desk = Desk::new();
        desk.write("corner.toml", &format!("floor.nodes = [{}]\nfloor.lanes = [{lanes}]\n{robot}", plant.nodes));
        for policy in every_policy() {
            let summary = desk.giveway(&format!("run corner.toml --json --no-report {policy}"), 0).json();
            assert_eq!([&summary["turn_time"], &summary["sim_time"]], [1.0, 11.01], "{x}, {y} {policy}");
        }
    }
}

fn imported(desk: &Desk, name: &str, options: &str) -> Driven {
    let driven = Driven::of(desk, &format!("{} {options}", quoted(&in_repository("tests/cases/imports").join(name))));
    assert_eq!(driven.summary["stuck"], 0);
    driven
}

#[test]
fn a_robot_rides_an_imported_lift_and_waits_for_an_imported_door() {
    let robot = "--set errands=none --set fleet.turn_time=0 --set \"robot=[{at='desk',goals=['ward']}]\"";
    // 8 m to the cabin, whose door opens for 4 s. A ride of 4 + 10 + 4 s. Then 3 m, a door of 4 s, and 8 m at 0.5 m/s.
    let done = imported(&Desk::new(), "tower.yaml", robot).summary["sim_time"].as_f64().unwrap();
    assert!((8.0 + 18.0 + 3.0 + 16.0..=8.0 + 4.0 + 18.0 + 3.0 + 4.0 + 16.0).contains(&done), "{done}");
    let slower = format!(
        "{robot} --set \"lift=[{{name='main',travel_time=15}}]\" --set \"door=[{{name='ward',open_time=11}}]\""
    );
    assert_eq!(imported(&Desk::new(), "tower.yaml", &slower).summary["sim_time"], done + 5.0 + 7.0);
}

#[test]
fn only_the_type_that_a_lif_file_permits_goes_upstairs() {
    let driven = imported(&Desk::new(), "two-levels.lif.json", "--set fleet.count=4 --set duration=900");
    let mut riders = Vec::from_iter(driven.moves.iter().filter(|it| it.to == "M1").map(|it| it.robot));
    riders.sort_unstable();
    riders.dedup();
    assert_eq!(riders, [0, 2]);
}

#[test]
fn a_robot_picks_and_charges_in_one_place() {
    let desk = Desk::new();
    let driven = imported(&desk, "pick-and-charge.toml", "--set battery.charge=0.1 --set fleet.acceleration=1");
    assert_eq!(driven.summary["tasks_done"], 1);
    assert!(["charge", "pick"].iter().all(|kind| desk.read("run/stops.csv").contains(kind)));
}

#[test]
fn the_paths_of_an_opentcs_block_carry_one_robot_from_end_to_end() {
    let point = |(name, x, y)| format!("<point name='{name}' positionX='{x}' positionY='{y}'/>");
    let path =
        |name: &str| format!("<path name='{name}' sourcePoint='{}' destinationPoint='{}'/>", &name[..1], &name[1..]);
    let points = [("a", 0, 0), ("b", 6300, 1700), ("c", 6300, 9000), ("d", 0, 9000)].map(point).concat();
    let block = "<block name='k' type='SINGLE_VEHICLE_ONLY'><member name='ab'/><member name='cd'/></block>";
    let desk = Desk::new();
    desk.write("plant.xml", &format!("<model>{points}{}{block}</model>", ["ab", "bc", "cd", "da"].map(path).concat()));
    let driven = Driven::of(&desk, "plant.xml --set fleet.count=4 --set duration=600");
    let within: Vec<&Move> = driven.moves.iter().filter(|it| it.from.contains('+') || it.to.contains('+')).collect();
    assert!(within.len() > 300 && driven.summary["stuck"] == 0);
    // The next may set off as the last drives out.
    let staying: Vec<&&Move> = within.iter().filter(|it| it.to.contains('+')).collect();
    assert!(staying.windows(2).all(|pair| pair[1].depart >= pair[0].arrive - 1e-5));
}
