//! The baseline: take the shortest route, queue at each node, time out, replan. Priority plays no part.

mod node;
mod robot;

pub use node::{admit, on_request};
pub use robot::Follower;
