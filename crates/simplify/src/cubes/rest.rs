//! The clauses that are left under an assignment, with its units and pure literals.

use formula::{Cnf, Lit, Prefix, Var};

/// Why the existential player makes a literal true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implied {
    /// By the clause with this index.
    Unit(u32),
    Pure,
}

/// By literal: the clauses that hold it.
pub fn occurrences(prefix: &Prefix, cnf: &Cnf) -> Vec<Vec<u32>> {
    let mut occurrences = vec![Vec::new(); 2 * prefix.var_count()];
    for (index, clause) in cnf.iter().enumerate() {
        clause.iter().for_each(|lit| occurrences[lit.index()].push(index as u32));
    }
    occurrences
}

#[derive(Clone)]
pub struct Rest<'a> {
    prefix: &'a Prefix,
    cnf: &'a Cnf,
    occurrences: &'a [Vec<u32>],
    is_true: Vec<bool>,
    is_satisfied: Vec<bool>,
    /// By literal: its occurrences in clauses that are not satisfied.
    live: Vec<u32>,
    /// By clause: the number of its literals that are not false.
    lengths: Vec<u32>,
    units: Vec<u32>,
    maybe_pure: Vec<Var>,
    pub implied: Vec<(Lit, Implied)>,
}

impl<'a> Rest<'a> {
    pub fn new(prefix: &'a Prefix, cnf: &'a Cnf, occurrences: &'a [Vec<u32>]) -> Rest<'a> {
        let lengths = Vec::from_iter(cnf.iter().map(|clause| clause.len() as u32));
        Rest {
            prefix,
            cnf,
            occurrences,
            is_true: vec![false; occurrences.len()],
            is_satisfied: vec![false; cnf.len()],
            live: occurrences.iter().map(|clauses| clauses.len() as u32).collect(),
            units: (0..cnf.len() as u32).filter(|&it| lengths[it as usize] <= 1).collect(),
            lengths,
            maybe_pure: prefix.vars().collect(),
            implied: Vec::new(),
        }
    }

    pub fn is_open(&self, var: Var) -> bool {
        !self.is_true[var.positive().index()] && !self.is_true[var.negative().index()]
    }

    pub fn uses(&self, var: Var) -> [u32; 2] {
        [false, true].map(|value| self.live[var.lit(value).index()])
    }

    pub fn reads(&self, var: Var) -> bool {
        self.is_open(var) && self.uses(var) != [0, 0]
    }

    /// Returns false if a clause has become false, here and in `settle`.
    pub fn assign(&mut self, lit: Lit) -> bool {
        self.is_true[lit.index()] = true;
        for &clause in &self.occurrences[lit.index()] {
            if !std::mem::replace(&mut self.is_satisfied[clause as usize], true) {
                for other in &self.cnf[clause as usize] {
                    self.live[other.index()] -= 1;
                    self.maybe_pure.extend((self.live[other.index()] == 0).then_some(other.var()));
                }
            }
        }
        self.occurrences[(!lit).index()].iter().all(|&clause| {
            let length = &mut self.lengths[clause as usize];
            *length -= 1;
            self.units.extend((*length == 1).then_some(clause));
            *length > 0
        })
    }

    pub fn settle(&mut self) -> bool {
        while let Some(clause) = self.units.pop() {
            let mut lits = self.cnf[clause as usize].iter();
            let Some(&unit) = lits.find(|&&lit| !self.is_true[(!lit).index()]) else {
                return false;
            };
            if self.is_open(unit.var()) && self.prefix.is_existential(unit.var()) {
                self.implied.push((unit, Implied::Unit(clause)));
                if !self.assign(unit) {
                    return false;
                }
            }
        }
        while let Some(var) = self.maybe_pure.pop() {
            let uses = self.uses(var);
            if self.is_open(var) && self.prefix.is_existential(var) && uses.contains(&0) {
                self.implied.push((var.lit(uses[1] > 0), Implied::Pure));
                self.assign(var.lit(uses[1] > 0));
            }
        }
        true
    }
}
