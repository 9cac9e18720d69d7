//! The `giveway` command.

use std::process::ExitCode;

/// A message between actors costs a third less with it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    giveway::command_line()
}
