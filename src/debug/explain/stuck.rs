//! Why a run is stuck, in sentences, from the evidence that it saved.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::areas::{self, Outages};
use super::map::{self, Pin};
use super::plant;
use super::refusal::{Refusal, closed_nodes};
use crate::debug::knots::{Knot, knots};
use crate::debug::{SavedRun, Wording, controller_title, count, device_title, incidents, list, seconds};
use crate::record::{Evidence, Halt, Place, StuckRobot};
use crate::setup::{AreaId, FaultKind, RobotId};
use crate::time::Time;

/// How many knots the text goes into, and how many robots of each. The JSON has all.
const KNOTS_TOLD: usize = 2;
const ROBOTS_TOLD: usize = 12;
/// The suggested trace has this many seconds on each side of the time in which a knot formed.
const TRACE_MARGIN: f64 = 2.0;
const LONGEST_TRACE: f64 = 60.0;

/// Puts the evidence of a stuck run into words.
pub struct Teller<'a> {
    pub run: &'a SavedRun,
    pub wording: &'a Wording<'a>,
    pub evidence: &'a Evidence,
    pub end: Time,
}

impl<'a> Teller<'a> {
    pub fn text(&self) -> String {
        let (run, evidence, knots) = (self.run, self.evidence, knots(self.evidence));
        let (stuck, robots) = (evidence.stuck.len(), count(evidence.fleet.len(), "robot"));
        let end = seconds(run.summary.sim_time);
        let mut parts =
            vec![format!("The run ended at {end} in a {}, with {stuck} of {robots} stuck.", evidence.outcome)];
        parts.extend(self.lasting_failures());
        parts.extend(knots.iter().take(KNOTS_TOLD).map(|knot| self.knot(knot)));
        if let Some(others) = knots.get(KNOTS_TOLD..).filter(|others| !others.is_empty()) {
            let robots = count(others.iter().map(|knot| knot.heart.len() + knot.queued).sum(), "more robot");
            let places = list(others.iter().map(|knot| self.wording.node(knot.heart[0].at)));
            parts.push(format!("Also stuck: {robots}, at {places}. --json lists them all."));
        }
        parts.extend(self.unserved_work());
        parts.extend(areas::unfinished_takeovers(run));
        parts.extend(knots.first().map(|knot| next_commands(run, knot)));
        parts.join("\n\n")
    }

    /// Paragraphs on the tasks and order lines that no robot can do.
    fn unserved_work(&self) -> Vec<String> {
        let (evidence, mut parts) = (self.evidence, Vec::new());
        let causes = [
            ("unreachable", "has a way through"),
            ("out-of-range", "can get the charge for"),
            ("unassigned", "is chosen by your dispatch rule for"),
            ("given-back", "has got anywhere, in several tries, with"),
        ];
        for (why, cause) in causes {
            let tasks: Vec<_> = evidence.unserved.iter().filter(|task| task.why == why).map(|task| task.task).collect();
            if !tasks.is_empty() {
                parts.push(format!("No free robot {cause} {}: number {}.", count(tasks.len(), "task"), list(&tasks)));
            }
        }
        if evidence.lines_unserved > 0 {
            let lines = count(evidence.lines_unserved as usize, "line");
            parts
                .push(format!("No robot can bring a shelf to a station for {lines}. lines.csv has all that are open."));
        }
        parts
    }

    /// Paragraphs on the robots, controllers, lifts and doors that are out of action for good.
    fn lasting_failures(&self) -> Vec<String> {
        let (run, evidence, mut parts) = (self.run, self.evidence, Vec::new());
        let lost: Vec<_> = evidence.fleet.iter().filter(|place| place.lost).map(|place| &place.robot).collect();
        if !lost.is_empty() {
            parts.push(format!("Flat, broken or out of contact for good: {}.", list(lost)));
        }
        let failures = incidents(run.setup()).filter(|it| it.is_on(self.end) && it.fault.until.is_none());
        let failed = failures.filter_map(|it| match it.fault.kind {
            FaultKind::AreaDown(area) => Some(format!("the controller of {}", controller_title(run.setup(), area))),
            FaultKind::ArbiterDown(Some(node)) => Some(format!("the controller of {}", self.wording.place(node))),
            FaultKind::ArbiterDown(None) => Some("the arbiter".to_owned()),
            _ => Some(device_title(&run.setup().floor, it.device?)),
        });
        let failed: IndexSet<_> = failed.collect();
        if !failed.is_empty() {
            parts.push(format!("Failed for good: {}.", list(failed)));
        }
        parts
    }

