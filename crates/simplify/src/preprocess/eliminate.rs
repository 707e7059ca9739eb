//! Bounded variable elimination: replaces the clauses of a variable by their resolvents.

use super::store::Chore;
use super::{ClauseId, LAST_EXCESS, Preprocessor, Technique, Witness, normalise};
use formula::{Lit, Var};

const PAIR_LIMIT: usize = 10_000;
const RESOLVENT_LENGTH_LIMIT: usize = 200;

impl Preprocessor<'_> {
    /// Eliminates each changed variable that adds at most `excess` clauses.
    pub(super) fn eliminate_variables(&mut self, excess: usize) {
        if !self.techniques.has(Technique::Elimination) {
            return;
        }
        let mut candidates = self.store.take_changed(Chore::Elimination);
        candidates.retain(|var| self.store.is_existential(var.positive()));
        candidates.sort_by_cached_key(|&var| self.pair_count(var));
        for var in candidates {
            if self.is_done() {
                return;
            }
            if (1..=PAIR_LIMIT).contains(&self.pair_count(var)) {
                let is_peeled = self.peels && self.store.is_innermost(var.positive());
                self.try_eliminate(var.positive(), if is_peeled { LAST_EXCESS } else { excess });
            }
        }
    }

    fn pair_count(&self, var: Var) -> usize {
        self.store.count(var.positive()) * self.store.count(var.negative())
    }

    fn try_eliminate(&mut self, pivot: Lit, excess: usize) {
        let (positives, negatives) =
            (self.store.clauses_with(pivot), self.store.clauses_with(!pivot));
        // The variable's value will be computed from the rest of its clauses, so it must see them.
        let horizon = self.store.horizon(pivot);
        let mut lits =
            positives.iter().chain(&negatives).flat_map(|&clause| self.store.lits(clause));
        if lits.any(|&lit| self.store.level(lit) > horizon) {
            return;
        }
        let limit = positives.len() + negatives.len() + excess;
        let Some(pairs) = self.resolvable_pairs(pivot, &positives, &negatives, limit) else {
            return;
        };
        self.note(Technique::Elimination);
        let mut resolvent = Vec::new();
        let mut witnesses = Vec::with_capacity(pairs.len());
        for [deleted, partner] in pairs {
            resolvent.clear();
            let lits = self.store.lits(deleted).iter().chain(self.store.lits(partner));
            resolvent.extend(lits.filter(|lit| lit.var() != pivot.var()));
            normalise(&mut resolvent);
            let implied = self.store.add(&resolvent, &[deleted, partner]);
            witnesses.push(Witness { deleted, partner, implied });
        }
        self.patch(pivot, positives, witnesses);
        self.patch(!pivot, negatives, Vec::new());
        self.settle();
    }

    /// The pairs whose resolvent is no tautology, unless they are too many or one is too long.
    fn resolvable_pairs(
        &mut self,
        pivot: Lit,
        positives: &[ClauseId],
        negatives: &[ClauseId],
        limit: usize,
    ) -> Option<Vec<[ClauseId; 2]>> {
        let mut pairs = Vec::new();
        for &positive in positives {
            self.set_marks(positive, true);
            let mut longest = 0;
            for &negative in negatives {
                let lits = self.store.lits(negative);
                if !lits.iter().any(|&lit| self.marks[(!lit).index()] && lit != !pivot) {
                    let new = lits.iter().filter(|lit| !self.marks[lit.index()]).count();
                    longest = longest.max(self.store.length(positive) + new - 2);
                    pairs.push([positive, negative]);
                }
                self.store.ticks += 1 + self.store.length(negative) as u64 / 4;
            }
            self.set_marks(positive, false);
            if pairs.len() > limit || longest > RESOLVENT_LENGTH_LIMIT {
                return None;
            }
        }
        Some(pairs)
    }
}
