//! One play of a formula, with a strategy or the solver on one side.

use driver::position;
use driver::series::Context;
use files::{Failure, fault};
use formula::{Block, Edge, Formula, Lit, Node, Player, Strategy, Var};

pub struct Game<'a> {
    formula: &'a Formula,
    /// By variable.
    values: Vec<Option<bool>>,
}

/// Where the winner's moves come from.
pub enum Adviser<'a> {
    Stored(Stored),
    /// With the outer move, until that is played.
    Solver {
        context: Context<'a>,
        winner: Player,
        outer_move: Vec<Lit>,
    },
}

pub struct Stored {
    strategy: Strategy,
    /// By variable of the winner. One without a function plays false.
    functions: Vec<Edge>,
    /// By node of the strategy, once a reply has needed it.
    signals: Vec<Option<bool>>,
}

impl<'a> Adviser<'a> {
    /// `strategy` must be legal for `formula`.
    pub fn stored(formula: &Formula, strategy: Strategy) -> Adviser<'a> {
        let mut functions = vec![Edge::FALSE; formula.prefix.var_count()];
        strategy.outputs.iter().for_each(|&(var, function)| functions[var.index()] = function);
        let mut signals = vec![None; strategy.node_count()];
        signals[Node::CONSTANT.index()] = Some(false);
        Adviser::Stored(Stored { strategy, functions, signals })
    }

    pub fn solver(formula: &Formula, context: Context<'a>) -> Result<Adviser<'a>, Failure> {
        let (winner, outer_move) = position::solve(formula, &[], context)?;
        Ok(Adviser::Solver { context, winner, outer_move })
    }

    pub fn winner(&self) -> Player {
        match self {
            Adviser::Stored(stored) => stored.strategy.winner,
            Adviser::Solver { winner, .. } => *winner,
        }
    }

    /// The winner's move. All earlier blocks must have their values.
    pub fn reply(&mut self, game: &Game, block: &Block) -> Result<Vec<Lit>, Failure> {
        match self {
            Adviser::Stored(stored) => {
                let reply =
                    |&var: &Var| var.lit(stored.evaluate(game, stored.functions[var.index()]));
                Ok(block.vars.iter().map(reply).collect())
            }
            Adviser::Solver { outer_move, .. } if !outer_move.is_empty() => {
                Ok(std::mem::take(outer_move))
            }
            Adviser::Solver { context, winner, .. } => {
                let prefix = &game.formula.prefix;
                let earlier = prefix.vars().filter(|&var| prefix.level(var) < block.level);
                let moves =
                    Vec::from_iter(earlier.map(|var| var.lit(game.value(var) == Some(true))));
                let (ahead, reply) = position::solve(game.formula, &moves, *context)?;
                (ahead == *winner).then_some(reply).ok_or_else(|| fault("a won position is lost"))
            }
        }
    }
}

impl<'a> Game<'a> {
    pub fn new(formula: &'a Formula) -> Game<'a> {
        Game { formula, values: vec![None; formula.prefix.var_count()] }
    }

    pub fn value(&self, var: Var) -> Option<bool> {
        self.values[var.index()]
    }

    pub fn play(&mut self, lit: Lit) {
        self.values[lit.var().index()] = Some(lit.is_positive());
    }

    /// The value of the matrix, once all blocks have theirs.
    pub fn matrix(&self) -> bool {
        let (aig, root) = self.formula.to_aig();
        let true_vars = self.formula.prefix.vars().filter(|&var| self.value(var) == Some(true));
        root.value_in(&aig.evaluate(true_vars))
    }
}

impl Stored {
    fn evaluate(&mut self, game: &Game, root: Edge) -> bool {
        let mut pending = vec![root];
        while let Some(&edge) = pending.last() {
            let index = edge.node().index();
            if self.signal(edge).is_some() {
                pending.pop();
            } else if let Some(&input) = self.strategy.inputs.get(index - 1) {
                self.signals[index] = Some(game.value(input) == Some(true));
            } else {
                let inputs = self.strategy.gates[index - 1 - self.strategy.inputs.len()];
                match inputs.map(|input| self.signal(input)) {
                    [Some(a), Some(b)] => self.signals[index] = Some(a && b),
                    _ => pending.extend(inputs),
                }
            }
        }
        self.signal(root) == Some(true)
    }

    fn signal(&self, edge: Edge) -> Option<bool> {
        Some(self.signals[edge.node().index()]? != edge.is_negated())
    }
}
