//! Internal to qedbf, with no stable API: budgets, views and the journal of lemmas.

mod budget;
mod equivalence;
mod journal;
pub mod resolution;
mod restarts;
mod view;

pub use budget::{Budget, OutOfTicks, StopFlag};
pub use equivalence::Equivalences;
pub use journal::{BranchId, Hint, HintKind, Journal, Justification, Lemma};
pub use restarts::luby;
pub use view::{Answer, Batch, View, Workbench};
