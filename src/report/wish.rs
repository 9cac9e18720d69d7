//! Which stretch of a run a page is to replay, and which of its messages it is to hold.

use super::messages::Messages;
use super::tape::Stretch;
use crate::debug::{SavedRun, knots};
use crate::record::Detail;
use crate::time::Time;

/// How many messages a page holds by default. They cost a run next to nothing, and a small case has no more.
const MESSAGES_UNASKED: usize = 10_000;
/// How many it holds if the user asks for messages.
const MESSAGES_ASKED: usize = 500_000;
/// With a focus, the default grows by this many for each robot. Otherwise the messages of a large fleet would cover
/// less than a second.
const MESSAGES_A_ROBOT: usize = 50;

/// What a page is to hold.
#[derive(Clone, Copy, Debug)]
pub struct Wish {
    pub stretch: Stretch,
    /// Whether to hold as many messages as a page can take, rather than a few.
    pub messages: bool,
    /// The messages are those around this moment, rather than the first, and the replay includes it.
    pub focus: Option<Time>,
}

impl Default for Wish {
    fn default() -> Wish {
        Wish { stretch: Stretch::UpTo(Time::NEVER), messages: false, focus: None }
    }
}

impl From<Detail> for Wish {
    fn from(detail: Detail) -> Wish {
        match detail {
            Detail::Summary => Wish { stretch: Stretch::Still, ..Wish::default() },
            Detail::Moves => Wish::default(),
            Detail::Messages => Wish { messages: true, ..Wish::default() },
        }
    }
}

impl Wish {
    /// The wish for a run that has ended. If the run got stuck within the stretch and not all its messages fit, the
    /// focus goes to the moment at which it got stuck. A focus that is already set stays.
    pub(super) fn for_run(self, run: &SavedRun) -> Wish {
        let [from, to] = self.span();
        let stall = run.evidence.iter().flat_map(knots).next().map(|knot| Time::from_seconds(knot.since()));
        let overflows = run.summary.messages > self.most_messages(0) as u64;
        Wish { focus: self.focus.or(stall.filter(|stall| overflows && (from..=to).contains(stall))), ..self }
    }

    /// The observer that keeps the messages that are wished for.
    pub(super) fn keeper(self, robots: usize) -> Messages {
        Messages::new(self.span(), self.most_messages(if self.focus.is_some() { robots } else { 0 }), self.focus)
    }

    fn most_messages(self, robots: usize) -> usize {
        let unasked = (robots * MESSAGES_A_ROBOT).clamp(MESSAGES_UNASKED, MESSAGES_ASKED / 5);
        if self.messages { MESSAGES_ASKED } else { unasked }
    }

    fn span(self) -> [Time; 2] {
        match self.stretch {
            Stretch::UpTo(to) => [Time::ZERO, to],
            Stretch::Between(from, to) => [from, to],
            Stretch::Still => [Time::NEVER; 2],
        }
    }
}
