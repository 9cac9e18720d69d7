//! A policy that exists only in the tests. It shows that one folder and one line in the list are all that it takes.
//!
//! A node serves whoever asked last, and a robot drives its shortest route.

use std::path::Path;

use super::seam::Policy;
use crate::floor::NodeId;
use crate::passage::{Controls, Event, NodeRule, NodeView, RobotRule, Verdict};
use crate::protocol::{Claim, Manner};
use crate::routing::{Search, Target};
use crate::setup::RobotId;
use crate::site::Site;
use crate::{Outcome, Run, Scenario};

#[derive(Clone, Debug)]
pub struct LastCome;

impl Policy for LastCome {
    const NAME: &str = "last-come";

    type Node = LastCome;
    type Robot = LastCome;

    fn new(_: &Site) -> LastCome {
        LastCome
    }

    fn node(&self, _: NodeId) -> LastCome {
        LastCome
    }

    fn robot(&self, _: RobotId) -> LastCome {
        LastCome
    }
}

impl NodeRule for LastCome {
    fn on_request(&self, _: &Claim, _: Option<RobotId>, _: &[Claim]) -> Verdict {
        Verdict::Queue
    }

    fn choose(&mut self, node: &mut NodeView) -> Option<usize> {
        Some(node.waiters().len() - 1)
    }
}

impl RobotRule for LastCome {
    fn on(&mut self, _: Event, _: &mut Controls) {}

    fn steer(&mut self, controls: &mut Controls) {
        let (roads, pose, mission) = (controls.roads, controls.pose(), controls.mission());
        if let Some(goal) = mission.goal.filter(|_| controls.asked().is_none() && !controls.is_full())
            && let Some(route) = Search::new(roads, pose, Target::Node(goal), mission.load).run(controls.now())
            && let Some(next) = route.get(1).map(|visit| visit.node)
            && let Some(lane) = roads.floor.lane_between(pose.node, next)
        {
            controls.ask(lane, Manner::Queue, controls.own_chain(), next);
        }
    }
}

#[test]
fn a_listed_policy_gets_the_scenario_key_both_arbitrations_and_the_lossy_radio() {
    // `holder` stands on the crossing for 10 s. `early` asks for it at once, and `late` a move later.
    let text = r###"
        floor.grid = '''
        #.##
        ....
        #.##
        #.##
        '''
        robot = [
            { name = "holder", at = [1, 1], goals = [[1, 1], [0, 1]], dwell = 10 },
            { name = "early", at = [1, 0], goals = [[1, 2]] },
            { name = "late", at = [3, 1], goals = [[1, 3]] },
        ]
        traffic.policy = "last-come"
    "###;
    for set in ["traffic.arbitration=distributed", "traffic.arbitration=centralized", "network.preset=good-wifi"] {
        let scenario = Scenario::from_text(text, Path::new(""), &[set.to_owned()]).unwrap();
        // Had `early` gone first, it would have stayed in the way of `late` for good.
        assert_eq!(Run::new().run(&scenario).unwrap().summary.outcome, Outcome::Finished, "{set}");
    }
}
