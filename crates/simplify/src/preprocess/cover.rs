//! Hidden tautologies, hidden literals and covered clauses.
//!
//! All three assume that a clause is false and see what follows. Propagation adds *hidden*
//! literals to the clause. A literal that all resolvents on one pivot share is *covered*, and is
//! added too. If the longer clause is implied or blocked, the clause itself can go.

use super::store::Chore;
use super::{ClauseId, Edit, Preprocessor, Technique, Witness};
use formula::Lit;

const CLAUSE_TICKS: u64 = 1000;
/// These techniques may take some ticks, one part in so many of the rest, and more for a success.
const FREE_TICKS: i64 = 12_000_000;
const TICK_SHARE: u64 = 6;
const SUCCESS_TICKS: i64 = 3000;
const LENGTH_LIMIT: usize = 100;
/// Undoing a step costs one lemma for each clause of the pivot's variable.
const PIVOT_OCCURRENCE_LIMIT: usize = 32;

/// The trail grew by covered literals, from length `start` to length `end`.
struct Covering {
    pivot: Lit,
    start: usize,
    end: usize,
    /// The partners that did not clash.
    partners: Vec<ClauseId>,
}

enum Ending {
    Conflict(ClauseId),
    Blocked(Lit),
}

impl Preprocessor<'_> {
    pub(super) fn remove_hidden_and_covered(&mut self) {
        let techniques =
            [Technique::HiddenTautologies, Technique::HiddenLiterals, Technique::CoveredClauses];
        if !techniques.iter().any(|&technique| self.techniques.has(technique)) {
            return;
        }
        let mut is_changed = vec![false; self.store.levels.len()];
        self.store
            .take_changed(Chore::Covering)
            .iter()
            .for_each(|var| is_changed[var.index()] = true);
        let is_candidate = |&clause: &ClauseId| {
            (2..=LENGTH_LIMIT).contains(&self.store.length(clause))
                && self.store.lits(clause).iter().any(|lit| is_changed[lit.var().index()])
        };
        let candidates: Vec<ClauseId> = self.store.live_clauses().filter(is_candidate).collect();
        self.store.ticks += (self.store.clauses.len() / 4 + self.store.live_clause_count()) as u64;
        // The newest clauses first, as a round may not get through all.
        for clause in candidates.into_iter().rev() {
            if self.is_done() || !self.may_cover() {
                return;
            }
            if self.store.is_live(clause) {
                if !self.remove_hidden(clause) && self.techniques.has(Technique::CoveredClauses) {
                    self.remove_if_covered(clause);
                }
                let reward = if self.store.is_live(clause) { 0 } else { SUCCESS_TICKS };
                self.covering_ticks += self.store.ticks as i64 - reward;
                self.trail.clear();
                self.settle();
            }
        }
    }

    fn may_cover(&self) -> bool {
        self.covering_ticks < FREE_TICKS + (self.budget.spent() / TICK_SHARE) as i64
    }

    /// Returns whether `clause` is gone. If not, and nothing conflicts, the trail falsifies it.
    fn remove_hidden(&mut self, clause: ClauseId) -> bool {
        let mut conflict = None;
        for position in 0..self.store.length(clause) {
            let lit = self.store.lits(clause)[position];
            if self.trail.is_true(lit) {
                conflict = self.trail.reason(lit);
            } else if !self.trail.is_true(!lit) {
                self.trail.assign(!lit, None);
                conflict = self.propagate(Some(clause), CLAUSE_TICKS);
            }
            if conflict.is_some() {
                break;
            }
        }
        let (hints, assumed) = self.explain(conflict.unwrap_or(clause), 0);
        let is_needed = |lit: Lit| assumed.contains(&!lit) || self.trail.is_true(lit);
        let needed: Vec<Lit> =
            self.store.lits(clause).iter().copied().filter(|&lit| is_needed(lit)).collect();
        if conflict.is_some() && self.techniques.has(Technique::HiddenTautologies) {
            self.note(Technique::HiddenTautologies);
            self.store.delete(clause, &hints);
        } else if needed.len() < self.store.length(clause)
            && self.techniques.has(Technique::HiddenLiterals)
        {
            self.note(Technique::HiddenLiterals);
            self.store.strengthen(clause, |lit| needed.contains(&lit), &hints);
        } else {
            return conflict.is_some();
        }
        true
    }

    fn remove_if_covered(&mut self, clause: ClauseId) {
        let mut coverings = Vec::new();
        let mut next = 0;
        let ending = loop {
            let Some(&assumed) = self.trail.lits.get(next) else { return };
            next += 1;
            if self.store.ticks > 2 * CLAUSE_TICKS || self.trail.lits.len() > 2 * LENGTH_LIMIT {
                return;
            }
            let pivot = !assumed;
            if !self.store.is_existential(pivot)
                || self.store.count_both(pivot.var()) > PIVOT_OCCURRENCE_LIMIT
            {
                continue;
            }
            let Some((shared, partners)) = self.covered_literals(pivot) else { continue };
            if partners.is_empty() {
                break Ending::Blocked(pivot);
            }
            let start = self.trail.lits.len();
            shared.into_iter().for_each(|lit| self.trail.assign(!lit, None));
            coverings.push(Covering { pivot, start, end: self.trail.lits.len(), partners });
            if let Some(conflict) = self.propagate(Some(clause), 2 * CLAUSE_TICKS) {
                break Ending::Conflict(conflict);
            }
        };
        self.note(Technique::CoveredClauses);
        self.record_cover(clause, coverings, ending);
    }

    /// The partners of `pivot` that do not clash, and the open outer literals that they all have.
    /// It is `None` if there are such partners, but no such literals.
    fn covered_literals(&mut self, pivot: Lit) -> Option<(Vec<Lit>, Vec<ClauseId>)> {
        self.store.tidy(!pivot);
        self.store.ticks += 2 + 2 * self.store.count(!pivot) as u64;
        let horizon = self.store.horizon(pivot);
        let (mut shared, mut partners): (Vec<Lit>, _) = (Vec::new(), Vec::new());
        for &partner in self.store.listed(!pivot) {
            let lits = self.store.lits(partner);
            let outer = lits
                .iter()
                .copied()
                .filter(|&lit| lit != !pivot && self.store.level(lit) <= horizon);
            if outer.clone().any(|lit| self.trail.is_true(lit)) {
                continue;
            }
            if partners.is_empty() {
                shared.extend(outer.filter(|&lit| !self.trail.is_true(!lit)));
            } else {
                shared.retain(|lit| lits.binary_search(lit).is_ok());
            }
            if shared.is_empty() {
                return None;
            }
            partners.push(partner);
        }
        Some((shared, partners))
    }

    /// Writes the chain of ever longer clauses, each of which replaces the one before.
    fn record_cover(&mut self, clause: ClauseId, coverings: Vec<Covering>, ending: Ending) {
        self.store.remove(clause);
        let (mut current, mut known) = (clause, 0);
        for Covering { pivot, start, end, partners } in coverings {
            let deleted = self.add_hidden_literals(current, known, start);
            let implied = self.weaken(deleted, end);
            let witness = |partner| Witness { deleted, partner, implied };
            self.patch(pivot, vec![deleted], partners.into_iter().map(witness).collect());
            if let Some(Edit::Patch(patch)) = self.store.steps.last_mut() {
                patch.kept.push(implied);
            }
            (current, known) = (implied, end);
        }
        match ending {
            Ending::Conflict(conflict) => {
                let hints = self.explain(conflict, known).0.into();
                self.store.steps.push(Edit::Delete { clause: current, hints });
            }
            Ending::Blocked(pivot) => {
                let blocked = self.add_hidden_literals(current, known, self.trail.lits.len());
                self.patch(pivot, vec![blocked], Vec::new());
            }
        }
    }

    /// Replaces `clause`, which has the first `known` literals, by one with the first `end`.
    fn add_hidden_literals(&mut self, clause: ClauseId, known: usize, end: usize) -> ClauseId {
        if end == self.store.length(clause) {
            return clause;
        }
        let longer = self.weaken(clause, end);
        let reasons = self.trail.lits[known..end].iter().filter_map(|&lit| self.trail.reason(lit));
        self.store.steps.push(Edit::Delete { clause, hints: reasons.chain([longer]).collect() });
        longer
    }

    /// Records the clause that the first `end` literals of the trail falsify.
    fn weaken(&mut self, clause: ClauseId, end: usize) -> ClauseId {
        let mut lits: Vec<Lit> = self.trail.lits[..end].iter().map(|&lit| !lit).collect();
        lits.sort_unstable();
        let weaker = self.store.register(&lits);
        self.store.steps.push(Edit::Add { clause: weaker, hints: [clause].into() });
        weaker
    }
}
