//! The calculus behind `solve --verify`: it refutes the claim that the loser can win.
//!
//! Suppose that the loser has a winning strategy. Call the winner's variables *independent*, and all
//! others *dependent*. Every rule keeps two statements true:
//!
//! 1. Each dependent variable is a function of the independent variables of its own or an earlier level.
//! 2. Every lemma, a clause over the edges of one graph, holds for all values of the independent variables.
//!
//! They hold at the start, when the only lemma is that the matrix has the loser's value. So an
//! empty lemma is a contradiction. Lemmas can be made only through the rules of [`Derivation`].

mod bind;
mod instantiate;
mod propagate;
#[cfg(test)]
mod tests;

pub use instantiate::Branch;

use crate::{Subject, Verdict, ensure};
use formula::{Aig, Edge, Formula, Hint, Lemma, Level, Lists, Node, Player, Rewriter, Var};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuleError {
    #[error("the edge is no input of the gate")]
    NotAnInput,
    #[error("unit propagation reaches no conflict")]
    NoConflict,
    #[error("the level belongs to the loser")]
    LosersLevel,
    #[error("the variable is not the winner's to choose")]
    NotIndependent,
    #[error("a variable gets two values")]
    AssignedTwice,
    #[error("the term reads a later variable")]
    TermTooLate,
    #[error("the term may depend on the variable that it defines")]
    CyclicTerm,
    #[error("a branch must move, and later than its parent")]
    BranchOutOfOrder,
    #[error("a branch moves in the outermost block")]
    BranchInOuterBlock,
    #[error("the branch is older than the last binding")]
    StaleBranch,
    #[error("the variable has no copy in this branch")]
    NoCopy,
    #[error("the last lemma is not empty")]
    NotEmpty,
}

/// The lemmas derived so far. Passing a lemma, branch or edge of another derivation may panic, but
/// proves nothing wrong.
#[derive(Debug)]
pub struct Derivation {
    subject: Subject,
    winner: Player,
    aig: Aig,
    root: Edge,
    /// Each lemma is sorted, without repeats and without the constant false.
    lemmas: Lists<Edge>,
    independent: FxHashSet<Node>,
    definitions: FxHashMap<Node, Edge>,
    outer_move: Vec<Var>,
    branches: instantiate::Branches,
    assignment: propagate::Assignment,
    rewriter: Rewriter,
    scratch: Vec<Edge>,
}

impl Derivation {
    /// Starts the proof that `winner` wins `formula`, on the graph of [`Formula::to_aig`].
    pub fn new(formula: &Formula, winner: Player) -> Derivation {
        let (aig, root) = formula.to_aig();
        let prefix = &formula.prefix;
        let winners = prefix.vars().filter(|&var| prefix.owner(var) == winner);
        let mut derivation = Derivation {
            subject: Subject::of(formula),
            winner,
            aig,
            root,
            lemmas: Lists::default(),
            independent: winners.map(|var| Edge::of_var(var).node()).collect(),
            definitions: FxHashMap::default(),
            outer_move: prefix
                .outer_block_of(winner)
                .map_or(Vec::new(), |block| block.vars.clone()),
            branches: instantiate::Branches::default(),
            assignment: propagate::Assignment::default(),
            rewriter: Rewriter::default(),
            scratch: Vec::new(),
        };
        derivation.add_lemma(&[root.negate_if(winner == Player::Exists)]);
        derivation
    }

    pub fn winner(&self) -> Player {
        self.winner
    }

    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// The matrix.
    pub fn root(&self) -> Edge {
        self.root
    }

    pub fn clause(&self, lemma: Lemma) -> &[Edge] {
        &self.lemmas[lemma.index()]
    }

    pub fn lemma_count(&self) -> usize {
        self.lemmas.len()
    }

    /// Adds a gate, which states nothing.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        self.aig.and(inputs)
    }

    /// Adds an independent variable, which no dependent variable reads yet.
    pub fn add_independent(&mut self, level: Level) -> Result<Edge, RuleError> {
        ensure(level.player() == self.winner, RuleError::LosersLevel)?;
        let variable = self.aig.add_variable(level);
        self.independent.insert(variable.node());
        Ok(variable)
    }

    /// The lemma `[!gate, input]`, for a gate that `and` made of `input` and other edges.
    pub fn conjunct(&mut self, gate: Edge, input: Edge) -> Result<Lemma, RuleError> {
        let is_trivial = gate == input || gate == Edge::FALSE || input == Edge::TRUE;
        let is_input =
            !gate.is_negated() && self.aig.inputs(gate.node()).binary_search(&input).is_ok();
        ensure(is_trivial || is_input, RuleError::NotAnInput)?;
        Ok(self.add_lemma(&[!gate, input]))
    }

    /// Ends the derivation. No branch moves in the outermost block, so every step stays valid
    /// when its independent variables are fixed. Fixing them to false gives a winning opening.
    pub fn conclude(&mut self, empty: Lemma) -> Result<Verdict, RuleError> {
        ensure(self.clause(empty).is_empty(), RuleError::NotEmpty)?;
        Ok(Verdict::new(self.subject, self.winner).with_outer_move(self.evaluate_outer_move()))
    }

    fn add_lemma(&mut self, clause: &[Edge]) -> Lemma {
        self.scratch.clear();
        self.scratch.extend(clause.iter().filter(|&&edge| edge != Edge::FALSE));
        self.scratch.sort_unstable();
        self.scratch.dedup();
        Lemma::new(self.lemmas.push(&self.scratch))
    }

    fn level(&self, edge: Edge) -> Level {
        self.aig.level(edge.node())
    }
}
