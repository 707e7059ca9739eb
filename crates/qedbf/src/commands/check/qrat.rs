//! `qedbf check` on a QRAT proof.

use crate::failure::Failure;
use crate::files::{self, rejection};
use check::qrat::QratError;
use formula::{Formula, Player};
use std::io::BufRead;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Debug)]
#[group(id = "check-qrat")]
pub struct Args {
    /// Check that the QRAT proof leads to this formula, which so has the same value
    #[arg(long, value_name = "OUT", conflicts_with_all = ["trimmed", "write_cnf", "write_lrat"])]
    pub result: Option<PathBuf>,
}

/// The winner that `input`, the content of `proof`, proves.
pub fn check(
    formula: &Formula,
    proof: &Path,
    input: &mut dyn BufRead,
    common: &super::Common,
) -> Result<Player, Failure> {
    let is_empty = input.fill_buf().map_err(|error| files::failure_in(proof, error))?.is_empty();
    let checked = check::qrat::check(formula, input, common.trimmed.is_some());
    let verified = checked.map_err(|error| match error {
        QratError::Incomplete(_) if is_empty => files::failure_in(proof, "the file is empty"),
        _ => failure(proof, error),
    })?;
    if let Some(path) = &common.trimmed {
        files::write(path, |out| verified.write_trimmed(out))?;
    }
    Ok(verified.verdict().winner())
}

/// Requires that `evidence` turns the formula in `file` into the one in `result`.
pub fn check_transformation(
    file: &Path,
    evidence: &[PathBuf],
    result: &Path,
) -> Result<(), Failure> {
    let [proof] = evidence else {
        return Err(Failure::BadInput("--result is for one QRAT proof".into()));
    };
    let (formula, result) = (files::read_formula(file)?, files::read_formula(result)?);
    check::qrat::check_transformation(&formula, &mut files::open(proof)?, &result)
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
