//! The calculus behind `solve --verify`: it refutes the claim that the loser can win.
//!
//! Suppose that the loser has a winning strategy. Call the winner's variables *free*, and all
//! others *dependent*. Every rule keeps two statements true:
//!
//! 1. Each dependent variable is a function of the free variables of its own or an earlier level.
//! 2. Every fact, a clause over the edges of one graph, holds for all values of the free variables.
//!
//! They hold at the start, when the only fact is that the matrix has the loser's value. So an
//! empty fact is a contradiction. Facts can be made only through the rules of [`Derivation`].

mod bind;
mod instantiate;
mod propagate;
#[cfg(test)]
mod tests;

pub use instantiate::Branch;

use crate::{Subject, Verdict, ensure};
use formula::{Aig, Edge, Formula, Level, Lists, Node, Player, Rewriter, Var};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fact(u32);

impl Fact {
    /// The unit fact that the matrix has the value that the loser wants.
    pub const PREMISE: Fact = Fact(0);

    /// Facts count from 0 in the order of their derivation.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Something to propagate: a fact, or the clauses that define a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Fact(Fact),
    Gate(Node),
}

impl From<Fact> for Reason {
    fn from(fact: Fact) -> Reason {
        Reason::Fact(fact)
    }
}

impl From<Edge> for Reason {
    fn from(edge: Edge) -> Reason {
        Reason::Gate(edge.node())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuleError {
    #[error("the edge is no input of the gate")]
    NotAnInput,
    #[error("unit propagation reaches no conflict")]
    NoConflict,
    #[error("the level belongs to the loser")]
    LosersLevel,
    #[error("the variable is not the winner's to choose")]
    NotFree,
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
    #[error("the last fact is not empty")]
    NotEmpty,
}

/// The facts derived so far. Passing a fact, branch or edge of another derivation may panic, but
/// proves nothing wrong.
#[derive(Debug)]
pub struct Derivation {
    subject: Subject,
    winner: Player,
    aig: Aig,
    root: Edge,
    /// Each fact is sorted, without repeats and without the constant false.
    facts: Lists<Edge>,
    free: FxHashSet<Node>,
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
            facts: Lists::default(),
            free: winners.map(|var| Edge::of_var(var).node()).collect(),
            definitions: FxHashMap::default(),
            outer_move: prefix
                .outer_block_of(winner)
                .map_or(Vec::new(), |block| block.vars.clone()),
            branches: instantiate::Branches::default(),
            assignment: propagate::Assignment::default(),
            rewriter: Rewriter::default(),
            scratch: Vec::new(),
        };
        derivation.add_fact(&[root.negate_if(winner == Player::Exists)]);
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

    pub fn clause(&self, fact: Fact) -> &[Edge] {
        &self.facts[fact.index()]
    }

    pub fn fact_count(&self) -> usize {
        self.facts.len()
    }

    /// Adds a gate, which states nothing.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        self.aig.and(inputs)
    }

    /// Adds a free variable, which no dependent variable reads yet.
    pub fn add_free(&mut self, level: Level) -> Result<Edge, RuleError> {
        ensure(level.player() == self.winner, RuleError::LosersLevel)?;
        let variable = self.aig.add_variable(level);
        self.free.insert(variable.node());
        Ok(variable)
    }

    /// The fact `[!gate, input]`, for a gate that `and` made of `input` and other edges.
    pub fn conjunct(&mut self, gate: Edge, input: Edge) -> Result<Fact, RuleError> {
        let is_trivial = gate == input || gate == Edge::FALSE || input == Edge::TRUE;
        let is_input =
            !gate.is_negated() && self.aig.inputs(gate.node()).binary_search(&input).is_ok();
        ensure(is_trivial || is_input, RuleError::NotAnInput)?;
        Ok(self.add_fact(&[!gate, input]))
    }

    /// Ends the derivation. No branch moves in the outermost block, so every step stays valid
    /// when its free variables are fixed. Fixing them to false gives a winning opening.
    pub fn conclude(&mut self, empty: Fact) -> Result<Verdict, RuleError> {
        ensure(self.clause(empty).is_empty(), RuleError::NotEmpty)?;
        Ok(Verdict::new(self.subject, self.winner).with_outer_move(self.evaluate_outer_move()))
    }

    fn add_fact(&mut self, clause: &[Edge]) -> Fact {
        self.scratch.clear();
        self.scratch.extend(clause.iter().filter(|&&edge| edge != Edge::FALSE));
        self.scratch.sort_unstable();
        self.scratch.dedup();
        Fact(u32::try_from(self.facts.push(&self.scratch)).expect("memory ends before numbers do"))
    }

    fn level(&self, edge: Edge) -> Level {
        self.aig.level(edge.node())
    }
}
