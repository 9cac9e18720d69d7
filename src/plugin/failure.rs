//! Ends a run that a user's code has panicked in or answered wrongly, with a cause that names that code.
//!
//! The cause travels to the engine as the text of a panic, since both engines already end a run on one.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Tells such a text from that of a panic in giveway itself.
const MARK: &str = "plug-in: ";

/// The payload of an answer that cannot be carried out.
struct Mistake(String);

/// Gives up the call that [`guard`] watches over. Unlike a panic, this prints nothing.
pub fn mistake(cause: String) -> ! {
    resume_unwind(Box::new(Mistake(cause)))
}

/// Calls a user's code. `who` names it and the agent, as in "the policy `x` of robot 3".
pub fn guard<T>(who: impl FnOnce() -> String, call: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(call))
        .unwrap_or_else(|payload| resume_unwind(Box::new(format!("{MARK}{} {}", who(), what_happened(&*payload)))))
}

fn what_happened(payload: &(dyn Any + Send)) -> String {
    if let Some(Mistake(cause)) = payload.downcast_ref() {
        return format!("failed: {cause}");
    }
    format!("panicked: {}", panic_message(payload))
}

/// The text of a panic.
pub fn panic_message(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<&str>().copied().or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").to_owned()
}

/// The cause, if the text of an agent's panic comes from [`guard`].
pub fn cause_in(panic: &str) -> Option<&str> {
    panic.strip_prefix(MARK)
}
