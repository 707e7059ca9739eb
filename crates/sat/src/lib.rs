//! Internal to qedbf, with no stable API: incremental SAT solving with proof steps.
//!
//! Refinement loops make very many easy calls and a few hard ones. A light solver with next to no
//! cost a call takes the first kind, and hands the second kind to CaDiCaL. Both write what they
//! learn into a journal.

mod cadical;
mod care;
mod chains;
mod clauses;
mod encoder;
mod light;
mod simulation;
mod sweep;

pub use care::CareSet;
pub use chains::{Chain, Chains, TracedSolver};
pub use clauses::{Backend, ClauseSolver};
pub use encoder::Solver;
pub use light::First;
pub use simulation::Simulation;
pub use sweep::{merge_equal_gates, merge_gates_within};

use support::Lemma;

/// The result of a call, over literals or over edges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome<L> {
    /// The solver holds a model until it is changed.
    Satisfiable,
    Unsatisfiable(Core<L>),
}

/// Assumptions that cannot all hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Core<L> {
    pub assumptions: Vec<L>,
    /// The clause of their negations.
    pub lemma: Lemma,
}
