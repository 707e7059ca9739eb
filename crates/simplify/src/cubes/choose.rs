//! Chooses each split by looking ahead with unit propagation. A poor choice only costs time.

use super::Cube;
use super::rest::occurrences;
use formula::{Cnf, Formula, Lit, Prefix, Var};
use std::borrow::Cow;
use std::cmp::Reverse;

/// So many of the most frequent open variables are tried at each split.
const CANDIDATES: usize = 64;
/// The literals that the trials for one split may visit.
const VISITS: usize = 2_000_000;

/// It works on the clausal form.
pub(super) struct Lookahead<'a> {
    prefix: Cow<'a, Prefix>,
    cnf: Cow<'a, Cnf>,
    /// By literal: the clauses that hold it.
    pub occurrences: Vec<Vec<u32>>,
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    /// The length of the trail under the unit clauses alone.
    base: usize,
    visits: usize,
}

impl<'a> Lookahead<'a> {
    pub fn new(formula: &'a Formula) -> Lookahead<'a> {
        let (prefix, cnf) = formula.clausal_form();
        let occurrences = occurrences(&prefix, &cnf);
        let is_forced =
            |clause: &&[Lit]| clause.len() == 1 && prefix.is_existential(clause[0].var());
        let units = Vec::from_iter(cnf.iter().filter(is_forced).map(|clause| clause[0]));
        let is_true = vec![false; occurrences.len()];
        let mut lookahead =
            Lookahead { prefix, cnf, occurrences, is_true, trail: Vec::new(), base: 0, visits: 0 };
        units.into_iter().for_each(|unit| _ = lookahead.assume(unit));
        lookahead.base = lookahead.trail.len();
        lookahead
    }

    fn frequency(&self, var: Var) -> u64 {
        let count = |value| self.occurrences[var.lit(value).index()].len() as u64 + 1;
        count(false) * count(true)
    }

    /// The open variable whose two values both simplify the most.
    pub fn best(&mut self, cube: &Cube) -> Option<Var> {
        self.backtrack(self.base);
        cube.lits().for_each(|lit| _ = self.assume(lit));
        let (mut candidates, length) = (cube.open.clone(), self.trail.len());
        candidates.sort_by_key(|&var| Reverse(self.frequency(var)));
        self.visits = 0;
        // A value that fails at once would leave all the work to the other one.
        let score = |&var: &Var| {
            let mut gain = |lit: Lit| {
                let gain = (self.visits < VISITS).then(|| self.assume(lit)).flatten();
                self.backtrack(length);
                gain.map_or(0, |shortened| shortened + 1)
            };
            Reverse(gain(var.negative()) * gain(var.positive()))
        };
        candidates.into_iter().take(CANDIDATES).min_by_key(score)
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
        while let Some(&lit) = self.trail.get(next) {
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
