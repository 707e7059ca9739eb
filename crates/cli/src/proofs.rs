//! The kind of proof that `--proof` writes.

use crate::{choices, console};
use driver::ProofKind;
use files::Failure;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Debug)]
pub struct ProofFormat {
    /// The kind of proof, whatever P is called. If P is `-`, the result goes to standard error
    #[arg(long, value_name = "KIND", value_parser = choices::named::<ProofKind>())]
    #[arg(requires = "proof", hide_short_help = true)]
    proof_format: Option<ProofKind>,
}

impl ProofFormat {
    /// The kind and the file of the proof. One that goes to standard output has that to itself.
    pub fn apply(&self, path: Option<&Path>) -> Result<Option<(ProofKind, PathBuf)>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let advise = |failure: Failure| {
            Failure::BadInput(format!("{}; or name its kind with --proof-format", failure.reason()))
        };
        let kind = self.proof_format.map_or_else(|| ProofKind::of(path).map_err(advise), Ok)?;
        if files::is_standard_output(path) {
            console::leave_standard_output();
        }
        Ok(Some((kind, path.into())))
    }
}
