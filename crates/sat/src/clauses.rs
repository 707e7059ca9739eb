//! One face on both solvers, over plain clauses.

use crate::cadical::Cadical;
use crate::light::{First, Light};
use crate::{Core, Outcome};
use formula::{Edge, Lit, Var};
use support::{Budget, Hint, Journal, OutOfTicks, SHRUNK};

/// A call with more conflicts than this is hard enough to repay CaDiCaL's overhead.
const HARD_CONFLICTS: u64 = if SHRUNK { 3 } else { 1000 };
/// After calls with fewer conflicts than this in CaDiCaL, the light solver gets the next one. Each
/// of its failures doubles their number, up to the most, and each success halves it.
const EASY_CONFLICTS: u64 = if SHRUNK { 2 } else { 100 };
const LONGEST_STAY: u64 = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    /// The light solver, and CaDiCaL for hard calls.
    #[default]
    Both,
    Light,
    Cadical,
}

/// An incremental solver. Every call must pass the same journal.
#[derive(Default)]
pub struct ClauseSolver {
    backend: Backend,
    light: Light,
    cadical: Option<Cadical>,
    /// The frozen variables that CaDiCaL has not heard of yet.
    backlog_frozen: Vec<Var>,
    /// The conflicts that the light solver has spent on a call that ran out of ticks.
    carried_conflicts: u64,
    /// How many easy calls CaDiCaL gets before the light solver is asked again, from now on and
    /// after its next failure.
    calls_in_cadical: u64,
    next_stay: u64,
    model_is_cadicals: bool,
}

impl ClauseSolver {
    pub fn new(backend: Backend) -> ClauseSolver {
        ClauseSolver { backend, ..ClauseSolver::default() }
    }

    pub fn refining(backend: Backend, first: First) -> ClauseSolver {
        let mut solver = ClauseSolver::new(backend);
        (solver.light.keeps_trail, solver.light.decisions.first) = (true, first);
        solver
    }

    /// A solver whose variable `v` stands for `Edge::of_var(v)` in the journal.
    pub fn with_variables(count: usize) -> ClauseSolver {
        let mut solver = ClauseSolver::default();
        for index in 0..count {
            solver.add_variable(Edge::of_var(Var::new(index)), false);
        }
        solver
    }

    /// Adds a variable that stands for `edge` in the journal, and is tried at `phase` first.
    pub fn add_variable(&mut self, edge: Edge, phase: bool) -> Var {
        self.light.add_variable(edge, phase, false)
    }

    /// Adds a variable that a model may leave open. Its clauses must define it so that, once all
    /// other variables have values, propagation falsifies each of its literals that is used and false.
    pub fn add_gate(&mut self, edge: Edge, phase: bool) -> Var {
        self.light.add_variable(edge, phase, true)
    }

    pub fn var_count(&self) -> usize {
        self.light.edges().len()
    }

    /// The edge that `lit` stands for.
    pub fn edge(&self, lit: Lit) -> Edge {
        Edge::lookup(self.light.edges(), lit)
    }

    /// Says that later clauses or assumptions will use `var`, so that eliminating it does not pay.
    pub fn freeze(&mut self, var: Var) {
        self.backlog_frozen.push(var);
    }

    /// Makes the light solver try `lit` before anything else.
    pub fn prefer(&mut self, lit: Lit) {
        self.light.decide_first(lit);
    }

    /// Adds a clause that `hint` propagates like. It may have repeated or opposite literals.
    pub fn add_clause(&mut self, journal: &mut Journal, clause: &[Lit], hint: Hint) {
        self.light.add_clause(journal, clause, hint);
    }

    /// After `OutOfTicks`, another call profits from all that was learned.
    pub fn solve(
        &mut self,
        journal: &mut Journal,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<Outcome<Lit>, OutOfTicks> {
        let conflicts = match self.backend {
            Backend::Light => Some(u64::MAX),
            Backend::Both if self.calls_in_cadical == 0 => Some(HARD_CONFLICTS),
            Backend::Both | Backend::Cadical => None,
        };
        if let Some(conflicts) = conflicts {
            if let Some(outcome) = self.solve_briefly(journal, assumptions, conflicts, budget)? {
                self.next_stay /= 2;
                return Ok(outcome);
            }
            // What is easy with CaDiCaL's clauses and phases can stay hard without them.
            self.next_stay = (2 * self.next_stay).clamp(1, LONGEST_STAY);
            self.calls_in_cadical = self.next_stay;
        }
        self.solve_hard(journal, assumptions, budget)
    }

    /// Asks the light solver alone, which gives up with `None` after this many conflicts. Those
    /// of a call that ran out of ticks count for the next.
    pub fn solve_briefly(
        &mut self,
        journal: &mut Journal,
        assumptions: &[Lit],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<Option<Outcome<Lit>>, OutOfTicks> {
        self.model_is_cadicals = false;
        let (before, carried) =
            (self.light.conflicts(), std::mem::take(&mut self.carried_conflicts));
        let outcome =
            self.light.solve(journal, assumptions, conflicts.saturating_sub(carried), budget);
        outcome.inspect_err(|_| self.carried_conflicts = carried + self.light.conflicts() - before)
    }

    /// Drops each assumption of `core` without which unit propagation still finds a conflict.
    pub fn minimise(
        &mut self,
        journal: &mut Journal,
        core: Core<Lit>,
        budget: &mut Budget,
    ) -> Core<Lit> {
        self.light.minimise(journal, core, budget)
    }

    /// The value of `lit` in the model of the last call.
    pub fn value(&self, lit: Lit) -> bool {
        match &self.cadical {
            Some(cadical) if self.model_is_cadicals => cadical.value(lit),
            _ => self.light.is_true(lit),
        }
    }

    /// The conflicts so far, of the light solver and of CaDiCaL.
    pub fn conflicts(&self) -> [u64; 2] {
        [self.light.conflicts(), self.cadical.as_ref().map_or(0, Cadical::conflicts)]
    }

    fn solve_hard(
        &mut self,
        journal: &mut Journal,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<Outcome<Lit>, OutOfTicks> {
        let cadical = self.cadical.get_or_insert_with(|| Cadical::new(journal.is_on()));
        cadical.declare(journal, self.light.edges());
        self.light.hand_over(journal, |journal, clause, hint| {
            budget.charge(10 * clause.len() as u64);
            cadical.add(journal, clause, hint);
        });
        cadical.freeze(self.backlog_frozen.drain(..));
        self.model_is_cadicals = true;
        let before = cadical.conflicts();
        let outcome = cadical.solve(journal, assumptions, budget)?;
        if cadical.conflicts() - before < EASY_CONFLICTS {
            self.calls_in_cadical = self.calls_in_cadical.saturating_sub(1);
        }
        match &outcome {
            Outcome::Satisfiable => {
                for var in (0..self.light.edges().len()).map(Var::new) {
                    self.light.prefer(var.lit(cadical.value(var.positive())));
                }
            }
            Outcome::Unsatisfiable(core) => {
                let clause: Vec<Lit> = core.assumptions.iter().map(|&lit| !lit).collect();
                self.light.add_clause(journal, &clause, core.lemma.into());
            }
        }
        Ok(outcome)
    }
}
