//! Has the kernel check a journal while the engine writes it, on a second thread if there is one.

use certify::{Follower, Keep, Prover};
use check::derivation::RuleError;
use engines::JournalWriter;
use formula::Formula;
use simplify::Route;
use std::sync::mpsc;
use support::{Answer, Lemma};

/// The engine may be this many batches ahead of the kernel.
const QUEUE_LENGTH: usize = 64;

/// The derivation and its empty lemma.
pub fn follow(
    formula: &Formula,
    route: &Route,
    answer: &Answer,
    writer: JournalWriter,
    threads: usize,
    keep: Keep,
) -> Result<(Prover, Lemma), RuleError> {
    let keep = Keep { has_spare_core: threads > 2, ..keep };
    let start = || Follower::new(formula, route, answer, keep);
    match threads {
        ..=1 => in_turns(start()?, writer),
        _ => side_by_side(start, writer),
    }
}

fn in_turns(mut follower: Follower, writer: JournalWriter) -> Result<(Prover, Lemma), RuleError> {
    let mut result = Ok(());
    let empty = writer(&mut |batch| result = result.and_then(|()| follower.follow(&batch)));
    result?;
    follower.finish(empty)
}

fn side_by_side(
    start: impl FnOnce() -> Result<Follower, RuleError>,
    writer: JournalWriter,
) -> Result<(Prover, Lemma), RuleError> {
    std::thread::scope(|scope| {
        let (sender, batches) = mpsc::sync_channel(QUEUE_LENGTH);
        // Sending fails only after the kernel has refused a step, and that is reported below.
        let writing = scope.spawn(move || writer(&mut |batch| drop(sender.send(batch))));
        let mut follower = start()?;
        batches.into_iter().try_for_each(|batch| follower.follow(&batch))?;
        follower.finish(writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