    /// One knot: its robots, the reason of each, and a map.
    fn knot(&self, knot: &Knot) -> String {
        let (first, since) = (knot.heart[0], seconds(knot.since()));
        let names = || knot.heart.iter().map(|robot| robot.robot.as_str());
        let mut lines = vec![match knot.heart.len() {
            1 => format!("Since {since}, robot {} has got no nearer.", first.robot),
            2 => format!("Since {since}, robots {} wait for each other.", list(names())),
            size => format!("Since {since}, {size} robots wait for each other in a cycle: {}.", list(names())),
        }];
        let told = &knot.heart[..knot.heart.len().min(ROBOTS_TOLD)];
        lines.extend(told.iter().map(|robot| format!("  {}", self.reason(robot).join("\n    "))));
        if knot.queued > 0 {
            lines.push(format!("  Queued behind: {}.", count(knot.queued, "more robot")));
        }
        let stuck: FxHashSet<&str> = self.evidence.stuck.iter().map(|robot| &*robot.robot).collect();
        let pin = |place: &'a Place| Pin {
            node: self.wording.id(place.at),
            name: &place.robot,
            told: told.iter().any(|robot| robot.robot == place.robot),
            stuck: stuck.contains(&*place.robot),
        };
        let pins: Vec<Pin> = self.evidence.fleet.iter().map(pin).collect();
        let (setup, centre) = (self.wording.setup, self.wording.id(first.at));
        lines.push(format!("\n{}", map::draw(&setup.floor, centre, &pins, &closed_nodes(setup, self.end))));
        lines.join("\n")
    }

    /// Sentences on what a stuck robot is doing, what it waits for, and who is in its way.
    pub fn reason(&self, robot: &StuckRobot) -> Vec<String> {
        let (wording, here) = (self.wording, self.wording.id(robot.at));
        let mut sentences = vec![self.halt(robot)];
        let mut fleet = self.evidence.fleet.iter().zip((0..).map(RobotId));
        let in_the_way = robot.held_by.as_ref().and_then(|holder| fleet.find(|it| it.0.robot == *holder));
        sentences.extend(self.refusal(robot, in_the_way));
        if let Some(node) = robot
            .waits_for
            .filter(|_| robot.rule.is_none() && !matches!(robot.halt, Halt::NotAdmitted | Halt::NotCalled))
        {
            sentences
                .push(format!("Its way leads through {}, though no refusal has reached it.", self.wording.node(node)));
        }
        if let Some(wanted) = robot.waits_for {
            sentences.extend(plant::about(wording.setup, here, wording.id(wanted), self.end, false));
        }
        sentences.extend(self.areas_down(robot));
        if let Some(holder) = &robot.held_by {
            let note = match in_the_way.map(|it| it.0) {
                Some(place) if place.lost => ", which is out of action for good",
                Some(place) if place.idle => ", which is idle",
                _ => "",
            };
            sentences.push(format!("In its way is robot {holder}{note}."));
        }
        sentences
    }

    /// Where a robot is, and in which way it is stuck.
    fn halt(&self, robot: &StuckRobot) -> String {
        let (wording, here) = (self.wording, self.wording.id(robot.at));
        let (name, at) = (wording.robot(RobotId(robot.number)), wording.place(here));
        let goal = robot.goal.map_or("its goal".to_owned(), |goal| wording.node(goal));
        let state = match robot.halt {
            Halt::Standing => format!("stands at {at}, bound for {goal}"),
            Halt::Circling => format!("keeps moving, now at {at}, but gets no nearer to {goal}"),
            Halt::PassedOver => format!("stands at {at}, bound for {goal}, and others keep passing it"),
            Halt::NotCalled => format!("is at {at}, and waits for the lift at {goal} to call it"),
            Halt::NotAdmitted => format!("is at {at}, and waits for the station at {goal} to admit it"),
            Halt::NoCharger => format!("is at {at}, and waits for a charger that never comes free"),
            Halt::NoRoute => format!("stands at {at}, from where no lane that it may use leads to {goal}"),
            Halt::OutOfRange => {
                format!("stands at {at}: even a full battery would not take it to {goal} and a charger")
            }
            Halt::Flat => format!("stands at {at} with a flat battery"),
            Halt::Broken => format!("has broken down at {at}, for good"),
            Halt::NoRadio => format!("has lost its radio at {at}, for good"),
            Halt::NeverInContact => format!("stands at {at}, and has never had radio contact"),
            Halt::NoReception => format!("is out of radio contact at {at}, where all or nearly all messages are lost"),
        };
        format!("Robot {name} {state}.")
    }

    /// Which node refused a robot, when and why, if any did.
    fn refusal(&self, robot: &StuckRobot, in_the_way: Option<(&Place, RobotId)>) -> Option<String> {
        let (wording, node, rule) = (self.wording, robot.waits_for?, robot.rule.as_ref()?);
        let [first, last] = robot.refused?;
        let again = if last > first { format!(" and last at {}", seconds(last)) } else { String::new() };
        // Where the evidence does not say, a lost robot counts as flat if the run has a flat one.
        let is_flat = |place: &Place| place.flat.unwrap_or(place.lost && self.run.summary.flat > 0);
        let holder = in_the_way.map(|(place, id)| (id, is_flat(place)));
        let between = [Time::from_seconds(last), self.end];
        let area = AreaId(wording.setup.areas.part_of(wording.id(node)));
        let awaits_standby = holder.is_none() && areas::unfinished(self.run, area) > 0;
        let cause = Refusal { rule, node: wording.id(node), between, holder, awaits_standby }.in_words(wording.setup);
        let (node, first) = (wording.node(node), seconds(first));
        Some(format!("It asked for {node}, which refused at {first}{again}: {cause} (rule `{rule}`)."))
    }

    /// Sentences on the areas that are down, of those where a robot is and wants to be.
    fn areas_down(&self, robot: &StuckRobot) -> Vec<String> {
        let (wording, setup) = (self.wording, self.wording.setup);
        let places = [
            Some(("it is".to_owned(), robot.at)),
            robot.waits_for.map(|node| (format!("{} is", wording.node(node)), node)),
            robot.goal.map(|node| ("its goal is".to_owned(), node)),
        ];
        let places =
            places.into_iter().flatten().map(|(words, node)| (words, AreaId(setup.areas.part_of(wording.id(node)))));
        Outages { setup, time: self.end, takeovers: &[] }.about(places, None)
    }
}

/// The commands to try next: a trace of the time in which the knot formed, and a shrink.
fn next_commands(run: &SavedRun, knot: &Knot) -> String {
    let since = knot.since();
    let formed = knot.heart.iter().filter_map(|robot| Some(robot.refused?[0])).fold(since, f64::max);
    let from = (since - TRACE_MARGIN).max(0.0).floor();
    let [from, to] = [from, (formed + TRACE_MARGIN).ceil().min(from + LONGEST_TRACE)].map(|time| time.to_string());
    let robots: Vec<String> = knot.heart.iter().take(4).map(|robot| format!("--robot={}", robot.robot)).collect();
    let arguments: Vec<&str> = robots.iter().map(String::as_str).chain(["--from", &from, "--to", &to]).collect();
    let (trace, shrink) = (run.command("trace", &arguments), run.command("shrink", &["--out", "small.toml"]));
    format!("Its messages:  {trace}\nA small case:  {shrink}")
}
