//! Brute force, for the formulas on which it is quick.

use formula::tree::{Forest, Id, Op, Tree};
use formula::{Formula, Matrix, Player, Prefix};

/// About how many literals or nodes one evaluation may visit.
const WORK: usize = 1 << 17;

pub fn is_small(formula: &Formula) -> bool {
    let size = match &formula.matrix {
        Matrix::Cnf(cnf) => cnf.items().len(),
        Matrix::Circuit(circuit) => circuit.gates().map(|(_, _, inputs)| 1 + inputs.len()).sum(),
    };
    let plays = 1usize.checked_shl(formula.prefix.var_count() as u32);
    plays.is_some_and(|plays| plays.saturating_mul(size + 1) <= WORK)
}

/// The winner, unless the formula is too large.
pub fn winner(formula: &Formula) -> Option<Player> {
    is_small(formula).then(|| testkit::winner(formula))
}

/// Whether `matrix` holds in the end, when the players set `values` in the order of `moves`.
pub fn play(
    moves: &[(Player, usize)],
    values: &mut [bool],
    matrix: &impl Fn(&mut [bool]) -> bool,
) -> bool {
    let Some((&(player, index), later)) = moves.split_first() else { return matrix(values) };
    let wins = [false, true].into_iter().any(|value| {
        values[index] = value;
        play(later, values, matrix) == player.goal()
    });
    wins == player.goal()
}

/// The moves of `prefix`, for [`play`].
pub fn moves_of(prefix: &Prefix) -> Vec<(Player, usize)> {
    let vars = prefix.blocks().iter().flat_map(|block| &block.vars);
    vars.map(|&var| (prefix.owner(var), var.index())).collect()
}

/// The winner by the definition of each operator, unless the formula is too large.
pub fn tree_winner(tree: &Tree) -> Option<Player> {
    let values = vec![false; tree.names.len()];
    Evaluation { forest: &tree.forest, values, fuel: WORK / 8 }.of(tree.root).map(Player::winner_of)
}

struct Evaluation<'a> {
    forest: &'a Forest,
    values: Vec<bool>,
    fuel: usize,
}

impl Evaluation<'_> {
    fn of(&mut self, id: Id) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(1)?;
        let operands = self.forest.operands(id);
        Some(match self.forest.op(id) {
            Op::Var(var) => self.values[var.index()],
            Op::Not => !self.of(operands[0])?,
            Op::And => operands.iter().try_fold(true, |all, &it| Some(all && self.of(it)?))?,
            Op::Or => operands.iter().try_fold(false, |any, &it| Some(any || self.of(it)?))?,
            Op::Implies => !self.of(operands[0])? || self.of(operands[1])?,
            Op::Iff => self.of(operands[0])? == self.of(operands[1])?,
            Op::Xor => self.of(operands[0])? != self.of(operands[1])?,
            Op::Ite => {
                let branch = if self.of(operands[0])? { 1 } else { 2 };
                self.of(operands[branch])?
            }
            Op::Bind(player, var) => {
                let outer = std::mem::replace(&mut self.values[var.index()], false);
                let mut value = self.of(operands[0])?;
                if value != player.goal() {
                    self.values[var.index()] = true;
                    value = self.of(operands[0])?;
                }
                self.values[var.index()] = outer;
                value
            }
        })
    }
}
