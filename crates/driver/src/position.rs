//! A game after some of its moves.

use crate::series::Context;
use crate::{Input, Outcome};
use files::Failure;
use formats::input::text::shown;
use formula::{Circuit, Formula, GateKind, Lit, Matrix, Player, Prefix, Var};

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

/// The matrix with `lits` true. It has the same variables, and no longer reads these.
pub(crate) fn substitute(formula: &Formula, lits: &[Lit]) -> Matrix {
    let var_count = formula.prefix.var_count();
    let mut is_true = vec![false; 2 * var_count];
    lits.iter().for_each(|lit| is_true[lit.index()] = true);
    match &formula.matrix {
        Matrix::Cnf(cnf) => {
            let open = cnf.iter().filter(|clause| !clause.iter().any(|lit| is_true[lit.index()]));
            let shorten = |clause: &[Lit]| -> Vec<Lit> {
                clause.iter().copied().filter(|&lit| !is_true[(!lit).index()]).collect()
            };
            Matrix::Cnf(open.map(shorten).collect())
        }
        Matrix::Circuit(old) => {
            let mut circuit = Circuit::new(var_count);
            let truth = circuit.push(GateKind::And, &[]);
            let image = |&lit: &Lit| match lit.var().index() {
                index if index >= var_count => Var::new(index + 1).lit(lit.is_positive()),
                _ if is_true[lit.index()] => truth,
                _ if is_true[(!lit).index()] => !truth,
                _ => lit,
            };
            for (_, kind, inputs) in old.gates() {
                circuit.push(kind, &Vec::from_iter(inputs.iter().map(image)));
            }
            circuit.output = image(&old.output);
            Matrix::Circuit(circuit)
        }
    }
}
