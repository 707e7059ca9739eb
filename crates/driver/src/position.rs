//! A game after some of its moves.

use crate::series::Context;
use crate::{Input, Outcome};
use files::Failure;
use formats::input::text::shown;
use formula::{Formula, Lit, Player, Prefix, Var};
use simplify::cubes::substitute;

/// The winner after `moves`, which must set whole blocks from the outermost on. If the next block
/// is the winner's, also a winning move there.
pub fn solve(
    formula: &Formula,
    moves: &[Lit],
    context: Context,
) -> Result<(Player, Vec<Lit>), Failure> {
    let (prefix, mut values) = (&formula.prefix, vec![None; formula.prefix.var_count()]);
    let refuse = |var: Var, cause| {
        Err(Failure::BadInput(format!("`{}` {cause}", shown(&formula.names.of(var)))))
    };
    for lit in moves {
        if values[lit.var().index()].replace(lit.is_positive()) == Some(lit.is_negative()) {
            return refuse(lit.var(), "is played both ways");
        }
    }
    let is_open = |var: Var| values[var.index()].is_none();
    let next = prefix.vars().filter(|&var| is_open(var)).map(|var| prefix.level(var)).min();
    if let Some(lit) =
        moves.iter().find(|it| next.is_some_and(|next| prefix.level(it.var()) >= next))
    {
        return refuse(lit.var(), "is played, but its block or an earlier one is not complete");
    }
    let levels = prefix.levels().iter().map(|&level| level.max(next.unwrap_or_default()));
    let rest = Formula::numbered(Prefix::new(levels.collect()), substitute(formula, moves));
    match crate::run(Input::Formula(&rest), context.config, context.host, context.stop)? {
        Outcome::Unknown(reason) => Err(Failure::Undecided(reason)),
        Outcome::Decided(decision, _) => {
            let reply = decision.finding.outer_move().iter().filter(|lit| is_open(lit.var()));
            Ok((decision.finding.winner(), reply.copied().collect()))
        }
    }
}
