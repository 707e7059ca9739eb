//! Internal to qedbf, with no stable API: budgets, views and the journal of lemmas.

mod budget;
mod cofactor;
pub mod conjuncts;
mod equivalence;
mod journal;
mod queue;
pub mod resolution;
mod restarts;
mod spill;
pub mod substitution;
mod view;

pub use budget::{Budget, OutOfTicks, StopFlag};
pub use cofactor::Cofactor;
pub use equivalence::Equivalences;
pub use formula::{Hint, HintKind, Lemma};
pub use journal::{BranchId, Journal, Justification};
pub use queue::{Queue, Queues};
pub use restarts::luby;
pub use spill::{Pages, Records, on_spill_failure};
pub use view::{Answer, Batch, View, Workbench};

/// Whether turns, delays, pages and the periods of restarts and collections are tiny. Small formulas
/// then reach code that otherwise only long runs do.
pub const SHRUNK: bool = cfg!(feature = "shrunk");

/// A gate hint costs the kernel the width of the gate, so wider ones get a lemma for each input.
pub const NARROW_GATE: usize = 6;
