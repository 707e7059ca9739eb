//! The way from a view to its swept form.

use crate::{Prover, ViewPremise, replay};
use check::derivation::RuleError;
use formula::{Edge, Lit, Player};
use simplify::sweep::Sweep;

/// Commits the winner to the constants of its variables, and derives the swept view's premise.
pub fn carry(
    prover: &mut Prover,
    sweep: &Sweep,
    premise: &ViewPremise,
) -> Result<ViewPremise, RuleError> {
    let winner = prover.winner();
    let is_winners = |entry: &(usize, &Lit)| sweep.old_prefix.owner(entry.1.var()) == winner;
    let played = sweep.constants.iter().enumerate().filter(is_winners);
    let played: Vec<_> =
        played.map(|(at, &lit)| (at, Edge::lookup(&premise.variables, lit))).collect();
    let moves: Vec<_> =
        played.iter().map(|(_, edge)| (edge.node(), Edge::constant(!edge.is_negated()))).collect();
    let mut given = vec![premise.lemma; 1 + sweep.constants.len()];
    if !moves.is_empty() {
        for ((at, edge), lemmas) in played.into_iter().zip(prover.bind(&moves)?) {
            given[1 + at] = lemmas[usize::from(!edge.is_negated())];
        }
    }
    let goal = sweep.goals[usize::from(winner == Player::Exists)];
    let lemma = replay(prover, &sweep.workbench, &premise.variables, &given, &[goal])?[0];
    let variables = sweep.origins.iter().map(|var| premise.variables[var.index()]).collect();
    Ok(ViewPremise { variables, lemma })
}
