//! Choices of how to solve.

/// A method of solving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// A portfolio of the others.
    Auto,
    /// Counterexample-guided expansion.
    Expand,
    /// Clause selection.
    Abstract,
    /// Search with clause and cube learning.
    Qcdcl,
    /// Binary decision diagrams.
    Bdd,
    /// Case splitting on the formula tree. It gives sequent proofs, and no strategy.
    Split,
    /// Search that remembers positions, for games.
    Search,
}

impl Engine {
    pub(crate) fn inner(self) -> driver::EngineChoice {
        match self {
            Engine::Auto => driver::EngineChoice::Auto,
            Engine::Expand => driver::EngineChoice::Expand,
            Engine::Abstract => driver::EngineChoice::Abstract,
            Engine::Qcdcl => driver::EngineChoice::Qcdcl,
            Engine::Bdd => driver::EngineChoice::Bdd,
            Engine::Split => driver::EngineChoice::Split,
            Engine::Search => driver::EngineChoice::Search,
        }
    }
}

/// What is made of the formula before an engine gets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Nothing.
    Plain,
    /// Its gates are recovered, and swept.
    Circuit,
    /// Its clauses are preprocessed.
    Clauses,
    /// Gates are recovered from the preprocessed clauses.
    Mixed,
}

impl Form {
    pub(crate) fn inner(self) -> driver::Form {
        match self {
            Form::Plain => driver::Form::Plain,
            Form::Circuit => driver::Form::Circuit,
            Form::Clauses => driver::Form::Clauses,
            Form::Mixed => driver::Form::Mixed,
        }
    }
}

/// The proof system of [`Engine::Qcdcl`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Calculus {
    /// Q-resolution.
    Q,
    /// QU-resolution.
    Qu,
    /// Long-distance Q-resolution.
    LongDistance,
}

impl Calculus {
    pub(crate) fn inner(self) -> driver::Calculus {
        match self {
            Calculus::Q => driver::Calculus::Q,
            Calculus::Qu => driver::Calculus::Qu,
            Calculus::LongDistance => driver::Calculus::LongDistance,
        }
    }
}
