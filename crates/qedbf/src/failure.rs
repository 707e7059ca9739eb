//! The ways in which a command fails, and their exit codes.

use std::fmt::Display;
use std::io::Write;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The evidence does not prove its claim.
    #[error("rejected: {0}")]
    Rejected(String),
    /// Bad input or usage, or a file that cannot be written. The text names the file and line.
    #[error("error: {0}")]
    BadInput(String),
    /// A check reached a limit.
    #[error("undecided: {0}")]
    Undecided(String),
    /// The kernel refused our own evidence.
    #[error("self-check failed, which is a fault in qedbf: {0}")]
    SelfCheck(String),
}

impl Failure {
    /// Prints the message and returns the exit code.
    pub fn report(&self) -> u8 {
        // With standard error closed there is no one left to tell.
        let _ = writeln!(std::io::stderr(), "{self}");
        match self {
            Failure::Rejected(_) => 1,
            Failure::BadInput(_) => 2,
            Failure::Undecided(_) => 3,
            Failure::SelfCheck(_) => 70,
        }
    }
}

/// The failure of a step that cannot fail if qedbf is right.
pub fn fault(cause: impl Display) -> Failure {
    Failure::SelfCheck(cause.to_string())
}
