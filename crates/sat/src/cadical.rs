//! CaDiCaL, with its proof steps written into a journal.

use crate::{Core, Outcome};
use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};
use formula::{Edge, Lit, Var};
use std::cell::RefCell;
use std::rc::Rc;
use support::{Budget, Hint, Journal, Lemma, OutOfTicks, StopFlag};

/// CaDiCaL counts the ticks of its search alone, and each takes about this many of ours.
const TICK_WEIGHT: u64 = 3;
/// Resetting the solver and extending the model cost this much for each variable in each call.
const CALL_TICKS_PER_VARIABLE: u64 = 12;
/// CaDiCaL's ticks leave out elimination, which costs about this much for each variable that goes.
const ELIMINATION_TICKS: u64 = 3000;

pub struct Cadical {
    solver: CaDiCal,
    tracer: Rc<RefCell<Tracer>>,
    stop: Rc<RefCell<Stopper>>,
    model: Vec<bool>,
}

impl Cadical {
    pub fn new(writes_proof: bool) -> Cadical {
        let mut solver = CaDiCal::new();
        // This undoes what it has read from `CADICAL_*` in the environment.
        solver.configure("default");
        // Factoring adds variables and RAT steps. Lucky phases are tried anew in every call.
        for option in ["factor", "lucky"] {
            solver.set(option, 0);
        }
        solver.set("quiet", 1);
        // It keeps the trail from call to call, as far as new clauses and assumptions allow.
        solver.set("ilb", 2);
        // The first round of elimination could else take seconds.
        solver.set("elimmineff", 500_000);
        let (tracer, stop) = (Rc::<RefCell<Tracer>>::default(), Rc::<RefCell<Stopper>>::default());
        if writes_proof {
            solver.connect_proof_tracer1(tracer.clone(), true, false);
        }
        solver.connect_terminator(stop.clone());
        Cadical { solver, tracer, stop, model: Vec::new() }
    }

    /// `edges` has the edge of every variable so far.
    pub fn declare(&mut self, journal: &mut Journal, edges: &[Edge]) {
        self.tracer.borrow_mut().edges.extend_from_slice(&edges[self.model.len()..]);
        self.model.resize(edges.len(), false);
        self.lend(journal);
        self.solver.resize(edges.len() as i32);
        self.lend(journal);
    }

    pub fn add(&mut self, journal: &mut Journal, clause: &[Lit], hint: Hint) {
        self.tracer.borrow_mut().next_original = hint;
        self.lend(journal);
        clause.iter().for_each(|lit| self.solver.add(lit.to_dimacs()));
        self.solver.add(0);
        self.lend(journal);
    }

    pub fn freeze(&mut self, vars: impl Iterator<Item = Var>) {
        vars.for_each(|var| self.solver.freeze(var.positive().to_dimacs()));
    }

