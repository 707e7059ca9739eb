//! Guesses the inputs from the gate that each variable seems to have on its own.
//!
//! This needs no help from the numbering, and it sees through variables that an encoder has put in
//! a later block than the gate that reads them.

use super::Kind;
use super::clauses::{Clauses, rest};
use super::patterns::Patterns;
use formula::{Lists, Prefix, Var};
use support::Budget;

/// By variable: 0 if it has no gate, and else a rank above those that its gate reads. Where the
/// gates form a cycle, one of them comes too early.
pub fn ranks(prefix: &Prefix, clauses: &Clauses, budget: &mut Budget) -> Vec<u32> {
    budget.charge(10 * clauses.cnf.items().len() as u64);
    let mut patterns = Patterns::new(prefix.var_count());
    let reads: Lists<Var> =
        prefix.vars().map(|var| likely_inputs(var, prefix, clauses, &mut patterns)).collect();
    let (mut ranks, mut count) = (vec![0; prefix.var_count()], 0);
    let mut is_seen = vec![false; prefix.var_count()];
    let mut pending = Vec::from_iter(prefix.vars().map(|var| (var, false)));
    while let Some((var, inputs_are_done)) = pending.pop() {
        let inputs = &reads[var.index()];
        if inputs_are_done {
            count += 1;
            ranks[var.index()] = count;
        } else if !inputs.is_empty() && !std::mem::replace(&mut is_seen[var.index()], true) {
            pending.push((var, true));
            pending.extend(inputs.iter().map(|&input| (input, false)));
        }
    }
    ranks
}

fn likely_inputs(
    var: Var,
    prefix: &Prefix,
    clauses: &Clauses,
    patterns: &mut Patterns,
) -> Vec<Var> {
    let sides = [var.positive(), var.negative()].map(|lit| clauses.containing(lit));
    let found = prefix.is_existential(var).then(|| patterns.find(&clauses.cnf, var, sides));
    let Some(found) = found.flatten() else { return Vec::new() };
    let others = |&clause: &u32| rest(&clauses.cnf, clause, var).map(|lit| lit.var());
    if found.kind != Kind::Equivalence {
        return found.body.iter().flat_map(others).collect();
    }
    // Any of its equals may be the one with the gate.
    let mut partners = sides.map(|side| {
        let binaries = side.iter().filter(|&&clause| clauses.cnf[clause as usize].len() == 2);
        Vec::from_iter(binaries.flat_map(others))
    });
    partners[1].sort_unstable();
    partners[0].iter().copied().filter(|it| partners[1].binary_search(it).is_ok()).collect()
}
