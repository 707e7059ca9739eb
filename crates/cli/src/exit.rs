//! The exit code of each failure.

use crate::{console, limits};
use files::Failure;

/// Prints the message and returns the exit code. A closed pipe ends the process quietly, as it
/// does other filters.
pub fn report(failure: &Failure) -> u8 {
    let code = match failure {
        Failure::ClosedPipe(_) => limits::die_of(crate::unix::SIGPIPE),
        Failure::Rejected(_) | Failure::Refuted(..) => 1,
        Failure::BadInput(_) => 2,
        Failure::Undecided(_) => 3,
        Failure::SelfCheck(_) => 70,
    };
    console::note(failure);
    code
}
