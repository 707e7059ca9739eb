//! The way back from preprocessing: each step of the trace, in the kernel's calculus.

mod false_formula;
mod true_formula;

pub use false_formula::false_clauses;
pub use true_formula::true_clauses;

use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Edge, Hint, Lemma, Level, Lit};
use simplify::preprocess::{ClauseId, Preprocessed};

/// A lemma for each clause that is live at the current step of the trace.
struct Replay<'a> {
    prover: &'a mut Prover,
    trace: &'a Preprocessed,
    known: ClauseLemmas,
    edges: Vec<Edge>,
    hints: Vec<Hint>,
}

impl<'a> Replay<'a> {
    /// Starts with room for all variables and clauses of the trace.
    fn new(prover: &'a mut Prover, trace: &'a Preprocessed, mut known: ClauseLemmas) -> Replay<'a> {
        known.variables.resize(trace.levels.len(), Edge::FALSE);
        known.lemmas.resize(trace.clauses.len(), Lemma::PREMISE);
        Replay { prover, trace, known, edges: Vec::new(), hints: Vec::new() }
    }

    fn lemma(&self, clause: ClauseId) -> Hint {
        self.known.lemmas[clause.index()].into()
    }

    fn set_term(&mut self, lit: Lit, term: Edge) {
        self.known.variables[lit.var().index()] = term.negate_if(lit.is_negative());
    }

    /// The disjunction of the literals of `clause` that `pivot` can see.
    fn outer_gate(&mut self, clause: ClauseId, pivot: Lit, horizon: Level) -> Edge {
        self.prover
            .or(self.trace.outer_lits(clause, pivot, horizon).map(|lit| self.known.edge(lit)))
    }

    /// Derives `clause`, under the current terms and with `extra` as one more literal.
    fn weakened(
        &mut self,
        clause: ClauseId,
        extra: Edge,
        hints: impl IntoIterator<Item = Hint>,
    ) -> Result<Lemma, RuleError> {
        self.hints.clear();
        self.hints.extend(hints);
        self.conclude(clause, extra)
    }

    fn derive(
        &mut self,
        clause: ClauseId,
        hints: impl IntoIterator<Item = Hint>,
    ) -> Result<(), RuleError> {
        self.known.lemmas[clause.index()] = self.weakened(clause, Edge::FALSE, hints)?;
        Ok(())
    }

    fn derive_from(&mut self, clause: ClauseId, hints: &[ClauseId]) -> Result<(), RuleError> {
        self.hints.clear();
        self.hints.extend(hints.iter().map(|hint| Hint::from(self.known.lemmas[hint.index()])));
        self.known.lemmas[clause.index()] = self.conclude(clause, Edge::FALSE)?;
        Ok(())
    }

    fn conclude(&mut self, clause: ClauseId, extra: Edge) -> Result<Lemma, RuleError> {
        self.edges.clear();
        self.edges.extend(self.trace.lits(clause).iter().map(|&lit| self.known.edge(lit)));
        self.edges.extend([!self.known.condition, extra]);
        self.prover.propagate(&self.edges, &self.hints)
    }
}
