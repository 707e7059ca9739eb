//! The calculus of docs/qed.md: it refutes the claim that the loser can win.
//!
//! Suppose that the loser has a strategy that wins after the outer move. Call the winner's other
//! variables *independent*, and the rest *dependent*. Every rule keeps two statements true:
//!
//! 1. Each dependent variable is a function of the independent ones of its own or an earlier level.
//! 2. Every lemma, a clause over the edges of one graph, holds for all values of the independent
//!    variables.
//!
//! They hold at the start, when the lemmas say that the matrix has the loser's value and that the
//! outer move is played. So an empty lemma is a contradiction.

mod bind;
mod branches;
mod error;
mod file;
mod graph;
mod instance;
mod propagate;
mod start;
mod store;
#[cfg(test)]
mod tests;

pub use branches::{Branches, Owner};
pub use error::RuleError;
pub use file::{FileError, check_file};
pub use formats::qed::{Branch, Header, Step};
pub use graph::Graph;
pub use start::{Unplayed, build_matrix, fingerprint};
pub use store::Store;

use crate::{Verdict, ensure};
use formula::{Edge, Lemma, Level, Node};

/// What a checker holds. A step that is rejected leaves both statements true.
#[derive(Debug)]
pub struct Derivation {
    claim: Verdict,
    has_ended: bool,
    graph: Graph,
    lemmas: Store,
    branches: Branches,
    assignment: propagate::Assignment,
    scratch: Vec<Edge>,
}

impl Derivation {
    #[inline]
    pub fn apply(&mut self, step: Step) -> Result<(), RuleError> {
        ensure(!self.has_ended, RuleError::AfterEnd)?;
        match step {
            Step::Gate(edges) => self.gate(edges),
            Step::Variable(level) => self.variable(level),
            Step::Name { slots, level, term } => self.name(slots, level, term),
            Step::Conjunct { slot, gate, input } => self.conjunct(slot, gate, input),
            Step::Propagate { slot, clause, hints } => self.propagate(slot, clause, hints),
            Step::Branch { parent, moves } => self.branch(parent, moves),
            Step::Images { branch, entries } => self.images(branch, entries),
            Step::Instance { slot, branch, source } => self.instance(slot, branch, source),
            Step::Bind { branch, slots } => self.bind(branch, slots),
            Step::Delete(slots) => slots.iter().try_for_each(|&slot| self.delete(slot)),
            Step::Forget(gates) => gates.iter().try_for_each(|&gate| self.graph.forget(gate)),
            Step::Close(branch) => self.branches.close(branch),
            Step::End(slot) => self.end(slot),
        }
    }

    /// The header's claim, once the step `End` is accepted.
    pub fn verdict(&self) -> Result<Verdict, RuleError> {
        self.has_ended.then(|| self.claim.clone()).ok_or(RuleError::NotEmpty)
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The lemmas by slot.
    pub fn lemmas(&self) -> &Store {
        &self.lemmas
    }

    fn gate(&mut self, edges: &[Edge]) -> Result<(), RuleError> {
        self.graph.ensure_edges(edges)?;
        self.scratch.clear();
        edges.iter().for_each(|&edge| self.scratch.push(edge));
        ensure(graph::simplify(&mut self.scratch).is_none(), RuleError::NeedsNoGate)?;
        self.graph.add_gate(&self.scratch).map(drop)
    }

    /// No dependent variable reads the new one.
    fn variable(&mut self, level: Level) -> Result<(), RuleError> {
        ensure(level.player() == self.claim.winner(), RuleError::LosersLevel)?;
        self.graph.add_variable(level, true).map(drop)
    }

    fn conjunct(&mut self, slot: Lemma, gate: Node, input: Edge) -> Result<(), RuleError> {
        ensure(self.graph.inputs(gate)?.binary_search(&input).is_ok(), RuleError::NotAnInput)?;
        self.lemmas.put_clause(slot, &[input, !gate.edge()])
    }

    fn delete(&mut self, slot: Lemma) -> Result<(), RuleError> {
        self.lemmas.lemma(slot)?;
        self.lemmas.remove(slot.index());
        Ok(())
    }

    fn end(&mut self, slot: Lemma) -> Result<(), RuleError> {
        ensure(self.lemmas.lemma(slot)?.is_empty(), RuleError::NotEmpty)?;
        self.has_ended = true;
        Ok(())
    }
}
