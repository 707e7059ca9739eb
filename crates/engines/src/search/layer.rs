//! The part of the matrix between two cuts, with variables of its own numbering.

use super::cuts::Cuts;
use super::stages::Stage;
use formula::{Aig, Edge, Level, Lists, Lit, Node, Var};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::ops::Range;

/// Its variables are the constant, the inputs, the stage's variables and the gates, in this order.
pub struct Layer {
    pub level: Level,
    /// By variable.
    pub nodes: Vec<Node>,
    /// By variable: the inputs of a gate, the most read first. Such a one explains many gates at once.
    pub fanins: Lists<Lit>,
    /// By variable: whether it does not depend on the position.
    pub is_closed: Vec<bool>,
    /// The variables of the cut before. Those that no gate here reads come first.
    pub inputs: Range<usize>,
    pub first_read_input: usize,
    /// The variables that the owner sets.
    pub choices: Range<usize>,
    /// The variables of the cut after, in the order of the next layer's inputs.
    pub outputs: Vec<Var>,
}

impl Layer {
    /// The literal that is always true.
    pub fn truth() -> Lit {
        Var::new(0).negative()
    }

    pub fn all(aig: &Aig, cuts: &Cuts, stages: &[Stage]) -> Vec<Layer> {
        let mut layers = Vec::with_capacity(stages.len());
        let mut cut: Vec<Node> = Vec::new();
        let mut first_read = 0;
        let mut vars = vec![Var::new(0); aig.node_count()];
        let mut readers: FxHashMap<Node, usize> = FxHashMap::default();
        for (index, (stage, gates)) in stages.iter().zip(&cuts.gates).enumerate() {
            let nodes = [&[Node::CONSTANT][..], &cut, &stage.variables, gates].concat();
            let inputs = 1..1 + cut.len();
            let mut fanins = Lists::default();
            for (at, &node) in nodes.iter().enumerate() {
                vars[node.index()] = Var::new(at);
                let mut read = if at < inputs.end { Vec::new() } else { aig.inputs(node).to_vec() };
                read.sort_by_key(|input| Reverse(cuts.place(input.node()).readers));
                for input in read {
                    fanins.push_item(vars[input.node().index()].lit(!input.is_negated()));
                }
                fanins.close();
            }
            let first_read_input = 1 + first_read;
            let crosses = |&node: &Node| cuts.place(node).last_reader as usize > index;
            cut = nodes[1..].iter().copied().filter(crosses).collect();
            let next_gates = cuts.gates.get(index + 1).into_iter().flatten();
            readers.extend(next_gates.flat_map(|&it| aig.inputs(it)).map(|it| (it.node(), index)));
            let is_read = |node: &Node| readers.get(node) == Some(&index);
            cut.sort_by_key(is_read);
            first_read = cut.partition_point(|node| !is_read(node));
            let is_closed = |(at, &node)| at >= inputs.end && cuts.place(node).is_closed;
            layers.push(Layer {
                level: stage.level,
                is_closed: nodes.iter().enumerate().map(is_closed).collect(),
                nodes,
                fanins,
                choices: inputs.end..inputs.end + stage.variables.len(),
                inputs,
                first_read_input,
                outputs: cut.iter().map(|node| vars[node.index()]).collect(),
            });
        }
        layers
    }

    pub fn choices(&self) -> impl Iterator<Item = Var> + use<> {
        self.choices.clone().map(Var::new)
    }

    pub fn gates(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (self.choices.end..self.nodes.len()).map(Var::new)
    }

    pub fn is_choice(&self, var: Var) -> bool {
        self.choices.contains(&var.index())
    }

    #[inline]
    pub fn edge(&self, lit: Lit) -> Edge {
        self.nodes[lit.var().index()].edge().negate_if(lit.is_negative())
    }
}
