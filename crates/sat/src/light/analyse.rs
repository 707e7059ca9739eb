//! Learns from conflicts, and finds the assumptions behind a refutation.

use super::{ClauseRef, Light};
use crate::Core;
use formula::{Edge, Lit, Var};
use support::{Hint, Journal, Lemma};

/// Bounds the recursion of clause minimisation.
const REDUNDANCY_DEPTH: u32 = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    Seen,
    Redundant,
    Needed,
}

#[derive(Default)]
pub struct Analysis {
    pub clause: Vec<Lit>,
    marks: Vec<Mark>,
    marked: Vec<Var>,
    levels: Vec<u32>,
    /// Variables to explain, each with whether its causes have been explained.
    pending: Vec<(Var, bool)>,
    hints: Vec<Hint>,
    edges: Vec<Edge>,
}

impl Analysis {
    pub fn add_variable(&mut self) {
        self.marks.push(Mark::None);
    }

    /// Marks `var`, and returns true, unless it has a mark.
    #[inline]
    fn mark(&mut self, var: Var, mark: Mark) -> bool {
        let is_new = self.marks[var.index()] == Mark::None;
        if is_new {
            self.marks[var.index()] = mark;
            self.marked.push(var);
        }
        is_new
    }

    fn clear_marks(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var.index()] = Mark::None;
        }
    }
}

impl Light {
    /// Learns the clause of the first unique implication point, jumps back and asserts it.
    pub(super) fn learn(&mut self, journal: &mut Journal, conflict: ClauseRef) {
        self.conflicts += 1;
        let mut analysis = std::mem::take(&mut self.analysis);
        self.resolve_to_first_implication_point(&mut analysis, conflict);
        self.ticks += 20 + 4 * analysis.marked.len() as u64;
        analysis.marked.sort_unstable_by_key(|&var| self.decisions.stamp(var));
        analysis.marked.iter().for_each(|&var| self.decisions.bump(var));
        let mut clause = std::mem::take(&mut analysis.clause);
        let asserted = clause[0];
        analysis.levels.clear();
        analysis.levels.extend(clause.iter().map(|&lit| self.level_of(lit)));
        analysis.levels.sort_unstable();
        analysis.levels.dedup();
        clause.retain(|&lit| lit == asserted || !self.is_redundant(&mut analysis, lit.var(), 0));
        analysis.clear_marks();
        let mut hint = Hint::default();
        if journal.is_on() {
            clause.iter().for_each(|lit| _ = analysis.mark(lit.var(), Mark::Seen));
            self.explain(&mut analysis, self.arena.lits(conflict), &mut Vec::new());
            analysis.hints.push(self.arena.hint(conflict));
            hint = self.log(&mut analysis, journal, clause.iter().copied()).into();
        }
        match (1..clause.len()).max_by_key(|&index| self.level_of(clause[index])) {
            None => {
                self.backtrack(0);
                self.assign_unit(asserted, hint);
            }
            Some(latest) => {
                clause.swap(1, latest);
                let level = self.level_of(clause[1]);
                self.backtrack(level);
                let reason = self.attach(&clause, hint, analysis.levels.len() as u32);
                self.assign_at(level, asserted, Some(reason));
            }
        }
        analysis.clause = clause;
        self.analysis = analysis;
    }

    pub(super) fn core_of_conflict(
        &mut self,
        journal: &mut Journal,
        conflict: ClauseRef,
    ) -> Core<Lit> {
        let mut analysis = std::mem::take(&mut self.analysis);
        let mut assumptions = Vec::new();
        self.explain(&mut analysis, self.arena.lits(conflict), &mut assumptions);
        analysis.hints.push(self.arena.hint(conflict));
        self.finish_core(analysis, journal, assumptions)
    }

    pub(super) fn core_of_assumption(&mut self, journal: &mut Journal, failed: Lit) -> Core<Lit> {
        let mut analysis = std::mem::take(&mut self.analysis);
        let mut assumptions = vec![failed];
        self.explain(&mut analysis, [failed].into_iter(), &mut assumptions);
        self.finish_core(analysis, journal, assumptions)
    }

