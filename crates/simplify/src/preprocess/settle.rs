//! The cheap techniques that follow every change: units, universal reduction and pure literals.

use super::{ClauseId, Edit, Preprocessor, Technique};
use formula::{Lit, Var};

impl Preprocessor<'_> {
    /// Applies the cheap techniques and subsumption until nothing changes.
    pub(super) fn settle(&mut self) {
        while self.store.empty.is_none() {
            if let Some(clause) = self.store.next_unsettled() {
                self.settle_clause(clause);
            } else if let Some(var) = self.store.maybe_pure.pop() {
                self.remove_if_pure(var);
            } else if !self.subsume_next() {
                break;
            }
        }
    }

    fn settle_clause(&mut self, clause: ClauseId) {
        if !self.store.is_live(clause) {
            return;
        }
        let lits = self.store.lits(clause);
        if let Some(unit) = lits.iter().find_map(|lit| self.units[lit.index()]) {
            return self.store.delete(clause, &[unit]);
        }
        let mut hints: Vec<ClauseId> =
            lits.iter().filter_map(|&lit| self.units[(!lit).index()]).collect();
        if !hints.is_empty() {
            hints.push(clause);
            return self.store.strengthen(
                clause,
                |lit| self.units[(!lit).index()].is_none(),
                &hints,
            );
        }
        let existentials = lits.iter().filter(|&&lit| self.store.is_existential(lit));
        let last = existentials.map(|&lit| self.store.level(lit)).max();
        let stays = |lit: &Lit| Some(self.store.level(*lit)) <= last;
        if !lits.iter().all(stays) {
            let reduced: Vec<Lit> = lits.iter().copied().filter(stays).collect();
            let to = self.store.insert(&reduced);
            self.store.remove(clause);
            self.store.steps.push(Edit::Reduce { from: clause, to });
        } else if let &[lit] = lits
            && self.techniques.has(Technique::Units)
        {
            self.assign_unit(lit, clause);
        } else {
            self.subsumption.enqueue(clause);
        }
    }

    /// The unit clause outlives the other clauses of its variable, and then goes as a pure one.
    fn assign_unit(&mut self, lit: Lit, unit: ClauseId) {
        self.note(Technique::Units);
        self.units[lit.index()] = Some(unit);
        for clause in [lit, !lit].map(|lit| self.store.clauses_with(lit)).concat() {
            if clause != unit {
                self.store.unsettle(clause);
            }
        }
        self.store.maybe_pure.push(lit.var());
    }

    fn remove_if_pure(&mut self, var: Var) {
        let lit = var.lit(self.store.count(var.positive()) > 0);
        if self.store.count(lit) == 0 || self.store.count(!lit) > 0 {
            return;
        }
        if self.units[lit.index()].take().is_none() {
            if !self.techniques.has(Technique::PureLiterals) {
                return;
            }
            self.note(Technique::PureLiterals);
        }
        let clauses = self.store.clauses_with(lit);
        if self.store.is_existential(lit) {
            self.patch(lit, clauses, Vec::new());
        } else {
            self.shrink(lit, &clauses);
        }
    }
}
