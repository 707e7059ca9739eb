//! The clauses of each literal, and which of them wait for that literal alone.

use super::Role;
use formula::{Cnf, Lit, Var};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Repeats of a clause are mostly near it, so a table that fits the cache finds enough of them.
const RECENT_CLAUSES: usize = 1 << 15;

/// The clauses that contain a variable: first its positive literal, then its negative one.
pub type Sides<'a> = [&'a [u32]; 2];

/// Variables get *settled* one by one. A clause is *ready* for its last unsettled literal. Unit
/// clauses stand apart: they constrain a gate far more often than they are part of one.
pub struct Clauses {
    /// The CNF without repeated literals, and with tautologies and most repeated clauses emptied.
    pub cnf: Cnf,
    /// Where each literal's part of `occurrences` and of `ready` starts.
    starts: Vec<u32>,
    occurrences: Vec<u32>,
    ready: Vec<u32>,
    ready_counts: Vec<u32>,
    /// For each clause, the number of its unsettled literals and the XOR of their indices.
    unsettled: Vec<(u32, u32)>,
    units: FxHashMap<Lit, u32>,
}

impl Clauses {
    /// Also returns the first role of each clause.
    pub fn new(var_count: usize, given: &Cnf) -> (Clauses, Vec<Role>) {
        let (cnf, roles) = normalize(var_count, given);
        assert!(cnf.items().len() < u32::MAX as usize, "memory ends before positions do");
        let mut units = FxHashMap::default();
        let mut starts = vec![0_u32; 2 * var_count + 1];
        for (index, clause) in cnf.iter().enumerate() {
            match *clause {
                [unit] => drop(units.insert(unit, index as u32)),
                _ => clause.iter().for_each(|lit| starts[lit.index()] += 1),
            }
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut occurrences = vec![0; starts[2 * var_count] as usize];
        for (index, clause) in cnf.iter().enumerate().rev().filter(|(_, clause)| clause.len() > 1) {
            for lit in clause {
                starts[lit.index()] -= 1;
                occurrences[starts[lit.index()] as usize] = index as u32;
            }
        }
        let (ready, ready_counts) = (vec![0; occurrences.len()], vec![0; 2 * var_count]);
        let unsettled = Vec::new();
        (Clauses { cnf, starts, occurrences, ready, ready_counts, unsettled, units }, roles)
    }

    /// Makes every variable unsettled. Each attempt starts with this.
    pub fn reset(&mut self) {
        let mix = |clause: &[Lit]| clause.iter().fold(0, |mix, lit| mix ^ lit.index() as u32);
        self.unsettled.clear();
        self.unsettled.extend(self.cnf.iter().map(|clause| (clause.len() as u32, mix(clause))));
        self.ready_counts.fill(0);
    }

    pub fn containing(&self, lit: Lit) -> &[u32] {
        &self.occurrences[self.span(lit)]
    }

    pub fn ready_for(&self, lit: Lit) -> &[u32] {
        &self.ready[self.span(lit)][..self.ready_counts[lit.index()] as usize]
    }

    fn span(&self, lit: Lit) -> Range<usize> {
        self.starts[lit.index()] as usize..self.starts[lit.index() + 1] as usize
    }

    pub fn ready_sides(&self, var: Var) -> Sides<'_> {
        [var.positive(), var.negative()].map(|lit| self.ready_for(lit))
    }

    pub fn occurrence_count(&self, var: Var) -> usize {
        self.containing(var.positive()).len() + self.containing(var.negative()).len()
    }

    /// The unit clause of `lit`.
    pub fn unit(&self, lit: Lit) -> Option<u32> {
        self.units.get(&lit).copied()
    }

    pub fn is_asserted(&self, var: Var) -> bool {
        self.unit(var.positive()).or(self.unit(var.negative())).is_some()
    }

    pub fn unsettled_count(&self, clause: u32) -> u32 {
        self.unsettled[clause as usize].0
    }

    /// Whether every clause with `lit` is ready, and none is a unit.
    pub fn is_complete(&self, lit: Lit) -> bool {
        self.ready_for(lit).len() == self.containing(lit).len() && self.unit(lit).is_none()
    }

    /// Calls `notify` with the literal of each clause that becomes ready.
    pub fn settle(&mut self, var: Var, mut notify: impl FnMut(&Clauses, Lit)) {
        for lit in [var.positive(), var.negative()] {
            for position in self.span(lit) {
                let clause = self.occurrences[position];
                let (count, mix) = &mut self.unsettled[clause as usize];
                *count -= 1;
                *mix ^= lit.index() as u32;
                if *count == 1 {
                    let last = *mix as usize;
                    self.ready[(self.starts[last] + self.ready_counts[last]) as usize] = clause;
                    self.ready_counts[last] += 1;
                    notify(self, Lit::from_index(last));
                }
            }
        }
    }
}

/// The literals of a clause, except those of `var`.
pub fn rest(cnf: &Cnf, clause: u32, var: Var) -> impl Iterator<Item = Lit> + Clone {
    cnf[clause as usize].iter().copied().filter(move |lit| lit.var() != var)
}

/// The number of literals in some clauses.
pub fn size(cnf: &Cnf, clauses: &[u32]) -> usize {
    clauses.iter().map(|&clause| cnf[clause as usize].len()).sum()
}

fn normalize(var_count: usize, given: &Cnf) -> (Cnf, Vec<Role>) {
    assert!(given.len() < u32::MAX as usize, "memory ends before clause numbers do");
    let mut last_seen = vec![u32::MAX; 2 * var_count];
    let (mut cnf, mut roles) = (Cnf::default(), Vec::with_capacity(given.len()));
    let mut distinct = Vec::new();
    let mut recent = vec![(0, u32::MAX); (4 * given.len()).next_power_of_two().min(RECENT_CLAUSES)];
    for (index, clause) in (0..).zip(given.iter()) {
        distinct.clear();
        let is_new = |lit: &&Lit| std::mem::replace(&mut last_seen[lit.index()], index) != index;
        distinct.extend(clause.iter().filter(is_new));
        let has = |lit: Lit| last_seen[lit.index()] == index;
        let hash = hash_of_set(&distinct);
        let slot = hash as usize & (recent.len() - 1);
        if recent[slot].0 != hash || recent[slot].1 > index {
            recent[slot] = (hash, index);
        }
        let first = recent[slot].1;
        let is_same =
            |other: &[Lit]| other.len() == distinct.len() && other.iter().all(|&l| has(l));
        let role = if distinct.iter().any(|&lit| has(!lit)) {
            Role::Tautology
        } else if first < index && !distinct.is_empty() && is_same(&cnf[first as usize]) {
            Role::Repeat(first)
        } else {
            Role::Root
        };
        cnf.push(if role == Role::Root { &distinct } else { &[] });
        roles.push(role);
    }
    (cnf, roles)
}

/// A collision only lets a repeated clause stay.
fn hash_of_set(lits: &[Lit]) -> u32 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let scatter = |lit: &Lit| {
        let product = (lit.index() as u64 + 1).wrapping_mul(GOLDEN_RATIO);
        ((product ^ product >> 32).wrapping_mul(GOLDEN_RATIO) >> 32) as u32
    };
    lits.iter().map(scatter).fold(0, u32::wrapping_add)
}
