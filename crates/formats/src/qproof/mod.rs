//! QPROOF, the format of Bryant and Heule's PGBDDQ, as a stream of steps.
//!
//! The variables in a step are numbers of the file: the one with index `i` is written `i + 1`.

mod layout;
mod order;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use crate::lrat::ClauseId;
pub use layout::Layout;
pub use order::{OrderError, read_order};
pub use read::{Reader, recognises};
pub use write::Writer;

use formula::{Lit, Var};

/// A level as a proof numbers them. Larger is later, and parity means nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProofLevel(pub u64);

/// One line. A chain is resolved from its last clause to its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QproofStep<'a> {
    /// `l`: moves variables of the formula.
    Shift { level: ProofLevel, vars: &'a [Var] },
    /// `x`: declares new existential variables.
    Extend { level: ProofLevel, vars: &'a [Var] },
    /// `ar`: adds a clause that the chain implies.
    Resolve { id: ClauseId, clause: &'a [Lit], chain: &'a [ClauseId] },
    /// `ab`: adds a clause that is blocked on its first literal.
    Block { id: ClauseId, clause: &'a [Lit], partners: &'a [ClauseId] },
    /// `u`: adds the clause `from` without a universal literal.
    Reduce { id: ClauseId, lit: Lit, from: ClauseId },
    /// `a`: adds any clause.
    Add { id: ClauseId, clause: &'a [Lit] },
    /// `dr`: deletes a clause that the chain implies.
    Retract { id: ClauseId, chain: &'a [ClauseId] },
    /// `dd`: deletes all clauses of a variable, whose resolvents are there.
    Eliminate { var: Var, clauses: &'a [ClauseId], resolvents: &'a [ClauseId] },
    /// `d`: deletes any clauses.
    Delete { ids: &'a [ClauseId] },
}
