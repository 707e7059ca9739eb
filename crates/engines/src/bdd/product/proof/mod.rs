//! Writes the journal of a decided game. Each stage passes on one unit lemma of the loser's goal:
//! for the circuit, for its BDD, for the projection, and for the first state.

mod circuit;
mod plays;
mod states;

use super::game::Game;
use super::matrix::Builder;
use crate::bdd::journal::{Outlet, Scribe, Terms, choose_moves};
use crate::bdd::manager::{Abort, Bdd};
use formula::{Edge, Player, Rewriter};
use support::{Answer, Lemma, View, Workbench};

/// Returns the workbench and its empty lemma. With an `outlet`, the steps go there instead.
pub fn record(
    view: &View,
    builder: &mut Builder,
    game: &mut Game,
    answer: &Answer,
    outlet: Option<Outlet>,
) -> Result<(Workbench, Lemma), Abort> {
    let Builder { layout, manager, matrix, .. } = builder;
    let mut terms = Terms::new(view, outlet.is_some());
    terms.variables = layout.order.vars().iter().map(|&var| Edge::of_var(var)).collect();
    let scribe = &mut Scribe { manager, terms: &mut terms, outlet: outlet.map(|it| it as _) };
    let root = matrix.bdd(view.root);
    let projection = matrix.projection.of(root);
    let goal = circuit::carry_premise(scribe, view, matrix, answer.winner)?;
    scribe.terms.end_stage(goal);
    let projected = match answer.winner {
        Player::Exists if projection == root => goal,
        Player::Exists => choose_moves(scribe, &matrix.projection, root, Some(goal))?
            .put_in(scribe.bench(), &mut Rewriter::default()),
        Player::Forall => {
            let implies = scribe.refute([root, !projection, Bdd::TRUE])?;
            let term = scribe.term(projection);
            scribe.derive(&[term], [goal.into()].into_iter().chain(implies))
        }
    };
    scribe.terms.end_stage(projected);
    let mut goals = states::Goals::new(&mut game.states, layout, answer.winner);
    let start = goals.split_selectors(scribe, projection, projected);
    let empty = plays::refute(scribe, &mut goals, &game.outcomes, (game.start, start), answer)?;
    scribe.send();
    Ok((terms.bench, empty))
}
