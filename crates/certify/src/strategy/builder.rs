//! Builds a [`Strategy`] gate by gate, or from functions in a hashed graph.

use super::signals::{Signals, Walk};
use formula::{Aig, Edge, Lists, Node, Player, Prefix, Strategy, Var};
use rustc_hash::FxHashMap;

/// The strategy that plays `functions`, which are edges of a graph from [`Aig::with_prefix`].
///
/// A function may read other variables of the winner, and then reads their functions instead.
/// Every variable of the winner gets an output, which is false if it has no function.
///
/// # Panics
/// If a function depends on its own variable.
pub fn from_functions(
    prefix: &Prefix,
    winner: Player,
    aig: &Aig,
    functions: &[(Var, Edge)],
) -> Strategy {
    let mut signals = Signals::new(aig.clone());
    signals.terms.extend(functions.iter().map(|&(var, term)| (Edge::of_var(var).node(), term)));
    Lowering::run(prefix, winner, &signals).0
}

/// Where a strategy has the nodes that its functions read. A gate becomes a chain of two-input
/// gates, from its first input to its last.
#[derive(Debug)]
pub(super) struct Lowering {
    /// By node: its position in `chains`.
    positions: Vec<Option<u32>>,
    /// The edges of the strategy for the first input, the first two, and so on.
    chains: Lists<Edge>,
    /// The edge of the strategy's gate 0.
    pub first_gate: Edge,
}

impl Lowering {
    pub fn run(prefix: &Prefix, winner: Player, signals: &Signals) -> (Strategy, Lowering) {
        let mut builder = StrategyBuilder::new(prefix, winner);
        let mut lowering = Lowering {
            positions: vec![None; signals.aig.node_count()],
            chains: Lists::default(),
            first_gate: builder.strategy.gate_edge(0),
        };
        for &var in &builder.strategy.inputs {
            let position = lowering.chains.push(builder.input(var).as_slice());
            lowering.positions[Edge::of_var(var).node().index()] = Some(position as u32);
        }
        let mut walk = Walk::new(signals);
        for var in prefix.vars_of(winner) {
            let edge = Edge::of_var(var);
            walk.visit(signals, edge.node(), |node| lowering.lower(&mut builder, signals, node));
            builder.output(var, lowering.edge(edge).expect("it has just been visited"));
        }
        (builder.finish(), lowering)
    }

    pub fn chain(&self, node: Node) -> Option<&[Edge]> {
        Some(&self.chains[self.positions[node.index()]? as usize])
    }

    pub fn edge(&self, edge: Edge) -> Option<Edge> {
        let last = self.chain(edge.node())?.last().unwrap_or(&Edge::FALSE);
        Some(last.negate_if(edge.is_negated()))
    }

    fn lower(&mut self, builder: &mut StrategyBuilder, signals: &Signals, node: Node) {
        if self.positions[node.index()].is_none() {
            let mut chain = Edge::TRUE;
            for &input in signals.inputs(node) {
                chain = builder.and(chain, self.edge(input).expect("inputs come first"));
                self.chains.push_item(chain);
            }
            self.positions[node.index()] = Some(self.chains.close() as u32);
        }
    }
}

/// A strategy in the making, whose inputs are all variables of the loser, outermost first.
#[derive(Debug)]
pub(crate) struct StrategyBuilder {
    strategy: Strategy,
    inputs: Vec<Option<Edge>>,
    known: FxHashMap<[Edge; 2], Edge>,
}

impl StrategyBuilder {
    pub fn new(prefix: &Prefix, winner: Player) -> StrategyBuilder {
        let vars = prefix.vars_of(winner.opponent()).collect();
        let strategy = Strategy { winner, inputs: vars, gates: Vec::new(), outputs: Vec::new() };
        let mut inputs = vec![None; prefix.var_count()];
        for (index, var) in strategy.inputs.iter().enumerate() {
            inputs[var.index()] = Some(strategy.input_edge(index));
        }
        StrategyBuilder { strategy, inputs, known: FxHashMap::default() }
    }

    /// The edge of a variable of the loser.
    pub fn input(&self, var: Var) -> Option<Edge> {
        self.inputs[var.index()]
    }

    /// Folds constants, equal and opposite inputs, and shares equal gates.
    pub fn and(&mut self, a: Edge, b: Edge) -> Edge {
        let inputs = [a.max(b), a.min(b)];
        match inputs {
            [a, b] if b == Edge::FALSE || a == !b => Edge::FALSE,
            [a, b] if b == Edge::TRUE || a == b => a,
            _ => *self.known.entry(inputs).or_insert_with(|| {
                self.strategy.gates.push(inputs);
                self.strategy.gate_edge(self.strategy.gates.len() - 1)
            }),
        }
    }

    pub fn output(&mut self, var: Var, function: Edge) {
        self.strategy.outputs.push((var, function));
    }

    pub fn finish(self) -> Strategy {
        self.strategy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_read_through_the_winners_variables() {
        let prefix = testkit::cnf(&[1, 1, 2, 2, 2], &[]).prefix;
        let mut aig = Aig::with_prefix(&prefix);
        let [u, v, x, y, z] = [0, 1, 2, 3, 4].map(Var::new);
        let gate = aig.and([Edge::of_var(u), Edge::of_var(y), !Edge::of_var(z)]);
        let strategy =
            from_functions(&prefix, Player::Exists, &aig, &[(x, gate), (y, !Edge::of_var(v))]);
        let edge = Edge::from_index;
        assert_eq!(strategy.inputs, [u, v]);
        assert_eq!(strategy.gates, [[edge(5), edge(2)]]);
        assert_eq!(strategy.outputs, [(x, edge(6)), (y, edge(5)), (z, Edge::FALSE)]);
    }
}
