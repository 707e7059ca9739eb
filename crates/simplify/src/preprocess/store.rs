//! The live clauses, with occurrence lists and a note of which variables have changed.

use super::trace::{ClauseId, Edit};
use formula::{Cnf, Level, Lit, Player, Var};
use std::collections::VecDeque;

/// The kinds of work that a change to a variable's clauses can make worth repeating.
#[derive(Clone, Copy)]
pub enum Chore {
    Elimination,
    Blocking,
    Covering,
}

#[derive(Clone, Copy)]
struct Header {
    /// One bit for each variable, modulo 64.
    signature: u64,
    length: u32,
    is_live: bool,
    is_unsettled: bool,
}

#[derive(Default)]
pub struct Store {
    /// Every clause that ever lived, sorted and without repeats.
    pub clauses: Cnf,
    pub steps: Vec<Edit>,
    /// The level in the input of each variable, or of its twin.
    pub levels: Vec<Level>,
    pub empty: Option<ClauseId>,
    pub ticks: u64,
    headers: Vec<Header>,
    /// By literal. Dead clauses stay until the list is next read.
    occurrences: Vec<Vec<ClauseId>>,
    counts: Vec<u32>,
    live_clauses: usize,
    live_literals: usize,
    /// Clauses that may be reducible, unit or false in part.
    unsettled: VecDeque<ClauseId>,
    /// Variables of which one literal has just vanished.
    pub maybe_pure: Vec<Var>,
    /// By variable: one bit for each chore.
    chores: Vec<u8>,
    /// By level: the first later universal level that still occurs, less one.
    horizons: Vec<Level>,
}

