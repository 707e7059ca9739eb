//! Cuts a strategy down to some of its functions.

use formula::{Edge, Node, Strategy, Var};

/// The functions of the `chosen` variables, with the gates that they need.
pub fn keep_only(strategy: &Strategy, chosen: impl Fn(Var) -> bool) -> Strategy {
    let first_gate = 1 + strategy.inputs.len();
    let outputs = strategy.outputs.iter().filter(|&&(var, _)| chosen(var));
    let mut is_needed = vec![false; strategy.node_count()];
    outputs.clone().for_each(|(_, edge)| is_needed[edge.node().index()] = true);
    for (index, inputs) in strategy.gates.iter().enumerate().rev() {
        if is_needed[first_gate + index] {
            inputs.iter().for_each(|input| is_needed[input.node().index()] = true);
        }
    }
    let mut images: Vec<Edge> = (0..first_gate).map(|index| Node::new(index).edge()).collect();
    let mut gates = Vec::new();
    for (inputs, &is_needed) in strategy.gates.iter().zip(&is_needed[first_gate..]) {
        images.push(strategy.gate_edge(gates.len()));
        if is_needed {
            gates.push(inputs.map(|input| input.image_in(&images)));
        }
    }
    let outputs = outputs.map(|&(var, edge)| (var, edge.image_in(&images))).collect();
    Strategy { winner: strategy.winner, inputs: strategy.inputs.clone(), gates, outputs }
}
