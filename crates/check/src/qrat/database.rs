//! The live clauses, with what unit propagation makes of them as they come and go.
//!
//! The base assignment follows from the live clauses and from a few standing assumptions. These
//! negate literals that many clauses in a row have in common, such as the condition of a case, so
//! that their consequences are not propagated anew for each check. The base is brought up to date
//! only when a check starts, and may hold a conflict.

use super::clauses::{ClauseRef, Clauses};
use super::propagate::Propagator;
use formula::{Level, Lit, Player};

/// After so many checks in a row, a literal's negation becomes a standing assumption. Tests and
/// fuzzers have short proofs, which must get there too.
const STREAK: u32 = if cfg!(debug_assertions) { 2 } else { 12 };

#[derive(Debug)]
pub(super) struct Database {
    propagator: Propagator,
    levels: Vec<Level>,
    /// By level: how many literals of the live clauses it has.
    level_uses: Vec<usize>,
    /// By literal. Clauses that are not live are dropped when they are met.
    occurrences: Vec<Vec<ClauseRef>>,
    assumptions: Vec<Lit>,
    /// By literal: the last check that had it, and how many in a row did.
    streaks: Vec<(u32, u32)>,
    check_count: u32,
}

impl Database {
    /// No clause is live at first.
    pub fn new(clauses: Clauses, levels: Vec<Level>) -> Database {
        Database {
            propagator: Propagator::new(clauses, levels.len()),
            level_uses: vec![0; levels.iter().max().map_or(0, |level| level.index() + 1)],
            occurrences: vec![Vec::new(); 2 * levels.len()],
            assumptions: Vec::new(),
            streaks: vec![(0, 0); 2 * levels.len()],
            check_count: 0,
            levels,
        }
    }

    pub fn into_parts(mut self) -> (Clauses, Vec<Level>) {
        self.propagator.clauses.retire_all();
        (self.propagator.clauses, self.levels)
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.propagator.clauses.lits(clause)
    }

    pub fn level(&self, lit: Lit) -> Level {
        self.levels[lit.var().index()]
    }

    /// Whether `lit` is existential and quantified after `pivot`.
    pub fn is_inner(&self, lit: Lit, pivot: Lit) -> bool {
        self.level(lit).player() == Player::Exists && self.level(lit) > self.level(pivot)
    }

    pub fn live_clauses(&self) -> impl Iterator<Item = ClauseRef> {
        self.propagator.clauses.live()
    }

    /// The last level that is not after `lit`, once the opponent's unused blocks are dropped.
    pub fn last_outer_level(&self, lit: Lit) -> Level {
        let mut level = self.level(lit);
        while self.level_uses.get(level.index() + 1) == Some(&0) {
            level.0 += 2;
        }
        level
    }

    pub fn is_needed(&self, clause: ClauseRef) -> bool {
        self.propagator.clauses.header(clause).is_needed
    }

    pub fn need(&mut self, clause: ClauseRef) {
        self.propagator.clauses.open(clause).0.is_needed = true;
    }

    /// The live clause with `lit` at `position`, counted from 0 without gaps in some order.
    pub fn containing(&mut self, lit: Lit, position: usize) -> Option<ClauseRef> {
        let clauses = &mut self.occurrences[lit.index()];
        while !self.propagator.clauses.header(*clauses.get(position)?).is_live {
            clauses.swap_remove(position);
        }
        Some(clauses[position])
    }

    /// Whether the clauses are plainly false, before any check. If so, this marks the reasons as
    /// needed, and fails with the universal literal that is forced, if that is the cause.
    pub fn ensure_unrefuted(&mut self) -> Result<(), Option<Lit>> {
        let mut forced = None;
        let outcome = self.propagator.complete_base(|lit| {
            if self.levels[lit.var().index()].player() == Player::Forall {
                forced.get_or_insert(lit);
            }
        });
        match (forced, outcome) {
            (Some(forced), _) => self.propagator.justify(forced.var()),
            (None, Err(conflict)) => self.propagator.justify_conflict(conflict),
            (None, Ok(())) => return Ok(()),
        }
        Err(forced)
    }

