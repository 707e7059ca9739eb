//! One play of a formula, with a strategy on one side.

use formula::{Block, Edge, Formula, Lit, Node, Strategy, Var};

pub struct Game<'a> {
    formula: &'a Formula,
    strategy: &'a Strategy,
    /// By variable of the winner. One without a function plays false.
    functions: Vec<Edge>,
    /// By variable.
    values: Vec<Option<bool>>,
    /// By node of the strategy, once a reply has needed it.
    signals: Vec<Option<bool>>,
}

impl<'a> Game<'a> {
    /// `strategy` must be legal for `formula`.
    pub fn new(formula: &'a Formula, strategy: &'a Strategy) -> Game<'a> {
        let mut functions = vec![Edge::FALSE; formula.prefix.var_count()];
        strategy.outputs.iter().for_each(|&(var, function)| functions[var.index()] = function);
        let mut signals = vec![None; strategy.node_count()];
        signals[Node::CONSTANT.index()] = Some(false);
        Game { formula, strategy, values: vec![None; functions.len()], functions, signals }
    }

    pub fn value(&self, var: Var) -> Option<bool> {
        self.values[var.index()]
    }

    pub fn play(&mut self, lit: Lit) {
        self.values[lit.var().index()] = Some(lit.is_positive());
    }

    /// Plays the strategy's move. All earlier blocks must have their values.
    pub fn reply(&mut self, block: &Block) -> Vec<Lit> {
        let reply = |&var: &Var| {
            let lit = var.lit(self.evaluate(self.functions[var.index()]));
            self.play(lit);
            lit
        };
        block.vars.iter().map(reply).collect()
    }

    /// The value of the matrix, once all blocks have theirs.
    pub fn matrix(&self) -> bool {
        let (aig, root) = self.formula.to_aig();
        let true_vars = self.formula.prefix.vars().filter(|&var| self.value(var) == Some(true));
        root.value_in(&aig.evaluate(true_vars))
    }

    fn evaluate(&mut self, root: Edge) -> bool {
        let mut pending = vec![root];
        while let Some(&edge) = pending.last() {
            let index = edge.node().index();
            if self.signal(edge).is_some() {
                pending.pop();
            } else if let Some(&input) = self.strategy.inputs.get(index - 1) {
                self.signals[index] = Some(self.value(input) == Some(true));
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
