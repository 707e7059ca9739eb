//! Finds the variables that clauses define, and so moves them outward to their inputs.
//!
//! Variables are settled from the outermost block inward. An existential one is defined as soon
//! as its clauses over settled variables fix its value. The test is by refutation and not by
//! pattern, so it also finds gates such as "exactly one".

use super::problem::{Definition, Problem, Role};
use super::refuter::{Refuter, Resolvent};
use formula::{Block, Cnf, Lit, Player, Var};
use std::collections::VecDeque;

/// The literals that one test may visit. "Exactly one of 100" needs about half of this.
const WORK_PER_TEST: u64 = 20_000_000;

/// Returns `problem` with the definitions found within `work_limit`, and the work done.
pub fn find(problem: &Problem, work_limit: u64) -> (Problem, u64) {
    let mut occurrences = vec![Vec::new(); problem.var_count()];
    for index in problem.goals() {
        problem.clauses[index].iter().for_each(|lit| occurrences[lit.var().index()].push(index));
    }
    let mut finder = Finder {
        problem: problem.clone(),
        occurrences,
        unsettled: problem.clauses.iter().map(<[Lit]>::len).collect(),
        is_settled: vec![false; problem.var_count()],
        is_queued: vec![true; problem.var_count()],
        queue: problem.prefix.vars().collect(),
        refuter: Refuter::default(),
        work_limit,
    };
    for block in problem.prefix.blocks() {
        finder.settle_block(block);
    }
    finder.problem.sink_redundant_definitions();
    (finder.problem, finder.refuter.work)
}

struct Finder {
    problem: Problem,
    occurrences: Vec<Vec<usize>>,
    /// By clause: the number of its variables that are not settled.
    unsettled: Vec<usize>,
    is_settled: Vec<bool>,
    is_queued: Vec<bool>,
    queue: VecDeque<Var>,
    refuter: Refuter,
    work_limit: u64,
}

impl Finder {
    fn settle_block(&mut self, block: &Block) {
        self.define_queued();
        let mut outputs = Vec::new();
        for &var in &block.vars {
            if self.is_settled[var.index()] {
                continue;
            }
            let all = self.occurrences[var.index()].clone();
            if block.level.player() == Player::Exists && self.refute(var, &all).is_some() {
                outputs.push(var);
            } else {
                self.settle(var);
            }
        }
        // What is left could be defined in a circle, which some variable must break.
        outputs.sort_by_key(|var| self.occurrences[var.index()].len());
        for var in outputs {
            self.define_queued();
            self.settle(var);
        }
    }

    fn settle(&mut self, var: Var) {
        if std::mem::replace(&mut self.is_settled[var.index()], true) {
            return;
        }
        for &index in &self.occurrences[var.index()] {
            self.unsettled[index] -= 1;
            if self.unsettled[index] == 1 {
                for last in self.problem.clauses[index].iter().map(|lit| lit.var()) {
                    if !self.is_settled[last.index()]
                        && !std::mem::replace(&mut self.is_queued[last.index()], true)
                    {
                        self.queue.push_back(last);
                    }
                }
            }
        }
    }

    fn define_queued(&mut self) {
        while let Some(var) = self.queue.pop_front() {
            self.is_queued[var.index()] = false;
            let is_open = !self.is_settled[var.index()] && self.problem.prefix.is_existential(var);
            if let Some(definition) = is_open.then(|| self.definition_of(var)).flatten() {
                let problem = &mut self.problem;
                let latest = definition.inputs.iter().map(|var| problem.homes[var.index()]).max();
                problem.homes[var.index()] = latest.unwrap_or(problem.prefix.blocks()[0].level);
                definition.clauses.iter().for_each(|&index| problem.roles[index] = Role::Defining);
                problem.definitions.push(definition);
                self.settle(var);
            }
        }
    }

    /// All settled variables have their home at or before the level of an unsettled one, so the
    /// inputs of a definition are never too late.
    fn definition_of(&mut self, var: Var) -> Option<Definition> {
        if self.refuter.work > self.work_limit {
            return None;
        }
        let mut ready = self.occurrences[var.index()].clone();
        self.refuter.work += ready.len() as u64;
        ready.retain(|&index| self.unsettled[index] == 1);
        let (clauses, uniqueness) = core(&ready, self.refute(var, &ready)?);
        if !self.always_has_a_value(var, &clauses) {
            return None;
        }
        let others = |&index: &usize| self.problem.split_clause(index, var).1.map(Lit::var);
        let mut inputs: Vec<Var> = clauses.iter().flat_map(others).collect();
        inputs.sort_unstable();
        inputs.dedup();
        Some(Definition { var, clauses, inputs, uniqueness })
    }

    /// Shows that `clauses` never allow both values of `var`.
    fn refute(&mut self, var: Var, clauses: &[usize]) -> Option<Vec<Resolvent>> {
        let allowance = self.work_limit.checked_sub(self.refuter.work)?.min(WORK_PER_TEST);
        let mut residue = Cnf::default();
        for &index in clauses {
            self.problem.split_clause(index, var).1.for_each(|lit| residue.push_item(lit));
            residue.close();
        }
        let size = residue.items().len() as u64 + 1;
        self.refuter.work += 4 * size;
        self.refuter.refute(residue, allowance.min(size * 2_000))
    }

    fn always_has_a_value(&mut self, var: Var, clauses: &[usize]) -> bool {
        let clauses = clauses.iter().map(|&index| &self.problem.clauses[index]);
        let (positive, negative): (Vec<&[Lit]>, Vec<&[Lit]>) =
            clauses.partition(|clause| clause.contains(&var.positive()));
        self.refuter.work += (positive.len() * negative.len()) as u64;
        let clash = |a: &[Lit], b: &[Lit]| {
            let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
            short.iter().any(|&lit| lit.var() != var && long.binary_search(&!lit).is_ok())
        };
        positive.iter().all(|a| negative.iter().all(|b| clash(a, b)))
    }
}

/// The clauses and the steps that the last step needs, renumbered.
fn core(clauses: &[usize], steps: Vec<Resolvent>) -> (Vec<usize>, Vec<Resolvent>) {
    let mut is_needed = vec![false; clauses.len() + steps.len() - 1];
    is_needed.push(true);
    for (index, step) in steps.iter().enumerate().rev() {
        if is_needed[clauses.len() + index] {
            step.chain.iter().for_each(|&used| is_needed[used] = true);
        }
    }
    let needed: Vec<usize> = (0..is_needed.len()).filter(|&index| is_needed[index]).collect();
    let (given, derived) = needed.split_at(needed.partition_point(|&index| index < clauses.len()));
    let renumber = |&index: &usize| {
        let Resolvent { clause, chain } = &steps[index - clauses.len()];
        let chain = chain.iter().map(|used| needed.partition_point(|other| other < used));
        Resolvent { clause: clause.clone(), chain: chain.collect() }
    };
    (given.iter().map(|&index| clauses[index]).collect(), derived.iter().map(renumber).collect())
}
