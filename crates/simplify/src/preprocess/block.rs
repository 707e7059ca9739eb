//! Blocked clauses and blocked universal literals: all resolvents clash on an outer literal.

use super::store::Chore;
use super::{ClauseId, Edit, Patch, Preprocessor, Shrink, Technique, Witness};
use formula::Lit;

/// Literals with more partners than this are rarely blocked, and dear to check.
const PARTNER_LIMIT: usize = 200;
/// Universal variables are few, and occur more often.
const UNIVERSAL_PARTNER_LIMIT: usize = 1000;

impl Preprocessor<'_> {
    pub(super) fn remove_blocked(&mut self) {
        for var in self.store.take_changed(Chore::Blocking) {
            for pivot in [var.positive(), var.negative()] {
                if self.is_done() {
                    return;
                }
                self.remove_blocked_on(pivot);
            }
        }
    }

    fn remove_blocked_on(&mut self, pivot: Lit) {
        let is_existential = self.store.is_existential(pivot);
        let (technique, limit) = match is_existential {
            true => (Technique::BlockedClauses, PARTNER_LIMIT),
            false => (Technique::BlockedLiterals, UNIVERSAL_PARTNER_LIMIT),
        };
        if !self.techniques.has(technique) || self.store.count(!pivot) > limit {
            return;
        }
        let mut partners = self.store.clauses_with(!pivot);
        let mut blocked = self.store.clauses_with(pivot);
        blocked.retain(|&clause| self.clashes_with_all(clause, pivot, &mut partners));
        if blocked.is_empty() {
            return;
        }
        self.uses[technique as usize] += blocked.len() as u64;
        if is_existential {
            self.patch(pivot, blocked, Vec::new());
        } else {
            self.shrink(pivot, &blocked);
        }
        self.settle();
    }

    /// A partner that does not clash moves to the front, as it may well stop the next clause too.
    fn clashes_with_all(
        &mut self,
        clause: ClauseId,
        pivot: Lit,
        partners: &mut [ClauseId],
    ) -> bool {
        let horizon = self.store.horizon(pivot);
        self.set_marks(clause, true);
        let mut ticks = self.store.length(clause);
        let clashes = |&lit: &Lit| {
            self.marks[(!lit).index()] && lit != !pivot && self.store.level(lit) <= horizon
        };
        let survivor = partners.iter().position(|&partner| {
            ticks += 4 + self.store.length(partner) / 2;
            !self.store.lits(partner).iter().any(clashes)
        });
        self.set_marks(clause, false);
        self.store.ticks += 2 + ticks as u64 / 2;
        survivor.inspect(|&index| partners.swap(0, index)).is_none()
    }

    /// Deletes clauses with the existential `pivot`, for the reason that [`Patch`] describes.
    /// A clause of the trace that was never live only has its step recorded.
    pub(super) fn patch(&mut self, pivot: Lit, deleted: Vec<ClauseId>, witnesses: Vec<Witness>) {
        for &clause in &deleted {
            if self.store.is_live(clause) {
                self.store.remove(clause);
            }
        }
        let (kept, partners) = (self.store.clauses_with(pivot), self.store.clauses_with(!pivot));
        let horizon = self.store.horizon(pivot);
        let patch = Patch { pivot, horizon, deleted, kept, partners, witnesses };
        self.store.steps.push(Edit::Patch(Box::new(patch)));
    }

    /// Removes the universal `pivot` from `clauses`, for the reason that [`Shrink`] describes.
    pub(super) fn shrink(&mut self, pivot: Lit, clauses: &[ClauseId]) {
        let mut shrunk = Vec::with_capacity(clauses.len());
        for &clause in clauses {
            let rest: Vec<Lit> =
                self.store.lits(clause).iter().copied().filter(|&lit| lit != pivot).collect();
            shrunk.push((clause, self.store.insert(&rest)));
            self.store.remove(clause);
        }
        let (kept, partners) = (self.store.clauses_with(pivot), self.store.clauses_with(!pivot));
        self.store.steps.push(Edit::Shrink(Box::new(Shrink { pivot, shrunk, kept, partners })));
    }
}
