//! Decides small formulas by trying every play. It shares no code with the engines.

use formula::{Formula, GateKind, Lit, Matrix, Player, Var};

/// The value of the matrix, given a value for each variable.
pub fn evaluate(formula: &Formula, values: &[bool]) -> bool {
    let holds = |values: &[bool], lit: Lit| values[lit.var().index()] == lit.is_positive();
    match &formula.matrix {
        Matrix::Cnf(cnf) => cnf.iter().all(|clause| clause.iter().any(|&lit| holds(values, lit))),
        Matrix::Circuit(circuit) => {
            let mut values = values.to_vec();
            for (_, kind, inputs) in circuit.gates() {
                let input = |index: usize| holds(&values, inputs[index]);
                values.push(match kind {
                    GateKind::And => (0..inputs.len()).all(input),
                    GateKind::Or => (0..inputs.len()).any(input),
                    GateKind::Xor => input(0) != input(1),
                    GateKind::Ite => input(if input(0) { 1 } else { 2 }),
                });
            }
            holds(&values, circuit.output)
        }
    }
}

pub fn winner(formula: &Formula) -> Player {
    winner_after(formula, &[])
}

/// The winner when the literals of `fixed` are true.
pub fn winner_after(formula: &Formula, fixed: &[Lit]) -> Player {
    let mut values = vec![false; formula.prefix.var_count()];
    for lit in fixed {
        values[lit.var().index()] = lit.is_positive();
    }
    let vars = formula.prefix.blocks().iter().flat_map(|block| &block.vars).copied();
    let open: Vec<Var> = vars.filter(|&var| fixed.iter().all(|lit| lit.var() != var)).collect();
    Player::winner_of(play(formula, &open, &mut values))
}

/// Whether `outer_move` sets exactly the outermost block and wins for `winner`. It must be empty
/// if `winner` does not own that block.
pub fn outer_move_wins(formula: &Formula, winner: Player, outer_move: &[Lit]) -> bool {
    let expected = formula.prefix.outer_block_of(winner).map_or(&[][..], |block| &block.vars);
    let mut vars: Vec<Var> = outer_move.iter().map(|lit| lit.var()).collect();
    vars.sort_unstable();
    vars == expected && winner_after(formula, outer_move) == winner
}

fn play(formula: &Formula, open: &[Var], values: &mut [bool]) -> bool {
    let Some((&var, later)) = open.split_first() else { return evaluate(formula, values) };
    let goal = formula.prefix.owner(var).goal();
    let reachable = [false, true].into_iter().any(|value| {
        values[var.index()] = value;
        play(formula, later, values) == goal
    });
    reachable == goal
}
