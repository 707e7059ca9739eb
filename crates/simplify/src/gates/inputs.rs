//! Guesses which variables of a block are the inputs of its gates.
//!
//! An XOR defines each of its variables equally well, and a wrong choice closes a cycle that costs
//! other gates. So the circuit is first peeled from its outputs downward: a variable whose clauses
//! are one definition and nothing else is a gate that nothing reads. Where constraints stop the
//! peeling, the shape of a variable's clauses decides, and then a rule for ties.

use super::Kind;
use super::clauses::{Clauses, rest, size};
use super::finder::Finder;
use formula::{Cnf, Lit, Var};
use std::collections::{BTreeSet, VecDeque};

/// A clause with more literals defines only a variable that has about as many clauses.
const LONG_CLAUSE: usize = 12;
/// A variable with more clauses waits for the others, and is peeled only by a pattern.
const MANY_CLAUSES: usize = 128;
/// Peeling ends after this many visits to each occurrence, on average.
const VISITS: usize = 64;

/// What the clauses of a variable suggest that it is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Prospect {
    Input,
    /// It has a definition, which may be that of another variable turned around.
    Either,
    /// A gate that reads a variable of the block which the rule for ties puts after it.
    EarlyGate,
    Gate,
    /// It has a definition and a unit clause, so it may well be the output.
    Asserted,
}

/// Which comes first among variables of the same shape.
#[derive(Clone, Copy)]
pub enum Ties {
    LowNumber,
    HighNumber,
    /// A gate has few clauses in one of its signs, and an input is read in both.
    ManyUses,
}

impl Ties {
    pub fn key(self, var: Var, clauses: &Clauses) -> usize {
        let uses = |lit| clauses.containing(lit).len();
        match self {
            Ties::LowNumber => var.index(),
            Ties::HighNumber => !var.index(),
            Ties::ManyUses => !uses(var.positive()).min(uses(var.negative())),
        }
    }
}

const ABSENT: u32 = u32::MAX;

/// Tables that all blocks share, so that a block costs no more than its own clauses.
pub struct Tables {
    /// For each clause of the block that is not peeled, how many of its unsettled variables come
    /// in later blocks.
    later: Vec<u32>,
    /// The position of each variable of the block.
    positions: Vec<u32>,
}

impl Tables {
    pub fn new(var_count: usize, clause_count: usize) -> Tables {
        Tables { later: vec![ABSENT; clause_count], positions: vec![ABSENT; var_count] }
    }
}

/// Sorts the unsettled variables of a block, which come in rising order: likely inputs first.
pub fn likely_inputs_first(
    open: Vec<Var>,
    ties: Ties,
    clauses: &Clauses,
    finder: &mut Finder,
    tables: &mut Tables,
) -> Vec<Var> {
    let mut block = OpenBlock::new(open, clauses, tables);
    let peeled = block.peel(finder);
    let unpeeled: Vec<usize> = (0..block.vars.len()).filter(|&at| !block.is_peeled[at]).collect();
    let mut order: Vec<_> =
        unpeeled.into_iter().map(|at| (block.prospect(at, ties, finder), at)).collect();
    let count = |wanted| order.iter().filter(|&&(prospect, _)| prospect == wanted).count();
    // Where nearly all gates follow their inputs, the few others are inputs whose uses look like
    // a definition, as that of `x` in `a = !x & b` and `c = !x & !a`.
    let is_in_order = count(Prospect::Gate) > 4 * count(Prospect::EarlyGate);
    for (prospect, _) in order.iter_mut().filter(|entry| entry.0 == Prospect::EarlyGate) {
        *prospect = if is_in_order { Prospect::Either } else { Prospect::Gate };
    }
    order.sort_by_key(|&(prospect, at)| (prospect, ties.key(block.vars[at], clauses)));
    let order = order.into_iter().map(|(_, at)| at).chain(peeled.into_iter().rev());
    block.vars.iter().for_each(|var| block.tables.positions[var.index()] = ABSENT);
    order.map(|at| block.vars[at]).collect()
}

/// Variables are given by their position in `vars`.
struct OpenBlock<'a> {
    clauses: &'a Clauses,
    vars: Vec<Var>,
    is_peeled: Vec<bool>,
    tables: &'a mut Tables,
    /// The clauses of the variable that was last gathered.
    sides: [Vec<u32>; 2],
    /// Positive if gates mostly have larger numbers than their inputs.
    votes_for_inputs_first: i64,
}

