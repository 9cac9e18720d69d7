//! What agents do, as the record sees it. No agent ever hears a fact.

use serde::Serialize;

use super::claim::{Rule, TaskId};
use super::task::StopKind;
use crate::floor::{LaneId, Load, NodeId};
use crate::setup::{AreaId, Item, RobotId};
use crate::site::Address;
use crate::time::Time;

/// Something that happened at the instant at which it is reported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fact {
    /// The robot sets off, or passes a node at speed. `turned` is all the time that it spent turning since its last
    /// move. One that accelerates may yet arrive sooner: see `Arrives`.
    Departed {
        robot: RobotId,
        lane: LaneId,
        arrive: Time,
        turned: Time,
        loaded: bool,
    },
    /// The robot has planned anew, and so reaches the end of its present lane at this time, no later than it had said.
    Arrives {
        robot: RobotId,
        at: Time,
    },
    /// A robot that accelerates will drive so. This replaces all that it had planned from the stretch's start on.
    Drives {
        robot: RobotId,
        stretch: Stretch,
    },
    /// The robot will stand until `until`.
    StopBegan {
        robot: RobotId,
        kind: StopKind,
        node: NodeId,
        until: Time,
    },
    /// Its stop lasts longer than was said: there is another line to pick.
    StopGoesOn {
        robot: RobotId,
        until: Time,
    },
    StopEnded {
        robot: RobotId,
        task: Option<TaskId>,
        kind: StopKind,
        node: NodeId,
        start: Time,
    },
    /// A robot's own goals are all released at 0, though each is reported only as the robot takes it up.
    Released {
        task: TaskId,
        at: Time,
    },
    /// The task that has just been released is a transport of this flow.
    Hauls {
        task: TaskId,
        flow: u32,
    },
    /// The task that has just been released is a visit, which the dispatcher has planned for open lines.
    Fetches {
        task: TaskId,
    },
    /// Endless work has drawn an errand or an order in place of one that closures cut off.
    Redrawn,
    /// No robot can make this visit. The task is no more, and its lines are open to other shelves.
    Withdrawn {
        task: TaskId,
    },
    /// An order's lines are all reported at its release, in their order.
    Ordered {
        line: LineId,
        item: Item,
    },
    /// The line has been picked from the shelf that this robot shows at a station.
    Picked {
        line: LineId,
        robot: RobotId,
        task: TaskId,
    },
    /// No shelf can be brought to a station for this line as things stand, or one can again.
    Stranded {
        line: LineId,
        stranded: bool,
    },
    /// A task may be assigned again, if its robot fails before it has begun.
    Assigned {
        task: TaskId,
        robot: RobotId,
    },
    Finished {
        task: TaskId,
        robot: RobotId,
    },
    /// No robot can take this task as things stand. It stays open.
    Unserved {
        task: TaskId,
        why: Unserved,
    },
    /// The task is open to any robot again: its robot has given it back, or what made it unserved is over.
    Reopened {
        task: TaskId,
    },
    Aims {
        robot: RobotId,
        aim: Aim,
    },
    /// The robot has asked for this node and not got it. This holds until its next `Waits` or `Departed`.
    Waits {
        robot: RobotId,
        node: NodeId,
        rule: Rule,
    },
    /// The robot's battery holds this share, at the start and at the end of each stop.
    Battery {
        robot: RobotId,
        share: f64,
    },
    Fired {
        strategy: Strategy,
        by: Address,
    },
    /// The robot's pilot has arrived in another area's controller.
    HandedOver {
        robot: RobotId,
        from: AreaId,
        to: AreaId,
    },
    /// A standby that started at `since` has heard from all its robots, and grants nodes again.
    TookOver {
        area: AreaId,
        since: Time,
    },

    // From the network model, as a message is sent.
    /// Whoever arbitrates or decides will spend this long on it, after it has waited its turn.
    Worked {
        by: Address,
        waited: Time,
        took: Time,
    },
    /// The same for an access point.
    Aired {
        point: u16,
        waited: Time,
        took: Time,
    },
    /// An access point will spend this long on a table for all its robots.
    Broadcast {
        point: u16,
        took: Time,
    },
    /// An access point had no room for it.
    Overflowed {
        point: u16,
    },
    /// The robot has changed to this access point.
    Roamed {
        robot: RobotId,
        point: u16,
    },
}

/// An order's number, and a line's place within it. Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineId {
    pub order: u64,
    pub place: u32,
}

/// Driving at one acceleration, from a time in seconds until the next stretch begins or the robot stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub start: f64,
    /// At the start.
    pub speed: f64,
    pub acceleration: f64,
}

/// What a robot is after. Every robot starts idle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Idle,
    Reach {
        node: NodeId,
        load: Load,
    },
    /// It waits for this station to admit it, and gives way meanwhile.
    Admission {
        station: NodeId,
    },
    /// It waits for the lift at this stop to call it, and gives way meanwhile.
    Lift {
        stop: NodeId,
    },
    /// It waits for a free charger, and gives way meanwhile.
    Charger,
    /// Even a full battery would not take it to its next goal and on to a charger.
    OutOfRange {
        node: NodeId,
    },
    /// Its battery has run flat. It stands for good.
    Flat,
}

/// Why a task has no robot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unserved {
    /// No robot has an open way through its stops.
    Unreachable,
    /// No robot has, or can get, the charge to finish it.
    OutOfRange,
    /// An idle robot could take it, but a user's dispatch rule gives it to none.
    Unassigned,
}

/// An online strategy of a policy. The summary counts how often each fires.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Strategy {
    /// A robot passed a node before one that was planned ahead of it.
    Swap,
    /// A robot waited at a free node for an oncoming one that was ahead in its order, or for its turn at a doorway.
    WaitForTurn,
    /// A robot waited at an occupied node.
    WaitForNode,
    /// A wait timed out, and the robot took another route.
    TimeoutReplan,
    /// A wait at an occupied node timed out with no other route.
    Fault,
    /// The lower robot of a conflict chose to wait.
    ConflictWait,
    /// The lower robot of a conflict chose another route.
    ConflictReplan,
    /// A robot left its node or its route for another's sake.
    StepAside,
    /// A node turned a robot away for the sake of one that is picking.
    PickingPriority,
    /// A robot took on the priority of one that pushed it.
    Inherit,
    /// A cornered robot made its way out, at a higher priority than its pusher's.
    Escape,
}
