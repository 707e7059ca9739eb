//! Widens a winning first move to a cube of them.
//!
//! The move wins because it breaks one clause of the opponent, and keeps those of its own player.
//! The variables that justify these values suffice, so the others are free.

use super::derive::{self, FirstMove};
use super::{Draft, Series};
use engines::cegar::incremental::{Incremental, Premise};
use files::{Failure, fault};
use formula::{Edge, Formula, Level, Lit, Player, Prefix};
use rustc_hash::FxHashSet;
use simplify::cubes::substitute;

/// By variable: whether the move that has just won also wins with any values of these. Only those
/// that `may_be_free` are.
pub fn free_variables(
    series: &Series,
    draft: &Draft,
    outer_move: &[Lit],
    may_be_free: &[bool],
    verifies: bool,
) -> Result<Vec<bool>, Failure> {
    let mut is_free = vec![false; draft.var_count()];
    let (Some(mirror), Some(conclusion)) = (&series.mirror, &series.conclusion) else {
        return Ok(is_free);
    };
    let edge = |lit: &Lit| mirror.variables[lit.var().index()];
    let candidates = outer_move.iter().filter(|lit| may_be_free[lit.var().index()]);
    let broken = conclusion.clause.iter().copied();
    let roots = broken.chain(own_clauses(&mirror.engine, conclusion.winner)).collect();
    let is_needed = justify(&mirror.engine, roots, &candidates.clone().map(edge).collect());
    candidates.for_each(|lit| is_free[lit.var().index()] = !is_needed[edge(lit).node().index()]);
    let fixed: Vec<Lit> =
        outer_move.iter().copied().filter(|it| !is_free[it.var().index()]).collect();
    if verifies && fixed.len() < outer_move.len() {
        let claim = with_block_given_away(&draft.to_inner(), &fixed);
        let first_move = FirstMove { constants: &fixed, ..FirstMove::default() };
        let derivation = derive::derive(&claim, mirror, conclusion, first_move, false.into());
        let verdict = derivation.and_then(|(mut prover, empty)| prover.conclude(empty));
        if verdict.map_err(fault)?.winner() != draft.first_player() {
            return Err(fault("the proof of a cube is of the other answer"));
        }
    }
    Ok(is_free)
}

/// The game in which the opponent sets what `fixed` leaves of the outermost block.
fn with_block_given_away(formula: &Formula, fixed: &[Lit]) -> Formula {
    let second = Level(formula.prefix.blocks()[0].level.0 + 1);
    let levels = formula.prefix.levels().iter().map(|&level| level.max(second));
    Formula::numbered(Prefix::new(levels.collect()), substitute(formula, fixed))
}

/// The clauses and restrictions that the first move satisfies alone.
fn own_clauses(engine: &Incremental, first: Player) -> impl Iterator<Item = Edge> {
    let (aig, outermost) = (&engine.workbench().aig, Level(0).round_up_to(first));
    engine.premises(first).filter_map(move |premise| match premise? {
        Premise::Conjunct(_, edge) => Some(edge).filter(|it| aig.level(it.node()) <= outermost),
        Premise::Matrix(_) => None,
    })
}

/// By node: whether the values of `roots` rest on it. They rest on few of the `costly` variables.
fn justify(engine: &Incremental, roots: Vec<Edge>, costly: &FxHashSet<Edge>) -> Vec<bool> {
    let aig = &engine.workbench().aig;
    let (mut values, mut costs) = (vec![false; aig.node_count()], vec![0u32; aig.node_count()]);
    for node in aig.cone(roots.iter().copied()) {
        let inputs = aig.inputs(node).iter();
        let cost = |input: &Edge| costs[input.node().index()];
        let cheapest_false = inputs.clone().filter(|it| !it.value_in(&values)).map(cost).min();
        (values[node.index()], costs[node.index()]) = match cheapest_false {
            Some(cost) => (false, cost),
            None if aig.is_gate(node) => (true, inputs.map(cost).fold(0, u32::saturating_add)),
            None if aig.is_variable(node) => {
                (engine.value(node.edge()), costly.contains(&node.edge()).into())
            }
            None => (false, 0),
        };
    }
    let (mut is_needed, mut pending, mut choices) = (vec![false; values.len()], roots, Vec::new());
    // A false gate chooses its input late, when it can see what is needed anyway.
    loop {
        while let Some(node) = pending.pop().map(Edge::node) {
            if !std::mem::replace(&mut is_needed[node.index()], true) {
                match values[node.index()] {
                    true => pending.extend(aig.inputs(node)),
                    false => choices.push(node),
                }
            }
        }
        let Some(gate) = choices.pop() else { return is_needed };
        let cost = |at: usize| if is_needed[at] { 0 } else { costs[at] };
        let false_inputs = aig.inputs(gate).iter().filter(|it| !it.value_in(&values));
        pending.extend(false_inputs.min_by_key(|it| cost(it.node().index())));
    }
}
