//! Choices of how to solve.

use crate::Error;
use driver::Named;
use std::str::FromStr;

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
    /// Like `Circuit`, also for gates that hold only under a shared guard.
    Unguarded,
    /// Like `Clauses`, with more effort from the innermost block outwards.
    Peeled,
}

impl Form {
    pub(crate) fn inner(self) -> driver::Form {
        match self {
            Form::Plain => driver::Form::Plain,
            Form::Circuit => driver::Form::Circuit,
            Form::Clauses => driver::Form::Clauses,
            Form::Mixed => driver::Form::Mixed,
            Form::Peeled => driver::Form::Peeled,
            Form::Unguarded => driver::Form::Unguarded,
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

/// The one of `all` that the command calls `name`.
fn named<T: Copy, Inner: Named>(all: &[T], inner: fn(T) -> Inner, name: &str) -> Result<T, Error> {
    all.iter().copied().find(|&choice| inner(choice).name() == name).ok_or_else(|| {
        let names = Vec::from_iter(all.iter().map(|&choice| inner(choice).name()));
        Error::BadInput(format!("expected one of {}, found {name:?}", names.join(", ")))
    })
}

/// Takes the names of `qedbf --engine`.
impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Engine, Error> {
        use Engine::*;
        named(&[Auto, Expand, Abstract, Qcdcl, Bdd, Split, Search], Engine::inner, name)
    }
}

/// Takes the names of `qedbf --form`.
impl FromStr for Form {
    type Err = Error;

    fn from_str(name: &str) -> Result<Form, Error> {
        named(
            &[
                Form::Plain,
                Form::Circuit,
                Form::Clauses,
                Form::Mixed,
                Form::Unguarded,
                Form::Peeled,
            ],
            Form::inner,
            name,
        )
    }
}

/// Takes the names of `qedbf --calculus`.
impl FromStr for Calculus {
    type Err = Error;

    fn from_str(name: &str) -> Result<Calculus, Error> {
        named(&[Calculus::Q, Calculus::Qu, Calculus::LongDistance], Calculus::inner, name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_of_the_command_parses() {
        assert!(driver::EngineChoice::ALL.iter().all(|it| it.1.parse::<Engine>().is_ok()));
        assert!(driver::Form::ALL.iter().all(|it| it.1.parse::<Form>().is_ok()));
        assert!(driver::Calculus::ALL.iter().all(|it| it.1.parse::<Calculus>().is_ok()));
    }
}
