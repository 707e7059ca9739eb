//! Internal to qedbf, with no stable API: the command line.

mod choices;
mod commands;
mod console;
mod exit;
mod jobs;
mod limits;
mod lines;
mod proofs;
mod reading;
mod record;
mod signals;

/// Runs the `qedbf` command, and returns its exit code. It takes over the process: its arguments,
/// signals and standard streams.
pub fn run() -> u8 {
    limits::catch_signals();
    support::on_spill_failure(|text| console::warn(text));
    commands::run().unwrap_or_else(|failure| exit::report(&failure))
}
