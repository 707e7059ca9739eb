//! Turns the propagation steps of a refutation into chains of resolutions.

use super::twins::Twins;
use formula::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use support::{Budget, HintKind, Justification, Lemma};

/// The most resolutions in a refutation. Its interpolant has up to as many wires.
const RESOLUTION_LIMIT: usize = 20_000;
/// What a resolution costs, here and in the interpolant.
const TICKS_PER_RESOLUTION: u64 = 30;

/// A clause is resolved with each of the others in turn, on the variable given with it.
pub struct Chain {
    pub start: Lemma,
    pub resolutions: Vec<(Lemma, Var)>,
}

#[derive(Default)]
pub struct Chains {
    known: FxHashMap<Lemma, Chain>,
    is_true: Vec<bool>,
    is_needed: Vec<bool>,
}

impl Chains {
    /// The chain of a derived lemma that `trace` has returned.
    pub fn of(&self, lemma: Lemma) -> &Chain {
        &self.known[&lemma]
    }

    /// The lemmas that `last` rests on, in order and with itself, unless they are too many.
    pub fn trace(&mut self, twins: &Twins, last: Lemma, budget: &mut Budget) -> Option<Vec<Lemma>> {
        self.is_true.resize(2 * twins.var_count(), false);
        self.is_needed.resize(twins.var_count(), false);
        let (mut seen, mut pending) = (FxHashSet::from_iter([last]), vec![last]);
        let mut allowance = RESOLUTION_LIMIT;
        while let Some(lemma) = pending.pop() {
            let Justification::Propagation(entry) = twins.journal.steps()[lemma.index()] else {
                continue;
            };
            if !self.known.contains_key(&lemma) {
                let chain = self.find_chain(twins, lemma, entry)?;
                self.known.insert(lemma, chain);
            }
            let Chain { start, resolutions } = self.of(lemma);
            budget.charge(TICKS_PER_RESOLUTION * (1 + resolutions.len() as u64));
            allowance = allowance.checked_sub(resolutions.len())?;
            let cited = resolutions.iter().map(|&(lemma, _)| lemma).chain([*start]);
            pending.extend(cited.filter(|&lemma| seen.insert(lemma)));
        }
        let mut lemmas: Vec<Lemma> = seen.into_iter().collect();
        lemmas.sort_unstable_by_key(|lemma| lemma.index());
        Some(lemmas)
    }

    fn find_chain(&mut self, twins: &Twins, lemma: Lemma, entry: u32) -> Option<Chain> {
        let mut trail: Vec<(Lit, Option<Lemma>)> =
            twins.clause(lemma).map(|lit| (!lit, None)).collect();
        trail.iter().for_each(|(lit, _)| self.is_true[lit.index()] = true);
        let conflict = self.propagate(twins, entry, &mut trail);
        for lit in conflict.into_iter().flat_map(|conflict| twins.clause(conflict)) {
            self.is_needed[lit.var().index()] = true;
        }
        let mut resolutions = Vec::new();
        for (lit, reason) in trail.into_iter().rev() {
            if let Some(reason) = reason.filter(|_| self.is_needed[lit.var().index()]) {
                twins.clause(reason).for_each(|other| self.is_needed[other.var().index()] = true);
                resolutions.push((reason, lit.var()));
            }
            (self.is_true[lit.index()], self.is_needed[lit.var().index()]) = (false, false);
        }
        Some(Chain { start: conflict?, resolutions })
    }

    /// Returns the hint that becomes false.
    fn propagate(
        &mut self,
        twins: &Twins,
        entry: u32,
        trail: &mut Vec<(Lit, Option<Lemma>)>,
    ) -> Option<Lemma> {
        loop {
            let assigned = trail.len();
            for hint in twins.journal.propagation_at(entry).1 {
                let HintKind::Lemma(hint) = hint.kind() else { continue };
                let mut open = twins.clause(hint).filter(|&lit| !self.is_true[(!lit).index()]);
                match (open.next(), open.next()) {
                    (None, _) => return Some(hint),
                    (Some(unit), None) if !self.is_true[unit.index()] => {
                        self.is_true[unit.index()] = true;
                        trail.push((unit, Some(hint)));
                    }
                    _ => {}
                }
            }
            if trail.len() == assigned {
                return None;
            }
        }
    }
}
