//! Ends a derivation with the kernel's verdict, and perhaps a proof file.

use super::trim::trim;
use super::{Prover, Target};
use check::Verdict;
use check::derivation::{Derivation, Header, RuleError, Step, Unplayed};
use formats::aiger::Encoding;
use formats::qed::Writer;
use formula::{Lemma, Lit};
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
        self.fix_outer_move(&[])?;
        match &mut self.target {
            Target::Kernel(kernel) => {
                return kernel.apply(Step::End(empty)).and_then(|()| kernel.verdict());
            }
            Target::Beside { kernel, .. } => {
                return kernel.push(Step::End(empty)).and_then(|()| kernel.verdict());
            }
            Target::Spool { .. } => {}
        }
        let mut kernel = start_kernel(&mut self.unplayed, &self.header)?;
        self.pass_needed_steps(empty, |step| kernel.apply(step))?;
        kernel.verdict()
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
        self.fix_outer_move(&[])?;
        let mut kernel = start_kernel(&mut self.unplayed, &self.header)?;
        let mut writer = Writer::new(out, encoding, &self.header);
        self.pass_needed_steps(empty, |step| {
            kernel.apply(step)?;
            writer.step(step).map_err(ProofError::Write)
        })?;
        Ok(kernel.verdict()?)
    }

    /// Like [`Prover::write_proof`], without the kernel. Returns the outer move that is claimed.
    pub fn write_unchecked_proof(
        &mut self,
        empty: Lemma,
        out: &mut dyn Write,
        encoding: Encoding,
    ) -> Result<Vec<Lit>, ProofError> {
        self.fix_outer_move(&[])?;
        self.unplayed = None;
        let mut writer = Writer::new(out, encoding, &self.header);
        self.pass_needed_steps(empty, |step| writer.step(step))?;
        Ok(self.header.outer_move.iter().map(|edge| edge.to_lit()).collect())
    }

    fn pass_needed_steps<E>(
        &mut self,
        empty: Lemma,
        emit: impl FnMut(Step) -> Result<(), E>,
    ) -> Result<(), E> {
        let Target::Spool { spool, lemmas } = &mut self.target else {
            panic!("the steps were not kept")
        };
        if self.record.is_none() {
            *lemmas = Default::default();
        }
        (self.branches, self.orderer) = Default::default();
        spool.push(Step::End(empty));
        trim(&std::mem::take(spool), &self.header, &self.aig, self.slot_count, emit)
    }
}

pub(super) fn start_kernel(
    unplayed: &mut Option<Unplayed>,
    header: &Header,
) -> Result<Derivation, RuleError> {
    unplayed.take().ok_or(RuleError::OtherFormula)?.play(&header.outer_move)
}
