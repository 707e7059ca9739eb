//! Reverse unit propagation over lemmas and gates, in one pass.

use super::{Derivation, RuleError};
use formula::{Edge, Hint, HintKind, Lemma};

impl Derivation {
    pub(super) fn propagate(
        &mut self,
        slot: Lemma,
        clause: &[Edge],
        hints: &[Hint],
    ) -> Result<(), RuleError> {
        self.graph.ensure_edges(clause)?;
        self.assignment.reset(self.graph.node_count());
        self.refute(clause, hints)?;
        self.lemmas.put_clause(slot, clause)
    }

    #[inline]
    fn refute(&mut self, clause: &[Edge], hints: &[Hint]) -> Result<(), RuleError> {
        let assignment = &mut self.assignment;
        if clause.iter().any(|&edge| assignment.assign(!edge).is_err()) {
            return Ok(());
        }
        for hint in hints {
            let outcome = match hint.kind() {
                HintKind::Lemma(slot) => {
                    assignment.visit_clause(self.lemmas.lemma(slot)?.iter().copied())
                }
                HintKind::Gate(gate) => {
                    assignment.visit_gate(gate.edge(), self.graph.inputs(gate)?)
                }
            };
            if outcome.is_err() {
                return Ok(());
            }
        }
        Err(RuleError::NoConflict)
    }
}

struct Conflict;

#[derive(Debug, Default)]
pub(super) struct Assignment {
    is_true: Vec<bool>,
    trail: Vec<Edge>,
}

impl Assignment {
    /// Leaves only the constant assigned.
    #[inline]
    fn reset(&mut self, node_count: usize) {
        for edge in self.trail.drain(..) {
            self.is_true[edge.index()] = false;
        }
        if self.is_true.len() < 2 * node_count {
            self.is_true.resize(2 * node_count + node_count / 8, false);
            self.is_true[Edge::TRUE.index()] = true;
        }
    }

    #[inline]
    fn is_false(&self, edge: Edge) -> bool {
        self.is_true[(!edge).index()]
    }

    #[inline]
    fn assign(&mut self, edge: Edge) -> Result<(), Conflict> {
        if self.is_false(edge) {
            return Err(Conflict);
        }
        if !std::mem::replace(&mut self.is_true[edge.index()], true) {
            self.trail.push(edge);
        }
        Ok(())
    }

    #[inline]
    fn visit_clause(&mut self, clause: impl Iterator<Item = Edge>) -> Result<(), Conflict> {
        let mut open = clause.filter(|&edge| !self.is_false(edge));
        match (open.next(), open.next()) {
            (None, _) => Err(Conflict),
            (Some(unit), None) => self.assign(unit),
            _ => Ok(()),
        }
    }

    #[inline]
    fn visit_gate(&mut self, gate: Edge, inputs: &[Edge]) -> Result<(), Conflict> {
        if inputs.is_empty() {
            Ok(())
        } else if self.is_false(!gate) {
            inputs.iter().try_for_each(|&input| self.assign(input))
        } else if inputs.iter().any(|&input| self.is_false(input)) {
            self.assign(!gate)
        } else {
            self.visit_clause(inputs.iter().map(|&input| !input).chain([gate]))
        }
    }
}
