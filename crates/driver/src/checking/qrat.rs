//! Checks a QRAT proof.

use check::Verdict;
use check::qrat::QratError;
use files::{Failure, rejection};
use formula::Formula;
use std::io::BufRead;
use std::path::Path;

/// The verdict that `input`, the content of `proof`, earns.
pub fn check(
    formula: &Formula,
    proof: &Path,
    input: &mut dyn BufRead,
    options: &super::CheckOptions,
) -> Result<Verdict, Failure> {
    let is_empty = input.fill_buf().map_err(|error| files::failure_in(proof, error))?.is_empty();
    let checked = check::qrat::check(formula, input, options.trimmed.is_some());
    let verified = checked.map_err(|error| match error {
        QratError::Incomplete(_) if is_empty => files::failure_in(proof, "the file is empty"),
        _ => failure(proof, error),
    })?;
    if let Some(path) = &options.trimmed {
        files::write(path, |out| verified.write_trimmed(out))?;
    }
    Ok(verified.verdict().clone())
}

/// Requires that `proof` turns `formula` into `result`.
pub fn check_transformation(
    formula: &Formula,
    proof: &Path,
    result: &Formula,
) -> Result<(), Failure> {
    check::qrat::check_transformation(formula, &mut files::open(proof)?, result)
        .map_err(|error| failure(proof, error))
}

fn failure(proof: &Path, error: QratError) -> Failure {
    match error {
        QratError::Read(_) => files::failure_in(proof, error),
        QratError::Incomplete(_) => rejection(
            proof,
            format!("{error}; if it leads to another formula, give that with --result"),
        ),
        QratError::Step { .. } | QratError::ClaimsTruth | QratError::Mismatch(_) => {
            rejection(proof, error)
        }
        QratError::TooLarge => Failure::Undecided(error.to_string()),
    }
}
