//! Shows that the circuit implies its BDD, gate by gate, in the polarities that the loser needs.

use super::Scribe;
use crate::bdd::manager::{Abort, Bdd};
use crate::bdd::product::matrix::{Conjunction, Matrix};
use formula::{Edge, Player};
use support::{Hint, Lemma, View};

/// Returns the unit lemma that the term of the root's BDD has the value that the loser wants.
pub fn carry_premise(
    scribe: &mut Scribe,
    view: &View,
    matrix: &Matrix,
    winner: Player,
) -> Result<Lemma, Abort> {
    let goal = view.root.negate_if(winner == Player::Exists);
    let is_needed = needed_edges(view, matrix, goal);
    // By edge: the lemma that it implies its term. A variable is its own term.
    let mut implies: Vec<Option<Hint>> = vec![None; is_needed.len()];
    for (&node, steps) in matrix.cone.iter().zip(&matrix.conjunctions) {
        for edge in [node.edge(), !node.edge()] {
            if is_needed[edge.index()] && !steps.is_empty() {
                let hints = hints_for(scribe, matrix, edge, steps, &implies)?;
                let term = scribe.term(matrix.bdd(edge));
                implies[edge.index()] = Some(scribe.derive(&[!edge, term], hints).into());
            }
        }
    }
    scribe.terms.forget_implications(&[]);
    let (premise, term) = (scribe.bench().journal.premise(), scribe.term(matrix.bdd(goal)));
    Ok(scribe.derive(&[term], [premise.into()].into_iter().chain(implies[goal.index()])))
}

fn needed_edges(view: &View, matrix: &Matrix, goal: Edge) -> Vec<bool> {
    let mut is_needed = vec![false; 2 * view.aig.node_count()];
    is_needed[goal.index()] = true;
    for edge in matrix.cone.iter().rev().flat_map(|node| [node.edge(), !node.edge()]) {
        if is_needed[edge.index()] {
            for input in view.aig.inputs(edge.node()) {
                is_needed[input.negate_if(edge.is_negated()).index()] = true;
            }
        }
    }
    is_needed
}

/// Leads up from the inputs to the term of a true gate, or down from the term of a false one.
fn hints_for(
    scribe: &mut Scribe,
    matrix: &Matrix,
    gate: Edge,
    steps: &[Conjunction],
    implies: &[Option<Hint>],
) -> Result<Vec<Hint>, Abort> {
    let (mut hints, mut before) = (vec![Hint::gate(gate)], Bdd::TRUE);
    for &Conjunction { input, result } in steps {
        hints.extend(implies[input.negate_if(gate.is_negated()).index()]);
        if gate.is_negated() {
            hints.extend(scribe.refute([result, !matrix.bdd(input), Bdd::TRUE])?);
            hints.extend(scribe.refute([result, !before, Bdd::TRUE])?);
        } else {
            hints.extend(scribe.refute([before, matrix.bdd(input), !result])?);
        }
        before = result;
    }
    if gate.is_negated() {
        hints.reverse();
    }
    Ok(hints)
}
