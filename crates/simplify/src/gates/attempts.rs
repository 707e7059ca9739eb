//! Tries several guesses at the inputs, and keeps the one that leaves the fewest root clauses.
//!
//! Most encoders number a gate after its inputs, and then the first guess is right. A gate that
//! is taken for an input leaves its clauses at the root, which tells it from the true inputs.

use super::clauses::Clauses;
use super::depths;
use super::inputs::Ties;
use super::order::{Guess, find_definitions};
use super::{Definition, Options, Role, Standing};
use formula::{Cnf, Prefix};
use support::Budget;

/// With at most one root clause in this many, there is too little to gain from another guess.
const CLAUSES_PER_ROOT: usize = 500;
/// A later guess must save more than one root clause, or one input, in this many. Less is mostly
/// chance.
const LEAST_ROOT_GAIN: usize = 10;
const LEAST_INPUT_GAIN: usize = 100;
const REPAIRS: usize = 3;
/// The rank of a variable whose clauses are all at the root.
const WORST_INPUT: u32 = 1 << 10;

/// The budget may end before the last.
const LATER_GUESSES: [(Source, Ties); 3] = [
    (Source::Shapes, Ties::ManyUses),
    (Source::Depths, Ties::ManyUses),
    (Source::Shapes, Ties::HighNumber),
];

/// Where a guess takes the order of the inputs from.
enum Source<'a> {
    Shapes,
    Depths,
    Repair(&'a Attempt),
}

struct Attempt {
    definitions: Vec<Definition>,
    roles: Vec<Role>,
    roots: usize,
    inputs: usize,
    ties: Ties,
}

pub fn best(
    prefix: &Prefix,
    cnf: &Cnf,
    standings: &[Standing],
    options: &Options,
    budget: &mut Budget,
) -> (Vec<Definition>, Vec<Role>) {
    let (mut clauses, first_roles) = Clauses::new(prefix.var_count(), cnf);
    let mut attempt = |source: Source, ties: Ties, budget: &mut Budget| {
        let ranks = match source {
            Source::Shapes => None,
            Source::Depths => Some(depths::ranks(prefix, &clauses, budget)),
            Source::Repair(earlier) => Some(earlier.ranks(prefix, cnf)),
        };
        let guess = Guess { ranks: ranks.as_deref(), ties };
        let (definitions, roles) = find_definitions(
            prefix,
            &mut clauses,
            first_roles.clone(),
            standings,
            options,
            guess,
            budget,
        );
        let roots = roles.iter().filter(|&&role| role == Role::Root).count();
        Attempt { inputs: prefix.var_count() - definitions.len(), definitions, roles, roots, ties }
    };
    let before = budget.spent();
    let mut best = attempt(Source::Shapes, Ties::LowNumber, budget);
    let cost = budget.spent() - before;
    let may_retry = |best: &Attempt, budget: &Budget| {
        !are_few_roots(best.roots, cnf.len()) && budget.remaining() >= cost && !budget.is_spent()
    };
    for (source, ties) in LATER_GUESSES {
        if may_retry(&best, budget) {
            best.yield_to(attempt(source, ties, budget));
        }
    }
    for _ in 0..REPAIRS {
        if !may_retry(&best, budget)
            || !best.yield_to(attempt(Source::Repair(&best), best.ties, budget))
        {
            break;
        }
    }
    (best.definitions, best.roles)
}

pub fn are_few_roots(roots: usize, clauses: usize) -> bool {
    roots <= 1 + clauses / CLAUSES_PER_ROOT
}

impl Attempt {
    /// Gives way to `other` if that is clearly better. More inputs slow the engines down even
    /// where they save clauses.
    fn yield_to(&mut self, other: Attempt) -> bool {
        let gains = other.roots + self.roots / LEAST_ROOT_GAIN < self.roots
            || other.inputs + self.inputs / LEAST_INPUT_GAIN < self.inputs;
        let is_better = gains && other.roots <= self.roots && other.inputs <= self.inputs;
        if is_better {
            *self = other;
        }
        is_better
    }

    /// The inputs by the share of their clauses that is at the root, and then the gates in order.
    fn ranks(&self, prefix: &Prefix, cnf: &Cnf) -> Vec<u32> {
        let mut counts = vec![(0_u64, 0_u64); prefix.var_count()];
        for (clause, &role) in cnf.iter().zip(&self.roles) {
            for lit in clause {
                let (at_root, all) = &mut counts[lit.var().index()];
                *at_root += u64::from(role == Role::Root);
                *all += 1;
            }
        }
        let share = |&(at_root, all): &(u64, u64)| u64::from(WORST_INPUT) * at_root / all.max(1);
        let mut ranks: Vec<u32> = counts.iter().map(|count| share(count) as u32).collect();
        for (rank, definition) in (WORST_INPUT + 1..).zip(&self.definitions) {
            ranks[definition.output.var().index()] = rank;
        }
        ranks
    }
}
