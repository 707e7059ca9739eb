//! Resolution proofs for a handful of clauses, by unit propagation and plain backtracking.
//!
//! QPROOF needs exact chains, and a gate such as "exactly one" can have thousands of clauses. The
//! bit solver of gate reconstruction gives neither chains nor that much room.

use formula::{Cnf, Lit};

/// A clause, and the chain that derives it: indices of given clauses, or of earlier steps counted
/// on from there. Each clause of the chain but the last becomes unit, and all of them are needed.
#[derive(Clone, Debug)]
pub struct Resolvent {
    pub clause: Vec<Lit>,
    pub chain: Vec<usize>,
}

/// Scratch space, indexed by literal.
#[derive(Default)]
pub struct Refuter {
    is_true: Vec<bool>,
    is_needed: Vec<bool>,
    /// Each true literal, with its reason unless it was assumed.
    trail: Vec<(Lit, Option<usize>)>,
    /// The number of literals visited so far.
    pub work: u64,
}

impl Refuter {
    /// A chain that derives `target`, which is no tautology, if unit propagation finds one.
    pub fn chain(&mut self, target: &[Lit], clauses: &Cnf) -> Option<Vec<usize>> {
        self.reset(target.iter().chain(clauses.items()));
        target.iter().for_each(|&lit| self.assign(!lit, None));
        let conflict = self.propagate(clauses)?;
        Some(self.analyse(clauses, conflict))
    }

    /// A refutation that ends in the empty clause, if one turns up within `work_limit`.
    pub fn refute(&mut self, mut clauses: Cnf, work_limit: u64) -> Option<Vec<Resolvent>> {
        self.reset(clauses.items());
        let deadline = self.work + work_limit;
        let mut steps = Vec::new();
        let mut decisions: Vec<usize> = Vec::new();
        while self.work < deadline {
            let Some(conflict) = self.propagate(&clauses) else {
                let is_open = |clause: &&[Lit]| !clause.iter().any(|lit| self.is_true[lit.index()]);
                let open = clauses.iter().find(is_open)?;
                let &lit = open.iter().find(|&&lit| !self.is_true[(!lit).index()])?;
                decisions.push(self.trail.len());
                self.assign(lit, None);
                continue;
            };
            let chain = self.analyse(&clauses, conflict);
            let used = |&lit: &Lit| chain.iter().any(|&index| clauses[index].contains(&lit));
            let clause: Vec<Lit> =
                decisions.iter().map(|&at| !self.trail[at].0).filter(used).collect();
            clauses.push(&clause);
            let last = clause.last().copied();
            steps.push(Resolvent { clause, chain });
            let Some(last) = last else { return Some(steps) };
            while self.is_true[(!last).index()] {
                self.backtrack(decisions.pop()?);
            }
        }
        None
    }

    fn reset<'a>(&mut self, lits: impl IntoIterator<Item = &'a Lit>) {
        self.backtrack(0);
        let size = lits.into_iter().map(|lit| (lit.index() | 1) + 1).max().unwrap_or(0);
        if size > self.is_true.len() {
            self.is_true.resize(size, false);
            self.is_needed.resize(size, false);
        }
    }

    fn backtrack(&mut self, length: usize) {
        for (lit, _) in self.trail.drain(length..) {
            self.is_true[lit.index()] = false;
        }
    }

    fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        if !std::mem::replace(&mut self.is_true[lit.index()], true) {
            self.trail.push((lit, reason));
        }
    }

    /// Returns a clause that has become false.
    fn propagate(&mut self, clauses: &Cnf) -> Option<usize> {
        loop {
            let assigned = self.trail.len();
            self.work += clauses.items().len() as u64 + 1;
            for (index, clause) in clauses.iter().enumerate() {
                let mut open = clause.iter().filter(|&&lit| !self.is_true[(!lit).index()]);
                match (open.next(), open.next()) {
                    (None, _) => return Some(index),
                    (Some(&unit), None) => self.assign(unit, Some(index)),
                    _ => {}
                }
            }
            if self.trail.len() == assigned {
                return None;
            }
        }
    }

    fn analyse(&mut self, clauses: &Cnf, conflict: usize) -> Vec<usize> {
        let mut chain = vec![conflict];
        clauses[conflict].iter().for_each(|&lit| self.is_needed[(!lit).index()] = true);
        for &(lit, reason) in self.trail.iter().rev() {
            if let (true, Some(reason)) = (std::mem::take(&mut self.is_needed[lit.index()]), reason)
            {
                chain.push(reason);
                for &other in clauses[reason].iter().filter(|&&other| other != lit) {
                    self.is_needed[(!other).index()] = true;
                }
            }
        }
        chain.reverse();
        chain
    }
}
