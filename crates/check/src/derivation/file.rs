//! Checks a proof file in one pass.

use super::{Derivation, RuleError};
use crate::Verdict;
use formats::qed::{ReadError, Reader};
use formula::Formula;
use std::io::Read;

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error(transparent)]
    Header(RuleError),
    #[error("{place}: `{rule}` does not apply: {cause}")]
    Step { place: String, rule: &'static str, cause: RuleError },
}

/// Checks a `.qed` proof in either form.
pub fn check_file(formula: &Formula, input: &mut dyn Read) -> Result<Verdict, FileError> {
    let (header, mut reader) = Reader::new(input)?;
    let mut derivation = Derivation::start(formula, &header).map_err(FileError::Header)?;
    while let Some(step) = reader.step()? {
        if let Err(cause) = derivation.apply(step) {
            let rule = step.tag().word();
            return Err(FileError::Step { place: reader.place(), rule, cause });
        }
    }
    derivation.verdict().map_err(FileError::Header)
}
