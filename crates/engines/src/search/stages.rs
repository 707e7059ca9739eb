//! The order of play: the blocks of the prefix, some of them in two parts.

use super::definitions::Definitions;
use formula::{Aig, Level, Node};
use rustc_hash::FxHashSet;
use support::conjuncts::conjuncts;

/// Variables of one block that the matrix reads.
pub struct Stage {
    pub level: Level,
    pub variables: Vec<Node>,
}

/// A block that both answers the opponent's move and makes one of its own is split between the
/// two, since positions meet again once the answer is played.
pub fn stages(aig: &Aig, definitions: &Definitions, cone: &[Node]) -> Vec<Stage> {
    let root = definitions.root;
    let last = definitions.blocks.keys().copied().fold(aig.level(root.node()), Level::max);
    let mut by_level = vec![Vec::new(); last.index() + 1];
    for &node in cone {
        by_level[aig.level(node).index()].push(node);
    }
    let goals = [root, !root].map(|goal| conjuncts(aig, goal));
    let goals: FxHashSet<Node> = goals.iter().flatten().map(|(edge, _)| edge.node()).collect();
    let mut marks = Marks { reads_move: vec![false; aig.node_count()], answers: Vec::new() };
    marks.answers = marks.reads_move.clone();
    let mut stages: Vec<Stage> = Vec::new();
    for (level, nodes) in (0..).map(Level).zip(&by_level) {
        if let Some(last) = stages.last().filter(|last| last.level.player() != level.player()) {
            let is_rule = |node| goals.contains(&node) && !is_conjunction_of(aig, node, &goals);
            marks.mark_answers(aig, nodes, last.level, is_rule);
        }
        let variables = nodes.iter().filter(|&&node| aig.is_variable(node));
        let (answer, rest) = variables.partition(|node| marks.answers[node.index()]);
        let parts: [Vec<Node>; 2] = [answer, rest];
        let mut parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        // Defined variables must be played, even where nothing is left to choose.
        if parts.is_empty() && definitions.blocks.contains_key(&level) {
            parts.push(Vec::new());
        }
        stages.extend(parts.into_iter().map(|variables| Stage { level, variables }));
    }
    stages
}

fn is_conjunction_of(aig: &Aig, node: Node, goals: &FxHashSet<Node>) -> bool {
    aig.inputs(node).iter().all(|input| goals.contains(&input.node()))
}

/// Both by node.
struct Marks {
    reads_move: Vec<bool>,
    answers: Vec<bool>,
}

impl Marks {
    /// Marks those of one level's `nodes` that a rule ties to the move at level `previous`.
    fn mark_answers(
        &mut self,
        aig: &Aig,
        nodes: &[Node],
        previous: Level,
        is_rule: impl Fn(Node) -> bool,
    ) {
        let inputs_in_level = |node| {
            let inputs = aig.inputs(node).iter().map(|input| input.node());
            inputs.filter(move |&input| aig.level(input) == aig.level(node))
        };
        for &node in nodes {
            let directly = aig.inputs(node).iter().any(|input| aig.level(input.node()) == previous);
            self.reads_move[node.index()] =
                directly || inputs_in_level(node).any(|input| self.reads_move[input.index()]);
        }
        for &node in nodes.iter().rev() {
            if self.answers[node.index()] || self.reads_move[node.index()] && is_rule(node) {
                inputs_in_level(node).for_each(|input| self.answers[input.index()] = true);
            }
        }
    }
}
