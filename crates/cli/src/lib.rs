//! Internal to qedbf, with no stable API: the command line.

mod choices;
mod commands;
mod console;
mod exit;
mod jobs;
mod limits;
mod lines;
mod mimic;
mod proofs;
mod reading;
mod record;
mod unix;
mod words;

pub use unix::heap::Heap;

use std::ffi::OsString;
use std::path::PathBuf;
use unix::signals;

/// Runs the `qedbf` command, and returns its exit code. It takes over the process: its arguments,
/// signals and standard streams.
pub fn run() -> u8 {
    run_as(None, std::env::args_os().collect())
}

/// Like [`run`], in an interpreter. Jobs start `program`, and `arguments` begin with its name.
pub fn run_as(program: Option<PathBuf>, arguments: Vec<OsString>) -> u8 {
    limits::catch_signals();
    // Only now, so that the reserve for the last words has a mapping of its own.
    unix::heap::take_large_steps();
    support::on_spill_failure(|text| console::warn(text));
    program.into_iter().for_each(jobs::set_program);
    commands::run(arguments).unwrap_or_else(|failure| exit::report(&failure))
}
