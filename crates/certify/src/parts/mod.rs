//! One derivation from the evidence for parts of a formula, which were solved apart.
//!
//! A part comes with a `.qed` proof, whose steps are repeated on new variables, or with a strategy
//! and its LRAT proof. The winner's variables are then bound to the strategy, which needs no copy.
//! Nothing here is trusted: the kernel checks the result against the whole.

mod components;
mod cubes;
mod play;
mod repeat;
#[cfg(test)]
mod tests;
mod translate;

pub(crate) use components::carry_components;
pub use cubes::{PartFiles, join_cubes};

use check::derivation::{FileError, RuleError};

#[derive(Debug, thiserror::Error)]
pub enum JoinError {
    #[error("{0}")]
    Unreadable(String),
    #[error(transparent)]
    Proof(#[from] FileError),
    #[error("its evidence is the loser's")]
    OtherWinner,
    #[error(transparent)]
    Rule(#[from] RuleError),
}

fn unreadable(cause: impl ToString) -> JoinError {
    JoinError::Unreadable(cause.to_string())
}
