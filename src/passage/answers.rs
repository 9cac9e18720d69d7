//! What a robot does with each answer from a node before its policy hears of it.

use super::claims::Request;
use super::controls::Controls;
use super::robot_rule::{Event, RobotRule};
use crate::floor::NodeId;
use crate::protocol::{Address, Claim, Clearance, Leg, Manner, Message, Rule, Ticket};
use crate::time::Time;

/// Notes a message that answers the open request, and returns whether it does. The first answer measures the round
/// trip, but only if the node could answer at once. `ready` is the time from which it could.
fn note_answer(ticket: Ticket, ready: Time, controls: &mut Controls) -> bool {
    let claims = &mut *controls.claims;
    let Some(request) = claims.request.as_mut().filter(|request| request.claim.ticket == ticket) else { return false };
    if controls.site.radio.may_lose && !request.heard && ready <= request.sent {
        claims.round_trip.answered(controls.out.now - request.sent, request.resends);
    }
    (request.heard, request.unanswered) = (true, 0);
    true
}

/// A robot moves only on a grant for its current ticket, and gives back any other that it does not hold.
pub fn on_grant(node: NodeId, ticket: Ticket, clearance: Clearance, controls: &mut Controls) -> Option<Request> {
    let free_since = clearance.clear_at - controls.roads.gap;
    // If the node has been free for a while and only a resend has brought its grant, a message was lost.
    let was_resent = controls.claims.request.as_ref().is_some_and(|it| it.claim.ticket == ticket && it.unanswered > 0);
    if was_resent && free_since + controls.roads.move_time + controls.radio_trip() * 2 < controls.now() {
        controls.claims.note_loss();
    }
    if !note_answer(ticket, free_since, controls) {
        if let Some(place) = controls.claims.advance_with(ticket) {
            controls.claims.advances[place].clearance = Some(clearance);
        } else if !controls.claims.held.contains(&(node, ticket)) {
            controls.release(node, ticket);
        }
        return None;
    }
    let request = controls.claims.request.take()?;
    controls.claims.held.push((node, ticket));
    controls.note_right_of_way();
    let clearance = clearance.and(Clearance::arriving_at(controls.claims.not_before));
    controls.motion.extend(controls.roads, controls.out.now, Leg { lane: request.lane, clearance });
    Some(request)
}

pub fn on_denial(
    node: NodeId,
    ticket: Ticket,
    rule: Rule,
    until: Option<Time>,
    controls: &mut Controls,
) -> Option<Event<'static>> {
    let ready = if matches!(rule, Rule::Occupied | Rule::Picking) { Time::ZERO } else { controls.now() };
    if !note_answer(ticket, ready, controls) {
        controls.drop_advances(controls.claims.advance_with(ticket)?);
        return None;
    }
    let Request { lane, claim, advance, .. } = controls.claims.request.take()?;
    controls.drop_advances(0);
    if advance.is_some() && claim.manner != Manner::Try {
        // Only the try that stood in for the request has failed.
        controls.ask(lane, claim.manner, claim.chain, claim.next);
        return None;
    }
    if rule == Rule::Blocked {
        controls.note_blocked(node);
    }
    Some(Event::Denied { node, rule, until })
}

pub fn on_queued(node: NodeId, ticket: Ticket, rule: Rule, controls: &mut Controls) -> Option<Event<'static>> {
    note_answer(ticket, Time::ZERO, controls).then(|| {
        // A lost grant does no harm before the robot could have used it, so the wait for it starts only then.
        controls.expect_answer(controls.pose().ready);
        Event::Queued { node, rule }
    })
}

/// A node that the robot was granted by this ticket says that another robot waits for it.
pub fn on_wanted(
    (node, ticket): (NodeId, Ticket),
    by: Claim,
    ping: bool,
    rule: &impl RobotRule,
    controls: &mut Controls,
) -> Option<Event<'static>> {
    if let Some(place) = controls.claims.advance_with(ticket) {
        controls.drop_advances(place);
        return None;
    }
    let held = controls.claims.held.contains(&(node, ticket));
    if let Some(request) = controls.claims.request.as_mut().filter(|request| request.claim.ticket == ticket) {
        // The grant is lost or late. The policy hears of the claim once it comes.
        if let Some(earlier) = request.wanted.replace(by).filter(|&earlier| earlier != by) {
            rule.on_displaced(node, earlier, controls);
        }
    } else if !held {
        // The release may have been lost. If the robot has only just left, it has more likely crossed this message.
        let has_just_left = controls.now() <= controls.motion.promise.departs + controls.radio_trip();
        if controls.site.radio.may_lose && (ping || !has_just_left || controls.claims.expects_losses(controls.site)) {
            controls.release(node, ticket);
        }
        return None;
    }
    // `Halted` is a sign of life too, and `Here` would tell the node that the robot has recovered.
    if ping && !(controls.claims.mission.halted && controls.site.rules.shares_closures) {
        controls.out.send(Address::Node(node), Message::Here);
    }
    if controls.claims.mission.halted {
        controls.out.send(Address::Node(node), Message::Halted);
        return None;
    }
    // A node short of the tip is being left already.
    (held && node == controls.tip()).then_some(Event::Wanted(by))
}

/// A node asks whether its holder is still there, and can drive.
pub fn on_probe(node: NodeId, ticket: Ticket, controls: &mut Controls) {
    let claims = &controls.claims;
    let is_awaited =
        claims.request.is_some_and(|it| it.claim.ticket == ticket) || claims.advance_with(ticket).is_some();
    if claims.held.contains(&(node, ticket)) || is_awaited {
        controls.out.send(Address::Node(node), if claims.mission.halted { Message::Halted } else { Message::Here });
    } else {
        controls.release(node, ticket);
    }
}
