//! Finds the conditions that a player usually has to meet, and the variables that each one reads.

use formula::{Aig, Block, Edge, Lit, Var};
use rustc_hash::FxHashSet;
use support::{Budget, OutOfTicks};

/// A conjunction within a disjunction counts as the main case if it has this many conjuncts, and
/// one for every so many constraints outside it. The other cases are then taken for escapes, such
/// as an illegal move of the opponent.
const FEWEST_CONJUNCTS: usize = 16;
const OUTSIDE_PER_CONJUNCT: usize = 4;

#[derive(Clone, Copy)]
pub struct Constraint {
    pub edge: Edge,
    /// It counts in the plays that make this true, which reads no later block.
    pub condition: Edge,
}

/// The conjuncts of `goal`, with each main case replaced by its own.
pub fn of_goal(
    aig: &mut Aig,
    goal: Edge,
    most_cases: usize,
    budget: &mut Budget,
) -> Result<Vec<Constraint>, OutOfTicks> {
    let goal = without_early_escapes(aig, goal, budget)?;
    let under = |condition| move |edge| Constraint { edge, condition };
    let mut pending =
        Vec::from_iter(conjuncts(aig, goal, budget)?.into_iter().map(under(Edge::TRUE)));
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(constraint @ Constraint { edge, mut condition }) = pending.pop() {
        if !seen.insert((edge, condition)) {
            continue;
        }
        let fewest = FEWEST_CONJUNCTS.max((found.len() + pending.len()) / OUTSIDE_PER_CONJUNCT);
        let mut cases = main_cases(aig, edge, fewest, most_cases, budget)?;
        if cases.len() <= 1 {
            match cases.pop() {
                Some((_, parts)) => pending.extend(parts.into_iter().map(under(condition))),
                None => found.push(constraint),
            }
            continue;
        }
        // A play follows the first case that it makes true.
        for (case, parts) in cases {
            let is_followed = aig.and([condition, case]);
            let is_known = |part: &Edge| aig.level(part.node()) >= aig.level(is_followed.node());
            pending.extend(parts.into_iter().filter(is_known).map(under(is_followed)));
            condition = aig.and([condition, !case]);
        }
    }
    Ok(found)
}

/// The only case of `goal` that reads its last block, however small, or else all of it.
fn without_early_escapes(aig: &Aig, goal: Edge, budget: &mut Budget) -> Result<Edge, OutOfTicks> {
    let mut negated_cases = conjuncts(aig, !goal, budget)?;
    negated_cases.retain(|case| aig.level(case.node()) == aig.level(goal.node()));
    Ok(if let [only] = negated_cases[..] { !only } else { goal })
}

/// The cases of a disjunction that have at least `fewest` conjuncts, each with these. If they are
/// too many, or the move of one block does not choose among them, it is only the widest.
fn main_cases(
    aig: &Aig,
    disjunction: Edge,
    fewest: usize,
    most_cases: usize,
    budget: &mut Budget,
) -> Result<Vec<(Edge, Vec<Edge>)>, OutOfTicks> {
    let mut cases = Vec::new();
    for case in conjuncts(aig, !disjunction, budget)?.into_iter().map(|negated| !negated) {
        if !case.is_negated() && aig.is_gate(case.node()) {
            let parts = conjuncts(aig, case, budget)?;
            cases.extend((parts.len() >= fewest).then_some((case, parts)));
        }
    }
    let is_of_one_block = |(case, parts): &(Edge, Vec<Edge>)| {
        let own = parts.iter().filter(|part| aig.level(part.node()) == aig.level(case.node()));
        aig.level(case.node()) == aig.level(cases[0].0.node()) && 2 * own.count() > parts.len()
    };
    Ok(match cases.len() <= most_cases && cases.iter().all(is_of_one_block) {
        true => cases,
        false => cases.into_iter().max_by_key(|(_, parts)| parts.len()).into_iter().collect(),
    })
}

/// The literals of `block` that help to make `root` true, sorted, with the variables numbered by
/// their places in the block.
pub fn support(
    aig: &Aig,
    root: Edge,
    block: &Block,
    budget: &mut Budget,
) -> Result<Vec<Lit>, OutOfTicks> {
    let is_in_block = |edge: Edge| aig.level(edge.node()) == block.level;
    let ends = frontier(aig, root, is_in_block, budget)?.into_iter();
    let place = |edge: Edge| {
        let index = block.vars.binary_search(&edge.to_lit().var()).ok()?;
        Some(Var::new(index).lit(!edge.is_negated()))
    };
    let mut lits: Vec<Lit> = ends.filter(|&edge| is_in_block(edge)).filter_map(place).collect();
    lits.sort_unstable();
    Ok(lits)
}

fn conjuncts(aig: &Aig, root: Edge, budget: &mut Budget) -> Result<Vec<Edge>, OutOfTicks> {
    frontier(aig, root, |edge| !edge.is_negated(), budget)
}

/// Where a walk ends that goes down through the gates that it `enters`, taking negations along.
fn frontier(
    aig: &Aig,
    root: Edge,
    enters: impl Fn(Edge) -> bool,
    budget: &mut Budget,
) -> Result<Vec<Edge>, OutOfTicks> {
    let (mut ends, mut pending, mut seen) = (Vec::new(), vec![root], FxHashSet::default());
    while let Some(edge) = pending.pop() {
        budget.spend(1)?;
        if !seen.insert(edge) {
            continue;
        }
        let inputs = aig.inputs(edge.node());
        match !inputs.is_empty() && enters(edge) {
            true => pending.extend(inputs.iter().map(|input| input.negate_if(edge.is_negated()))),
            false => ends.push(edge),
        }
    }
    Ok(ends)
}

#[cfg(test)]
mod tests {
    use super::*;
    use formula::Level;

    /// The constraints of `outside` conjuncts and of "an escape, or all of `inside` conjuncts".
    fn count(outside: usize, inside: usize) -> usize {
        let aig = &mut Aig::default();
        let vars: Vec<Edge> = (0..=outside + inside).map(|_| aig.add_variable(Level(0))).collect();
        let main_case = aig.and(vars[1..=inside].iter().copied());
        let guarded = aig.or([vars[0], main_case]);
        let goal = aig.and(vars[inside + 1..].iter().copied().chain([guarded]));
        of_goal(aig, goal, 1, &mut Budget::unlimited()).unwrap().len()
    }

    #[test]
    fn only_a_large_part_of_the_goal_is_a_main_case() {
        assert_eq!(count(3, 20), 23);
        assert_eq!(count(3, 5), 4);
        assert_eq!(count(200, 20), 201);
    }
}
