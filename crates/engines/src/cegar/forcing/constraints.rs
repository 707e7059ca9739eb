//! Finds the conditions that a player usually has to meet, and the variables that each one reads.

use formula::{Aig, Block, Edge, Lit, Var};
use rustc_hash::FxHashSet;
use support::{Budget, OutOfTicks};

/// A conjunction within a disjunction counts as the main case if it has this many conjuncts, and
/// one for every so many constraints outside it. The other cases are then taken for escapes, such
/// as an illegal move of the opponent.
const FEWEST_CONJUNCTS: usize = 16;
const OUTSIDE_PER_CONJUNCT: usize = 4;

/// The conjuncts of `goal`, with each main case replaced by its own.
pub fn of_goal(aig: &Aig, goal: Edge, budget: &mut Budget) -> Result<Vec<Edge>, OutOfTicks> {
    let (mut found, mut pending) = (Vec::new(), conjuncts(aig, goal, budget)?);
    let mut seen = FxHashSet::default();
    while let Some(edge) = pending.pop() {
        if !seen.insert(edge) {
            continue;
        }
        let mut widest = Vec::new();
        for negated_case in conjuncts(aig, !edge, budget)? {
            if negated_case.is_negated() && aig.is_gate(negated_case.node()) {
                let case = conjuncts(aig, !negated_case, budget)?;
                widest = std::cmp::max_by_key(widest, case, Vec::len);
            }
        }
        let outside = found.len() + pending.len();
        match widest.len() >= FEWEST_CONJUNCTS.max(outside / OUTSIDE_PER_CONJUNCT) {
            true => pending.extend(widest),
            false => found.push(edge),
        }
    }
    Ok(found)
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
        of_goal(aig, goal, &mut Budget::unlimited()).unwrap().len()
    }

    #[test]
    fn only_a_large_part_of_the_goal_is_a_main_case() {
        assert_eq!(count(3, 20), 23);
        assert_eq!(count(3, 5), 4);
        assert_eq!(count(200, 20), 201);
    }
}
