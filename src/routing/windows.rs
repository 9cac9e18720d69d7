//! Time windows: when nodes are taken by others, as far as one robot knows. The paper's equations 1, 2 and 7.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::floor::NodeId;
use crate::time::Time;

/// A robot's time window at one node. It holds the node from `enter` to `leave`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    pub node: NodeId,
    /// When it sets off from the node before.
    pub enter: Time,
    pub arrive: Time,
    pub leave: Time,
    /// Whether it sets off later than it could, to let another robot by.
    pub held_back: bool,
}

/// A span in which a node is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub opens: Time,
    pub closes: Time,
    /// What it costs to use, beside the time.
    pub toll: Time,
}

/// When nodes are free for one robot.
pub trait Timetable {
    /// A node's free windows, in order.
    fn free(&self, node: NodeId) -> SmallVec<[Window; 4]>;

    /// Until when the robot may stay on the node where its route begins.
    fn held_until(&self, node: NodeId, now: Time) -> Time;
}

/// Each node's taken spans, sorted and apart.
#[derive(Debug, Default)]
pub struct Windows {
    taken: FxHashMap<NodeId, SmallVec<[(Time, Time); 2]>>,
}

impl Windows {
    pub fn take(&mut self, node: NodeId, mut from: Time, mut until: Time) {
        let spans = self.taken.entry(node).or_default();
        spans.retain(|&mut (start, end)| {
            let apart = end < from || until < start;
            if !apart {
                (from, until) = (from.min(start), until.max(end));
            }
            apart
        });
        spans.insert(spans.partition_point(|&(start, _)| start < from), (from, until));
    }

    /// Takes what is left of a plan. Each window opens `margin` early, so that two robots never trade places.
    pub fn take_plan(&mut self, plan: &[Visit], now: Time, margin: Time) {
        for visit in plan.iter().filter(|visit| visit.leave > now) {
            self.take(visit.node, visit.enter - margin, visit.leave);
        }
    }
}

impl Timetable for Windows {
    fn free(&self, node: NodeId) -> SmallVec<[Window; 4]> {
        let taken = self.taken.get(&node).map_or(&[][..], |spans| spans);
        let starts = [Time::ZERO].into_iter().chain(taken.iter().map(|span| span.1));
        let spans = starts.zip(taken.iter().map(|span| span.0).chain([Time::NEVER]));
        spans.map(|(opens, closes)| Window { opens, closes, toll: Time::ZERO }).collect()
    }

    /// The robot holds the node already. It has until the next window there that has not yet ended.
    fn held_until(&self, node: NodeId, now: Time) -> Time {
        self.free(node).iter().take_while(|free| free.opens <= now).last().map_or(Time::NEVER, |free| free.closes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn free_windows_are_the_gaps_between_merged_taken_ones() {
        let (node, second) = (NodeId(0), |n| Time::SECOND * n);
        let mut windows = Windows::default();
        for (from, until) in [(8, 9), (2, 4), (3, 5)] {
            windows.take(node, second(from), second(until));
        }
        let free: Vec<_> = windows.free(node).iter().map(|free| (free.opens, free.closes)).collect();
        assert_eq!(free, [(Time::ZERO, second(2)), (second(5), second(8)), (second(9), Time::NEVER)]);
    }
}
