//! Runs the trace backward: the clauses of the result imply those of the input, with terms for
//! the existential variables.

use super::Replay;
use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Edge, Hint, Level, Player, Var};
use rustc_hash::FxHashMap;
use simplify::preprocess::{Edit, Expand, Patch, Preprocessed};

/// Derives the clauses of a true input, from the preprocessed ones. `origins` has the level of
/// each variable of the input, and for a universal one also its edge.
pub fn true_clauses(
    prover: &mut Prover,
    trace: &Preprocessed,
    origins: &[(Level, Edge)],
    result: &ClauseLemmas,
) -> Result<ClauseLemmas, RuleError> {
    let start = |&(level, edge): &(Level, Edge)| match level.player() {
        Player::Forall => edge,
        Player::Exists => Edge::FALSE,
    };
    let variables = origins.iter().map(start).collect();
    let mut replay = Replay::new(
        prover,
        trace,
        ClauseLemmas { variables, condition: result.condition, lemmas: Vec::new() },
    );
    for (origin, &term) in trace.origins.iter().zip(&result.variables) {
        replay.set_term(origin.positive(), term);
    }
    for (clause, &lemma) in trace.survivors.iter().zip(&result.lemmas) {
        replay.known.lemmas[clause.index()] = lemma;
    }
    for step in trace.steps.iter().rev() {
        match step {
            Edit::Add { .. } => {}
            Edit::Delete { clause, hints } => replay.derive_from(*clause, hints)?,
            Edit::Reduce { from, to } => replay.derive_from(*from, &[*to])?,
            Edit::Shrink(shrink) => {
                shrink.shrunk.iter().try_for_each(|&(from, to)| replay.derive_from(from, &[to]))?
            }
            Edit::Patch(patch) => replay.undo_patch(patch)?,
            Edit::Expand(expand) => replay.undo_expansion(expand)?,
        }
    }
    replay.known.variables.truncate(origins.len());
    Ok(replay.known)
}

impl Replay<'_> {
    fn undo_patch(&mut self, patch: &Patch) -> Result<(), RuleError> {
        let partners = patch.partners.iter();
        let gates: Vec<Edge> =
            partners.map(|&it| self.outer_gate(it, patch.pivot, patch.horizon)).collect();
        let is_unneeded = self.prover.and(gates.iter().copied());
        let term = self.prover.or([self.known.edge(patch.pivot), is_unneeded]);
        self.set_term(patch.pivot, term);
        let (mut witnesses, mut hints) = (patch.witnesses.iter().peekable(), Vec::new());
        for &clause in &patch.deleted {
            // With the clause false, every partner is satisfied, by a clash or by a witness.
            hints.clear();
            for (&partner, &gate) in patch.partners.iter().zip(&gates) {
                hints.push(
                    match witnesses.next_if(|it| (it.deleted, it.partner) == (clause, partner)) {
                        Some(witness) => self
                            .weakened(
                                clause,
                                gate,
                                [gate.into(), term.into(), self.lemma(witness.implied)],
                            )?
                            .into(),
                        None => Hint::from(gate),
                    },
                );
            }
            self.derive(clause, hints.iter().copied().chain([is_unneeded.into(), term.into()]))?;
        }
        for &clause in &patch.kept {
            self.derive(clause, [term.into(), self.lemma(clause)])?;
        }
        for (&clause, &gate) in patch.partners.iter().zip(&gates) {
            let needs_gate = self.prover.conjunct(is_unneeded, gate)?;
            self.derive(clause, [gate.into(), needs_gate.into(), term.into(), self.lemma(clause)])?;
        }
        Ok(())
    }

    fn undo_expansion(&mut self, expand: &Expand) -> Result<(), RuleError> {
        let condition = self.known.edge(expand.variable.positive());
        let mut multiplexers: FxHashMap<Var, [Hint; 3]> = FxHashMap::default();
        for &(var, twin) in &expand.twins {
            let cases = [(!condition, var), (condition, twin)]
                .map(|(case, reply)| self.prover.and([case, self.known.edge(reply.positive())]));
            let term = self.prover.or(cases);
            self.set_term(var.positive(), term);
            multiplexers.insert(var, [cases[0], term, cases[1]].map(Hint::from));
        }
        for &(clause, sides) in &expand.parts {
            let gates =
                self.trace.lits(clause).iter().filter_map(|lit| multiplexers.get(&lit.var()));
            let gates = gates.flatten().copied();
            let [for_false, for_true] = sides.map(|side| side.map(|side| self.lemma(side)));
            let if_false = self.weakened(clause, condition, gates.clone().chain(for_false))?;
            self.derive(clause, [if_false.into()].into_iter().chain(gates).chain(for_true))?;
        }
        Ok(())
    }
}
