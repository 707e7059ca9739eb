//! Chooses the cubes by looking ahead with unit propagation. A poor choice only costs time.

use formula::{Cnf, Formula, Lit, Prefix, Var};
use std::collections::VecDeque;

/// So many of the most frequent open variables are tried at each split.
const CANDIDATES: usize = 64;
/// The literals that all trials together may visit. Later splits take the most frequent variable.
const VISITS: usize = 100_000_000;

/// Cubes that exclude each other and cover all assignments.
#[derive(Clone, Debug)]
pub struct CubeTree {
    /// The cube of each node. Node 0 is the root, and split `i` makes nodes `2i + 1` and `2i + 2`.
    cubes: Vec<Vec<Lit>>,
    /// The node that each split divides, and the variable that is false in the first child.
    pub(super) splits: Vec<(usize, Var)>,
    /// The node of each part.
    pub(super) leaves: Vec<usize>,
}

impl CubeTree {
    /// At most `limit` cubes over the outermost block, and at least one.
    pub fn new(formula: &Formula, limit: usize) -> CubeTree {
        let (prefix, cnf) = formula.clausal_form();
        let mut lookahead = Lookahead::new(&prefix, &cnf);
        let outermost = formula.prefix.blocks().first();
        let mut vars = outermost.map_or(Vec::new(), |block| block.vars.clone());
        vars.retain(|&var| lookahead.frequency(var) > 1);
        vars.sort_by_key(|&var| std::cmp::Reverse(lookahead.frequency(var)));
        let mut tree = CubeTree { cubes: vec![Vec::new()], splits: Vec::new(), leaves: Vec::new() };
        let mut open = VecDeque::from([0]);
        while let Some(node) = open.pop_front() {
            let has_room = tree.splits.len() + 1 < limit;
            let Some(var) = has_room.then(|| lookahead.best(&tree.cubes[node], &vars)).flatten()
            else {
                tree.leaves.push(node);
                continue;
            };
            tree.splits.push((node, var));
            for value in [false, true] {
                open.push_back(tree.cubes.len());
                tree.cubes.push([&tree.cubes[node][..], &[var.lit(value)]].concat());
            }
        }
        tree
    }

    pub fn part_count(&self) -> usize {
        self.leaves.len()
    }

    pub fn cube(&self, part: usize) -> &[Lit] {
        &self.cubes[self.leaves[part]]
    }

    pub(super) fn cube_at(&self, node: usize) -> &[Lit] {
        &self.cubes[node]
    }

    pub(super) fn node_count(&self) -> usize {
        self.cubes.len()
    }
}

struct Lookahead<'a> {
    prefix: &'a Prefix,
    cnf: &'a Cnf,
    /// By literal: the clauses that hold it.
    occurrences: Vec<Vec<u32>>,
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    /// The length of the trail under the unit clauses alone.
    base: usize,
    visits: usize,
}

impl<'a> Lookahead<'a> {
    fn new(prefix: &'a Prefix, cnf: &'a Cnf) -> Lookahead<'a> {
        let mut occurrences = vec![Vec::new(); 2 * prefix.var_count()];
        for (index, clause) in cnf.iter().enumerate() {
            clause.iter().for_each(|lit| occurrences[lit.index()].push(index as u32));
        }
        let is_true = vec![false; occurrences.len()];
        let mut lookahead =
            Lookahead { prefix, cnf, occurrences, is_true, trail: Vec::new(), base: 0, visits: 0 };
        for clause in cnf.iter() {
            if let &[unit] = clause
                && prefix.is_existential(unit.var())
            {
                lookahead.assume(unit);
            }
        }
        lookahead.base = lookahead.trail.len();
        lookahead
    }

    fn frequency(&self, var: Var) -> u64 {
        let count = |value| self.occurrences[var.lit(value).index()].len() as u64 + 1;
        count(false) * count(true)
    }

    /// The variable whose two values both simplify the most, unless `cube` leaves nothing open.
    fn best(&mut self, cube: &[Lit], vars: &[Var]) -> Option<Var> {
        self.backtrack(self.base);
        cube.iter().try_for_each(|&lit| self.assume(lit).map(drop))?;
        let is_open =
            |var: &Var| ![false, true].iter().any(|&it| self.is_true[var.lit(it).index()]);
        let count = if self.visits < VISITS { CANDIDATES } else { 1 };
        let candidates: Vec<Var> = vars.iter().copied().filter(is_open).take(count).collect();
        let length = self.trail.len();
        // A value that fails at once would leave all the work to the other one.
        let mut gain = |lit: Lit| {
            let gain = self.assume(lit).map_or(0, |shortened| shortened + 1);
            self.backtrack(length);
            gain
        };
        candidates.into_iter().rev().max_by_key(|var| gain(var.negative()) * gain(var.positive()))
    }

    /// Propagates `lit`, and counts the open clauses that it shortens. `None` is a conflict.
    fn assume(&mut self, lit: Lit) -> Option<u64> {
        if self.is_true[(!lit).index()] {
            return None;
        }
        let (mut next, mut shortened) = (self.trail.len(), 0);
        if !std::mem::replace(&mut self.is_true[lit.index()], true) {
            self.trail.push(lit);
        }
        while let Some(&lit) = self.trail.get(next).filter(|_| self.visits < VISITS) {
            next += 1;
            for &index in &self.occurrences[(!lit).index()] {
                let clause = &self.cnf[index as usize];
                self.visits += clause.len();
                if clause.iter().any(|lit| self.is_true[lit.index()]) {
                    continue;
                }
                shortened += 1;
                let mut open = clause.iter().filter(|&&lit| !self.is_true[(!lit).index()]);
                let &unit = open.next()?;
                if open.next().is_none() && self.prefix.is_existential(unit.var()) {
                    self.is_true[unit.index()] = true;
                    self.trail.push(unit);
                }
            }
        }
        Some(shortened)
    }

    fn backtrack(&mut self, length: usize) {
        for lit in self.trail.drain(length..) {
            self.is_true[lit.index()] = false;
        }
    }
}