impl Store {
    pub fn add_variable(&mut self, level: Level) -> Var {
        self.levels.push(level);
        self.occurrences.extend([Vec::new(), Vec::new()]);
        self.counts.extend([0, 0]);
        self.chores.push(u8::MAX);
        Var::new(self.levels.len() - 1)
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.levels.len()).map(Var::new)
    }

    #[inline]
    pub fn level(&self, lit: Lit) -> Level {
        self.levels[lit.var().index()]
    }

    #[inline]
    pub fn is_existential(&self, lit: Lit) -> bool {
        self.level(lit).player() == Player::Exists
    }

    /// The last level that `lit` may read. Existential blocks merge when no universal variable
    /// between them occurs any more.
    #[inline]
    pub fn horizon(&self, lit: Lit) -> Level {
        if self.is_existential(lit) {
            self.horizons[self.level(lit).index()]
        } else {
            self.level(lit)
        }
    }

    /// Whether no universal variable comes after the existential `lit`.
    pub fn is_innermost(&self, lit: Lit) -> bool {
        Some(&self.horizon(lit)) == self.horizons.last()
    }

    pub fn update_horizons(&mut self) {
        let innermost = self.levels.iter().max().map_or(0, |level| level.index());
        let mut is_universal = vec![false; innermost + 2];
        for lit in self.vars().map(Var::positive).filter(|&lit| self.occurs(lit.var())) {
            is_universal[self.level(lit).index()] = !self.is_existential(lit);
        }
        let mut horizons = vec![Level(innermost as u32); innermost + 2];
        for level in (0..=innermost).rev() {
            horizons[level] =
                if is_universal[level + 1] { Level(level as u32) } else { horizons[level + 1] };
        }
        if horizons != self.horizons {
            self.chores.fill(u8::MAX);
        }
        self.horizons = horizons;
        self.ticks += self.levels.len() as u64;
    }

    #[inline]
    pub fn lits(&self, clause: ClauseId) -> &[Lit] {
        &self.clauses[clause.index()]
    }

    #[inline]
    pub fn length(&self, clause: ClauseId) -> usize {
        self.headers[clause.index()].length as usize
    }

    #[inline]
    pub fn is_live(&self, clause: ClauseId) -> bool {
        self.headers[clause.index()].is_live
    }

    /// False if `small` is dead or has a variable that `large` lacks. True proves nothing.
    #[inline]
    pub fn may_fit_in(&self, small: ClauseId, large: ClauseId) -> bool {
        let (small, large) = (self.headers[small.index()], self.headers[large.index()]);
        small.signature & !large.signature == 0
            && small.length <= large.length
            && small.is_live
            && large.is_live
    }

    #[inline]
    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    #[inline]
    pub fn count_both(&self, var: Var) -> usize {
        self.count(var.positive()) + self.count(var.negative())
    }

    pub fn occurs(&self, var: Var) -> bool {
        self.count_both(var) > 0
    }

    pub fn live_clause_count(&self) -> usize {
        self.live_clauses
    }

    pub fn live_literal_count(&self) -> usize {
        self.live_literals
    }

    pub fn live_clauses(&self) -> impl Iterator<Item = ClauseId> + '_ {
        (0..self.headers.len() as u32).map(ClauseId).filter(|&clause| self.is_live(clause))
    }

    /// Drops the dead clauses from the list of `lit`.
    #[inline]
    pub fn tidy(&mut self, lit: Lit) {
        let list = &mut self.occurrences[lit.index()];
        if list.len() > self.counts[lit.index()] as usize {
            self.ticks += list.len() as u64 / 2;
            list.retain(|clause| self.headers[clause.index()].is_live);
        }
    }

    /// The clauses with `lit`, and any that have died since `tidy`.
    #[inline]
    pub fn listed(&self, lit: Lit) -> &[ClauseId] {
        &self.occurrences[lit.index()]
    }

    /// The live clauses with `lit`, as a list of its own.
    pub fn clauses_with(&mut self, lit: Lit) -> Vec<ClauseId> {
        self.tidy(lit);
        self.ticks += 2 + self.count(lit) as u64 / 4;
        self.listed(lit).to_vec()
    }

    /// Makes a clause that is not live: a stepping stone within the trace.
    pub fn register(&mut self, lits: &[Lit]) -> ClauseId {
        let clause = ClauseId(self.clauses.push(lits) as u32);
        let signature = lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 64));
        self.headers.push(Header {
            signature,
            length: lits.len() as u32,
            is_live: false,
            is_unsettled: false,
        });
        clause
    }

    /// Makes a live clause of sorted literals. The caller records the step.
    pub fn insert(&mut self, lits: &[Lit]) -> ClauseId {
        debug_assert!(lits.windows(2).all(|pair| pair[0].var() < pair[1].var()));
        let clause = self.register(lits);
        self.headers[clause.index()].is_live = true;
        for lit in lits {
            self.occurrences[lit.index()].push(clause);
            self.counts[lit.index()] += 1;
            self.chores[lit.var().index()] = u8::MAX;
        }
        self.live_clauses += 1;
        self.live_literals += lits.len();
        self.ticks += 10 + 2 * lits.len() as u64;
        if lits.is_empty() {
            self.empty = Some(clause);
        }
        self.unsettle(clause);
        clause
    }

    /// Ends the life of a clause. The caller records the step.
    pub fn remove(&mut self, clause: ClauseId) {
        debug_assert!(self.is_live(clause));
        self.headers[clause.index()].is_live = false;
        for lit in &self.clauses[clause.index()] {
            self.counts[lit.index()] -= 1;
            self.chores[lit.var().index()] = u8::MAX;
            if self.counts[lit.index()] == 0 {
                self.maybe_pure.push(lit.var());
            }
        }
        self.live_clauses -= 1;
        self.live_literals -= self.length(clause);
        self.ticks += 4 + self.length(clause) as u64;
    }

    pub fn add(&mut self, lits: &[Lit], hints: &[ClauseId]) -> ClauseId {
        let clause = self.insert(lits);
        self.steps.push(Edit::Add { clause, hints: hints.into() });
        clause
    }

    pub fn delete(&mut self, clause: ClauseId, hints: &[ClauseId]) {
        self.remove(clause);
        self.steps.push(Edit::Delete { clause, hints: hints.into() });
    }

    /// Replaces `clause` by those of its literals that `keeps` accepts.
    pub fn strengthen(
        &mut self,
        clause: ClauseId,
        keeps: impl Fn(Lit) -> bool,
        hints: &[ClauseId],
    ) {
        let lits: Vec<Lit> = self.lits(clause).iter().copied().filter(|&lit| keeps(lit)).collect();
        let stronger = self.add(&lits, hints);
        self.delete(clause, &[stronger]);
    }

    pub fn unsettle(&mut self, clause: ClauseId) {
        if !std::mem::replace(&mut self.headers[clause.index()].is_unsettled, true) {
            self.unsettled.push_back(clause);
        }
    }

    pub fn next_unsettled(&mut self) -> Option<ClauseId> {
        let clause = self.unsettled.pop_front()?;
        self.headers[clause.index()].is_unsettled = false;
        Some(clause)
    }

    /// The variables that occur and have changed since they were last taken for `chore`.
    pub fn take_changed(&mut self, chore: Chore) -> Vec<Var> {
        let bit = 1 << chore as u8;
        let changed =
            self.vars().filter(|&var| self.chores[var.index()] & bit != 0 && self.occurs(var));
        let changed: Vec<Var> = changed.collect();
        self.chores.iter_mut().for_each(|bits| *bits &= !bit);
        self.ticks += self.levels.len() as u64 / 8;
        changed
    }

    pub fn repeat_for_all(&mut self, chore: Chore) {
        self.chores.iter_mut().for_each(|bits| *bits |= 1 << chore as u8);
    }
}