    pub fn insert(&mut self, clause: ClauseRef) {
        let (header, lits) = self.propagator.clauses.open(clause);
        header.is_live = true;
        for lit in lits {
            self.level_uses[self.levels[lit.var().index()].index()] += 1;
            self.occurrences[lit.index()].push(clause);
        }
        self.propagator.watch(clause);
        self.propagator.repair(clause);
    }

    pub fn remove(&mut self, clause: ClauseRef) {
        let (header, lits) = self.propagator.clauses.open(clause);
        header.is_live = false;
        lits.iter().for_each(|lit| self.level_uses[self.levels[lit.var().index()].index()] -= 1);
        if let Some(implied) = self.propagator.implied_by(clause)
            && !self.finds_other_reason(implied)
        {
            self.retract(vec![implied]);
        }
    }

    /// This spares taking back all that follows from `lit`, only to derive it again.
    fn finds_other_reason(&mut self, lit: Lit) -> bool {
        let mut position = 0;
        while let Some(clause) = self.containing(lit, position) {
            if self.propagator.adopt_reason(lit, clause) {
                return true;
            }
            position += 1;
        }
        false
    }

    /// Starts a check by making `clause` false. Returns whether that gives a conflict, whose
    /// reasons are then marked as needed. End the check with [`Database::end_check`].
    pub fn start_check(&mut self, clause: &[Lit]) -> bool {
        self.check_count += 1;
        for lit in clause {
            let (last, length) = self.streaks[lit.index()];
            let length = if last + 1 == self.check_count { length + 1 } else { 1 };
            self.streaks[lit.index()] = (self.check_count, length);
        }
        let is_stale = |lit: &mut Lit| self.streaks[(!*lit).index()].0 != self.check_count;
        let stale = self.assumptions.extract_if(.., is_stale).collect();
        self.retract(stale);
        for &lit in clause {
            let is_open = !self.propagator.is_true(lit) && !self.propagator.is_true(!lit);
            if self.streaks[lit.index()].1 >= STREAK && is_open {
                self.propagator.assign(!lit, None);
                self.assumptions.push(!lit);
            }
        }
        let outcome = self.propagator.complete_base(|_| {});
        outcome.map_err(|conflict| self.propagator.justify_conflict(conflict)).is_err()
            || self.falsify(clause)
    }

    /// Within a check: whether making `lits` false as well gives a conflict.
    pub fn refutes(&mut self, lits: &[Lit]) -> bool {
        let length = self.propagator.trail.len();
        let is_refuted = self.falsify(lits);
        self.propagator.backtrack(length);
        is_refuted
    }

    pub fn end_check(&mut self) {
        self.propagator.backtrack(0);
    }

    fn falsify(&mut self, lits: &[Lit]) -> bool {
        for &lit in lits {
            if self.propagator.is_true(lit) {
                self.propagator.justify(lit.var());
                return true;
            } else if !self.propagator.is_true(!lit) {
                self.propagator.assign(!lit, None);
            }
        }
        let outcome = self.propagator.propagate();
        outcome.map_err(|conflict| self.propagator.justify_conflict(conflict)).is_err()
    }

    /// Takes `lits` out of the base, with all that rests on them, and puts back what has other
    /// reasons.
    fn retract(&mut self, mut lits: Vec<Lit>) {
        lits.iter().for_each(|&lit| self.propagator.unassign(lit));
        let mut next = 0;
        while let Some(&lit) = lits.get(next) {
            let mut position = 0;
            while let Some(clause) = self.containing(!lit, position) {
                if let Some(implied) = self.propagator.implied_by(clause) {
                    self.propagator.unassign(implied);
                    lits.push(implied);
                }
                position += 1;
            }
            next += 1;
        }
        for lit in lits {
            let mut position = 0;
            while let Some(clause) = self.containing(lit, position) {
                self.propagator.repair(clause);
                position += 1;
            }
        }
    }
}
