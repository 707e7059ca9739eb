//! Checks a `.qed` proof.

use check::Verdict;
use check::derivation::{FileError, RuleError, check_file};
use files::{Failure, rejection};
use formula::Formula;
use std::io::Read;
use std::path::Path;

/// The verdict that `input`, the content of `proof`, earns.
pub fn check(
    formula: &Formula,
    proof: &Path,
    input: &mut dyn Read,
    options: &super::CheckOptions,
) -> Result<Verdict, Failure> {
    if options.trimmed.is_some() {
        return Err(files::failure_in(
            proof,
            "--trimmed is not for a .qed proof, which is written trimmed",
        ));
    }
    check_file(formula, input).map_err(|error| match error {
        FileError::Unreadable(_) => files::failure_in(proof, error),
        FileError::Step { cause: RuleError::TooLarge, .. } => Failure::Undecided(error.to_string()),
        FileError::Header(_) | FileError::Step { .. } => rejection(proof, error),
    })
}
