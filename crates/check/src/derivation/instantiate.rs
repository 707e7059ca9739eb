//! Rules that try out moves of the winner: universal reduction, cofactors and expansion.
//!
//! A lemma holds for all values of the independent variables, so it holds when some of them are replaced
//! by terms. A dependent variable that may read a replaced one then has another value, for which
//! a new dependent variable stands: its copy. Two branches share the copies of the variables that
//! come before the first move in which they differ.

use super::{Derivation, Lemma, RuleError, ensure};
use formula::{Aig, Edge, Level, Node};
use rustc_hash::FxHashMap;

/// Moves of the winner, on top of the moves of a parent branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch(usize);

#[derive(Debug)]
struct Moves {
    parent: Option<Branch>,
    first: Level,
    last: Level,
    /// The terms of the independent variables that move, and the copies of dependent variables.
    images: FxHashMap<Node, Edge>,
}

#[derive(Debug, Default)]
pub(super) struct Branches {
    open: Vec<Moves>,
    /// The number of branches that were made before the last binding.
    closed: usize,
    /// The branch whose images the rewriter holds.
    cached: Option<Branch>,
}

impl Branches {
    /// A binding changes what every dependent variable means, so no earlier copy may be reused.
    pub(super) fn close_all(&mut self) {
        self.closed += self.open.len();
        self.open.clear();
    }

    /// The positions in `open` of `branch` and its ancestors, outermost first.
    fn path(&self, branch: Branch) -> Result<Vec<usize>, RuleError> {
        ensure(branch.0 >= self.closed, RuleError::StaleBranch)?;
        let parent = |&index: &usize| Some(self.open[index].parent?.0 - self.closed);
        let mut path: Vec<usize> =
            std::iter::successors(Some(branch.0 - self.closed), parent).collect();
        path.reverse();
        Ok(path)
    }

    /// The last branch on `path` with a move at or before `level`.
    fn owner(&mut self, path: &[usize], level: Level) -> Option<&mut Moves> {
        let count = path.partition_point(|&index| self.open[index].first <= level);
        Some(&mut self.open[path[count.checked_sub(1)?]])
    }
}

impl Moves {
    fn copy(&mut self, aig: &mut Aig, variable: Node) -> Edge {
        *self.images.entry(variable).or_insert_with(|| aig.add_variable(aig.level(variable)))
    }
}

impl Derivation {
    /// Opens a branch that plays a term for each of some independent variables.
    pub fn branch(
        &mut self,
        parent: Option<Branch>,
        moves: &[(Node, Edge)],
    ) -> Result<Branch, RuleError> {
        self.check_moves(moves)?;
        let levels = || moves.iter().map(|&(variable, _)| self.aig.level(variable));
        let (first, last) =
            levels().min().zip(levels().max()).ok_or(RuleError::BranchOutOfOrder)?;
        let outer_move = self.outer_move.first().map(|&var| self.level(Edge::of_var(var)));
        ensure(outer_move < Some(first), RuleError::BranchInOuterBlock)?;
        let branches = &mut self.branches;
        if let Some(parent) = parent {
            ensure(parent.0 >= branches.closed, RuleError::StaleBranch)?;
            let parent = &branches.open[parent.0 - branches.closed];
            ensure(parent.last < first, RuleError::BranchOutOfOrder)?;
        }
        branches.open.push(Moves { parent, first, last, images: moves.iter().copied().collect() });
        Ok(Branch(branches.closed + branches.open.len() - 1))
    }

    /// The variable that stands for the dependent `variable` in `branch`.
    pub fn copy(&mut self, branch: Branch, variable: Node) -> Result<Edge, RuleError> {
        let path = self.branches.path(branch)?;
        let is_dependent = self.aig.is_variable(variable) && !self.independent.contains(&variable);
        let owner = self.branches.owner(&path, self.aig.level(variable));
        let owner = owner.filter(|_| is_dependent).ok_or(RuleError::NoCopy)?;
        Ok(owner.copy(&mut self.aig, variable))
    }

    /// Derives `lemma` with the moves of `branch` put in, and later dependent variables copied.
    pub fn instantiate(&mut self, lemma: Lemma, branch: Branch) -> Result<Lemma, RuleError> {
        let path = self.branches.path(branch)?;
        if self.branches.cached.replace(branch) != Some(branch) {
            self.rewriter.forget();
        }
        let mut replace = |aig: &mut Aig, node: Node| {
            let Some(owner) = self.branches.owner(&path, aig.level(node)) else {
                return Some(node.edge());
            };
            if !aig.is_variable(node) {
                None
            } else if self.independent.contains(&node) {
                owner.images.get(&node).copied()
            } else {
                Some(owner.copy(aig, node))
            }
        };
        let image = |&edge: &Edge| self.rewriter.substitute(&mut self.aig, edge, &mut replace);
        let clause: Vec<Edge> = self.lemmas[lemma.index()].iter().map(image).collect();
        Ok(self.add_lemma(&clause))
    }
}
