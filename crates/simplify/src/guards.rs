//! Turns gates under a shared guard into plain gates.
//!
//! Games are often encoded step by step as "the game is over, or this step follows the rules". Each
//! clause of a step then has a *guard*, which implies the guards of all later steps. Once it is
//! true, the step's variables are free, so no clauses define them. A *pin* is the blocked clause
//! that gives such a variable a value for that case.

use formula::{Cnf, Lit, Prefix, Var};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// One for each bit of a mask.
const MOST_GUARDS: usize = 64;
/// A guard occurs in at least one clause of so many, and twice as often as the mean literal.
const CLAUSES_PER_GUARD: usize = 128;

/// The clause `[!guard, pivot]`.
#[derive(Clone, Copy, Debug)]
pub struct Pin {
    pub pivot: Lit,
    pub guard: Lit,
}

#[derive(Clone, Debug)]
pub struct Pinned {
    pub prefix: Prefix,
    /// The clauses of the input, and then one for each pin.
    pub cnf: Cnf,
    /// No pivot's variable is that of a guard.
    pub pins: Vec<Pin>,
    /// The binary clauses by which guards imply each other.
    pub links: Vec<usize>,
    guards: Guards,
}

#[derive(Clone, Debug)]
struct Guards {
    lits: Vec<Lit>,
    /// By literal: a bit for each guard that implies it, if it is a guard itself.
    implied_by: Vec<u64>,
}

/// Returns `None` unless guards set free at least half of the existential variables that occur.
/// Those that are `spared` get no pin.
pub fn pin(prefix: &Prefix, cnf: &Cnf, spared: &FxHashSet<Var>) -> Option<Pinned> {
    let fewest_uses =
        (cnf.len() / CLAUSES_PER_GUARD).max(cnf.items().len() / prefix.var_count().max(1)) as u32;
    let mut uses = vec![0; 2 * prefix.var_count()];
    cnf.items().iter().for_each(|lit| uses[lit.index()] += 1);
    let lits = (0..uses.len()).map(Lit::from_index).filter(|lit| uses[lit.index()] > fewest_uses);
    let mut lits = Vec::from_iter(lits.filter(|lit| prefix.is_existential(lit.var())));
    lits.sort_by_key(|lit| Reverse(uses[lit.index()]));
    lits.truncate(MOST_GUARDS);
    let (guards, links) = Guards::new(lits, cnf, prefix.var_count());
    // By literal: the guards that satisfy all of its clauses.
    let mut frees = vec![u64::MAX; uses.len()];
    guards.lits.iter().flat_map(|&it| [it, !it]).for_each(|guard| frees[guard.index()] = 0);
    // By literal: its clauses of length three, like those from a guarded AND gate to an input.
    let mut short_uses = vec![0_u32; uses.len()];
    for clause in cnf.iter() {
        let satisfiers = clause.iter().fold(0, |mask, lit| mask | guards.implied_by[lit.index()]);
        for lit in clause {
            frees[lit.index()] &= satisfiers;
            short_uses[lit.index()] += u32::from(clause.len() == 3);
        }
    }
    let occurs = |var: &Var| uses[var.positive().index()] + uses[var.negative().index()] > 0;
    let candidates =
        Vec::from_iter(prefix.vars().filter(|&it| prefix.is_existential(it)).filter(occurs));
    let visible = |var: Var, mask: u64| {
        guards.of(mask).filter(move |guard| prefix.level(guard.var()) <= prefix.level(var))
    };
    let is_free = |var: &&Var| {
        visible(**var, frees[var.positive().index()] & frees[var.negative().index()])
            .next()
            .is_some()
    };
    if 2 * candidates.iter().filter(is_free).count() < candidates.len().max(1) {
        return None;
    }
    // The step before may bind a variable in one direction only. Its other sign then has a better guard.
    let pin = |&var: &Var| {
        let pins = [var.negative(), var.positive()].into_iter().flat_map(|pivot| {
            visible(var, frees[(!pivot).index()]).map(move |guard| Pin { pivot, guard })
        });
        // The guard that the most others imply is true the most often.
        pins.max_by_key(|Pin { pivot, guard }| {
            (guards.implied_by[guard.index()].count_ones(), Reverse(short_uses[pivot.index()]))
        })
    };
    let pins = Vec::from_iter(candidates.iter().filter(|it| !spared.contains(it)).filter_map(pin));
    let mut cnf = cnf.clone();
    pins.iter().for_each(|pin| _ = cnf.push(&[!pin.guard, pin.pivot]));
    Some(Pinned { prefix: prefix.clone(), cnf, pins, links, guards })
}

impl Pinned {
    pub fn is_guard(&self, var: Var) -> bool {
        self.guards.lits.iter().any(|guard| guard.var() == var)
    }

    /// A literal that `guard` implies, in a clause of the input with a variable that it pins.
    pub fn satisfier(&self, guard: Lit, clause: &[Lit]) -> Option<Lit> {
        let is_implied =
            |lit: &Lit| self.guards.of(self.guards.implied_by[lit.index()]).any(|it| it == guard);
        clause.iter().copied().find(is_implied)
    }
}

impl Guards {
    /// Also returns the binary clauses between them.
    fn new(lits: Vec<Lit>, cnf: &Cnf, var_count: usize) -> (Guards, Vec<usize>) {
        let mut implied_by = vec![0_u64; 2 * var_count];
        lits.iter().zip(0..).for_each(|(lit, bit)| implied_by[lit.index()] = 1 << bit);
        let mut links = Vec::new();
        for (index, clause) in cnf.iter().enumerate() {
            let &[a, b] = clause else { continue };
            for (from, to) in [(!a, b), (!b, a)] {
                let [from_mask, to_mask] = [from, to].map(|lit| implied_by[lit.index()]);
                if from_mask != 0 && to_mask != 0 && from_mask & !to_mask != 0 {
                    links.push(index);
                    let own = 1 << lits.iter().position(|&lit| lit == to).expect("it is a guard");
                    for lit in &lits {
                        let mask = &mut implied_by[lit.index()];
                        *mask |= if *mask & own != 0 { from_mask } else { 0 };
                    }
                }
            }
        }
        (Guards { lits, implied_by }, links)
    }

    fn of(&self, mask: u64) -> impl Iterator<Item = Lit> {
        self.lits.iter().zip(0..).filter(move |(_, bit)| mask >> bit & 1 == 1).map(|it| *it.0)
    }
}
