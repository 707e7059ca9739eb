//! Unit propagation in one layer.
//!
//! A move sets nearly every variable of a layer, so watching literals would save nothing. Each
//! clause counts its literals instead, and the way back is to copy a saved state.

use super::layer::Layer;
use super::rules::Rules;
use formula::{Lists, Lit, Var};

/// The reason of a decision or an input.
pub const NO_REASON: u32 = u32::MAX;

/// A literal, and the clause that implies it.
#[derive(Clone, Copy)]
pub struct Implied {
    pub lit: Lit,
    pub reason: u32,
}

/// The number of a clause whose literals are all false.
pub struct Conflict(pub u32);

#[derive(Clone)]
pub struct State {
    /// By literal.
    pub is_true: Vec<bool>,
    /// By long clause: the sum of the [`weight`] of the literals that are not false.
    sums: Vec<u64>,
    /// The length of the trail.
    pub assigned: usize,
}

impl State {
    pub fn copy_from(&mut self, other: &State) {
        self.is_true.copy_from_slice(&other.is_true);
        self.sums.copy_from_slice(&other.sums);
        self.assigned = other.assigned;
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    /// `var` must have a value.
    #[inline]
    pub fn true_lit(&self, var: Var) -> Lit {
        var.lit(self.holds(var.positive()))
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }
}

/// The low half of a sum counts literals. Once that is 1, the high half is the literal.
#[inline]
fn weight(lit: Lit) -> u64 {
    (lit.index() as u64) << 32 | 1
}

pub struct Trail {
    pub state: State,
    /// One longer than it can get, since propagation writes before it knows whether to keep.
    pub steps: Vec<Implied>,
    /// By literal: what binary clauses make of it.
    pub implications: Lists<Implied>,
    /// By literal: the long clauses with its negation, shortest first, as their place in `sums`
    /// and their number.
    occurrences: Lists<(u32, u32)>,
    /// The visits to clauses since this was last taken.
    pub work: u64,
}

impl Trail {
    /// Assigns the first `unit_count` rules. Other rules of less than two literals are left out.
    pub fn new(layer: &Layer, rules: &Rules, unit_count: usize) -> Trail {
        let literals = 2 * layer.nodes.len();
        let mut implications = vec![Vec::new(); literals];
        let mut occurrences = vec![Vec::new(); literals];
        let mut sums = Vec::new();
        let mut numbers: Vec<u32> = (0..rules.hints.len() as u32).collect();
        numbers.sort_by_key(|&number| rules.clause(number).len());
        for reason in numbers {
            match *rules.clause(reason) {
                [] | [_] => {}
                [a, b] => {
                    implications[(!a).index()].push(Implied { lit: b, reason });
                    implications[(!b).index()].push(Implied { lit: a, reason });
                }
                ref clause => {
                    let entry = (sums.len() as u32, reason);
                    clause.iter().for_each(|&lit| occurrences[(!lit).index()].push(entry));
                    sums.push(clause.iter().fold(0, |sum: u64, &it| sum.wrapping_add(weight(it))));
                }
            }
        }
        let mut trail = Trail {
            state: State { is_true: vec![false; literals], sums, assigned: 0 },
            steps: vec![Implied { lit: Layer::truth(), reason: NO_REASON }; layer.nodes.len() + 1],
            implications: implications.into_iter().collect(),
            occurrences: occurrences.into_iter().collect(),
            work: 0,
        };
        trail.assign(Layer::truth(), NO_REASON);
        (0..unit_count as u32).for_each(|unit| trail.assign(rules.clause(unit)[0], unit));
        trail
    }

    /// The variable of `lit` must be open.
    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: u32) {
        self.state.is_true[lit.index()] = true;
        self.steps[self.state.assigned] = Implied { lit, reason };
        self.state.assigned += 1;
    }

    /// Draws the consequences of the steps from `head` on. Whether a literal is new is hard to
    /// predict, so nothing branches on it.
    pub fn propagate(&mut self, mut head: usize) -> Result<(), Conflict> {
        let (is_true, sums) = (&mut self.state.is_true[..], &mut self.state.sums[..]);
        let (steps, mut end) = (&mut self.steps[..], self.state.assigned);
        let mut work = 0;
        let result = 'all: loop {
            if head == end {
                break Ok(());
            }
            let lit = steps[head].lit;
            head += 1;
            let mut imply = |implied: Implied| {
                if is_true[(!implied.lit).index()] {
                    return false;
                }
                steps[end] = implied;
                end += usize::from(!std::mem::replace(&mut is_true[implied.lit.index()], true));
                true
            };
            let (binary, long) = (&self.implications[lit.index()], &self.occurrences[lit.index()]);
            work += 4 + binary.len() + long.len();
            for &implied in binary {
                if !imply(implied) {
                    break 'all Err(Conflict(implied.reason));
                }
            }
            for &(place, reason) in long {
                let sum = &mut sums[place as usize];
                *sum = sum.wrapping_sub(weight(!lit));
                if *sum as u32 == 1
                    && !imply(Implied { lit: Lit::from_index((*sum >> 32) as usize), reason })
                {
                    break 'all Err(Conflict(reason));
                }
            }
        };
        self.state.assigned = end;
        self.work += work as u64;
        result
    }
}
