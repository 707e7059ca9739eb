//! All clauses in one allocation, and the removal of learned ones.

use super::Light;
use formula::Lit;
use std::num::NonZeroU32;
use support::{Hint, Journal, SHRUNK};

/// The words before the literals of a clause, counted backward.
const LENGTH: usize = 1;
/// Where the last search for a new watch ended, so that long clauses are not read again and again.
const RESUME: usize = 2;
const HINT: usize = 3;
/// 0 for a clause that was given, and 1 once it is handed over.
const GLUE: usize = 4;
const HEADER: usize = 4;

/// Learned clauses with at most this glue are kept for good.
const LASTING_GLUE: u32 = 2;
/// The first reduction keeps about so many other learned clauses, and later ones more.
const FIRST_KEPT: usize = if SHRUNK { 1 } else { 1000 };
const REMOVED: u32 = u32::MAX;

/// The position of a clause's first literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(NonZeroU32);

impl ClauseRef {
    #[inline]
    pub fn at(position: usize) -> ClauseRef {
        let position = i32::try_from(position).ok().and_then(|it| NonZeroU32::new(it as u32));
        ClauseRef(position.expect("the clauses fit in 8 GB"))
    }

    #[inline]
    pub fn position(self) -> usize {
        self.0.get() as usize
    }
}

#[derive(Default)]
pub struct Arena(Vec<u32>);

impl Arena {
    pub fn push(&mut self, lits: &[Lit], hint: Hint, glue: u32) -> ClauseRef {
        self.0.extend([glue, hint.to_bits(), 2, lits.len() as u32]);
        let clause = ClauseRef::at(self.0.len());
        self.0.extend(lits.iter().map(|lit| lit.index() as u32));
        clause
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> impl Iterator<Item = Lit> + '_ {
        let words = &self.0[clause.position()..][..self.word(clause, LENGTH) as usize];
        words.iter().map(|&word| Lit::from_index(word as usize))
    }

    #[inline]
    pub fn prefetch(&self, clause: ClauseRef) {
        prefetch_index::prefetch_index(&self.0, clause.position());
    }

    /// The place to resume the search for a watch, and the indices of the literals.
    #[inline]
    pub fn for_watching(&mut self, clause: ClauseRef) -> (&mut u32, &mut [u32]) {
        let length = self.word(clause, LENGTH) as usize;
        let (header, lits) = self.0[clause.position() - RESUME..].split_at_mut(RESUME);
        (&mut header[0], &mut lits[..length])
    }

    #[inline]
    pub fn hint(&self, clause: ClauseRef) -> Hint {
        Hint::from_bits(self.word(clause, HINT))
    }

    #[inline]
    fn word(&self, clause: ClauseRef, field: usize) -> u32 {
        self.0[clause.position() - field]
    }
}

impl Light {
    pub(super) fn attach(&mut self, lits: &[Lit], hint: Hint, glue: u32) -> ClauseRef {
        let clause = self.arena.push(lits, hint, glue);
        self.watch(clause, [lits[0], lits[1]], lits.len() == 2);
        if glue > LASTING_GLUE {
            self.learned.push(clause);
        }
        clause
    }

    /// Passes the units and the given clauses that are new since the last call to `take`.
    pub fn hand_over(
        &mut self,
        journal: &mut Journal,
        mut take: impl FnMut(&mut Journal, &[Lit], Hint),
    ) {
        self.backtrack(0);
        self.propagate_units(journal);
        if let Some(empty) = self.empty {
            return take(journal, &[], empty.into());
        }
        for &unit in &self.trail[std::mem::replace(&mut self.handed_units, self.trail.len())..] {
            take(journal, &[unit], self.units[unit.var().index()]);
        }
        let mut lits = Vec::new();
        while self.handed_words < self.arena.0.len() {
            let clause = ClauseRef::at(self.handed_words + HEADER);
            lits.clear();
            lits.extend(self.arena.lits(clause));
            self.handed_words += HEADER + lits.len();
            if self.arena.word(clause, GLUE) == 0 && !lits.iter().any(|&lit| self.is_true(lit)) {
                self.arena.0[clause.position() - GLUE] = 1;
                take(journal, &lits, self.arena.hint(clause));
            }
        }
    }

    fn kept_clauses(&self) -> usize {
        FIRST_KEPT + FIRST_KEPT * self.reductions / 20
    }

    pub(super) fn has_too_many_clauses(&self) -> bool {
        self.learned.len() > 2 * self.kept_clauses() + self.arena.0.len() / 200
    }

    /// Removes the worse half of the learned clauses, and all satisfied ones. Level 0 must be
    /// fully propagated, so that no clause is a reason and the watches stay valid.
    pub(super) fn reduce(&mut self) {
        self.reductions += 1;
        self.handed_words = 0;
        let (kept, arena) = (self.kept_clauses(), &mut self.arena);
        self.learned.sort_unstable_by_key(|&clause| (arena.word(clause, GLUE), !clause.position()));
        for clause in self.learned.drain(..).skip(kept) {
            arena.0[clause.position() - GLUE] = REMOVED;
        }
        self.watches.iter_mut().for_each(|watches| watches.0.clear());
        let old = std::mem::take(&mut self.arena);
        self.ticks += old.0.len() as u64;
        let (mut position, mut lits) = (HEADER, Vec::new());
        while position < old.0.len() {
            let clause = ClauseRef::at(position);
            lits.clear();
            lits.extend(old.lits(clause));
            position += lits.len() + HEADER;
            if old.word(clause, GLUE) != REMOVED && !lits.iter().any(|&lit| self.is_true(lit)) {
                self.attach(&lits, old.hint(clause), old.word(clause, GLUE));
            }
        }
    }
}
