//! The assignment, and how it outlasts a call.
//!
//! A refinement changes little of a large model, so the trail can stay from call to call, as far as new
//! clauses and assumptions allow. A literal can then have a lower level than those before it on the
//! trail, as in Nadel and Ryvchin, "Chronological Backtracking" (2018).

use super::{ASSUMPTION_LEVEL, Assigned, ClauseRef, Light};
use formula::Lit;
use support::Hint;

/// On a kept trail, the variables of new conflicts never come first.
const MOST_RESUMED_CALLS: u64 = 8;

impl Light {
    #[inline]
    pub(super) fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    #[inline(always)]
    pub(super) fn assign_at(&mut self, level: u32, lit: Lit, reason: Option<ClauseRef>) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] = Assigned { level, reason };
        self.trail.push(lit);
    }

    pub(super) fn assign_unit(&mut self, lit: Lit, hint: Hint) {
        self.units[lit.var().index()] = hint;
        self.assign_at(0, lit, None);
    }

    /// Backtracks just far enough that `lit`, which is not fixed, has no value.
    pub(super) fn unassign(&mut self, lit: Lit) {
        if self.values[lit.index()] != 0 {
            self.backtrack(self.level_of(lit) - 1);
        }
    }

    #[inline]
    pub(super) fn backtrack(&mut self, level: u32) {
        self.unassign_down_to(level, true);
    }

    #[inline]
    pub(super) fn unassign_down_to(&mut self, level: u32, saves_phases: bool) {
        let Some(&start) = self.level_starts.get(level as usize) else { return };
        let mut kept = start;
        for index in start..self.trail.len() {
            let lit = self.trail[index];
            if self.level_of(lit) <= level {
                self.trail[kept] = lit;
                kept += 1;
                continue;
            }
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            if saves_phases {
                self.decisions.save_phase(lit);
            }
            self.decisions.reopen(lit.var());
        }
        self.trail.truncate(kept);
        self.level_starts.truncate(level as usize);
        // What is kept may have been passed over for a literal that is true no more.
        self.propagated = self.propagated.min(start);
    }

    pub(super) fn may_resume(&self) -> bool {
        self.keeps_trail
            && self.level() > 0
            && self.resumed_calls < MOST_RESUMED_CALLS
            && !self.has_too_many_clauses()
    }

    /// Adds the new `assumptions` to the trail of the last call. Returns false if that is of no use.
    pub(super) fn resume(&mut self, assumptions: &[Lit]) -> bool {
        let mut rest = assumptions.iter();
        if !self.may_resume() || !self.assumed.iter().all(|old| rest.any(|new| new == old)) {
            return false;
        }
        self.resumed_calls += 1;
        for &lit in assumptions {
            if !self.is_true(lit) || self.level_of(lit) > ASSUMPTION_LEVEL {
                if self.is_fixed(!lit) {
                    return false;
                }
                self.unassign(lit);
                if self.level() == 0 {
                    return false;
                }
                self.assign_at(ASSUMPTION_LEVEL, lit, None);
            }
        }
        self.assumed.clear();
        let is_decision = |lit: &&Lit| self.assigned[lit.var().index()].reason.is_none();
        self.assumed.extend(assumptions.iter().filter(is_decision));
        true
    }

    /// Watches the literals that are false last, and mends a clause that is false or unit.
    pub(super) fn attach_under_trail(&mut self, lits: &mut [Lit], hint: Hint) {
        for first in 0..2 {
            let lateness = |&at: &usize| match self.is_false(lits[at]) {
                true => self.level_of(lits[at]),
                false => u32::MAX,
            };
            let latest = (first..lits.len()).rev().max_by_key(lateness).expect("it has two");
            lits.swap(first, latest);
        }
        // A true literal must not outlast the reason that it has now.
        let is_late = self.is_false(lits[1]) && self.level_of(lits[0]) > self.level_of(lits[1]);
        if self.is_false(lits[0]) || is_late {
            self.unassign(lits[0]);
        }
        let clause = self.attach(lits, hint, 0);
        if self.is_false(lits[1]) && !self.is_true(lits[0]) {
            self.assign_at(self.level_of(lits[1]), lits[0], Some(clause));
        }
    }
}
