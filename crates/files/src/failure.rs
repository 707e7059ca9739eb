//! The ways in which a job fails.

use std::fmt::Display;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The evidence does not prove its claim.
    #[error("rejected: {0}")]
    Rejected(String),
    /// As `Rejected`, with the named literals of an assignment that shows it.
    #[error("rejected: {0}")]
    Refuted(String, Vec<String>),
    /// Bad input or usage, or a file that cannot be written. The text names the file and line.
    #[error("error: {0}")]
    BadInput(String),
    /// The reader of an output has gone away.
    #[error("error: {0}")]
    ClosedPipe(String),
    /// A limit was reached, or an engine gave up.
    #[error("undecided: {0}")]
    Undecided(String),
    /// The kernel refused our own evidence.
    #[error("self-check failed, which is a fault in qedbf: {0}")]
    SelfCheck(String),
}

impl Failure {
    /// The message without its first word.
    pub fn reason(&self) -> &str {
        let (Failure::Rejected(reason)
        | Failure::Refuted(reason, _)
        | Failure::BadInput(reason)
        | Failure::ClosedPipe(reason)
        | Failure::Undecided(reason)
        | Failure::SelfCheck(reason)) = self;
        reason
    }

    /// Adds to a rejection the assignment that shows it.
    pub fn shown_by(self, assignment: Vec<String>) -> Failure {
        Failure::Refuted(self.reason().into(), assignment)
    }
}

/// The failure of a step that cannot fail if qedbf is right.
pub fn fault(cause: impl Display) -> Failure {
    Failure::SelfCheck(cause.to_string())
}
