//! Refines the prefix, and moves defined variables outward within the proof.
//!
//! No step can move a variable past another. So a new variable takes its place: it gets the same
//! definition at the earlier level, the two are proved equal, and each clause is rewritten.

use super::proof::{Known, Proof, Sink};
use crate::bdd::plan::Plan;
use crate::bdd::problem::{Definition, Problem, Role};
use formats::qproof::{ClauseId, Layout, ProofLevel, QproofStep};
use formula::{Lit, Player, Var};
use std::cmp::Reverse;

/// PGBDDQ's checker wants a level even for the numbers that the formula skips. A header that
/// allows more of them than this is not humoured.
const MOST_SKIPPED_NUMBERS: usize = 1 << 20;

/// Gives each existential prefix line and each universal variable an odd level of its own, so
/// that extension variables fit in between. Returns the level of each variable.
pub fn shift_levels(plan: &Plan, layout: &Layout, sink: Sink) -> Vec<ProofLevel> {
    let prefix = &plan.problem.prefix;
    let mut shift = |level, vars: &[Var]| {
        // The proof notices a sink that has had enough at its next step.
        let _ = sink(QproofStep::Shift { level, vars });
    };
    if (1..=MOST_SKIPPED_NUMBERS).contains(&(layout.declared as usize - prefix.var_count())) {
        let numbers = (0..layout.declared as usize).map(Var::new);
        let skipped: Vec<Var> = numbers.filter(|&var| layout.in_formula(var).is_none()).collect();
        shift(ProofLevel(1), &skipped);
    }
    let line = |var: Var| layout.levels[var.index()];
    let mut vars: Vec<Var> = prefix.vars().collect();
    vars.sort_by_key(|&var| (line(var), Reverse(plan.rank(plan.order.position(var)))));
    let groups = vars.chunk_by(|&a, &b| line(a) == line(b) && prefix.is_existential(a));
    let mut levels = vec![ProofLevel::default(); vars.len()];
    for (group, level) in groups.zip((3..).step_by(2).map(ProofLevel)) {
        group.iter().for_each(|var| levels[var.index()] = level);
        shift(level, &group.iter().map(|&var| layout.in_proof(var)).collect::<Vec<_>>());
    }
    levels
}

/// The formula after the moves.
pub struct Moved {
    /// By variable of the problem: itself, or the one in its place.
    pub vars: Vec<Var>,
    /// By clause of the problem: the id of its rewritten form.
    pub ids: Vec<ClauseId>,
}

impl Moved {
    pub fn clause(&self, problem: &Problem, index: usize) -> Known {
        Known { id: self.ids[index], lits: self.rename(&problem.clauses[index]) }
    }

    fn rename(&self, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|lit| self.vars[lit.var().index()].lit(lit.is_positive())).collect()
    }
}

pub fn move_definitions(problem: &Problem, proof: &mut Proof) -> Moved {
    let vars = problem.prefix.vars().collect();
    let ids = (0..problem.clauses.len()).map(ClauseId::of_index).collect();
    let links = vec![Vec::new(); problem.var_count()];
    let mut mover = Mover { problem, proof, moved: Moved { vars, ids }, links };
    let is_late = |definition: &&Definition| {
        let earliest = problem.homes[definition.var.index()].round_up_to(Player::Exists);
        earliest < problem.prefix.level(definition.var)
    };
    for definition in problem.definitions.iter().filter(is_late) {
        mover.copy_definition(definition);
        let links = [false, true].map(|sign| mover.link(definition, sign));
        mover.links[definition.var.index()] = links.into();
    }
    (0..problem.clauses.len()).for_each(|index| mover.rewrite(index));
    for definition in problem.definitions.iter().filter(is_late) {
        let links: Vec<_> = mover.links[definition.var.index()].iter().map(|l| l.id).collect();
        mover.proof.eliminate(definition.var, &links, &[]);
    }
    mover.moved
}

struct Mover<'a, 'p> {
    problem: &'a Problem,
    proof: &'a mut Proof<'p>,
    moved: Moved,
    /// By variable: the clauses that make it equal to the one in its place.
    links: Vec<Vec<Known>>,
}

impl Mover<'_, '_> {
    fn original(&self, index: usize) -> Known {
        Known { id: ClauseId::of_index(index), lits: self.problem.clauses[index].to_vec() }
    }

    fn copy_definition(&mut self, definition: &Definition) {
        let inputs = definition.inputs.iter().map(|input| self.moved.vars[input.index()]);
        self.moved.vars[definition.var.index()] = self.proof.new_variable(inputs);
        let mut partners = Vec::new();
        for sign in [true, false] {
            let mut added = Vec::new();
            for &index in &definition.clauses {
                let (is_positive, others) = self.problem.split_clause(index, definition.var);
                if is_positive == sign {
                    let lits: Vec<Lit> =
                        [definition.var.lit(sign)].into_iter().chain(others).collect();
                    self.moved.ids[index] =
                        self.proof.add_blocked(&self.moved.rename(&lits), &partners);
                    added.push(self.moved.ids[index]);
                }
            }
            partners = added;
        }
    }

    /// The clause with the old variable of this sign, and the new one of the other.
    fn link(&mut self, definition: &Definition, sign: bool) -> Known {
        let link = [definition.var.lit(sign), self.moved.vars[definition.var.index()].lit(!sign)];
        let either = |&index: &usize| match self.problem.clauses[index].contains(&link[0]) {
            true => self.original(index),
            false => self.moved.clause(self.problem, index),
        };
        let mut known: Vec<Known> = definition.clauses.iter().map(either).collect();
        let kept = self.proof.lemma_count();
        for step in &definition.uniqueness {
            let lits = [self.moved.rename(&step.clause), link.to_vec()].concat();
            let links = definition.inputs.iter().flat_map(|input| &self.links[input.index()]);
            let chain =
                self.proof.chain(&lits, step.chain.iter().map(|&used| &known[used]).chain(links));
            let id = match step.clause.is_empty() {
                true => self.proof.add(&lits, &chain),
                false => self.proof.add_lemma(&lits, &chain),
            };
            known.push(Known { id, lits });
        }
        self.proof.unwind(kept);
        known.pop().expect("a refutation has a step")
    }

    /// Leaves only the rewritten form of a clause, and nothing of a tautology.
    fn rewrite(&mut self, index: usize) {
        let (original, mut rewritten) =
            (self.original(index), self.moved.clause(self.problem, index));
        if self.problem.roles[index] == Role::Tautology {
            return self.proof.delete(original.id, &[]);
        } else if rewritten.lits == original.lits {
            return;
        }
        let links = || original.lits.iter().flat_map(|lit| &self.links[lit.var().index()]);
        if rewritten.id == original.id {
            let chain = self.proof.chain(&rewritten.lits, links().chain([&original]));
            rewritten.id = self.proof.add(&rewritten.lits, &chain);
            self.moved.ids[index] = rewritten.id;
        }
        let chain = self.proof.chain(&original.lits, links().chain([&rewritten]));
        self.proof.delete(original.id, &chain);
    }
}
