//! Reverse unit propagation over lemmas and gates.

use super::{Derivation, Hint, Lemma, RuleError, ensure};
use formula::{Aig, Edge, HintKind, Node};

impl Derivation {
    /// Derives `clause`, if its negation propagates to a conflict through `hints`. These are
    /// tried in order, again and again, for as long as one of them assigns something.
    pub fn propagate(&mut self, clause: &[Edge], hints: &[Hint]) -> Result<Lemma, RuleError> {
        self.assignment.reset(self.aig.node_count());
        let outcome = self.refute(clause, hints);
        ensure(outcome == Err(Conflict), RuleError::NoConflict)?;
        Ok(self.add_lemma(clause))
    }

    fn refute(&mut self, clause: &[Edge], hints: &[Hint]) -> Result<(), Conflict> {
        self.assignment.assign(Edge::TRUE)?;
        clause.iter().try_for_each(|&edge| self.assignment.assign(!edge))?;
        loop {
            let assigned = self.assignment.trail.len();
            for &hint in hints {
                match hint.kind() {
                    HintKind::Lemma(lemma) => {
                        self.assignment.visit_clause(self.lemmas[lemma.index()].iter().copied())?;
                    }
                    HintKind::Gate(gate) => self.assignment.visit_gate(&self.aig, gate)?,
                }
            }
            if self.assignment.trail.len() == assigned {
                return Ok(());
            }
        }
    }
}

#[derive(PartialEq, Eq)]
struct Conflict;

#[derive(Debug, Default)]
pub(super) struct Assignment {
    is_true: Vec<bool>,
    trail: Vec<Edge>,
}

impl Assignment {
    fn reset(&mut self, node_count: usize) {
        for edge in self.trail.drain(..) {
            self.is_true[edge.index()] = false;
        }
        self.is_true.resize(2 * node_count, false);
    }

    fn is_false(&self, edge: Edge) -> bool {
        self.is_true[(!edge).index()]
    }

    fn assign(&mut self, edge: Edge) -> Result<(), Conflict> {
        if self.is_false(edge) {
            return Err(Conflict);
        }
        if !self.is_true[edge.index()] {
            self.is_true[edge.index()] = true;
            self.trail.push(edge);
        }
        Ok(())
    }

    fn visit_clause(&mut self, clause: impl Iterator<Item = Edge>) -> Result<(), Conflict> {
        let mut open = clause.filter(|&edge| !self.is_false(edge));
        match (open.next(), open.next()) {
            (None, _) => Err(Conflict),
            (Some(unit), None) => self.assign(unit),
            _ => Ok(()),
        }
    }

    fn visit_gate(&mut self, aig: &Aig, node: Node) -> Result<(), Conflict> {
        let (gate, inputs) = (node.edge(), aig.inputs(node));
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
