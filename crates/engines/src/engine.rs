//! What all engines have in common.

use crate::Counter;
use support::{Answer, Batch, Budget, Lemma, OutOfTicks, Workbench};

/// What a run must leave behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Only the answer and the outer move.
    None,
    /// A journal that the kernel can check.
    Journal,
    /// As `Journal`, but the engine may answer first and leave a [`JournalWriter`].
    Stream,
    /// A journal without copies, which also yields a strategy.
    Strategy,
}

/// Why an engine returned without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Another call with a new budget goes on from here.
    OutOfTicks,
    /// As `OutOfTicks`, but it has done nothing, since the named lane makes the SAT call that it needs.
    WaitsFor(usize),
    /// The engine cannot do this formula within its own limits, for this reason.
    GaveUp(&'static str),
}

impl From<OutOfTicks> for Stop {
    fn from(_: OutOfTicks) -> Stop {
        Stop::OutOfTicks
    }
}

/// Passes a journal to its argument in batches, and returns the empty lemma.
pub type JournalWriter = Box<dyn FnOnce(&mut dyn FnMut(Batch)) -> Lemma + Send>;

/// Solves one `View`, a budget at a time.
pub trait Engine {
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop>;

    /// The engine's counters.
    fn statistics(&self) -> Vec<(Counter, u64)>;

    /// The graph and the journal that the answer refers to.
    fn into_workbench(self: Box<Self>) -> Workbench;

    /// The workbench, and with `Evidence::Stream` perhaps a writer that stands in for it.
    fn into_evidence(self: Box<Self>) -> (Workbench, Option<JournalWriter>) {
        (self.into_workbench(), None)
    }
}

/// The proof system of `qcdcl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculus {
    Q,
    Qu,
    LongDistance,
}

/// The choices that a user makes for all engines.
#[derive(Clone, Debug)]
pub struct Setup {
    pub evidence: Evidence,
    pub seed: u64,
    /// `None` leaves the choice to the engine.
    pub calculus: Option<Calculus>,
    /// Whether the user chose this engine, so that it should not give up to make room for others.
    pub runs_alone: bool,
}
