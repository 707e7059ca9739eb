//! Drops the steps of an LRAT proof that the empty clause does not need.
//!
//! Many lemmas only become needless once they are clauses over the strategy's gates, so this finds
//! more than the trimming of the derivation did.

use check::lrat::{Addition, ClauseId, Sink};
use formula::Lit;
use support::Records;

/// A sink for a proof as `Lemmas` writes it: ids have no gaps, and a step without hints is part of
/// the definition of its first variable. A definition stays whole or not at all.
#[derive(Debug)]
pub struct LratTrimmer {
    /// A deletion is 0 and its ids. An addition is 1, its numbers of literals and of partners, and
    /// then these and its hints.
    steps: Records,
    given: usize,
    /// By lemma: a literal of the variable that it helps to define.
    pivots: Vec<Option<Lit>>,
    is_complete: bool,
}

impl LratTrimmer {
    /// For a CNF with so many clauses.
    pub fn new(given: usize) -> LratTrimmer {
        LratTrimmer { steps: Records::new(1 << 23), given, pivots: Vec::new(), is_complete: false }
    }

    /// Passes the needed steps to `sink`, with ids that have no gaps either.
    pub fn finish(self, sink: &mut dyn Sink) {
        let is_needed = self.needed_lemmas();
        let mut new_ids: Vec<u32> = Vec::with_capacity(is_needed.len());
        let (mut clause, mut ids, mut partners) = (Vec::new(), Vec::new(), Vec::new());
        let mut last = self.given as u32;
        self.steps.visit(false, |_, words| {
            let new_id = |&id: &u32| match self.lemma_of(id) {
                None => Some(ClauseId(id.into())),
                Some(lemma) => is_needed[lemma].then(|| ClauseId(new_ids[lemma].into())),
            };
            ids.clear();
            let Some([lits, own_partners, hints]) = addition(words) else {
                ids.extend(words[1..].iter().filter_map(new_id));
                if !ids.is_empty() && !sink.has_failed() {
                    sink.delete(&ids);
                }
                return;
            };
            if is_needed[new_ids.len()] && !sink.has_failed() {
                clause.clear();
                clause.extend(lits.iter().map(|&word| Lit::from_index(word as usize)));
                partners.clear();
                partners.extend(own_partners.iter().filter_map(new_id).map(|id| (id, 0)));
                ids.extend(hints.iter().filter_map(new_id));
                last += 1;
                let id = ClauseId(last.into());
                sink.add(Addition { id, clause: &clause, hints: &ids, partners: &partners });
            }
            new_ids.push(last);
        });
    }

    fn needed_lemmas(&self) -> Vec<bool> {
        let (mut is_needed, mut lemma) = (vec![false; self.pivots.len()], self.pivots.len());
        if let Some(empty) = is_needed.last_mut() {
            *empty = true;
        }
        let defined = self.pivots.iter().flatten().map(|pivot| pivot.var().index() + 1).max();
        let mut is_read = vec![false; defined.unwrap_or(0)];
        self.steps.visit(true, |_, words| {
            let Some([lits, _, hints]) = addition(words) else { return };
            lemma -= 1;
            is_needed[lemma] |= self.pivots[lemma].is_some_and(|it| is_read[it.var().index()]);
            if !is_needed[lemma] {
                return;
            }
            let mut read = |lit: Lit| is_read.get_mut(lit.var().index()).map(|it| *it = true);
            lits.iter().for_each(|&word| _ = read(Lit::from_index(word as usize)));
            for cited in hints.iter().filter_map(|&id| self.lemma_of(id)) {
                is_needed[cited] = true;
                self.pivots[cited].and_then(&mut read);
            }
        });
        is_needed
    }

    fn lemma_of(&self, id: u32) -> Option<usize> {
        (id as usize).checked_sub(self.given + 1)
    }
}

/// The literals, the partners and the hints, unless the step is a deletion.
fn addition(words: &[u32]) -> Option<[&[u32]; 3]> {
    let &[1, lits, partners, ref rest @ ..] = words else { return None };
    let (lits, rest) = rest.split_at(lits as usize);
    let (partners, hints) = rest.split_at(partners as usize);
    Some([lits, partners, hints])
}

fn word(id: &ClauseId) -> u32 {
    u32::try_from(id.0).expect("no checker here takes more steps")
}

impl Sink for LratTrimmer {
    fn add(&mut self, step: Addition) {
        if self.is_complete {
            return;
        }
        self.is_complete = step.clause.is_empty();
        debug_assert_eq!(self.lemma_of(word(&step.id)), Some(self.pivots.len()));
        self.pivots.push(step.clause.first().copied().filter(|_| step.hints.is_empty()));
        self.steps.push(|words| {
            words.extend([1, step.clause.len() as u32, step.partners.len() as u32]);
            words.extend(step.clause.iter().map(|lit| lit.index() as u32));
            words.extend(step.partners.iter().map(|partner| word(&partner.0)));
            words.extend(step.hints.iter().map(word));
        });
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        if !self.is_complete {
            self.steps.push(|words| words.extend([0].into_iter().chain(ids.iter().map(word))));
        }
    }

    fn has_failed(&self) -> bool {
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::qrat::{self, Transcript};
    use crate::strategy::compile;
    use crate::strategy::tests::{cegar_derivation, tree_derivation};
    use check::strategy::Validation;
    use formats::aiger::Encoding;
    use formats::lrat::Writer;

    #[test]
    fn a_trimmed_proof_is_smaller_and_checks_as_lrat_and_as_qrat() {
        let mut sizes = [0, 0];
        for seed in 0..1000 {
            let formula = testkit::random_formula(seed);
            let derive = [tree_derivation, cegar_derivation][seed as usize / 8 % 2];
            let (prover, empty) = derive(&formula, seed);
            let mut compiled = compile(&formula, &prover, empty).unwrap();
            let validation = Validation::new(&formula, compiled.strategy()).unwrap();
            let [mut whole, mut trimmed] = [0; 2].map(|_| Writer::new(Vec::new(), Encoding::Ascii));
            let mut trimmer = LratTrimmer::new(validation.cnf().len());
            compiled.prove(&validation, &mut (&mut whole, &mut trimmer)).unwrap();
            let (mut checker, mut lemmas) = (validation.checker(), Transcript::default());
            trimmer.finish(&mut (&mut checker, (&mut trimmed, &mut lemmas)));
            checker.finish().unwrap();
            let mut text = Vec::new();
            qrat::write(&mut text, &formula, 0, compiled.strategy(), &validation, &lemmas).unwrap();
            let verified = check::qrat::check(&formula, &mut &text[..], false).unwrap();
            assert_eq!(verified.verdict().winner(), testkit::winner(&formula));
            sizes[0] += whole.finish().unwrap().len();
            sizes[1] += trimmed.finish().unwrap().len();
        }
        assert!(20 * sizes[1] < 19 * sizes[0], "{sizes:?}");
    }
}
