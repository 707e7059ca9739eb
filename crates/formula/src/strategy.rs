//! Strategies as circuits of two-input AND gates.

use crate::{Edge, Lit, Node, Player, Prefix, Var};

/// A function for some or all of the winner's variables, exactly as an AIGER file holds it.
/// Nothing is hashed or simplified, since the validation CNF numbers the gates as they stand.
///
/// Node 0 is the constant, then come `inputs`, then `gates`, each after the nodes that it reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub winner: Player,
    pub inputs: Vec<Var>,
    pub gates: Vec<[Edge; 2]>,
    pub outputs: Vec<(Var, Edge)>,
}

impl Strategy {
    pub fn input_edge(&self, index: usize) -> Edge {
        Node::new(1 + index).edge()
    }

    pub fn gate_edge(&self, index: usize) -> Edge {
        self.input_edge(self.inputs.len() + index)
    }

    pub fn node_count(&self) -> usize {
        1 + self.inputs.len() + self.gates.len()
    }

    /// The winner's play, output by output, when `value_of` gives the values of the inputs.
    pub fn play(&self, value_of: impl Fn(Var) -> bool) -> Vec<Lit> {
        let mut values = vec![false];
        values.extend(self.inputs.iter().map(|&var| value_of(var)));
        for [a, b] in &self.gates {
            values.push(a.value_in(&values) && b.value_in(&values));
        }
        self.outputs.iter().map(|(var, function)| var.lit(function.value_in(&values))).collect()
    }

    /// The move in the outermost block, if the winner owns it. A legal strategy plays constants
    /// there, and where it has no function, any value wins.
    pub fn outer_move(&self, prefix: &Prefix) -> Vec<Lit> {
        let Some(block) = prefix.outer_block_of(self.winner) else { return Vec::new() };
        let mut values = vec![false; prefix.var_count()];
        for lit in self.play(|_| false) {
            values[lit.var().index()] = lit.is_positive();
        }
        block.vars.iter().map(|var| var.lit(values[var.index()])).collect()
    }
}
