//! The evidence that the user asked for, and its files.

use crate::{ProofKind, Wanted};
use certify::Keep;
use files::{Failure, OutputFile};
use formats::aiger::Encoding;
use formats::certificate::{self, Dialect};
use formula::{Formula, Strategy};
use std::path::Path;

/// The files are created first, so that a bad path fails at once. They appear at `commit`.
pub struct Outputs {
    pub(crate) verifies: bool,
    /// The cores that checking may use.
    pub(crate) threads: usize,
    pub(crate) keeps_strategy: bool,
    pub(crate) dialect: Dialect,
    certificate: Option<(Encoding, OutputFile)>,
    /// The proof that is still to be written.
    pub(crate) proof: Option<(ProofKind, OutputFile)>,
    written: Vec<OutputFile>,
    /// The V of the formula's header. A QRAT proof numbers its own variables above it.
    pub(crate) header_vars: u64,
}

impl Outputs {
    /// No file may be one of `inputs`.
    pub fn create(wanted: &Wanted, inputs: &[&Path]) -> Result<Outputs, Failure> {
        let proof = wanted.proof.as_ref().map(|proof| &proof.1);
        if [wanted.certificate.as_ref(), proof]
            .iter()
            .all(|it| it.is_some_and(|it| files::is_standard_output(it)))
        {
            return Err(Failure::BadInput("only one file can go to standard output".into()));
        }
        let mut taken = inputs.to_vec();
        let mut create = |path| {
            files::ensure_distinct(path, &taken)?;
            taken.push(path);
            OutputFile::create(path)
        };
        let certificate = wanted.certificate.as_deref();
        let certificate = certificate.map(|path| Ok((files::encoding_of(path), create(path)?)));
        let certificate = certificate.transpose()?;
        let proof = wanted.proof.as_ref().map(|(kind, path)| Ok((*kind, create(path)?)));
        Ok(Outputs {
            verifies: wanted.verifies,
            threads: 1,
            keeps_strategy: wanted.strategy,
            dialect: wanted.dialect,
            certificate,
            proof: proof.transpose()?,
            written: Vec::new(),
            header_vars: 0,
        })
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.finish()?.put_in_place()
    }

    pub fn finish(self) -> Result<files::Finished, Failure> {
        let others = self.proof.map(|it| it.1).into_iter().chain(self.certificate.map(|it| it.1));
        self.written.into_iter().chain(others).map(OutputFile::finish).collect()
    }

    pub(crate) fn need_strategy(&self) -> bool {
        self.keeps_strategy
            || self.certificate.is_some()
            || self.proof.as_ref().is_some_and(|proof| proof.0.follows_strategy())
    }

    /// What a derivation must keep for these outputs.
    pub(crate) fn keep(&self) -> Keep {
        let proof = self.proof.as_ref().is_some_and(|proof| proof.0.is_derivation());
        Keep { record: self.need_strategy(), proof, has_spare_core: self.threads > 1 }
    }

    /// Has `write` fill the proof's file, if there is one. No proof is wanted after that.
    pub(crate) fn write_proof<T>(
        &mut self,
        write: impl FnOnce(ProofKind, &mut OutputFile) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        let Some((kind, mut file)) = self.proof.take() else { return Ok(None) };
        let result = write(kind, &mut file)?;
        self.written.push(file);
        Ok(Some(result))
    }

    pub(crate) fn write_strategy(
        &mut self,
        formula: &Formula,
        strategy: &Strategy,
    ) -> Result<(), Failure> {
        let Some((encoding, file)) = &mut self.certificate else { return Ok(()) };
        certificate::write(file, formula, strategy, self.dialect, *encoding)
            .map_err(|error| file.failure(error))
    }
}
