//! A small conflict-driven solver whose calls cost next to nothing to start.
//!
//! All assumptions share decision level 1, so that thousands of them disturb neither restarts nor
//! the glue of learned clauses.

mod analyse;
mod arena;
mod decisions;
mod propagate;
mod trail;

pub use decisions::First;

use crate::{Core, Outcome};
use arena::{Arena, ClauseRef};
use decisions::Decisions;
use formula::{Edge, Lit, Var};
use propagate::Watches;
use support::{Budget, Hint, Journal, Lemma, OutOfTicks, SHRUNK, luby};

const ASSUMPTION_LEVEL: u32 = 1;
/// Each restart repeats the propagation through every cofactor, so they are rare.
const RESTART_UNIT: u64 = if SHRUNK { 1 } else { 256 };
/// Minimising is quadratic in the size of the core.
const MINIMISE_TICKS: u64 = 100_000;

#[derive(Clone, Copy, Default)]
struct Assigned {
    level: u32,
    reason: Option<ClauseRef>,
}

#[derive(Default)]
pub struct Light {
    arena: Arena,
    learned: Vec<ClauseRef>,
    reductions: usize,
    /// How much of the arena and of the trail `hand_over` has seen.
    handed_words: usize,
    handed_units: usize,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Watches>,
    /// By literal: 1 for true, -1 for false, 0 for open.
    values: Vec<i8>,
    assigned: Vec<Assigned>,
    edges: Vec<Edge>,
    /// By variable: the unit lemma of an assignment at level 0.
    units: Vec<Hint>,
    trail: Vec<Lit>,
    level_starts: Vec<usize>,
    propagated: usize,
    pub keeps_trail: bool,
    /// The decisions of level 1.
    assumed: Vec<Lit>,
    /// The calls since the trail was last empty.
    resumed_calls: u64,
    pub decisions: Decisions,
    empty: Option<Lemma>,
    analysis: analyse::Analysis,
    conflicts: u64,
    ticks: u64,
}

impl Light {
    pub fn add_variable(&mut self, edge: Edge, phase: bool, is_gate: bool) -> Var {
        let var = Var::new(self.edges.len());
        self.edges.push(edge);
        self.units.push(Hint::default());
        self.assigned.push(Assigned::default());
        self.values.extend([0, 0]);
        self.watches.extend([Watches::default(), Watches::default()]);
        self.decisions.add(var, phase, is_gate);
        self.analysis.add_variable();
        var
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.backtrack(0);
        self.decisions.save_phase(lit);
    }

    /// Makes `lit` the next decision.
    pub fn decide_first(&mut self, lit: Lit) {
        self.prefer(lit);
        self.decisions.bump(lit.var());
        self.decisions.reopen(lit.var());
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    /// Whether `lit` is true at level 0.
    #[inline]
    fn is_fixed(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit) == 0
    }

    #[inline]
    fn level_of(&self, lit: Lit) -> u32 {
        self.assigned[lit.var().index()].level
    }

    pub fn add_clause(&mut self, journal: &mut Journal, clause: &[Lit], mut hint: Hint) {
        if !self.may_resume() {
            self.backtrack(0);
        }
        self.ticks += 4 + 2 * clause.len() as u64;
        if self.empty.is_some() || clause.iter().any(|&lit| self.is_fixed(lit)) {
            return;
        }
        let mut open = std::mem::take(&mut self.analysis.clause);
        open.clear();
        open.extend(clause.iter().filter(|&&lit| !self.is_fixed(!lit)));
        if open.len() < clause.len().max(1) {
            let lemma = self.drop_false_literals(journal, clause.iter().copied(), &open, hint);
            self.empty = open.is_empty().then_some(lemma);
            hint = lemma.into();
        }
        open.sort_unstable();
        open.dedup();
        match open[..] {
            [] => self.backtrack(0),
            [unit] => {
                self.unassign(unit);
                self.assign_unit(unit, hint);
            }
            _ if open.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ if self.level() == 0 => drop(self.attach(&open, hint, 0)),
            _ => self.attach_under_trail(&mut open, hint),
        }
        self.analysis.clause = open;
    }

