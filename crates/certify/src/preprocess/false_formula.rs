//! Runs the trace forward: the clauses of the input imply those of the result.

use super::Replay;
use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Edge, Node};
use simplify::preprocess::{ClauseId, Edit, Expand, Preprocessed, Shrink};

/// Derives the preprocessed clauses of a false formula from those of the input.
pub fn false_clauses(
    prover: &mut Prover,
    trace: &Preprocessed,
    input: ClauseLemmas,
) -> Result<ClauseLemmas, RuleError> {
    let mut replay = Replay::new(prover, trace, input);
    for step in &trace.steps {
        match step {
            Edit::Add { clause, hints } => replay.derive_from(*clause, hints)?,
            Edit::Reduce { from, to } => replay.reduce(*from, *to)?,
            Edit::Shrink(shrink) => replay.shrink(shrink)?,
            Edit::Expand(expand) => replay.expand(expand)?,
            Edit::Delete { .. } | Edit::Patch(_) => {}
        }
    }
    let ClauseLemmas { variables, condition, lemmas } = replay.known;
    Ok(ClauseLemmas {
        variables: trace.origins.iter().map(|var| variables[var.index()]).collect(),
        condition,
        lemmas: trace.survivors.iter().map(|clause| lemmas[clause.index()]).collect(),
    })
}

/// The move that makes `edge`, a variable or its negation, equal to `term`.
fn assignment(edge: Edge, term: Edge) -> (Node, Edge) {
    (edge.node(), term.negate_if(edge.is_negated()))
}

impl Replay<'_> {
    fn reduce(&mut self, from: ClauseId, to: ClauseId) -> Result<(), RuleError> {
        let lits = self.trace.reduced_lits(from, to);
        let moves: Vec<_> = lits.map(|lit| assignment(self.known.edge(lit), Edge::FALSE)).collect();
        // The empty clause may come from the outermost block, where no branch may move.
        if self.trace.lits(to).is_empty() {
            let units = self.prover.bind(&moves)?.into_iter().flatten().map(Into::into);
            return self.derive(to, units.chain([self.lemma(from)]));
        }
        let branch = self.prover.branch(None, &moves)?;
        self.known.lemmas[to.index()] =
            self.prover.instantiate(self.known.lemmas[from.index()], branch)?;
        self.prover.close(branch)
    }

    /// Binds the pivot to "a new variable, unless a shrunk clause needs the pivot to be false".
    fn shrink(&mut self, shrink: &Shrink) -> Result<(), RuleError> {
        let (pivot, level) = (shrink.pivot, self.trace.level(shrink.pivot));
        let old = self.known.edge(pivot);
        let is_pure = shrink.partners.is_empty() && shrink.kept.is_empty();
        let own_level = self.prover.aig().level(old.node());
        let new = if is_pure { Edge::FALSE } else { self.prover.add_independent(own_level)? };
        let gates: Vec<Edge> =
            shrink.shrunk.iter().map(|it| self.outer_gate(it.1, pivot, level)).collect();
        let term = self.prover.and(gates.iter().copied().chain([new]));
        let links = self.prover.bind(&[assignment(old, term)])?[0].map(Into::into);
        self.set_term(pivot, new);
        let term_implies_new = self.prover.conjunct(term, new)?.into();
        for (&(from, to), &gate) in shrink.shrunk.iter().zip(&gates) {
            let term_implies_gate = self.prover.conjunct(term, gate)?.into();
            self.derive(
                to,
                [self.lemma(from), links[0], links[1], term_implies_gate, gate.into()],
            )?;
        }
        for &clause in &shrink.kept {
            self.derive(clause, [term_implies_new, links[0], links[1], self.lemma(clause)])?;
        }
        for &clause in &shrink.partners {
            let gates = gates.iter().chain([&term]).map(|&gate| gate.into());
            self.derive(clause, gates.chain(links).chain([self.lemma(clause)]))?;
        }
        Ok(())
    }

    fn expand(&mut self, expand: &Expand) -> Result<(), RuleError> {
        let variable = self.known.edge(expand.variable.positive());
        // A clause keeps its number for false, so that side comes last.
        for value in [true, false] {
            let branch =
                self.prover.branch(None, &[assignment(variable, Edge::constant(value))])?;
            for &(clause, sides) in &expand.parts {
                if let Some(side) = sides[usize::from(value)] {
                    self.known.lemmas[side.index()] =
                        self.prover.instantiate(self.known.lemmas[clause.index()], branch)?;
                }
            }
            for &(var, twin) in &expand.twins {
                let original = self.known.edge(var.positive());
                let copy =
                    self.prover.copy(branch, original.node())?.negate_if(original.is_negated());
                self.set_term(if value { twin } else { var }.positive(), copy);
            }
            self.prover.close(branch)?;
        }
        Ok(())
    }
}