    pub fn solve(
        &mut self,
        journal: &mut Journal,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> Result<Outcome<Lit>, OutOfTicks> {
        self.stop.borrow_mut().0 = budget.stop_flag().clone();
        loop {
            // It works even if this overdraws the budget, or short turns would never get anywhere.
            budget.spend(0)?;
            budget.charge(CALL_TICKS_PER_VARIABLE * self.model.len() as u64);
            self.lend(journal);
            let outcome = self.solve_within(assumptions, budget);
            self.lend(journal);
            if let Some(outcome) = outcome {
                return Ok(outcome);
            }
        }
    }

    pub fn value(&self, lit: Lit) -> bool {
        self.model[lit.var().index()] == lit.is_positive()
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.get_statistic_value("conflicts") as u64
    }

    fn eliminated(&self) -> u64 {
        self.solver.get_statistic_value("eliminated") as u64
    }

    fn ticks(&self) -> u64 {
        TICK_WEIGHT * self.solver.get_statistic_value("ticks") as u64 + 500 * self.conflicts()
    }

    fn solve_within(&mut self, assumptions: &[Lit], budget: &mut Budget) -> Option<Outcome<Lit>> {
        // CaDiCaL can be limited in conflicts only, so their cost so far sets the limit.
        let before = self.ticks();
        let affordable = budget.remaining() / (before / (self.conflicts() + 1)).max(2000);
        let limit = affordable.clamp(100, 1000 + 4 * self.conflicts()).min(i32::MAX as u64);
        self.solver.limit("conflicts", limit as i32);
        // Only hard calls come here, and expansions arrive unsimplified.
        self.solver.limit("preprocessing", i32::from(self.conflicts() == 0));
        let eliminated = self.eliminated();
        for lit in assumptions {
            self.solver.assume(lit.to_dimacs());
        }
        let status = self.solver.solve();
        budget.charge(self.ticks() - before + ELIMINATION_TICKS * (self.eliminated() - eliminated));
        match status {
            Status::UNKNOWN => None,
            Status::UNSATISFIABLE => Some(Outcome::Unsatisfiable(self.core(assumptions))),
            Status::SATISFIABLE => {
                for (value, number) in self.model.iter_mut().zip(1..) {
                    *value = self.solver.val(number) > 0;
                }
                Some(Outcome::Satisfiable)
            }
        }
    }

    fn core(&mut self, assumptions: &[Lit]) -> Core<Lit> {
        let failed = assumptions.iter().filter(|lit| self.solver.failed(lit.to_dimacs()));
        let assumptions: Vec<Lit> = failed.copied().collect();
        let mut tracer = self.tracer.borrow_mut();
        let hints: Vec<Hint> = tracer.empty.into_iter().chain(tracer.last_core.take()).collect();
        let clause: Vec<Edge> =
            assumptions.iter().map(|&lit| Edge::lookup(&tracer.edges, !lit)).collect();
        Core { assumptions, lemma: tracer.journal.propagation(&clause, &hints) }
    }

    /// The tracer must own the journal while CaDiCaL runs. A second call takes it back.
    fn lend(&mut self, journal: &mut Journal) {
        std::mem::swap(&mut self.tracer.borrow_mut().journal, journal);
    }
}

#[derive(Default)]
struct Stopper(StopFlag);

impl Terminator for Stopper {
    fn terminated(&mut self) -> bool {
        self.0.is_raised()
    }
}

#[derive(Default)]
struct Tracer {
    journal: Journal,
    edges: Vec<Edge>,
    /// By clause id. Deleted clauses stay, since eliminated ones can be restored.
    hints: Vec<Hint>,
    next_original: Hint,
    empty: Option<Hint>,
    last_core: Option<Hint>,
    clause: Vec<Edge>,
    chain: Vec<Hint>,
}

impl Tracer {
    fn derive(&mut self, clause: &[i32], antecedents: &[i64]) -> Lemma {
        self.clause.clear();
        let edge = |&number: &i32| Edge::lookup(&self.edges, Lit::from_dimacs(number));
        self.clause.extend(clause.iter().map(edge));
        self.chain.clear();
        self.chain.extend(antecedents.iter().map(|&id| self.hints[id as usize]));
        self.journal.propagation(&self.clause, &self.chain)
    }

    fn remember(&mut self, id: i64, clause: &[i32], hint: Hint) {
        if self.hints.len() <= id as usize {
            self.hints.resize(id as usize + 1, Hint::default());
        }
        self.hints[id as usize] = hint;
        if clause.is_empty() {
            self.empty = Some(hint);
        }
    }
}

impl ProofTracer for Tracer {
    fn add_original_clause(&mut self, id: i64, _: bool, clause: &[i32], restored: bool) {
        if !restored {
            self.remember(id, clause, self.next_original);
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], chain: &[i64]) {
        let lemma = self.derive(clause, chain);
        self.remember(id, clause, lemma.into());
    }

    fn add_assumption_clause(&mut self, _: i64, clause: &[i32], chain: &[i64]) {
        self.last_core = Some(self.derive(clause, chain).into());
    }

    fn delete_clause(&mut self, _: i64, _: bool, _: &[i32]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_environment_sets_no_option() {
        const NAME: &str = "cadical::tests::the_environment_sets_no_option";
        if std::env::var_os("CADICAL_SEED").is_some() {
            assert_eq!(["seed", "elim"].map(|name| Cadical::new(false).solver.get(name)), [0, 1]);
            return;
        }
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again.args(["--exact", NAME]).envs([("CADICAL_SEED", "7"), ("CADICAL_ELIM", "0")]);
        let report = String::from_utf8(again.output().unwrap().stdout).unwrap();
        assert!(report.contains("1 passed"), "{report}");
    }
}