    /// Returns `None` after `conflict_limit` conflicts.
    pub fn solve(
        &mut self,
        journal: &mut Journal,
        assumptions: &[Lit],
        conflict_limit: u64,
        budget: &mut Budget,
    ) -> Result<Option<Outcome<Lit>>, OutOfTicks> {
        if !self.resume(assumptions) {
            self.backtrack(0);
        }
        self.decisions.begin_call();
        let first_conflict = self.conflicts;
        let (mut restarts, mut next_restart) = (0, self.conflicts + RESTART_UNIT);
        let outcome = loop {
            if self.level() == 0
                && let Some(core) = self.assume(journal, assumptions)
            {
                break Some(Outcome::Unsatisfiable(core));
            }
            let Some(conflict) = self.propagate() else {
                if self.decide() {
                    continue;
                }
                break Some(Outcome::Satisfiable);
            };
            let levels = self.arena.lits(conflict).map(|lit| self.level_of(lit));
            self.backtrack(levels.fold(ASSUMPTION_LEVEL, u32::max));
            if self.level() == ASSUMPTION_LEVEL {
                break Some(Outcome::Unsatisfiable(self.core_of_conflict(journal, conflict)));
            }
            self.learn(journal, conflict);
            budget.spend(std::mem::take(&mut self.ticks))?;
            if self.conflicts - first_conflict >= conflict_limit {
                break None;
            }
            if self.conflicts >= next_restart {
                restarts += 1;
                next_restart = self.conflicts + RESTART_UNIT * luby(restarts + 1);
                self.backtrack(if self.has_too_many_clauses() { 0 } else { ASSUMPTION_LEVEL });
            }
        };
        if outcome != Some(Outcome::Satisfiable) {
            self.backtrack(0);
        }
        budget.charge(std::mem::take(&mut self.ticks));
        Ok(outcome)
    }

    pub fn minimise(
        &mut self,
        journal: &mut Journal,
        mut core: Core<Lit>,
        budget: &mut Budget,
    ) -> Core<Lit> {
        let mut needed = Vec::new();
        let mut untried = core.assumptions.clone();
        // Failed tries must not overwrite the phases of the last model.
        self.backtrack(0);
        while self.ticks < MINIMISE_TICKS && core.assumptions.len() > 1 {
            let Some(dropped) = untried.pop() else { break };
            let rest: Vec<Lit> = needed.iter().chain(untried.iter().rev()).copied().collect();
            match self.assume(journal, &rest) {
                Some(smaller) => {
                    untried.retain(|lit| smaller.assumptions.contains(lit));
                    needed.retain(|lit| smaller.assumptions.contains(lit));
                    self.ticks += (rest.len() * smaller.assumptions.len()) as u64 / 16;
                    core = smaller;
                }
                None => needed.push(dropped),
            }
            self.unassign_down_to(0, false);
        }
        budget.charge(std::mem::take(&mut self.ticks));
        core
    }

    /// Goes from level 0 to the level of the assumptions, unless propagation refutes them.
    fn assume(&mut self, journal: &mut Journal, assumptions: &[Lit]) -> Option<Core<Lit>> {
        self.propagate_units(journal);
        if let Some(lemma) = self.empty {
            return Some(Core { assumptions: Vec::new(), lemma });
        }
        if self.has_too_many_clauses() {
            self.reduce();
        }
        self.level_starts.push(self.trail.len());
        self.assumed.clear();
        self.resumed_calls = 0;
        for &lit in assumptions {
            if self.is_false(lit) {
                return Some(self.core_of_assumption(journal, lit));
            }
            if !self.is_true(lit) {
                self.assumed.push(lit);
                self.assign_at(ASSUMPTION_LEVEL, lit, None);
                if let Some(conflict) = self.propagate() {
                    return Some(self.core_of_conflict(journal, conflict));
                }
            }
        }
        None
    }

    /// Propagates at level 0, and gives each new assignment a unit lemma in place of its reason.
    fn propagate_units(&mut self, journal: &mut Journal) {
        if self.empty.is_some() {
            return;
        }
        let first = self.propagated;
        let conflict = self.propagate();
        for index in first..self.trail.len() {
            let lit = self.trail[index];
            if let Some(reason) = self.assigned[lit.var().index()].reason.take() {
                let (lits, hint) = (self.arena.lits(reason), self.arena.hint(reason));
                self.units[lit.var().index()] =
                    self.drop_false_literals(journal, lits, &[lit], hint).into();
            }
        }
        self.empty = conflict.map(|clause| {
            self.drop_false_literals(journal, self.arena.lits(clause), &[], self.arena.hint(clause))
        });
    }

    /// The lemma `rest`, which is `clause` without its literals that are false at level 0.
    fn drop_false_literals(
        &self,
        journal: &mut Journal,
        clause: impl Iterator<Item = Lit>,
        rest: &[Lit],
        hint: Hint,
    ) -> Lemma {
        if !journal.is_on() {
            return Lemma::default();
        }
        let units =
            clause.filter(|&lit| self.is_fixed(!lit)).map(|lit| self.units[lit.var().index()]);
        let edges: Vec<Edge> = rest.iter().map(|&lit| Edge::lookup(&self.edges, lit)).collect();
        journal.propagation(&edges, &units.chain([hint]).collect::<Vec<_>>())
    }

    fn decide(&mut self) -> bool {
        let is_open = |var: Var| self.values[var.positive().index()] == 0;
        let Some(lit) = self.decisions.next(is_open) else { return false };
        self.level_starts.push(self.trail.len());
        self.assign_at(self.level(), lit, None);
        true
    }
}
