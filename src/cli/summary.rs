//! A run's summary, to be read at a glance.

use std::path::Path;

use indicatif::{HumanBytes, HumanCount};

use crate::debug::{command, count, milliseconds, seconds, too_short, whole};
use crate::floor::titled;
use crate::record::{FaultCost, FlowFigures, Folder, LiftFigures, Outcome, Summary, TypeFigures, word};
use crate::report::PAGE;
use crate::setup::Setup;

const FLOWS_SHOWN: usize = 8;

pub fn readable(name: &str, setup: &Setup, summary: &Summary, folder: &Path) -> String {
    let ending = match summary.outcome {
        Outcome::Finished => "finished after".to_owned(),
        Outcome::TimeUp => "time up after".to_owned(),
        outcome => format!("{outcome}, ended at"),
    };
    let rows = rows(setup, summary, folder).filter_map(|(label, text)| Some(format!("  {label:<11} {}\n", text?)));
    let (end, rows) = (seconds(summary.sim_time), rows.collect::<String>());
    let doubt = too_short(summary).map(|doubt| format!("\n{doubt}\n")).unwrap_or_default();
    format!("{name}: {ending} {end}\n{rows}{}{doubt}", findings(summary, folder))
}

/// Each row's label, and its text if the run has anything to say there.
fn rows(setup: &Setup, summary: &Summary, folder: &Path) -> impl Iterator<Item = (&'static str, Option<String>)> {
    let order_times = [summary.order_time_p50, summary.order_time_p95, summary.order_time_p99];
    let rows = [
        ("setup", Some(fleet_and_rules(setup, summary))),
        ("tasks", Some(tasks(summary))),
        ("task time", spread([summary.task_time_p50, summary.task_time_p95, summary.task_time_p99])),
        ("orders", setup.work.lines().map(|_| orders(summary))),
        ("lines", setup.work.lines().map(|_| order_lines(summary))),
        ("order time", setup.work.lines().and(spread(order_times))),
        ("flows", flows(summary)),
        ("driven", Some(format!("{} m in {}", metres(summary.distance), count(summary.moves as usize, "move")))),
        ("fleet time", fleet_time(summary)),
        ("waiting", waiting(summary)),
        ("types", lines(summary.robot_types.iter().map(|(name, figures)| robot_type(name, figures, summary)))),
        ("lifts", lines(summary.lifts.iter().map(|(name, figures)| lift(name, figures, summary)))),
        ("stations", stations(summary)),
        ("batteries", setup.has_batteries().then(|| batteries(summary))),
        ("faults", lines(summary.fault_costs.iter().map(|cost| fault_cost(cost, setup)))),
        ("strategies", strategies(summary)),
        ("messages", Some(messages(summary))),
        ("servers", servers(summary)),
        ("radio", radio(summary)),
        ("host", Some(host(summary))),
        ("folder", Some(folder.display().to_string())),
        ("report", Some(folder.join(PAGE)).filter(|page| page.is_file()).map(|page| page.display().to_string())),
    ];
    rows.into_iter()
}

fn fleet_and_rules(setup: &Setup, summary: &Summary) -> String {
    let (robots, nodes) = (count(summary.robots, "robot"), count(setup.floor.node_count(), "node"));
    format!("{robots} on {nodes}, {}, {}", word(setup.traffic.policy), word(setup.traffic.arbitration))
}

fn stations(summary: &Summary) -> Option<String> {
    summary.station_use.filter(|&share| share > 0.0).map(|share| format!("{} picking", percent(share)))
}

fn batteries(summary: &Summary) -> String {
    format!("{}, {} flat", count(summary.charges as usize, "charge"), summary.flat)
}

fn strategies(summary: &Summary) -> Option<String> {
    let fired = summary.strategies.iter().filter(|&(_, &times)| times > 0);
    let fired: Vec<_> =
        fired.map(|(name, &times)| format!("{} {}", name.replace('_', " "), HumanCount(times))).collect();
    (!fired.is_empty()).then(|| fired.join(", "))
}

/// What limits the fleet, and where to go from here. A stuck run has its own last lines.
fn findings(summary: &Summary, folder: &Path) -> String {
    let Some(reason) =
        summary.limit_reason.as_ref().filter(|_| matches!(summary.outcome, Outcome::Finished | Outcome::TimeUp))
    else {
        return String::new();
    };
    let collapse =
        summary.collapse.map(|at| format!("Throughput collapsed from {} on, while work was waiting.\n", seconds(at)));
    let (run, scenario) = (folder.to_string_lossy(), folder.join(Folder::SCENARIO));
    let [explain, sweep] =
        [&["explain", &run][..], &["sweep", &scenario.to_string_lossy(), "--seeds", "5"]].map(command);
    format!(
        "\n{reason}\n{}For the waiting by time and place: {explain}\nOne seed is one sample, and percentiles vary most. For intervals: {sweep}\n",
        collapse.unwrap_or_default()
    )
}

