//! Definitions of any shape. If the clauses of a variable contradict each other once it is struck
//! out, then they force its value, and a small core of them is its definition.

use super::bit_solver::{BitSolver, CAPACITY, Literals, Set, members};
use super::clauses::{Sides, rest, size};
use super::definition::ClauseList;
use super::{Definition, Kind};
use formula::{Cnf, Lit, Var};
use support::Budget;

/// Later rounds of dropping clauses with pure literals drop little.
const PURE_ROUNDS: usize = 3;

pub struct Cores {
    solver: BitSolver,
    /// The clauses under test.
    candidates: Vec<u32>,
    /// By literal: the last round in which a candidate had it.
    last_seen: Vec<u64>,
    round: u64,
    /// The CNF's variable for each one of `solver`.
    vars: Vec<Var>,
}

impl Cores {
    pub fn new(var_count: usize) -> Cores {
        let last_seen = vec![0; 2 * var_count];
        Cores {
            solver: BitSolver::new(),
            candidates: Vec::new(),
            last_seen,
            round: 0,
            vars: Vec::new(),
        }
    }

    /// Whether some of `sides` force the value of `var`.
    pub fn is_forced(&mut self, cnf: &Cnf, var: Var, sides: Sides, budget: &mut Budget) -> bool {
        self.first_core(cnf, var, sides, budget).is_some()
    }

    pub fn find(
        &mut self,
        cnf: &Cnf,
        var: Var,
        sides: Sides,
        budget: &mut Budget,
    ) -> Option<Definition> {
        let core = self.first_core(cnf, var, sides, budget)?;
        let core = self.solver.minimize(core);
        budget.charge(std::mem::take(&mut self.solver.visits));
        let (positive, negative): (ClauseList, ClauseList) = members(core?)
            .map(|index| self.candidates[index])
            .partition(|&clause| cnf[clause as usize].contains(&var.positive()));
        let mut definition = if size(cnf, &negative) <= size(cnf, &positive) {
            Definition::new(var.positive(), Kind::Semantic, negative, positive)
        } else {
            Definition::new(var.negative(), Kind::Semantic, positive, negative)
        };
        if definition.body.is_empty() {
            definition.kind = Kind::Constant;
        }
        let lits = |lemma: &Literals| {
            let lit = |index: usize| self.vars[index].lit(lemma.positive >> index & 1 == 1);
            members(lemma.vars()).map(lit).collect()
        };
        definition.cases = self.solver.lemmas.iter().map(lits).collect();
        Some(definition)
    }

    fn first_core(
        &mut self,
        cnf: &Cnf,
        var: Var,
        sides: Sides,
        budget: &mut Budget,
    ) -> Option<Set> {
        self.candidates.clear();
        self.candidates.extend(sides.into_iter().flatten());
        budget.spend(size(cnf, &self.candidates) as u64).ok()?;
        self.drop_pure(cnf, var);
        // Short clauses make small cores, and are the ones to keep if there are too many.
        self.candidates.sort_by_key(|&clause| cnf[clause as usize].len());
        self.load(cnf, var);
        let all = Set::MAX.checked_shr((CAPACITY - self.solver.clauses.len()) as u32)?;
        let core = self.solver.core(all);
        budget.charge(std::mem::take(&mut self.solver.visits));
        core
    }

    /// A clause with a pure literal is in no minimal core.
    fn drop_pure(&mut self, cnf: &Cnf, var: Var) {
        for _ in 0..PURE_ROUNDS {
            self.round += 1;
            for &clause in &self.candidates {
                rest(cnf, clause, var).for_each(|lit| self.last_seen[lit.index()] = self.round);
            }
            let count = self.candidates.len();
            let is_opposed = |lit: Lit| self.last_seen[(!lit).index()] == self.round;
            self.candidates.retain(|&clause| rest(cnf, clause, var).all(is_opposed));
            if self.candidates.len() == count {
                break;
            }
        }
    }

    /// Gives `solver` as many of the candidates as fit.
    fn load(&mut self, cnf: &Cnf, var: Var) {
        self.solver.clauses.clear();
        self.vars.clear();
        for &clause in self.candidates.iter().take(CAPACITY) {
            let mut literals = Literals::default();
            for lit in rest(cnf, clause, var) {
                let known = self.vars.iter().position(|&other| other == lit.var());
                let index = known.unwrap_or(self.vars.len());
                if index == CAPACITY {
                    return;
                }
                if known.is_none() {
                    self.vars.push(lit.var());
                }
                literals.insert(index, lit.is_positive());
            }
            self.solver.clauses.push(literals);
        }
    }
}
