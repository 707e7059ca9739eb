//! Finds an answer whose journal yields a strategy.
//!
//! Copies of variables decide many formulas far sooner, and give no strategy. So a CNF is first
//! solved with them. If the proof has some, a second run does without, and starts from the winner
//! and the outer move that the first has found.

use super::{Finish, Known, Request};
use engines::{Counter, Evidence, Setup};
use formula::{Formula, Matrix, Player};
use simplify::Stage;
use simplify::preprocess::Edit;

pub fn solve(formula: &Formula, request: Request) -> Result<Finish, &'static str> {
    // The outer move is played on clauses, and that would cost a circuit its gates.
    if request.setup.evidence != Evidence::Strategy || matches!(formula.matrix, Matrix::Circuit(_))
    {
        return super::solve(formula, &request);
    }
    let request =
        Request { setup: Setup { evidence: Evidence::Journal, ..request.setup }, ..request };
    let first = super::solve(formula, &request)?;
    after(formula, request, first)
}

/// `first` has a journal, which may have copies.
pub fn after(
    formula: &Formula,
    mut request: Request,
    first: Finish,
) -> Result<Finish, &'static str> {
    if yields_strategy(formula, &first) {
        return Ok(first);
    }
    let winner = first.answer.winner;
    let outer_move = first.route.extend_outer_move(formula, winner, &first.answer.outer_move);
    drop(first);
    request.setup.evidence = Evidence::Strategy;
    let known = matches!(formula.matrix, Matrix::Cnf(_)).then_some(Known { winner, outer_move });
    super::solve_knowing(formula, &request, known.as_ref())
}

fn yields_strategy(formula: &Formula, finish: &Finish) -> bool {
    let stages = finish.route.stages();
    let expands = |stage: &Stage| match stage {
        Stage::Preprocess(result) => result.steps.iter().any(|it| matches!(it, Edit::Expand(_))),
        _ => false,
    };
    if let Some(Stage::Components(decided)) = stages.last()
        && decided.won.iter().any(|won| won.strategy.is_none())
    {
        return false;
    }
    // Beyond three blocks, an expansion without copies can still leave a later move open.
    let is_deep = stages.last().map_or(&formula.prefix, Stage::prefix).blocks().len() > 3;
    let has_expansions = finish.statistics.iter().any(|it| it.0 == Counter::Expansions && it.1 > 0);
    finish.workbench.journal.copies().is_empty()
        && !(is_deep && has_expansions)
        && (finish.answer.winner == Player::Exists || !stages.iter().any(expands))
}
