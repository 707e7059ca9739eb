//! Ends a derivation with the kernel's verdict, and perhaps a proof file.

use super::trim::trim;
use super::{Prover, Target};
use check::Verdict;
use check::derivation::{Derivation, Header, Opening, RuleError, Step};
use formats::aiger::Encoding;
use formats::qed::Writer;
use formula::Lemma;
use std::io::{self, Write};

#[derive(Debug, thiserror::Error)]
pub enum ProofError {
    #[error(transparent)]
    Rule(#[from] RuleError),
    #[error(transparent)]
    Write(#[from] io::Error),
}

impl Prover {
    /// The kernel's verdict on a derivation that ends with `empty`.
    pub fn conclude(&mut self, empty: Lemma) -> Result<Verdict, RuleError> {
        self.conclude_with(empty, |_| Ok(()))
    }

    /// Like [`Prover::conclude`], and writes the steps that the kernel accepts.
    ///
    /// # Panics
    /// Unless the prover keeps a proof.
    pub fn write_proof(
        &mut self,
        empty: Lemma,
        out: &mut dyn Write,
        encoding: Encoding,
    ) -> Result<Verdict, ProofError> {
        assert!(self.keeps_proof, "the steps were not kept");
        self.fix_outer_move(&[])?;
        let mut writer = Writer::new(out, encoding, &self.header);
        self.conclude_with(empty, |step| Ok(writer.step(step)?))
    }

    fn conclude_with<E: From<RuleError>>(
        &mut self,
        empty: Lemma,
        mut write: impl FnMut(Step) -> Result<(), E>,
    ) -> Result<Verdict, E> {
        self.fix_outer_move(&[])?;
        self.target.take(Step::End(empty))?;
        let (spool, lemmas) = match &mut self.target {
            Target::Kernel(kernel) => return Ok(kernel.verdict()?),
            Target::Spool { spool, lemmas } => (std::mem::take(spool), lemmas),
        };
        if self.record.is_none() {
            *lemmas = Default::default();
        }
        (self.branches, self.orderer) = Default::default();
        let mut kernel = start_kernel(&mut self.opening, &self.header)?;
        trim(&spool, &self.header, &self.aig, self.slot_count, |step| {
            kernel.apply(step)?;
            write(step)
        })?;
        Ok(kernel.verdict()?)
    }
}

pub(super) fn start_kernel(
    opening: &mut Option<Opening>,
    header: &Header,
) -> Result<Derivation, RuleError> {
    opening.take().ok_or(RuleError::OtherFormula)?.play(&header.outer_move)
}
