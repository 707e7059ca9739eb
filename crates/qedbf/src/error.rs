//! The ways in which a call ends without a result.

use files::Failure;

/// Why a call has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A bad argument, or a file that cannot be read or written. The text names the file and line.
    #[error("{0}")]
    BadInput(String),
    /// The evidence does not prove its claim. The text names the step and the reason.
    #[error("rejected: {0}")]
    Rejected(String),
    /// The call took longer than [`Options::time_limit`](crate::Options::time_limit).
    #[error("time limit reached")]
    TimeLimit,
    /// The process grew past [`Options::memory_limit`](crate::Options::memory_limit).
    #[error("memory limit reached")]
    MemoryLimit,
    /// The condition of [`Options::interrupt_when`](crate::Options::interrupt_when) held.
    #[error("interrupted")]
    Interrupted,
    /// The job is beyond a limit of qedbf's own.
    #[error("gave up: {0}")]
    GaveUp(String),
    /// The kernel refused qedbf's own evidence, so the answer is withheld.
    #[error("self-check failed, which is a fault in qedbf: {0}")]
    SelfCheck(String),
}

impl Error {
    pub(crate) fn of(failure: Failure) -> Error {
        match failure {
            Failure::Rejected(cause) => Error::Rejected(cause),
            Failure::Refuted(cause, play) => {
                let cause = cause.strip_suffix(" a play").unwrap_or(&cause);
                Error::Rejected(format!("{cause} the play {}", play.join(" ")))
            }
            Failure::BadInput(cause) | Failure::ClosedPipe(cause) => Error::BadInput(cause),
            Failure::Undecided(cause) if cause == driver::OUT_OF_MEMORY => Error::MemoryLimit,
            Failure::Undecided(cause) => Error::GaveUp(cause),
            Failure::SelfCheck(cause) => Error::SelfCheck(cause),
        }
    }

    pub(crate) fn fault(cause: impl ToString) -> Error {
        Error::SelfCheck(cause.to_string())
    }
}
