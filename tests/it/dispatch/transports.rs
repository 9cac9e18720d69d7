//! Loads from one node to another.

use super::{number, ran, summary, table, under_all};
use crate::support::{Desk, assert_has, floor};

const ONE: &str = "[[transport]]\nfrom = [2, 0]\nto = [6, 0]\nrelease = 5\nload_time = 7\nunload_time = 3";

#[test]
fn a_load_is_fetched_carried_at_the_loaded_speed_and_reported_by_its_flow() {
    for picture in under_all(&floor("a......").with(ONE).set("fleet.loaded_speed=0.5")) {
        let run = picture.run();
        let flow = &run.summary.flows[0];
        assert_eq!((flow.name.as_str(), flow.done, flow.backlog, flow.backlog_max), ("2,0 to 6,0", 1, 0, 1));
        assert_eq!(flow.lead_time_mean, Some(2.0 + 7.0 + 8.0 + 3.0));
    }
    let desk = ran(&floor("a......").with(ONE), 0);
    let kinds: Vec<String> = table(&desk, "r/stops.csv").into_iter().map(|stop| stop["kind"].clone()).collect();
    assert_eq!(kinds, ["load", "unload"]);
    assert_eq!(table(&desk, "r/tasks.csv")[0]["flow"], "2,0 to 6,0");
}

#[test]
fn only_the_type_that_a_transport_names_carries_it_under_every_rule() {
    let types = "[[robot_type]]\nname = 'fork'\n[[robot]]\nname = 'f'\ntype = 'fork'\nat = [8, 1]";
    for rule in ["nearest", "matching", "shortest"] {
        let picture =
            floor(".a....... .........").with(&format!("{types}\n{ONE}\ntype = 'fork'\n{ONE}\ntype = 'fork'"));
        let run = picture.set(&format!("dispatch.rule={rule}")).run();
        assert_eq!([run.robot('a').tasks_done, run.robot('f').tasks_done], [0, 2]);
    }
}

#[test]
fn transports_and_orders_share_a_fleet_and_neither_starves_the_other() {
    let work = "[orders]\nrate = 0.01\n[[transport]]\nfrom = [0, 2]\nto = [6, 2]\nper_hour = 900\nload_time = 9";
    for combine in [false, true] {
        let picture = floor("..SSS.. a.....b ....... ...P...").with(work).set(&format!("orders.combine={combine}"));
        let summary = picture.set("duration=7200").run().summary;
        assert!(
            summary.flows[0].done > 300 && summary.flows[0].backlog > 500 && summary.orders_done > 10,
            "{summary:?}"
        );
    }
}

#[test]
fn a_load_that_is_cut_off_goes_back_and_is_carried_once_when_the_way_reopens() {
    let fault = "[[fault]]\nkind = 'node-blocked'\nnode = [5, 0]\nat = 10\nfor = 400";
    let desk = ran(&floor("a......").with(ONE).with(fault), 0);
    let stops: Vec<_> = table(&desk, "r/stops.csv").iter().map(|it| format!("{} {}", it["kind"], it["node"])).collect();
    assert_eq!(stops, ["load 2", "unload 2", "load 2", "unload 6"]);
    assert_eq!(summary(&desk)["flows"][0]["done"], 1);
}

fn site(desk: &Desk, more: &str) {
    let floor = "[floor]\ngrid = '..S....'\nnames = { dock = [3, 0] }\nnames_file = 'places.csv'\n[fleet]\ncount = 1";
    desk.write("s.toml", &format!("{floor}\n[[transport]]\n{more}"));
    desk.write("places.csv", "Name;X;Y\r\n=line 1;6;0\r\n");
}

#[test]
fn a_file_of_transports_uses_the_names_of_places_and_its_own_times() {
    let desk = Desk::new();
    site(&desk, "file = 't.csv'\nunload_time = 4");
    desk.write("t.csv", "Export\nRelease;From;To;Load time\n08:00:30;=line 1;dock;\n08:00:00;dock;=line 1;2,5\n");
    assert_has(&desk.giveway("run s.toml --out r", 0).out, "dock to =line 1: 1 done");
    let stops = table(&desk, "r/stops.csv");
    let spans: Vec<f64> = stops.iter().map(|stop| number(stop, "end") - number(stop, "start")).collect();
    assert_eq!((spans, number(&stops[2], "start")), (vec![2.5, 4.0, 0.0, 4.0], 30.0));
    assert_eq!(table(&desk, "r/tasks.csv")[1]["flow"], "'=line 1 to dock");
    desk.giveway("trace r --kind assign", 0);
}

#[test]
fn a_transport_that_cannot_be_made_is_refused_with_its_place_and_cause() {
    let desk = Desk::new();
    desk.write("t.csv", "release,from,to,load_time\n0,dock,=line 1,1:30\n");
    for (entry, cause) in [
        ("from = 'dok'\nto = [6, 0]", "Did you mean `dock`?"),
        ("from = [2, 0]\nto = [6, 0]", "where a shelf stands"),
        ("from = [0, 0]\nto = [6, 0]", "no loaded robot can get from [0, 0] to [6, 0]"),
        ("from = 'dock'", "the key `to` is missing"),
        ("from = 'dock'\nto = 'dock'\nper_hour = 1\nrelease = 1", "give only one of"),
        ("from = 'dock'\nto = 'dock'\ntype = 'tug'", "no type is named `tug`"),
        ("from = 'dock'\nto = 'dock'\n[errands]", "not beside errands"),
        ("file = 't.csv'", "`1:30` is not a span of time"),
    ] {
        site(&desk, entry);
        assert_has(&desk.giveway("check s.toml", 2).err, cause);
    }
    site(&desk, "from = 'dock'\nto = 'dock'");
    desk.write("places.csv", "name,x,y\ndock,4,0\n");
    assert_has(&desk.giveway("check s.toml", 2).err, "`dock` already stands for [3, 0]");
}

#[test]
fn two_files_that_would_each_start_the_clock_are_refused() {
    let desk = Desk::new();
    site(&desk, "file = 'a.csv'\n[[transport]]\nfile = 'b.csv'");
    desk.write("a.csv", "release,from,to\n08:00,dock,dock\n");
    desk.write("b.csv", "release,from,to\n09:00,dock,dock\n");
    assert_has(&desk.giveway("check s.toml", 2).err, "so would `08:00` in another file");
    desk.giveway("run s.toml --set transport.0.start=08:00 --set transport.1.start=08:00 --out r", 0);
    assert_eq!(summary(&desk)["sim_time"], 3600.0);
}
