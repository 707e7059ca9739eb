//! Has the kernel check an answer of the portfolio, and writes its strategy and proof.

use super::{Args, ProofKind};
use crate::failure::{Failure, fault};
use crate::files::{self, OutputFile};
use crate::portfolio::Finish;
use crate::validation::{self, ProofFile, Provable};
use formats::aiger::Encoding;
use formats::certificate::{self, Dialect};
use formula::{Formula, Strategy};
use std::path::Path;

/// The files that the user asked for. They are created first, so that a bad path fails at once.
pub struct Outputs {
    certificate: Option<(Encoding, OutputFile)>,
    dialect: Dialect,
    pub proof: Option<(ProofKind, OutputFile)>,
    /// The V of the formula's header. A QRAT proof numbers its own variables above it.
    pub header_vars: u64,
}

impl Outputs {
    pub fn create(args: &Args, input: &Path) -> Result<Outputs, Failure> {
        let dialect = if args.qbfcert { Dialect::Qbfcert } else { Dialect::Named };
        let mut outputs = Outputs { certificate: None, dialect, proof: None, header_vars: 0 };
        let mut taken = vec![input];
        if let Some(path) = &args.certificate {
            files::ensure_distinct(path, &taken)?;
            outputs.certificate = Some((files::encoding_of(path), OutputFile::create(path)?));
            taken.push(path);
        }
        if let Some(path) = &args.proof {
            files::ensure_distinct(path, &taken)?;
            let kind = ProofKind::of(path)?;
            if kind == ProofKind::Lrat && args.certificate.is_none() {
                files::warn(
                    "an LRAT proof is about a strategy; write that too, with --certificate",
                );
            }
            outputs.proof = Some((kind, OutputFile::create(path)?));
        }
        Ok(outputs)
    }

    pub fn need_strategy(&self) -> bool {
        self.certificate.is_some()
            || self.proof.as_ref().is_some_and(|proof| proof.0.follows_strategy())
    }

    pub fn needs_output_gates(&self) -> bool {
        self.dialect == Dialect::Qbfcert
    }

    pub fn write_strategy(
        &mut self,
        formula: &Formula,
        strategy: &Strategy,
    ) -> Result<(), Failure> {
        let Some((encoding, file)) = &mut self.certificate else { return Ok(()) };
        certificate::write(file, formula, strategy, self.dialect, *encoding)
            .map_err(|error| file.failure(error))
    }

    pub fn commit(self) -> Result<(), Failure> {
        let files = self.proof.map(|it| it.1).into_iter().chain(self.certificate.map(|it| it.1));
        files.into_iter().try_for_each(OutputFile::commit)
    }

    /// Writes the proof that the strategy wins, and with `verifies` has the kernel check it.
    pub fn write_proof(
        &mut self,
        formula: &Formula,
        compiled: &mut dyn Provable,
        verifies: bool,
    ) -> Result<(), Failure> {
        let file = self.proof.as_mut().map(|(kind, file)| match kind {
            ProofKind::Qrat => ProofFile::Qrat { file, header_vars: self.header_vars },
            _ => ProofFile::Lrat(file),
        });
        validation::prove(formula, compiled, file, verifies)
    }
}

/// Returns the outer move that the kernel confirms.
pub fn confirm(
    formula: &Formula,
    finish: Finish,
    verifies: bool,
    outputs: &mut Outputs,
) -> Result<check::Verdict, Failure> {
    let needs_strategy = outputs.need_strategy();
    let Finish { route, workbench, answer, .. } = finish;
    let (mut prover, empty) =
        certify::confirm(formula, &route, &workbench, &answer, needs_strategy).map_err(fault)?;
    drop((route, workbench));
    let verdict = prover.conclude(empty).map_err(fault)?;
    if needs_strategy {
        let mut compiled = certify::strategy::compile(formula, &prover, empty).map_err(fault)?;
        if outputs.needs_output_gates() {
            compiled.add_output_gates();
        }
        outputs.write_strategy(formula, compiled.strategy())?;
        outputs.write_proof(formula, &mut compiled, verifies)?;
    }
    Ok(verdict)
}
