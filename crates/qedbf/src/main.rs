//! The `qedbf` command.

use std::process::ExitCode;

#[global_allocator]
static HEAP: cli::Heap = cli::Heap;

fn main() -> ExitCode {
    ExitCode::from(qedbf::run_command_line())
}
