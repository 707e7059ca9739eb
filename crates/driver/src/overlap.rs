//! Has the kernel check a journal while the engine writes it, on a second thread if there is one.

use certify::Follower;
use check::Verdict;
use check::derivation::RuleError;
use engines::JournalWriter;
use files::{Failure, fault};
use formula::{Formula, Player};
use simplify::Route;
use std::sync::mpsc;

/// The engine may be this many batches ahead of the kernel.
const QUEUE_LENGTH: usize = 64;

pub fn confirm(
    formula: &Formula,
    route: &Route,
    winner: Player,
    writer: JournalWriter,
    threads: usize,
) -> Result<Verdict, Failure> {
    let start = || Follower::new(formula, route, winner);
    let verdict = match threads {
        ..=1 => start().and_then(|follower| in_turns(follower, writer)),
        _ => side_by_side(start, writer),
    };
    verdict.map_err(fault)
}

fn in_turns(mut follower: Follower, writer: JournalWriter) -> Result<Verdict, RuleError> {
    let mut result = Ok(());
    let empty = writer(&mut |batch| result = result.and_then(|()| follower.follow(&batch)));
    result?;
    follower.conclude(empty)
}

fn side_by_side(
    start: impl FnOnce() -> Result<Follower, RuleError>,
    writer: JournalWriter,
) -> Result<Verdict, RuleError> {
    std::thread::scope(|scope| {
        let (sender, batches) = mpsc::sync_channel(QUEUE_LENGTH);
        // Sending fails only after the kernel has refused a step, and that is reported below.
        let writing = scope.spawn(move || writer(&mut |batch| drop(sender.send(batch))));
        let mut follower = start()?;
        batches.into_iter().try_for_each(|batch| follower.follow(&batch))?;
        follower.conclude(writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
