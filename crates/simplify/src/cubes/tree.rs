//! The tree of splits, and who is known to win each of its cubes.

use super::Cube;
use super::choose::Lookahead;
use formula::{Formula, Lit, Matrix, Player, Var};
use std::cmp::Reverse;
use support::View;

/// A variable, and the cube for each of its values.
pub type Split = (Var, [CubeId; 2]);
pub type Hardness = (Reverse<u64>, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CubeId(usize);

impl CubeId {
    pub const ROOT: CubeId = CubeId(0);

    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The parent, and the decision that leads from there.
    parent: Option<(CubeId, Lit)>,
    /// The variable, and the children in which it is false and true.
    split: Option<Split>,
    winner: Option<Player>,
    /// Whether the winner is known from the children.
    is_inferred: bool,
}

pub struct CubeTree<'a> {
    pub formula: &'a Formula,
    /// For a circuit.
    view: Option<View>,
    lookahead: Lookahead<'a>,
    /// By literal: how much easier it is thought to make a part.
    weights: Vec<f64>,
    nodes: Vec<Node>,
}

impl<'a> CubeTree<'a> {
    pub fn new(formula: &'a Formula) -> CubeTree<'a> {
        let view = matches!(formula.matrix, Matrix::Circuit(_)).then(|| View::of_formula(formula));
        let weights = vec![0.0; 2 * formula.prefix.var_count()];
        CubeTree {
            weights,
            formula,
            view,
            lookahead: Lookahead::new(formula),
            nodes: vec![Node::default()],
        }
    }

    /// Splits go by these, as far as they count for anything.
    pub fn with_weights(self, weights: Vec<f64>) -> CubeTree<'a> {
        CubeTree { weights, ..self }
    }

    /// The greater, the harder the part of `cube` is thought to be.
    pub fn hardness(&self, cube: &Cube) -> Hardness {
        let weight: f64 = cube.lits().map(|lit| self.weights[lit.index()]).sum();
        (Reverse(weight as u64), cube.size)
    }

    pub fn cube_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn decisions(&self, id: CubeId) -> Vec<Lit> {
        let mut decisions = Vec::from_iter(self.lineage(id).filter_map(|it| Some(it.parent?.1)));
        decisions.reverse();
        decisions
    }

    /// This takes time in proportion to the formula.
    pub fn cube(&self, id: CubeId) -> Cube {
        let (Formula { prefix, matrix, .. }, decisions) = (self.formula, self.decisions(id));
        match (matrix, &self.view) {
            (Matrix::Cnf(cnf), _) => {
                Cube::of_cnf(prefix, cnf, &self.lookahead.occurrences, decisions)
            }
            (_, view) => Cube::of_circuit(view.as_ref().expect("a circuit has it"), decisions),
        }
    }

    /// The best open variable to split on, if `cube` has one.
    pub fn choose(&mut self, cube: &Cube) -> Option<Var> {
        let score =
            |var: Var| self.weights[var.negative().index()] * self.weights[var.positive().index()];
        let heaviest = cube.open.iter().copied().max_by(|&a, &b| score(a).total_cmp(&score(b)));
        heaviest.filter(|&var| score(var) > 1.0).or_else(|| self.lookahead.best(cube))
    }

    /// `var` must be open in the cube.
    pub fn split(&mut self, id: CubeId, var: Var) -> [CubeId; 2] {
        let children = [false, true].map(|value| {
            self.nodes.push(Node { parent: Some((id, var.lit(value))), ..Node::default() });
            CubeId(self.nodes.len() - 1)
        });
        self.nodes[id.0].split = Some((var, children));
        children
    }

    pub fn is_split(&self, id: CubeId) -> bool {
        self.nodes[id.0].split.is_some()
    }

    pub fn winner(&self) -> Option<Player> {
        self.nodes[0].winner
    }

    /// Whether neither the cube nor one that contains it is decided.
    pub fn matters(&self, id: CubeId) -> bool {
        self.lineage(id).all(|node| node.winner.is_none())
    }

    /// Notes who wins a cube, and what follows from that.
    pub fn decide(&mut self, mut id: CubeId, winner: Player) {
        let mut is_inferred = false;
        while self.nodes[id.0].winner.is_none() {
            self.nodes[id.0] = Node { winner: Some(winner), is_inferred, ..self.nodes[id.0] };
            let Some((parent, _)) = self.nodes[id.0].parent else { return };
            let (var, children) = self.nodes[parent.0].split.expect("a parent is split");
            let wins_both = children.iter().all(|it| self.nodes[it.0].winner == Some(winner));
            if self.formula.prefix.owner(var) != winner && !wins_both {
                return;
            }
            (id, is_inferred) = (parent, true);
        }
    }

    /// The cubes that the answer rests on, parents first, without those that the winner splits.
    /// Each has the loser's split, or none if it is won as it stands.
    pub fn decisive(&self) -> Vec<(CubeId, Option<Split>)> {
        let Some(winner) = self.winner() else { return Vec::new() };
        let inferred = |id: CubeId| self.nodes[id.0].split.filter(|_| self.nodes[id.0].is_inferred);
        let after_winners_splits = |mut id: CubeId| {
            while let Some((_, [low, high])) =
                inferred(id).filter(|it| self.formula.prefix.owner(it.0) == winner)
            {
                id = if self.nodes[low.0].winner == Some(winner) { low } else { high };
            }
            id
        };
        let (mut pending, mut decisive) = (vec![after_winners_splits(CubeId::ROOT)], Vec::new());
        while let Some(id) = pending.pop() {
            let split =
                inferred(id).map(|(var, children)| (var, children.map(after_winners_splits)));
            pending.extend(split.iter().flat_map(|split| split.1));
            decisive.push((id, split));
        }
        decisive
    }

    fn lineage(&self, id: CubeId) -> impl Iterator<Item = &Node> {
        std::iter::successors(Some(&self.nodes[id.0]), |node| Some(&self.nodes[node.parent?.0.0]))
    }
}
