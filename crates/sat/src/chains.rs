//! Reads a solver's refutation as chains of resolutions, from which interpolants are built.

use crate::ClauseSolver;
use formula::{Cnf, Edge, Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use support::{Budget, HintKind, Journal, Justification, Lemma};

/// What a resolution costs, here and in an interpolant.
const TICKS_PER_RESOLUTION: u64 = 30;

/// A solver whose journal stays in memory, and has `Edge::of_var` for each variable.
pub struct TracedSolver {
    pub solver: ClauseSolver,
    pub journal: Journal,
    given: Cnf,
}

impl TracedSolver {
    pub fn new(solver: ClauseSolver) -> TracedSolver {
        TracedSolver { solver, journal: Journal::new(true), given: Cnf::default() }
    }

    pub fn add_variable(&mut self) -> Var {
        self.solver.add_variable(Edge::of_var(Var::new(self.solver.var_count())), false)
    }

    pub fn add_clause(&mut self, clause: &[Lit]) {
        let lemma = self.journal.given(self.given.push(clause));
        self.solver.add_clause(&mut self.journal, clause, lemma.into());
    }

    /// For a clause that was not derived: how many were added before it.
    pub fn given_index(&self, lemma: Lemma) -> Option<usize> {
        match self.journal.steps()[lemma.index()] {
            Justification::Given(index) => Some(index as usize),
            _ => None,
        }
    }

    pub fn clause(&self, lemma: Lemma) -> impl Iterator<Item = Lit> + Clone {
        let (given, derived): (&[Lit], &[Edge]) = match self.journal.steps()[lemma.index()] {
            Justification::Given(index) => (&self.given[index as usize], &[]),
            Justification::Propagation(index) => (&[], self.journal.propagation_at(index).0),
            _ => unreachable!("a solver over clauses takes no other steps"),
        };
        given.iter().copied().chain(derived.iter().map(|edge| edge.to_lit()))
    }
}

/// A clause is resolved with each of the others in turn, on the variable given with it.
pub struct Chain {
    pub start: Lemma,
    pub resolutions: Vec<(Lemma, Var)>,
}

#[derive(Default)]
pub struct Chains {
    known: FxHashMap<Lemma, Chain>,
    is_true: Vec<bool>,
    is_needed: Vec<bool>,
}

impl Chains {
    /// The chain of a derived lemma that `trace` has returned.
    pub fn of(&self, lemma: Lemma) -> &Chain {
        &self.known[&lemma]
    }

    /// The lemmas that `last` rests on, in order and with itself, unless they take more than
    /// `allowance` resolutions.
    pub fn trace(
        &mut self,
        traced: &TracedSolver,
        last: Lemma,
        mut allowance: usize,
        budget: &mut Budget,
    ) -> Option<Vec<Lemma>> {
        self.is_true.resize(2 * traced.solver.var_count(), false);
        self.is_needed.resize(traced.solver.var_count(), false);
        let (mut seen, mut pending) = (FxHashSet::from_iter([last]), vec![last]);
        while let Some(lemma) = pending.pop() {
            let Justification::Propagation(entry) = traced.journal.steps()[lemma.index()] else {
                continue;
            };
            if !self.known.contains_key(&lemma) {
                let chain = self.find_chain(traced, lemma, entry)?;
                self.known.insert(lemma, chain);
            }
            let Chain { start, resolutions } = self.of(lemma);
            budget.charge(TICKS_PER_RESOLUTION * (1 + resolutions.len() as u64));
            allowance = allowance.checked_sub(resolutions.len())?;
            let cited = resolutions.iter().map(|&(lemma, _)| lemma).chain([*start]);
            pending.extend(cited.filter(|&lemma| seen.insert(lemma)));
        }
        let mut lemmas: Vec<Lemma> = seen.into_iter().collect();
        lemmas.sort_unstable_by_key(|lemma| lemma.index());
        Some(lemmas)
    }

    fn find_chain(&mut self, traced: &TracedSolver, lemma: Lemma, entry: u32) -> Option<Chain> {
        let mut trail: Vec<(Lit, Option<Lemma>)> =
            traced.clause(lemma).map(|lit| (!lit, None)).collect();
        trail.iter().for_each(|(lit, _)| self.is_true[lit.index()] = true);
        let conflict = self.propagate(traced, entry, &mut trail);
        for lit in conflict.into_iter().flat_map(|conflict| traced.clause(conflict)) {
            self.is_needed[lit.var().index()] = true;
        }
        let mut resolutions = Vec::new();
        for (lit, reason) in trail.into_iter().rev() {
            if let Some(reason) = reason.filter(|_| self.is_needed[lit.var().index()]) {
                traced.clause(reason).for_each(|other| self.is_needed[other.var().index()] = true);
                resolutions.push((reason, lit.var()));
            }
            (self.is_true[lit.index()], self.is_needed[lit.var().index()]) = (false, false);
        }
        Some(Chain { start: conflict?, resolutions })
    }

    /// Returns the hint that becomes false.
    fn propagate(
        &mut self,
        traced: &TracedSolver,
        entry: u32,
        trail: &mut Vec<(Lit, Option<Lemma>)>,
    ) -> Option<Lemma> {
        loop {
            let assigned = trail.len();
            for hint in traced.journal.propagation_at(entry).1 {
                let HintKind::Lemma(hint) = hint.kind() else { continue };
                let mut open = traced.clause(hint).filter(|&lit| !self.is_true[(!lit).index()]);
                match (open.next(), open.next()) {
                    (None, _) => return Some(hint),
                    (Some(unit), None) if !self.is_true[unit.index()] => {
                        self.is_true[unit.index()] = true;
                        trail.push((unit, Some(hint)));
                    }
                    _ => {}
                }
            }
            if trail.len() == assigned {
                return None;
            }
        }
    }
}
