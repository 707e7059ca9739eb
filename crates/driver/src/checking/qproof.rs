//! Checks a QPROOF proof.

use check::Verdict;
use check::qproof::Checker;
use files::{Failure, rejection};
use formats::input::Parsed;
use formats::qproof::{Layout, QproofStep, Reader};
use formula::Formula;
use std::io::Read;
use std::path::Path;

/// The verdict that `input`, the content of `proof`, earns. The prefix lines of `file`, if the
/// formula has one, give the levels that the proof starts from.
pub fn check(
    formula: &Formula,
    file: Option<&Parsed>,
    proof: &Path,
    input: &mut dyn Read,
    options: &super::CheckOptions,
) -> Result<Verdict, Failure> {
    if options.trimmed.is_some() {
        return Err(files::failure_in(proof, "--trimmed is not for QPROOF, which is not stored"));
    }
    let unreadable = |error| files::failure_in(proof, error);
    let mut reader = Reader::new(input).map_err(unreadable)?;
    let layout = file.map_or_else(|| Layout::of_formula(formula), Layout::of_file);
    let mut checker = Checker::new(formula, &layout);
    let mut check = |step: QproofStep, line: u64| {
        checker.check(step).map_err(|error| rejection(proof, format_args!("line {line}: {error}")))
    };
    while let Some(outcome) = reader.next_step(&mut check).map_err(unreadable)? {
        outcome?;
    }
    checker.conclude().map_err(|error| rejection(proof, error))
}