    fn finish_core(
        &mut self,
        mut analysis: Analysis,
        journal: &mut Journal,
        assumptions: Vec<Lit>,
    ) -> Core<Lit> {
        self.ticks += 2 * analysis.marked.len() as u64;
        let lemma = self.log(&mut analysis, journal, assumptions.iter().map(|&lit| !lit));
        self.analysis = analysis;
        Core { assumptions, lemma }
    }

    /// Leaves the learned clause in `analysis`, with the asserted literal first.
    fn resolve_to_first_implication_point(&self, analysis: &mut Analysis, conflict: ClauseRef) {
        analysis.clause.clear();
        let (mut reason, mut open) = (conflict, 0);
        let mut trail = self.trail.iter().rev();
        let point = loop {
            for lit in self.arena.lits(reason) {
                let level = self.level_of(lit);
                if level > 0 && analysis.mark(lit.var(), Mark::Seen) {
                    if level == self.level() {
                        open += 1;
                    } else {
                        analysis.clause.push(lit);
                    }
                }
            }
            let is_seen = |&&lit: &&Lit| {
                analysis.marks[lit.var().index()] == Mark::Seen
                    && self.level_of(lit) == self.level()
            };
            let latest = *trail.find(is_seen).expect("the conflict has a literal of this level");
            open -= 1;
            match self.assigned[latest.var().index()].reason {
                Some(next) if open > 0 => reason = next,
                _ => break latest,
            }
        };
        analysis.clause.push(!point);
        let last = analysis.clause.len() - 1;
        analysis.clause.swap(0, last);
    }

    /// Whether the other literals of the learned clause imply the value of `var`.
    fn is_redundant(&self, analysis: &mut Analysis, var: Var, depth: u32) -> bool {
        let assigned = self.assigned[var.index()];
        match analysis.marks[var.index()] {
            _ if assigned.level == 0 => return true,
            Mark::Seen if depth > 0 => return true,
            Mark::Redundant => return true,
            Mark::Needed => return false,
            Mark::Seen | Mark::None => {}
        }
        let Some(reason) = assigned.reason else { return false };
        let mut causes = self.arena.lits(reason).map(Lit::var).filter(|&cause| cause != var);
        let is_redundant = depth < REDUNDANCY_DEPTH
            && analysis.levels.binary_search(&assigned.level).is_ok()
            && causes.all(|cause| self.is_redundant(analysis, cause, depth + 1));
        analysis.mark(var, if is_redundant { Mark::Redundant } else { Mark::Needed });
        is_redundant
    }

    /// Collects the hints that lead to the values of `lits`, causes first, from marked
    /// variables and from the `decisions` that it meets.
    fn explain(
        &self,
        analysis: &mut Analysis,
        lits: impl Iterator<Item = Lit>,
        decisions: &mut Vec<Lit>,
    ) {
        analysis.hints.clear();
        analysis.pending.extend(lits.map(|lit| (lit.var(), false)));
        while let Some((var, causes_are_done)) = analysis.pending.pop() {
            let assigned = self.assigned[var.index()];
            match assigned.reason {
                Some(reason) if causes_are_done => analysis.hints.push(self.arena.hint(reason)),
                _ if !analysis.mark(var, Mark::Seen) => {}
                _ if assigned.level == 0 => analysis.hints.push(self.units[var.index()]),
                None => decisions.push(var.lit(self.is_true(var.positive()))),
                Some(reason) => {
                    analysis.pending.push((var, true));
                    let causes = self.arena.lits(reason).map(Lit::var);
                    let new = causes.filter(|cause| analysis.marks[cause.index()] == Mark::None);
                    analysis.pending.extend(new.map(|cause| (cause, false)));
                }
            }
        }
    }

    fn log(
        &self,
        analysis: &mut Analysis,
        journal: &mut Journal,
        clause: impl Iterator<Item = Lit>,
    ) -> Lemma {
        analysis.clear_marks();
        analysis.edges.clear();
        analysis.edges.extend(clause.map(|lit| Edge::lookup(&self.edges, lit)));
        journal.propagation(&analysis.edges, &analysis.hints)
    }
}