impl<'a> OpenBlock<'a> {
    fn new(vars: Vec<Var>, clauses: &'a Clauses, tables: &'a mut Tables) -> OpenBlock<'a> {
        let lits = vars.iter().flat_map(|var| [var.positive(), var.negative()]);
        let occurrences = lits.flat_map(|lit| clauses.containing(lit));
        for &clause in occurrences.clone() {
            tables.later[clause as usize] = clauses.unsettled_count(clause);
        }
        occurrences.for_each(|&clause| tables.later[clause as usize] -= 1);
        (0..).zip(&vars).for_each(|(at, var)| tables.positions[var.index()] = at);
        let (is_peeled, sides) = (vec![false; vars.len()], Default::default());
        OpenBlock { clauses, vars, is_peeled, tables, sides, votes_for_inputs_first: 0 }
    }

    /// Returns the gates, each before its inputs.
    fn peel(&mut self, finder: &mut Finder) -> Vec<usize> {
        let clauses = self.clauses;
        let weights: Vec<usize> = self.vars.iter().map(|&v| clauses.occurrence_count(v)).collect();
        let mut allowance = VISITS * weights.iter().sum::<usize>();
        let (mut light, mut heavy) = (VecDeque::from_iter(0..weights.len()), VecDeque::new());
        let mut is_queued = vec![true; weights.len()];
        let (mut reversible, mut peeled) = (BTreeSet::new(), Vec::new());
        loop {
            let queued = light.pop_front().or_else(|| heavy.pop_front());
            let Some(at) = queued.or_else(|| match self.votes_for_inputs_first {
                0.. => reversible.pop_last(),
                _ => reversible.pop_first(),
            }) else {
                return peeled;
            };
            let Some(left) = allowance.checked_sub(weights[at]) else { return peeled };
            (allowance, is_queued[at]) = (left, false);
            let var = self.vars[at];
            finder.budget.charge(2 * weights[at] as u64);
            self.gather(var, usize::MAX);
            if !self.is_one_definition(var, finder) {
                continue;
            }
            let own = self.sides.concat();
            if self.is_reversible(var, &own) {
                if queued.is_some() && !clauses.is_asserted(var) {
                    reversible.insert(at);
                    continue;
                }
            } else {
                self.vote(var, own[0]);
            }
            self.is_peeled[at] = true;
            peeled.push(at);
            for clause in own {
                self.tables.later[clause as usize] = ABSENT;
                for input in rest(&clauses.cnf, clause, var).filter_map(|lit| self.position(lit)) {
                    if !std::mem::replace(&mut is_queued[input], true) {
                        let is_heavy = weights[input] > MANY_CLAUSES;
                        (if is_heavy { &mut heavy } else { &mut light }).push_back(input);
                    }
                }
            }
        }
    }

    fn prospect(&mut self, at: usize, ties: Ties, finder: &mut Finder) -> Prospect {
        let var = self.vars[at];
        self.gather(var, self.clauses.occurrence_count(var) + LONG_CLAUSE);
        let sides = [&self.sides[0][..], &self.sides[1][..]];
        let Some(found) = finder.find(&self.clauses.cnf, var, sides) else {
            return Prospect::Input;
        };
        let own = [&found.body[..], &found.converse].concat();
        let mut inputs = own.iter().flat_map(|&clause| rest(&self.clauses.cnf, clause, var));
        let key = |var| ties.key(var, self.clauses);
        if self.clauses.is_asserted(var) {
            Prospect::Asserted
        } else if found.kind != Kind::Ite && self.is_reversible(var, &own) {
            Prospect::Either
        } else if inputs.any(|lit| key(lit.var()) > key(var) && self.position(lit).is_some()) {
            Prospect::EarlyGate
        } else {
            Prospect::Gate
        }
    }

    /// Collects the clauses of `var` that could define it, up to a length.
    fn gather(&mut self, var: Var, longest: usize) {
        let is_usable = |clause: &&u32| {
            self.tables.later[**clause as usize] == 0
                && self.clauses.cnf[**clause as usize].len() <= longest
        };
        for (side, lit) in self.sides.iter_mut().zip([var.positive(), var.negative()]) {
            side.clear();
            side.extend(self.clauses.containing(lit).iter().filter(is_usable));
        }
    }

    /// Whether the gathered clauses force `var`, and say nothing about other variables.
    fn is_one_definition(&self, var: Var, finder: &mut Finder) -> bool {
        let (cnf, [positive, negative]) = (&self.clauses.cnf, &self.sides);
        let count = positive.len() + negative.len();
        if size(cnf, positive) + size(cnf, negative) > LONG_CLAUSE * count {
            return false;
        }
        if positive.len().min(negative.len()) == 1 || count > MANY_CLAUSES {
            let found = finder.pattern(cnf, var, [positive, negative]);
            return found.is_some_and(|found| found.body.len() + found.converse.len() == count);
        }
        positive.iter().all(|&a| negative.iter().all(|&b| clash(cnf, a, b, var)))
            && finder.is_forced(cnf, var, [positive, negative])
    }

    /// Whether another variable of the block is in all clauses of a definition.
    fn is_reversible(&self, var: Var, own: &[u32]) -> bool {
        let cnf = &self.clauses.cnf;
        let has = |clause: u32, lit: Lit| rest(cnf, clause, var).any(|it| it.var() == lit.var());
        let shortest = own.iter().min_by_key(|&&clause| cnf[clause as usize].len());
        let mut candidates = shortest.into_iter().flat_map(|&clause| rest(cnf, clause, var));
        candidates.any(|lit| own.iter().all(|&it| has(it, lit)) && self.position(lit).is_some())
    }

    fn vote(&mut self, gate: Var, clause: u32) {
        let mut inputs = rest(&self.clauses.cnf, clause, gate);
        if let Some(input) = inputs.find(|&lit| self.position(lit).is_some()) {
            self.votes_for_inputs_first += if input.var() < gate { 1 } else { -1 };
        }
    }

    fn position(&self, lit: Lit) -> Option<usize> {
        let at = self.tables.positions[lit.var().index()];
        (at != ABSENT).then_some(at as usize)
    }
}

/// Whether two clauses have opposite literals of a variable other than `var`.
fn clash(cnf: &Cnf, a: u32, b: u32, var: Var) -> bool {
    rest(cnf, a, var).any(|lit| cnf[b as usize].contains(&!lit))
}