/// The shares of the waiting that are worth a mention, the greatest first.
fn waiting(summary: &Summary) -> Option<String> {
    let mut parts: Vec<_> = summary.wait_by_cause.iter().filter(|it| *it.1 > summary.wait_time * 0.005).collect();
    parts.sort_by(|a, b| b.1.total_cmp(a.1));
    let parts: Vec<_> =
        parts.iter().map(|(cause, time)| format!("{} {}", percent(*time / summary.wait_time), word(cause))).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

fn fault_cost(cost: &FaultCost, setup: &Setup) -> String {
    let unit = if setup.work.lines().is_some() { "line" } else { "task" };
    let lost = match cost.work_lost {
        Some(lost) if lost < 0.5 && cost.recovery_time > Some(0.0) => "work was put off, but none lost".to_owned(),
        Some(lost) if lost < 0.5 => "no work lost".to_owned(),
        Some(lost) => format!("about {} lost", count(lost.round() as usize, unit)),
        None => "its cost cannot be told from this run".to_owned(),
    };
    let recovery = match (cost.recovery_time, cost.work_lost.and(cost.until)) {
        (Some(time), _) => format!(", recovered {} after its end", seconds(time)),
        (None, Some(_)) => ", not recovered by the end".to_owned(),
        (None, None) => String::new(),
    };
    format!("fault {} at {}: {lost}{recovery}", cost.fault, seconds(cost.at))
}

/// Several lines under one label.
fn lines(texts: impl Iterator<Item = String>) -> Option<String> {
    texts.reduce(|above, text| format!("{above}\n{:14}{text}", ""))
}

fn robot_type(name: &str, &TypeFigures { count: robots, ref totals, .. }: &TypeFigures, summary: &Summary) -> String {
    let all = (summary.sim_time * robots as f64).max(totals.drive_time + totals.wait_time).max(f64::MIN_POSITIVE);
    let (robots, tasks) = (count(robots, "robot"), count(totals.tasks_done as usize, "task"));
    let (driving, waiting) = (percent(totals.drive_time / all), percent(totals.wait_time / all));
    format!("{name}: {robots}, {tasks}, {driving} driving, {waiting} waiting")
}

fn lift(name: &str, lift: &LiftFigures, summary: &Summary) -> String {
    let share = percent(lift.ride_time / summary.sim_time.max(lift.ride_time).max(f64::MIN_POSITIVE));
    format!("{name}: {}, {share} of the time", count(lift.rides as usize, "ride"))
}

fn percent(share: f64) -> String {
    format!("{:.0} %", share * 100.0)
}

fn metres(distance: f64) -> String {
    if distance < 1000.0 { format!("{}", (distance * 100.0).round() / 100.0) } else { whole(distance) }
}

fn tasks(summary: &Summary) -> String {
    let mut text = format!("{} done", HumanCount(summary.tasks_done));
    if summary.throughput >= 1.0 {
        text += &format!(" ({} an hour)", whole(summary.throughput));
    }
    if summary.tasks_open > 0 {
        text += &format!(", {} open", HumanCount(summary.tasks_open));
    }
    if summary.tasks_unserved > 0 {
        text += &format!(", of which no robot can take {}", HumanCount(summary.tasks_unserved));
    }
    text
}

fn orders(summary: &Summary) -> String {
    let open =
        if summary.orders_open > 0 { format!(", {} open", HumanCount(summary.orders_open)) } else { String::new() };
    format!("{} done ({} an hour){open}", HumanCount(summary.orders_done), whole(summary.orders_per_hour))
}

fn order_lines(summary: &Summary) -> String {
    let mut text = format!("{} picked ({} an hour)", HumanCount(summary.lines_done), whole(summary.lines_per_hour));
    text.extend(summary.lines_per_visit.map(|lines| format!(", {lines:.2} a visit")));
    if summary.lines_unserved > 0 {
        text += &format!(", and no shelf can be brought for {}", HumanCount(summary.lines_unserved));
    }
    text
}

/// Of many flows, those with the longest backlogs.
fn flows(summary: &Summary) -> Option<String> {
    let mut flows: Vec<&FlowFigures> = summary.flows.iter().collect();
    if flows.len() > FLOWS_SHOWN {
        flows.sort_by(|a, b| b.backlog_mean.total_cmp(&a.backlog_mean));
    }
    let line = |flow: &&FlowFigures| {
        let times = flow.lead_time_p50.zip(flow.lead_time_p95);
        let times = times.map(|(median, p95)| format!(", median {}, 95 % within {}", seconds(median), seconds(p95)));
        let (done, open, most) = (HumanCount(flow.done), HumanCount(flow.backlog), HumanCount(flow.backlog_max));
        format!("{}: {done} done{}, {open} open (at most {most})", flow.name, times.unwrap_or_default())
    };
    let more = (flows.len() > FLOWS_SHOWN).then(|| format!("and {} more in summary.json", flows.len() - FLOWS_SHOWN));
    lines(flows.iter().take(FLOWS_SHOWN).map(line).chain(more))
}

fn spread([median, p95, p99]: [Option<f64>; 3]) -> Option<String> {
    let [median, p95, p99] = [median?, p95?, p99?].map(seconds);
    Some(format!("median {median}, 95 % within {p95}, 99 % within {p99}"))
}

fn fleet_time(summary: &Summary) -> Option<String> {
    let mut parts = vec![
        ("driving", summary.drive_time),
        ("turning", summary.turn_time),
        ("waiting", summary.wait_time),
        ("at stops", summary.work_time),
        ("charging", summary.charge_time),
    ];
    let busy: f64 = parts.iter().map(|(_, time)| time).sum();
    let all = (summary.sim_time * summary.robots as f64).max(busy);
    parts.push(("idle", all - busy));
    parts.retain(|&(_, time)| time > 0.0 && time >= all * 0.005);
    let parts: Vec<_> = parts.iter().map(|(name, time)| format!("{} {name}", percent(time / all))).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

fn messages(summary: &Summary) -> String {
    let mut text = format!("{}, {} by radio", HumanCount(summary.messages), HumanCount(summary.radio_messages));
    if summary.lost_messages > 0 {
        text += &format!(", {} lost", HumanCount(summary.lost_messages));
    }
    text
}

/// Left out for a central arbiter that takes no time and never fails over.
fn servers(summary: &Summary) -> Option<String> {
    let all = &summary.controllers;
    let busiest = all.iter().rev().max_by(|a, b| a.load.total_cmp(&b.load))?;
    let load = (busiest.load > 0.0).then(|| {
        let (load, queue) = (percent(busiest.load), milliseconds(busiest.queue_time));
        format!("{} is at work {load} of the time, with a wait of {queue}", busiest.name)
    });
    let hand_overs = count(all.iter().map(|it| it.hand_overs as usize).sum(), "hand-over");
    let areas = (all.len() > 1).then(|| format!("{}, {hand_overs}", count(all.len(), "area")));
    let takeovers = all.iter().filter_map(|it| it.takeover_time).reduce(f64::max).map(|longest| {
        let times = count(all.iter().map(|it| it.takeovers as usize).sum(), "takeover");
        format!("{times} by a standby, which needed up to {} to find its robots", seconds(longest))
    });
    let load = load.map(|text| if all.len() > 1 { format!("the busiest: {text}") } else { format!("the {text}") });
    lines(areas.into_iter().chain(load).chain(takeovers))
}

fn radio(summary: &Summary) -> Option<String> {
    let all = &summary.access_points;
    let busiest = all.iter().rev().max_by(|a, b| a.load.total_cmp(&b.load))?;
    let mean = percent(all.iter().map(|it| it.load).sum::<f64>() / all.len() as f64);
    let dropped = count(all.iter().map(|it| it.overflow as usize).sum(), "message");
    let (name, load) = (titled("access point", &busiest.name), percent(busiest.load));
    let overall = format!("{}, on the air {mean} of the time, {dropped} dropped", count(all.len(), "access point"));
    let worst = format!("the busiest: {name}, {load}, with a wait of {}", milliseconds(busiest.queue_time));
    lines([overall, worst].into_iter())
}

fn host(summary: &Summary) -> String {
    let host = &summary.host;
    let cpu = host.cpu_time.map(|time| format!(", {time:.2} s of CPU")).unwrap_or_default();
    let memory = host.peak_memory.map(|bytes| format!(", {}", HumanBytes(bytes))).unwrap_or_default();
    format!("{:.2} s{cpu}{memory}, {} engine", host.wall_time, host.engine)
}
